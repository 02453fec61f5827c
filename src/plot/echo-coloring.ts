import { quantile, sum } from "d3-array";
import { DEG_PER_RAD, RAD_PER_DEG, wrap180, wrap360 } from "../base/units.js";
import type { Echo } from "../sounding/results.js";
import { type Domain, niceDomain, niceTicks } from "./axis.js";
import { RAMPS } from "./colors.js";
import type { EchoColoring } from "./ionogram-panel.js";
import { formatNumber } from "./svg.js";

export type EchoQuantity = "doppler" | "azimuth" | "power";

/** Leaves out the outer 1 % at each end, and is at least `leastSpan` wide so that rounding noise gets no colour. */
function bulkDomain(values: number[], leastSpan: number): Domain {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [quantile(finite, 0.01) ?? 0, quantile(finite, 0.99) ?? 0];
  const padding = Math.max(0, leastSpan - (high - low)) / 2;
  return niceDomain([low - padding, high + padding]);
}

function byDoppler(echoes: Echo[]): EchoColoring {
  const valueOf = (echo: Echo): number => echo.dopplerHz;
  const limitHz = Math.max(...bulkDomain(echoes.map(valueOf), 0.02).map(Math.abs));
  return { valueOf, scale: { label: "Doppler shift (Hz)", domain: [-limitHz, limitHz], ramp: RAMPS.diverging } };
}

function byPower(echoes: Echo[]): EchoColoring {
  const valueOf = (echo: Echo): number => echo.focusingDb;
  const domain = bulkDomain(echoes.map(valueOf), 2);
  return { valueOf, scale: { label: "Power over free space (dB)", domain, ramp: RAMPS.sequential } };
}

/** Azimuths are unwrapped about their mean, so that a bundle which straddles north stays together. */
function byAzimuth(echoes: Echo[]): EchoColoring {
  const label = "Arrival azimuth (°)";
  const anglesRad = echoes.map((echo) => echo.arrivalAzimuthDeg * RAD_PER_DEG);
  const meanDeg = Math.atan2(sum(anglesRad.map(Math.sin)), sum(anglesRad.map(Math.cos))) * DEG_PER_RAD;
  const valueOf = (echo: Echo): number => meanDeg + wrap180(echo.arrivalAzimuthDeg - meanDeg);
  const domain = bulkDomain(echoes.map(valueOf), 0.5);
  if (domain[1] - domain[0] <= 180) {
    const ticks = niceTicks(domain, 6).map(({ value }) => ({ value, label: formatNumber(wrap360(value), 6) }));
    return { valueOf, scale: { label, domain, ticks, ramp: RAMPS.sequential } };
  }
  const ticks = [0, 90, 180, 270, 360].map((value) => ({ value, label: String(value) }));
  return {
    valueOf: (echo) => wrap360(echo.arrivalAzimuthDeg),
    scale: { label, domain: [0, 360], ticks, ramp: RAMPS.cyclic },
  };
}

export function echoColoring(echoes: Echo[], quantity: EchoQuantity): EchoColoring {
  return { doppler: byDoppler, azimuth: byAzimuth, power: byPower }[quantity](echoes);
}
