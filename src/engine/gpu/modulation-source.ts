// Kernel source for waves and patches: the `factor` on the density and the `level` at which the background is read,
// each with its gradient and its rate. wave-record.ts describes the waves, and assembly/patch.ts the patches.
import * as K from "../../kernel/constants.js";
import { dot, each, readCubic, readRecord, real, zeros } from "./notation.js";

const PI = Math.PI.toFixed(9);

const RING = `
  ${each("const off# = p# - height * up# - c#;")}
  const chord = Math.sqrt(${dot("off", "off")} + ${real(K.RING_TIP_KM ** 2)});
  const halfSine = 0.5 * chord / radius;
  const halfCosine = Math.sqrt(Math.max(1 - halfSine * halfSine, 0.000001));
  span = 4 * radius * arctangent(halfSine / (1 + halfCosine));
  const sideways = radius / (chord * halfCosine * (radius + height));
  const aloft = ${dot("off", "up")};
  ${each("g# = sideways * (off# - aloft * up#);")}`;

const STRAIGHT = `
  const trackSine = ${dot("c", "r")};
  const trackCosine = Math.sqrt(Math.max(1 - trackSine * trackSine, ${real(K.LEAST_TRACK_COSINE2)}));
  span = 2 * arctangent(trackSine / (1 + trackCosine));
  ${each("g# = inverseR / trackCosine * (c# - trackSine * r#);")}`;

/** A a exp(iφ) as `re` and `im`, the same of a′, and the real parts of a″ and of a's slope in height. */
const READ_TABLE = `
  const place = Math.min(Math.max(position + span * positionBySpan + height * positionByHeight, 0), intervalCount);
  const interval = Math.min(Math.floor(place), intervalCount - 1);
  const within = place - interval;
  const rowPlace = Math.min(Math.max(groundRow + height * rowsPerKm, 0), Math.max(rowCount - 3, 0));
  let row = Math.min(Math.floor(rowPlace), Math.max(rowCount - 4, 0));
  const endRow = Math.min(row + 4, rowCount);
  ${zeros("re im slopeRe slopeIm bendRe upwardRe")}
  while (row < endRow) {
    let weight = 1;
    let weightByRow = 0;
    if (rowCount > 1) {
      const apart = rowPlace + 1 - row;
      const outer = 2 - Math.abs(apart);
      const inner = Math.max(outer - 1, 0);
      weight = (outer * outer * outer - 4 * inner * inner * inner) / 6;
      weightByRow = Math.sign(apart) * (2 * inner * inner - 0.5 * outer * outer);
    }
    at = cubicsFrom + 8 * (row * intervalCount + interval);
    ${readCubic("first", "within")}
    ${readCubic("other", "within")}
    re += weight * (first * cosine - other * sine);
    im += weight * (first * sine + other * cosine);
    slopeRe += weight * (firstSlope * cosine - otherSlope * sine);
    slopeIm += weight * (firstSlope * sine + otherSlope * cosine);
    bendRe += weight * (firstBend * cosine - otherBend * sine);
    upwardRe += weightByRow * rowsPerKm * (first * cosine - other * sine);
    row += 1;
  }
  at = cubicsFrom + 8 * rowCount * intervalCount;`;

/** Adds a term from its derivatives in the position, in the phase, and in height where those two stand still. */
const accumulate = (name: string, value: string, byPosition: string, byPhase: string, byHeight: string): string => `
  const ${name}ByPosition = ${byPosition};
  const ${name}ByPhase = ${PI} * (${byPhase});
  const ${name}BySpan = ${name}ByPosition * positionBySpan + ${name}ByPhase * phaseBySpan;
  const ${name}ByHeight = ${name}ByPosition * positionByHeight + ${name}ByPhase * phaseByHeight + ${byHeight};
  ${name} += ${value};
  ${each(`${name}# += ${name}BySpan * g# + ${name}ByHeight * up#;`)}
  ${name}T += ${name}ByPosition * positionRate + ${name}ByPhase * phaseRate;`;

/** Each wave's cubics follow its record. */
const WAVES = `
  at = wavesAt;
  for (let waveIndex = 0; waveIndex < waveCount; waveIndex++) {
    ${readRecord("wave")}
    const cubicsFrom = at;
    ${each("let g# = c#;")}
    let span = ${dot("p", "c")};
    if (fronts === ${K.RING_FRONTS}) { ${RING} }
    if (fronts === ${K.STRAIGHT_FRONTS}) { ${STRAIGHT} }
    const offset = (height - peakKm) * inverseWidth;
    const envelope = safeExp(-offset * offset);
    const decay = 2 * offset * inverseWidth;
    const halfTurns = start + span * phaseBySpan + height * phaseByHeight;
    const sine = envelope * sinPi(halfTurns);
    const cosine = envelope * sinPi(halfTurns + 0.5);
    ${READ_TABLE}
    const direct = amplitude + liftKm * decay;
    const value = bySlope * slopeRe + direct * re - byValue * im;
    ${accumulate(
      "factor",
      "value",
      "bySlope * bendRe + direct * slopeRe - byValue * slopeIm",
      "-bySlope * slopeIm - direct * im - byValue * re",
      "amplitude * upwardRe + 2 * inverseWidth * inverseWidth * liftKm * re - decay * value",
    )}
    ${accumulate("level", "-liftKm * re", "-liftKm * slopeRe", "liftKm * im", "decay * liftKm * re")}
    isLifted += Math.abs(liftKm);
  }`;

const PATCHES = `
  at = patchesAt;
  for (let patchIndex = 0; patchIndex < patchCount; patchIndex++) {
    ${readRecord("patch")}
    const offset = (height - peakKm) * inverseWidth;
    let exponent = offset * offset;
    ${zeros("gx gy gz gT")}
    for (let j = 0; j < 3; j++) {
      ${readRecord("axis")}
      const along = ${dot("c", "r")} - centre;
      exponent += along * along;
      ${each("g# += along * c#;")}
      gT -= along * drift;
    }
    const ramp = 1 / (1 + safeExp((baseKm - height) * inverseRamp));
    const bell = ramp * safeExp(-exponent);
    const local = change * bell;
    const gained = local * factor;
    const byHeight = gained * ((1 - ramp) * inverseRamp - 2 * offset * inverseWidth);
    const radial = ${dot("g", "r")};
    ${each("factor# += local * factor# + 2 * gained * inverseR * (radial * r# - g#) + byHeight * up#;")}
    factorT += local * factorT + changePerS * bell * factor - 2 * gained * gT;
    factor += gained;
  }`;

export const MODULATION = `
  let factor = 1;
  let level = height;
  ${each("let level# = up#;")}
  ${zeros("factorx factory factorz factorT levelT isLifted")}
  ${WAVES}
  ${PATCHES}`;
