// From a ray to a signal level. docs/long-links.md gives the model and its limits.
import { LIGHT_KM_PER_S, RAD_PER_DEG } from "../../base/units.js";
import type { Tracer } from "../../engine/tracer.js";
import { courseBetween, destination } from "../../geo/geodesic.js";
import { localFrame, localPosition } from "../../geo/region.js";
import { intoAxes } from "../../geo/vector.js";
import type { Target } from "../../homing/shooter.js";
import { PROBE } from "../../kernel/layout.js";
import { RADIO_DEFAULTS, type Radio } from "../../scene/schema/radio.js";
import type { Echo } from "../results.js";
import { type Touch, couplingLossDb } from "./coupling.js";
import { noiseDbW } from "./noise.js";

export { groundLossDb } from "./coupling.js";

/** Geometric optics diverges at a caustic, where diffraction holds the true gain to about this. */
export const MOST_FOCUSING_DB = 15;

/** Where a wave's polarisation stops following the field. */
const IONOSPHERE_BASE_KM = 80;
/** The field of 1 W at 1 MHz behind a loss of 0 dB: E² = 480π² P/λ². */
const FIELD_DB_UV_PER_M = 107.22;

type Course = Pick<
  Echo,
  | "frequencyMHz"
  | "groupPathKm"
  | "focusingDb"
  | "launchElevationDeg"
  | "launchAzimuthDeg"
  | "arrivalElevationDeg"
  | "arrivalAzimuthDeg"
>;

export type Signal = Required<Pick<Echo, "absorptionDb" | "lossDb" | "snrDb" | "fieldDbuVPerM">>;
export type SignalMeter = (course: Course, absorptionDb: number) => Signal;

const decibels = (ratio: number): number => 10 * Math.log10(ratio);

/** The ends of equal hops along the link, each with its field and the link's direction there. */
function sitesAlong(tracer: Tracer, { transmitter, receiver, hops }: Target): Omit<Touch, "elevationDeg">[] {
  const { region } = tracer.medium.quiet;
  const { azimuthDeg, distanceKm } = courseBetween(region.earth, transmitter, receiver);
  return Array.from({ length: hops + 1 }, (_, hop) => {
    const place = destination(region.earth, transmitter, { azimuthDeg, distanceKm: (distanceKm * hop) / hops });
    const [x, y, z] = tracer
      .probe(Float64Array.from(localPosition(region, place, IONOSPHERE_BASE_KM)))
      .subarray(PROBE.gyroMHz);
    return {
      gyroMHz: intoAxes(localFrame(region, place), [x, y, z]),
      azimuthDeg: courseBetween(region.earth, place, receiver).azimuthDeg,
    };
  });
}

/**
 * Toward the horizon ray optics has the gain grow as 1/elevation. Diffraction round the Earth stops that at Fock's
 * angle, (λ/πR)^⅓.
 */
function grazingExcessDb(course: Course, wavelengthKm: number, radiusKm: number): number {
  const sine = Math.sin(((course.launchElevationDeg + course.arrivalElevationDeg) / 2) * RAD_PER_DEG);
  return decibels(Math.hypot(1, Math.cbrt(wavelengthKm / (Math.PI * radiusKm)) / Math.max(sine, 1e-6)));
}

/** Gives levels to the rays of one link, mode and hop count. A course's `focusingDb` is that of ray optics, with no cap. */
export function signalMeter(radio: Radio, tracer: Tracer, target: Target): SignalMeter {
  const { excessLossDb = RADIO_DEFAULTS.excessLossDb, maxFocusingDb = RADIO_DEFAULTS.maxFocusingDb } = radio;
  const { mode, hops } = target;
  const radiusKm = tracer.medium.quiet.region.earth.equatorialRadiusKm;
  const sites = sitesAlong(tracer, target);

  return (course, absorptionDb) => {
    const { frequencyMHz, groupPathKm, launchElevationDeg, arrivalElevationDeg } = course;
    const touches = sites.map((site, hop) => ({
      ...site,
      elevationDeg: launchElevationDeg + ((arrivalElevationDeg - launchElevationDeg) * hop) / hops,
    }));
    touches[0].azimuthDeg = course.launchAzimuthDeg;
    touches[hops].azimuthDeg = course.arrivalAzimuthDeg + 180;

    const wavelengthKm = LIGHT_KM_PER_S / (frequencyMHz * 1e6);
    const spreadingDb = 2 * decibels((4 * Math.PI * groupPathKm) / wavelengthKm);
    const focusingDb = Math.min(course.focusingDb - grazingExcessDb(course, wavelengthKm, radiusKm), maxFocusingDb);
    const couplingDb = couplingLossDb(radio, mode, frequencyMHz, touches, absorptionDb);
    const lossDb = spreadingDb - focusingDb + absorptionDb + couplingDb + excessLossDb;
    const receivedDbW = decibels(radio.powerW) - lossDb;
    return {
      absorptionDb,
      lossDb,
      snrDb: receivedDbW + radio.gainDb - noiseDbW(radio, frequencyMHz),
      fieldDbuVPerM: receivedDbW + FIELD_DB_UV_PER_M + 2 * decibels(frequencyMHz),
    };
  };
}
