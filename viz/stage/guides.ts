// What gives the rays a place: stations, scales, north and the field's direction.
import { maxIndex, pairs, range } from "d3-array";
import { Vector3 } from "three";
import type { Site } from "../../src/index.js";
import { type SceneView, type Vector, linksOf, niceTicks } from "../../src/inner.js";
import { chartPoint, spread } from "../jobs/chart.js";
import { COLORS } from "../plots/palette.js";
import { linkOf, transmitterOf } from "../state/view.js";
import type { DrawnState } from "../work/drawn.js";
import { northAngleRad } from "./ground.js";
import type { Label } from "./labels.js";
import type { Space } from "./space.js";
import { type Stroke, arrow } from "./strokes.js";

export interface Guides {
  thin: Stroke[];
  bold: Stroke[];
  labels: Label[];
}

const RULE_COLOR = "#7b8794";
const MOST_OTHER_STATIONS = 12;

function stationLabels(space: Space, { state }: DrawnState): Label[] {
  const label = (site: Site, role: string, kind: Label["kind"]): Label => ({
    kind,
    text: site.name ?? role,
    note: site.name === undefined ? undefined : role,
    at: space.at(chartPoint(space.chart, site, site.heightKm)),
  });
  const [from, to] = [transmitterOf(state), linkOf(state)?.receiver];
  const isAt = (a: Site, b?: Site): boolean =>
    a.latDeg === b?.latDeg && a.lonDeg === b.lonDeg && a.heightKm === b.heightKm;
  const shown =
    !to || isAt(from, to)
      ? [label(from, to ? "Sounder" : "Transmitter", "station")]
      : [label(from, "Transmitter", "station"), label(to, "Receiver", "station")];
  const others = linksOf(state.scene)
    .flatMap(({ transmitter, receiver }) => [transmitter, receiver])
    .filter((site) => !isAt(site, from) && !isAt(site, to))
    .slice(0, MOST_OTHER_STATIONS)
    .map((site) => ({ ...label(site, "Station", "station"), note: undefined }))
    .filter(({ at }) => at.length() < space.chart.groundKm);
  return [...shown, ...others];
}

/** Where the undisturbed density is greatest, all along the section. */
function peakLine(space: Space, { section: { columns, rows, quietPlasmaMHz } }: DrawnState): Vector3[] {
  const { halfLengthKm, topKm } = space.chart;
  return spread(halfLengthKm, 62).map((alongKm, i, all) => {
    const column = Math.round((i * (columns - 1)) / (all.length - 1));
    const row = maxIndex(range(rows), (at) => quietPlasmaMHz[at * columns + column]);
    return space.at([alongKm, 0, (topKm * row) / (rows - 1)]);
  });
}

export function guidesOf(space: Space, frame: DrawnState, camera: SceneView["camera"]): Guides {
  const { chart } = space;
  const { halfLengthKm, topKm } = chart;
  const rule = (points: Vector[]): Stroke => ({ points: points.map((point) => space.at(point)), color: RULE_COLOR });
  const thin = [rule(spread(halfLengthKm, 49).map((alongKm) => [alongKm, 0, 0]))];
  const bold: Stroke[] = [];
  const labels = stationLabels(space, frame);
  const tickKm = 0.018 * Math.max(halfLengthKm, topKm);

  if (camera === "orbit" || camera === "side") {
    const up = (heightKm: number, outKm = 0): Vector => [-halfLengthKm - outKm, 0, heightKm];
    thin.push(rule([up(0), up(topKm)]));
    for (const { value, label } of niceTicks([0, topKm], 4).slice(1).reverse()) {
      thin.push(rule([up(value), up(value, tickKm)]));
      labels.push({ kind: "height", text: `${label} km`, at: space.at(up(value, tickKm)) });
    }
  }
  if ((camera === "orbit" || camera === "side") && frame.backdrop.fan) {
    const points = peakLine(space, frame);
    thin.push(...pairs(points).flatMap((ends, i) => (i % 2 === 0 ? [{ points: ends, color: COLORS.ink }] : [])));
    const text = `Peak, ${frame.backdrop.criticalMHz.toFixed(1)} MHz`;
    labels.push({ kind: "peak", text, at: points[points.length - 7] });
  }
  const [startKm] = chartPoint(chart, transmitterOf(frame.state));
  for (const { value, label } of niceTicks([-halfLengthKm - startKm, halfLengthKm - startKm], 6)) {
    const foot: Vector = [startKm + value, -2 * tickKm, 0];
    thin.push(rule([[startKm + value, 0, 0], foot]));
    if (value > 0 && camera !== "receiver") labels.push({ kind: "distance", text: `${label} km`, at: space.at(foot) });
  }

  const northRad = northAngleRad(chart);
  const needle = (sign: number): Vector3 =>
    space.at([
      -0.45 * halfLengthKm + sign * 3 * tickKm * Math.cos(northRad),
      -0.55 * halfLengthKm + sign * 3 * tickKm * Math.sin(northRad),
      0,
    ]);
  // From low down the ground is too foreshortened to read it.
  if (camera === "orbit" || camera === "top") {
    thin.push(...arrow(needle(-1), needle(1), new Vector3(0, 0, 1), COLORS.faint));
    labels.push({ kind: "compass", text: "N", at: needle(1.8) });
  }

  for (const [i, [tail, head]] of (frame.field?.arrows ?? []).entries()) {
    bold.push(...arrow(space.at(tail), space.at(head), new Vector3(0, 1, 0), COLORS.field));
    const text = `B, dip ${Math.round(frame.field?.dipDeg ?? 0)}°`.replace("-", "−");
    if (i === 0) labels.push({ kind: "field", text, at: space.at(head) });
  }
  return { thin, bold, labels };
}
