// From a ray to a signal level. docs/long-links.md gives the model and its limits.
import { sum } from "d3-array";
import { LIGHT_KM_PER_S, RAD_PER_DEG } from "../../base/units.js";
import { vectorIn } from "../../engine/outcome.js";
import type { Tracer } from "../../engine/tracer.js";
import { courseBetween, placeAlong } from "../../geo/geodesic.js";
import { localFrame, localPosition } from "../../geo/region.js";
import { intoAxes, norm, scale } from "../../geo/vector.js";
import type { Target } from "../../homing/shooter.js";
import { PROBE } from "../../kernel/layout.js";
import { RADIO_DEFAULTS, type Radio } from "../../scene/schema/radio.js";
import { isLow } from "../../scene/stations.js";
import type { Mode } from "../../scene/types.js";
import type { Echo } from "../results.js";
import { antennaOf } from "./antenna.js";
import { type Touch, couplingLossDb, descending, groundLossDb } from "./coupling.js";
import { noiseAt } from "./noise.js";
import { ellipseOf, modeWave } from "./polarisation.js";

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
> & {
  /** The grazing angles of bounces beside a raised station, which are not between hops. */
  bouncesDeg?: number[];
};

export type Signal = Required<Pick<Echo, "absorptionDb" | "lossDb" | "snrDb" | "fieldDbuVPerM">> &
  Pick<Echo, "transmitGainDb" | "receiveGainDb" | `${"launch" | "arrival"}${"AxialRatio" | "TiltDeg"}`>;
export type SignalMeter = (course: Course, absorptionDb: number) => Signal;

const decibels = (ratio: number): number => 10 * Math.log10(ratio);

/** The ends of equal hops along the link, each with its field and the link's direction there. */
function sitesAlong(tracer: Tracer, target: Target): Omit<Touch, "elevationDeg">[] {
  const { region } = tracer.medium.quiet;
  const hops = Math.max(1, target.hops);
  return Array.from({ length: hops + 1 }, (_, hop) => {
    const [place, ahead] = [hop, hop + 0.5].map((share) => placeAlong(region.earth, target, share / hops));
    const { heightKm = 0 } = hop === 0 ? target.transmitter : hop === hops ? target.receiver : {};
    const probed = tracer.probe(
      Float64Array.from(localPosition(region, place, Math.max(heightKm, IONOSPHERE_BASE_KM))),
    );
    return {
      gyroMHz: intoAxes(localFrame(region, place), vectorIn(probed, PROBE.gyroMHz)),
      azimuthDeg: courseBetween(region.earth, place, ahead).azimuthDeg,
    };
  });
}

/**
 * Toward the horizon ray optics has the gain grow as 1/elevation. Diffraction round the Earth stops that at Fock's
 * angle, (λ/πR)^⅓.
 */
function grazingExcessDb(course: Course, wavelengthKm: number, radiusKm: number): number {
  const sine = Math.sin(
    ((Math.abs(course.launchElevationDeg) + Math.abs(course.arrivalElevationDeg)) / 2) * RAD_PER_DEG,
  );
  return decibels(Math.hypot(1, Math.cbrt(wavelengthKm / (Math.PI * radiusKm)) / Math.max(sine, 1e-6)));
}

/** Of a mode where it enters the ionosphere and where it leaves it. With no field a mode has none of its own. */
function ellipsesOf(mode: Mode, frequencyMHz: number, first: Touch, last: Touch): Partial<Signal> {
  if (norm(first.gyroMHz) === 0) return {};
  const launch = ellipseOf(modeWave(mode, scale(first.gyroMHz, 1 / frequencyMHz), first));
  const arrival = ellipseOf(modeWave(mode, scale(last.gyroMHz, 1 / frequencyMHz), descending(last)));
  return {
    launchAxialRatio: launch.axialRatio,
    launchTiltDeg: launch.tiltDeg,
    arrivalAxialRatio: arrival.axialRatio,
    arrivalTiltDeg: arrival.tiltDeg,
  };
}

/**
 * Gives levels to the rays of one link, mode and hop count. A course's `focusingDb` is that of ray optics, with no cap.
 * The noise is the `listener`'s, which is not the target's receiver if rays are traced backward.
 */
export function signalMeter(radio: Radio, tracer: Tracer, target: Target, listener = target.receiver): SignalMeter {
  const { mode } = target;
  const noiseDbW = noiseAt(radio, listener, tracer.medium.timeMs);
  // The usual excess was measured on sky waves.
  const isSkyWave = target.hops > 0;
  const { excessLossDb = isSkyWave ? RADIO_DEFAULTS.excessLossDb : 0, maxFocusingDb = RADIO_DEFAULTS.maxFocusingDb } =
    radio;
  const radiusKm = tracer.medium.quiet.region.earth.equatorialRadiusKm;
  const sites = sitesAlong(tracer, target);
  const hops = sites.length - 1;
  const [sender, taker] = [
    antennaOf(radio, "transmit", target.transmitter),
    antennaOf(radio, "receive", target.receiver),
  ];

  return (course, absorptionDb) => {
    const { frequencyMHz, groupPathKm, launchElevationDeg, arrivalElevationDeg, bouncesDeg = [] } = course;
    const [fromDeg, toDeg] = [launchElevationDeg, arrivalElevationDeg].map((deg) =>
      hops > 1 || bouncesDeg.length > 0 ? Math.abs(deg) : deg,
    );
    const touches = sites.map((site, hop) => ({ ...site, elevationDeg: fromDeg + ((toDeg - fromDeg) * hop) / hops }));
    touches[0].azimuthDeg = course.launchAzimuthDeg;
    touches[hops].azimuthDeg = course.arrivalAzimuthDeg + 180;
    const sent = sender?.(frequencyMHz, { elevationDeg: launchElevationDeg, azimuthDeg: course.launchAzimuthDeg });
    const taken = taker?.(frequencyMHz, { elevationDeg: arrivalElevationDeg, azimuthDeg: course.arrivalAzimuthDeg });

    const wavelengthKm = LIGHT_KM_PER_S / (frequencyMHz * 1e6);
    const spreadingDb = 2 * decibels((4 * Math.PI * groupPathKm) / wavelengthKm);
    const grazingDb = isSkyWave && isLow(target) ? grazingExcessDb(course, wavelengthKm, radiusKm) : 0;
    const focusingDb = Math.min(course.focusingDb - grazingDb, maxFocusingDb);
    const couplingDb =
      couplingLossDb(radio, mode, frequencyMHz, touches, absorptionDb, { sent: sent?.wave, taken: taken?.wave }) +
      sum(bouncesDeg, (deg) => groundLossDb(radio.ground, frequencyMHz, deg));
    const lossDb = spreadingDb - focusingDb + absorptionDb + couplingDb + excessLossDb;
    const arrivingDbW = decibels(radio.powerW) + (sent?.gainDb ?? 0) - lossDb;
    return {
      absorptionDb,
      lossDb,
      snrDb: arrivingDbW + (taken?.gainDb ?? 0) + radio.gainDb - noiseDbW(frequencyMHz),
      fieldDbuVPerM: arrivingDbW + FIELD_DB_UV_PER_M + 2 * decibels(frequencyMHz),
      ...ellipsesOf(mode, frequencyMHz, touches[0], touches[hops]),
      ...(sent && { transmitGainDb: sent.gainDb }),
      ...(taken && { receiveGainDb: taken.gainDb }),
    };
  };
}
