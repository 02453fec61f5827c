// Kernel source for a background that tilts and drifts. It follows assembly/trend.ts.
// A trend's record holds the slopes of its peak's three numbers by the east (E), the north (N) and time (T).
import * as K from "../../kernel/constants.js";
import { dot, each, readRecord, real, zeros } from "./notation.js";

/** The statement for the east, the north and time, with @ standing for E, N and T. */
export const eachWay = (statement: string): string =>
  ["E", "N", "T"].map((way) => statement.replaceAll("@", way)).join(" ");

/** What the tilt adds here to one of the three numbers of the trend that was read last. */
export const tiltOf = (name: string): string => `(${name}E * eastKm + ${name}N * northKm)`;

/** The distances from the tilts' anchor, and their gradients eastKm# and northKm#. */
export const PLACE_ON_TILT = `
  ${zeros("eastKm northKm")} ${each(zeros("eastKm# northKm#"))}
  if (tiltAt > 0) {
    at = tiltAt;
    ${readRecord("tilt")}
    const plainE = ${dot("axisE", "r")};
    const plainN = ${dot("axisN", "r")};
    const far = (plainE * plainE + plainN * plainN) / ${real(K.TILT_REACH_KM ** 2)};
    const kept4 = 1 / (1 + far * far);
    const kept = Math.sqrt(Math.sqrt(kept4));
    eastKm = kept * plainE;
    northKm = kept * plainN;
    ${each(`
      const byE# = axisE# - plainE * r#;
      const byN# = axisN# - plainN * r#;
      const outward# = (plainE * byE# + plainN * byN#) * far * kept4 / ${real(K.TILT_REACH_KM ** 2)};
      eastKm# = kept * inverseR * (byE# - plainE * outward#);
      northKm# = kept * inverseR * (byN# - plainN * outward#);`)}
  }`;

/** The spline is read at the height `source`, and multiplied by `gain`. The others are slopes of that height and of ln gain. */
export const BEGIN_RESHAPING = `
  let source = level;
  let gain = 1;
  let sourceH = 1;
  ${zeros("gainH")} ${eachWay(zeros("source@ gain@"))}
  if (reshapingAt > 0) {
    at = reshapingAt;
    ${readRecord("reshaping")}
    ${readRecord("trend")}
    const critical = criticalNow + ${tiltOf("critical")};
    const raisedKm = liftNow + ${tiltOf("lift")};
    const squeeze = safeExp(-thicknessNow - ${tiltOf("thickness")});
    const depthKm = Math.max(pivotKm + raisedKm - ${real(K.PINNED_KM)}, 10);
    const rampKm = ${real(K.RAMP_SHARE)} * depthKm;
    const way = Math.min(Math.max((level - ${real(K.PINNED_KM)}) / rampKm, 0), 1);
    const effect = way * way * way * (10 + way * (6 * way - 15));
    const effectByWay = 30 * way * way * (1 - way) * (1 - way);
    const effectByLift = -effectByWay * way / depthKm;
    const aboveKm = level - pivotKm - raisedKm;
    const shiftKm = raisedKm + (1 - squeeze) * aboveKm;
    source -= effect * shiftKm;
    gain = safeExp(2 * critical * effect);
    sourceH -= effectByWay / rampKm * shiftKm + effect * (1 - squeeze);
    gainH = 2 * critical * effectByWay / rampKm;
    ${eachWay(`
      source@ = -(effect * squeeze + shiftKm * effectByLift) * lift@ - effect * squeeze * aboveKm * thickness@;
      gain@ = 2 * (effect * critical@ + critical * effectByLift * lift@);`)}
  }`;

export const FINISH_RESHAPING = `
  ${eachWay("quiet@ = gain * (quiet@ + quietH * source@ + quiet * gain@);")}
  quietH = gain * (quietH * sourceH + quiet * gainH);
  quiet *= gain;
  quietU *= gain;
  quietV *= gain;`;
