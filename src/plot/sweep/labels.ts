import { parsePath } from "../../scene/key-path.js";
import type { SweepDesign, SweepValue } from "../../sweep/design.js";
import type { Measures } from "../../sweep/format.js";
import type { StoredSweep } from "../../sweep/open.js";
import type { Tally } from "../../sweep/tally.js";
import { formatNumber } from "../../text/numbers.js";
import { counted } from "../../text/words.js";
import { type Domain, domainOf, niceDomain } from "../kit/axis.js";
import type { Figure } from "../kit/figure.js";
import { describeModels, describeTime, describeWaves } from "../parts/captions.js";

/** What the figures show, in their order. */
export const MEASURE_LABELS = {
  crescent: "Ionograms with a crescent (%)",
  crescentWidthMHz: "Crescent's width (MHz)",
  crescentSpanMs: "Crescent's span in delay (ms)",
  maxRays: "Rays at one frequency",
  delaySpreadMs: "Delay spread (ms)",
  mufMHz: "MUF (MHz)",
  maxOffDirectionDeg: "Angle off the quiet ray (°)",
  medianBearingErrorDeg: "Median bearing error (°)",
  maxDopplerHz: "Doppler shift (Hz)",
} satisfies Partial<Record<keyof Measures, string>>;

export type ShownMeasure = keyof typeof MEASURE_LABELS;
export const SHOWN_MEASURES = Object.keys(MEASURE_LABELS) as ShownMeasure[];

/** A tally's cells in the unit of their label, with a round range that holds them. */
export function shownValues(tally: Tally, measure: ShownMeasure): { values: number[]; domain: Domain } {
  const values = tally.valuesOf(measure);
  if (measure === "crescent") return { values: values.map((share) => 100 * share), domain: [0, 100] };
  if (measure === "mufMHz") return { values, domain: niceDomain(domainOf(values), 5) };
  const highest = values.reduce((most, value) => (value > most ? value : most), 0);
  return { values, domain: niceDomain([0, Math.max(highest, measure === "maxRays" ? 4 : 0.01)], 4) };
}

/** Short enough for a tick: a file without its folder, a whole-minute time without its seconds. */
export function describeValue(value: SweepValue): string {
  if (typeof value === "number") return formatNumber(value, 4);
  return value.replace(/^.*[/\\]/, "").replace(/^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(:00)?Z$/, "$1 $2");
}

const AXIS_NAMES: Record<string, string> = {
  amplitude: "Amplitude δ",
  wavelengthKm: "Wavelength Λ (km)",
  horizontalWavelengthKm: "Horizontal wavelength λh (km)",
  verticalWavelengthKm: "Vertical wavelength λz (km)",
  speedMPerS: "Speed v (m/s)",
  periodS: "Period T (s)",
  buoyancyPeriodS: "Buoyancy period (s)",
  azimuthDeg: "Azimuth α (°)",
  elevationDeg: "Tilt β (°)",
  phaseDeg: "Phase Φ (°)",
  durationS: "Duration (s)",
  foF2MHz: "Critical frequency foF2 (MHz)",
  hmF2Km: "Peak height hmF2 (km)",
  rz12: "Sunspot number R12",
  time: "Time (UT)",
  offsetsS: "Time t (s)",
};

/** A varied value in words and symbols; or its path, where it has none or they would fit two. */
export function nameOfAxis({ axes }: SweepDesign, path: string): string {
  const nameOf = (keyPath: string): string | undefined =>
    AXIS_NAMES[keyPath.replace(/^(tids\[\d+\]|ionosphere)\./, "")];
  const name = nameOf(path);
  return name && axes.filter((axis) => nameOf(axis.path) === name).length === 1 ? name : path;
}

/** A line for each value, such as "amplitude 0.1". Whole paths stand only where their ends would be mistaken. */
export function describePoint(values: Record<string, SweepValue>): string[] {
  const paths = Object.keys(values);
  const ends = paths.map((path) => parsePath(path).findLast((step) => typeof step === "string"));
  const names = new Set(ends).size < ends.length ? paths : ends;
  return paths.map((path, i) => `${names[i]} ${describeValue(values[path])}`);
}

/** `shown` says which links and modes a figure is limited to. */
export function sweepCaptions(
  { manifest, design }: StoredSweep,
  shown: string,
  note: string,
): Pick<Figure, "title" | "subtitle" | "footer"> {
  const { scene, models, pointCount, instantCount } = manifest;
  const size = [
    counted(pointCount, "point") + (design.isSampled ? " of a Latin hypercube" : ""),
    counted(instantCount, "instant") + (scene.sweep?.phases ? " through the wave's period" : ""),
    shown,
    !design.axes.some(({ path }) => path === "time") && describeTime(scene, 0),
  ];
  const varied = design.axes.map(({ path }) => path).join(", ");
  return {
    title: scene.title ?? "Sweep",
    subtitle: size.filter(Boolean).join(" · "),
    footer: [note, `${describeWaves(scene.tids)}${varied && ` Varied: ${varied}.`}`, describeModels(scene, models)],
  };
}
