// From a ray to a signal level. docs/long-links.md gives the model and its limits.
import { LIGHT_KM_PER_S, RAD_PER_DEG } from "../../base/units.js";
import type { Radio } from "../../scene/schema/radio.js";
import type { Echo } from "../results.js";

/** Geometric optics diverges at a caustic, where diffraction holds the true gain to about this. */
export const MOST_FOCUSING_DB = 15;

/** Relative permittivity, and conductivity in S/m. */
const GROUNDS: Record<Radio["ground"], [number, number]> = {
  sea: [70, 5],
  wet: [30, 0.01],
  land: [15, 0.001],
  dry: [3, 0.0001],
  ice: [3, 0.00003],
};

/** Median noise figure c − d log₁₀ f of man-made noise, and of the galaxy: ITU-R P.372. */
const NOISES: Record<Radio["noise"] | "galaxy", [number, number]> = {
  city: [76.8, 27.7],
  residential: [72.5, 27.7],
  rural: [67.2, 27.7],
  quiet: [53.6, 28.6],
  galaxy: [52, 23],
};
const THERMAL_DBW_PER_HZ = -204;
/** 1/(2π ε₀), with the frequency in MHz. */
const CONDUCTIVITY_MHZ_M_PER_S = 17_975;

const decibels = (ratio: number): number => 10 * Math.log10(ratio);

/** Fresnel's reflection from smooth ground, of a wave with equal power in both polarisations. */
export function groundLossDb(ground: Radio["ground"], frequencyMHz: number, elevationDeg: number): number {
  const [real, conductivity] = GROUNDS[ground];
  const imaginary = (CONDUCTIVITY_MHZ_M_PER_S * conductivity) / frequencyMHz;
  const sine = Math.sin(elevationDeg * RAD_PER_DEG);
  // √(ε − cos²) = p + iq.
  const rest = real - 1 + sine * sine;
  const p = Math.sqrt((Math.hypot(rest, imaginary) + rest) / 2);
  const q = imaginary / (2 * p);
  const reflected = (a: number, b: number): number => ((a - p) ** 2 + (b - q) ** 2) / ((a + p) ** 2 + (b + q) ** 2);
  return -decibels((reflected(sine, 0) + reflected(real * sine, imaginary * sine)) / 2);
}

function noiseDbW(radio: Radio, frequencyMHz: number): number {
  const power = ([c, d]: [number, number]): number => 10 ** (c / 10) / frequencyMHz ** (d / 10);
  const figure = power(NOISES[radio.noise]) + power(NOISES.galaxy);
  return radio.noiseDbW ?? THERMAL_DBW_PER_HZ + decibels(figure * radio.bandwidthHz);
}

type Course = Pick<
  Echo,
  "frequencyMHz" | "groupPathKm" | "focusingDb" | "hops" | "launchElevationDeg" | "arrivalElevationDeg"
>;

export function signalOf(
  radio: Radio,
  { frequencyMHz, groupPathKm, focusingDb, hops, launchElevationDeg, arrivalElevationDeg }: Course,
  absorptionDb: number,
): Required<Pick<Echo, "absorptionDb" | "lossDb" | "snrDb">> {
  const wavelengthKm = LIGHT_KM_PER_S / (frequencyMHz * 1e6);
  let lossDb = 2 * decibels((4 * Math.PI * groupPathKm) / wavelengthKm) + absorptionDb;
  lossDb -= Math.min(focusingDb, MOST_FOCUSING_DB);
  for (let hop = 1; hop < hops; hop++) {
    const elevationDeg = launchElevationDeg + ((arrivalElevationDeg - launchElevationDeg) * hop) / hops;
    lossDb += groundLossDb(radio.ground, frequencyMHz, elevationDeg);
  }
  const snrDb = decibels(radio.powerW) + radio.gainDb - lossDb - noiseDbW(radio, frequencyMHz);
  return { absorptionDb, lossDb, snrDb };
}
