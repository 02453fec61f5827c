import { bisectRight } from "d3-array";
import { type Vector, add, scale, subtract } from "../../src/inner.js";

/** A ray as it is drawn. */
export interface Line {
  /** Points of the chart. */
  line: Vector[];
  /** From the transmitter to each point. */
  groupPathsKm: number[];
}

/** Where a pulse is after covering a group path. Undefined before the ray's start and after its end. */
export function pointAfter({ line, groupPathsKm }: Line, groupPathKm: number): Vector | undefined {
  const next = bisectRight(groupPathsKm, groupPathKm);
  if (next === 0 || next >= line.length) return undefined;
  const share = (groupPathKm - groupPathsKm[next - 1]) / (groupPathsKm[next] - groupPathsKm[next - 1]);
  return add(line[next - 1], scale(subtract(line[next], line[next - 1]), share));
}
