// The far field of thin wires with a sinusoidal current, over flat ground.
import { range, sum } from "d3-array";
import { InputError } from "../../base/errors.js";
import { Recent } from "../../base/recent.js";
import { DEG_PER_RAD, LIGHT_KM_PER_S } from "../../base/units.js";
import { type Direction, directionVector } from "../../geo/earth.js";
import { type Vector, add, cross, dot, scale } from "../../geo/vector.js";
import type { AntennaGround, WireAntenna } from "../../scene/schema/antenna.js";
import { type Complex, type Components, groundReflection } from "./ground.js";
import { powerOf, times } from "./polarisation.js";

/** A short piece of wire: its place in radians of phase, and its current times its direction. */
interface Element {
  at: Vector;
  moment: Vector;
}

const ELEMENTS_A_RADIAN = 8;
const MOST_WAVES_LONG = 10;
/** Higher than this, in radians, the ground changes a wire's resistance by under 3 %. */
const CLEAR_OF_GROUND = 20;
const PERFECT: Components = { vertical: [1, 0], horizontal: [-1, 0] };

function elementsOf(antenna: WireAntenna, frequencyMHz: number): Element[] {
  const perM = (2e3 * Math.PI * frequencyMHz) / LIGHT_KM_PER_S;
  const isDipole = antenna.kind === "dipole";
  const arm = antenna.lengthM ? (perM * antenna.lengthM) / (isDipole ? 2 : 1) : Math.PI / 2;
  if (arm > Math.PI * MOST_WAVES_LONG)
    throw new InputError(
      `at ${frequencyMHz} MHz the ${antenna.kind} is over ${MOST_WAVES_LONG} waves long: give its pattern as a table`,
      { key: "radio" },
    );
  const feed: Vector = [0, 0, isDipole ? perM * antenna.heightM : 0];
  const count = Math.ceil(ELEMENTS_A_RADIAN * Math.max(1, arm));
  return (isDipole ? [1, -1] : [1]).flatMap((sense) => {
    const out = directionVector(
      isDipole
        ? { elevationDeg: -antenna.droopDeg, azimuthDeg: antenna.azimuthDeg + 90 - 90 * sense }
        : { elevationDeg: 90, azimuthDeg: 0 },
    );
    return range(count).map((i) => {
      const along = (arm * (i + 0.5)) / count;
      return { at: add(feed, scale(out, along)), moment: scale(out, sense * Math.sin(arm - along)) };
    });
  });
}

/** With no ground, in the basis of polarisation.ts. */
function freeField(elements: readonly Element[], toward: Direction): Components {
  const ahead = directionVector(toward);
  const right = directionVector({ elevationDeg: 0, azimuthDeg: toward.azimuthDeg + 90 });
  const phases = elements.map(({ at }) => -dot(at, ahead));
  const along = (axis: Vector): Complex => [
    sum(elements, ({ moment }, i) => dot(moment, axis) * Math.cos(phases[i])),
    sum(elements, ({ moment }, i) => dot(moment, axis) * Math.sin(phases[i])),
  ];
  return { vertical: along(cross(right, ahead)), horizontal: along(right) };
}

function fieldOf(elements: readonly Element[], toward: Direction, reflection?: Components): Components {
  const direct = freeField(elements, toward);
  if (!reflection) return direct;
  const down = freeField(elements, { ...toward, elevationDeg: -toward.elevationDeg });
  const both = (part: keyof Components): Complex => {
    const [real, imaginary] = times(down[part], reflection[part]);
    return [direct[part][0] + real, direct[part][1] + imaginary];
  };
  return { vertical: both("vertical"), horizontal: both("horizontal") };
}

/** Over the whole sphere of directions, of which a perfect ground leaves the upper half. */
function meanPower(elements: readonly Element[], isOverGround: boolean): number {
  const reach = Math.max(
    ...elements.map(({ at }) => Math.hypot(at[0], at[1], at[2] - (isOverGround ? 0 : elements[0].at[2]))),
  );
  const [rings, spokes] = [
    Math.ceil(24 + 4 * reach),
    Math.ceil(8 + 3 * Math.max(...elements.map(({ at }) => Math.hypot(at[0], at[1])))),
  ];
  const lowest = isOverGround ? 0 : -1;
  const powers = range(rings * spokes).map((i) => {
    const sine = lowest + ((1 - lowest) * (Math.floor(i / spokes) + 0.5)) / rings;
    const toward = { elevationDeg: Math.asin(sine) * DEG_PER_RAD, azimuthDeg: (360 * (i % spokes)) / spokes };
    const { vertical, horizontal } = fieldOf(elements, toward, isOverGround ? PERFECT : undefined);
    return powerOf(vertical) + powerOf(horizontal);
  });
  return ((1 - lowest) / 2) * (sum(powers) / powers.length);
}

/** The power fed in is that over a perfect ground. Real ground absorbs, so over it a dipole takes no less than in free space. */
function fedPower(antenna: WireAntenna, elements: readonly Element[], ground: AntennaGround): number {
  if (antenna.kind === "monopole") return meanPower(elements, true);
  if (ground === "none" || elements[0].at[2] > CLEAR_OF_GROUND) return meanPower(elements, false);
  return Math.max(meanPower(elements, true), ground === "perfect" ? 0 : meanPower(elements, false));
}

const known = new Recent<string, { elements: Element[]; power: number }>(2048);

/** The field whose power is the gain over an isotropic antenna. A monopole with no ground has a perfect plane of its own. */
export function wireField(
  antenna: WireAntenna,
  ground: AntennaGround,
  frequencyMHz: number,
  toward: Direction,
): Components {
  const isFree = ground === "none" && antenna.kind === "dipole";
  if (!isFree && toward.elevationDeg < 0) return { vertical: [0, 0], horizontal: [0, 0] };
  const { elements, power } = known.get(JSON.stringify([antenna, ground, frequencyMHz]), () => {
    const own = elementsOf(antenna, frequencyMHz);
    if (!isFree && own.some(({ at }) => at[2] < 0))
      throw new InputError(
        `at ${frequencyMHz} MHz the dipole's arms droop into the ground: raise its heightM, or give its lengthM`,
        { key: "radio" },
      );
    return { elements: own, power: fedPower(antenna, own, ground) };
  });
  const reflection =
    ground === "perfect" || ground === "none" ? PERFECT : groundReflection(ground, frequencyMHz, toward.elevationDeg);
  const { vertical, horizontal } = fieldOf(elements, toward, isFree ? undefined : reflection);
  const factor: Complex = [1 / Math.sqrt(power), 0];
  return { vertical: times(vertical, factor), horizontal: times(horizontal, factor) };
}
