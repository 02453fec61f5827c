import { quantile, sum } from "d3-array";
import { DEG_PER_RAD, RAD_PER_DEG, wrap180, wrap360 } from "../../base/units.js";
import { courseBetween } from "../../geo/geodesic.js";
import { earthOf, linksOf } from "../../scene/access.js";
import type { Scene } from "../../scene/types.js";
import type { Echo } from "../../sounding/results.js";
import { formatNumber } from "../../text/numbers.js";
import { type Domain, niceDomain, niceTicks } from "../kit/axis.js";
import { RAMPS } from "../kit/colors.js";
import type { EchoColoring } from "./ionogram-panel.js";

/** A link shorter than this is a vertical sounder, with no bearing. */
const SHORTEST_OBLIQUE_KM = 1;

export type EchoQuantity = "doppler" | "azimuth" | "power";

/** Leaves out the outer 1 % at each end, and is at least `leastSpan` wide so that rounding noise gets no colour. */
function bulkDomain(values: number[], leastSpan: number): Domain {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [quantile(finite, 0.01) ?? 0, quantile(finite, 0.99) ?? 0];
  const padding = Math.max(0, leastSpan - (high - low)) / 2;
  return niceDomain([low - padding, high + padding]);
}

function aboutZero(echoes: Echo[], label: string, leastSpan: number, valueOf: (echo: Echo) => number): EchoColoring {
  const limit = Math.max(...bulkDomain(echoes.map(valueOf), leastSpan).map(Math.abs));
  return { valueOf, scale: { label, domain: [-limit, limit], ramp: RAMPS.diverging } };
}

function byPower(echoes: Echo[]): EchoColoring {
  const valueOf = (echo: Echo): number => echo.focusingDb;
  const domain = bulkDomain(echoes.map(valueOf), 2);
  return { valueOf, scale: { label: "Power over free space (dB)", domain, ramp: RAMPS.sequential } };
}

/** Azimuths are unwrapped about their mean, so that a bundle which straddles north stays together. */
function byCompass(echoes: Echo[]): EchoColoring {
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

/** With several links the compass would give each a single colour, so each is measured from its own bearing. */
function byAzimuth(echoes: Echo[], scene: Scene): EchoColoring {
  const courses = new Map(
    linksOf(scene).map((link) => [link.name, courseBetween(earthOf(scene), link.receiver, link.transmitter)]),
  );
  const allOblique = [...courses.values()].every((course) => course.distanceKm >= SHORTEST_OBLIQUE_KM);
  if (courses.size < 2 || !allOblique) return byCompass(echoes);
  return aboutZero(echoes, "Azimuth off the great circle (°)", 0.5, (echo) =>
    wrap180(echo.arrivalAzimuthDeg - (courses.get(echo.link)?.azimuthDeg ?? NaN)),
  );
}

export function echoColoring(echoes: Echo[], quantity: EchoQuantity, scene: Scene): EchoColoring {
  if (quantity === "doppler") return aboutZero(echoes, "Doppler shift (Hz)", 0.02, (echo) => echo.dopplerHz);
  return quantity === "power" ? byPower(echoes) : byAzimuth(echoes, scene);
}
