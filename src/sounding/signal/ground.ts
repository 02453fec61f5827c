import { RAD_PER_DEG } from "../../base/units.js";
import type { Radio } from "../../scene/schema/radio.js";

/** Real and imaginary parts, for waves that vary as exp(−iωt). */
export type Complex = readonly [number, number];

/** Amplitudes in the vertical plane of a ray, and across it. */
export type Components = Record<"vertical" | "horizontal", Complex>;

/** Relative permittivity, and conductivity in S/m. */
const GROUNDS: Record<Radio["ground"], [number, number]> = {
  sea: [70, 5],
  wet: [30, 0.01],
  land: [15, 0.001],
  dry: [3, 0.0001],
  ice: [3, 0.00003],
};

/** 1/(2π ε₀), with the frequency in MHz. */
const CONDUCTIVITY_MHZ_M_PER_S = 17_975;

/** Fresnel's coefficients of smooth ground. A perfect conductor has +1 and −1. */
export function groundReflection(ground: Radio["ground"], frequencyMHz: number, elevationDeg: number): Components {
  const [real, conductivity] = GROUNDS[ground];
  const imaginary = (CONDUCTIVITY_MHZ_M_PER_S * conductivity) / frequencyMHz;
  const sine = Math.sin(elevationDeg * RAD_PER_DEG);
  // √(ε − cos²) = p + iq.
  const rest = real - 1 + sine * sine;
  const p = Math.sqrt((Math.hypot(rest, imaginary) + rest) / 2);
  const q = imaginary / (2 * p);
  // (a + ib − p − iq)/(a + ib + p + iq).
  const reflected = (a: number, b: number): Complex => {
    const size = (a + p) ** 2 + (b + q) ** 2;
    return [(a * a + b * b - p * p - q * q) / size, (2 * (b * p - a * q)) / size];
  };
  return { vertical: reflected(real * sine, imaginary * sine), horizontal: reflected(sine, 0) };
}
