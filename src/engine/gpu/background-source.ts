// Kernel source for the quiet density: `quiet` in MHz² and its slopes, at the height `level` and the place (mapU, mapV).
// They are by height (quietH), on the map (U, V), along a tilt (E, N) and in time (T). It follows assembly/background.ts.
import { LAYER_SHAPE } from "../../kernel/layout.js";
import { readCubic, readRecord, zeros } from "./notation.js";
import { BEGIN_RESHAPING, FINISH_RESHAPING, PLACE_ON_TILT, eachWay, tiltOf } from "./trend-source.js";

const FOUR = [0, 1, 2, 3];
const four = (statement: (i: number) => string, separator = " "): string => FOUR.map(statement).join(separator);

/** The cell along one axis of the map, and the uniform cubic B-spline's weights and slopes in it. */
const weights = (axis: string, nodes: string): string => `
  const position${axis} = Math.min(Math.max(map${axis} / spacing + 0.5 * (${nodes} - 3), 0), ${nodes} - 3.001);
  const cell${axis} = Math.floor(position${axis});
  const t${axis} = position${axis} - cell${axis};
  const rest${axis} = 1 - t${axis};
  let w${axis}0 = rest${axis} * rest${axis} * rest${axis} / 6;
  let w${axis}3 = t${axis} * t${axis} * t${axis} / 6;
  let w${axis}1 = rest${axis} + w${axis}3 - 2 * w${axis}0;
  let w${axis}2 = t${axis} + w${axis}0 - 2 * w${axis}3;
  let s${axis}0 = -0.5 * rest${axis} * rest${axis};
  let s${axis}3 = 0.5 * t${axis} * t${axis};
  let s${axis}1 = s${axis}3 - 2 * s${axis}0 - 1;
  let s${axis}2 = 1 + s${axis}0 - 2 * s${axis}3;`;

/** A loop's turns cannot index variables, so each turn moves the next weight into the first. */
const rotate = (name: string): string =>
  `spare = ${name}0; ${name}0 = ${name}1; ${name}1 = ${name}2; ${name}2 = ${name}3; ${name}3 = spare;`;

const column = (from: string): string => `
  ${four((k) => `const c${k} = table[${from} + ${k}];`)}
  const value = ${four((k) => `c${k} * wH${k}`, " + ")};
  const slope = ${four((k) => `c${k} * sH${k}`, " + ")};
  let drift = 0;
  if (ratesAfter > 0) { drift = ${four((k) => `table[${from} + ratesAfter + ${k}] * wH${k}`, " + ")}; }`;

const SPLINE = `
  if (intervals > 0) {
    const held = Math.min(Math.max(source, table[knotsAt]), table[knotsAt + intervals]);
    let low = 0;
    let high = intervals;
    while (high - low > 1.5) {
      const middle = Math.floor(0.5 * (low + high));
      if (table[knotsAt + middle] > held) { high = middle; } else { low = middle; }
    }
    const above = held - table[knotsAt + low];
    at = cubicsAt + 16 * low;
    ${four(
      (k) => `
      const cubic${k} = table[at + ${12 + k}] * above;
      const upper${k} = cubic${k} + table[at + ${8 + k}];
      const lower${k} = upper${k} * above + table[at + ${4 + k}];
      const wH${k} = lower${k} * above + table[at + ${k}];
      const sH${k} = (upper${k} + cubic${k}) * above + lower${k};`,
    )}
    if (columns < 1.5) {
      ${column("coefficientsAt + low")}
      quiet = value;
      quietH = slope;
      quietT = drift;
    } else {
      ${weights("U", "columns")}
      ${weights("V", "rows")}
      let spare = 0;
      at = coefficientsAt + low + (intervals + 3) * (cellV * columns + cellU);
      for (let j = 0; j < 4; j++) {
        for (let i = 0; i < 4; i++) {
          ${column("at")}
          quiet += value * wU0 * wV0;
          quietH += slope * wU0 * wV0;
          quietT += drift * wU0 * wV0;
          quietU += value * sU0 * wV0;
          quietV += value * wU0 * sV0;
          at += intervals + 3;
          ${rotate("wU")} ${rotate("sU")}
        }
        at += (intervals + 3) * (columns - 4);
        ${rotate("wV")} ${rotate("sV")}
      }
      quietU /= spacing;
      quietV /= spacing;
    }
  }`;

/** A level quasi-parabolic layer goes on smoothly past its edges while the ray's shell lies inside it. */
const LAYERS = `
  at = layersAt;
  for (let layerIndex = 0; layerIndex < layerCount; layerIndex++) {
    ${readRecord("layer")}
    ${readRecord("trend")}
    const ownMHz2 = peakMHz2 * safeExp(2 * ${tiltOf("critical")});
    const ownPeakKm = peakKm + ${tiltOf("lift")};
    const ownWidthKm = widthKm * safeExp(${tiltOf("thickness")});
    const depth = (ownPeakKm - level) / ownWidthKm;
    // The layer is a function of its depth times this share, and the base is where a quasi-parabolic one begins.
    let share = 1;
    ${zeros("value byDepth byBase")}
    if (shape === ${LAYER_SHAPE.chapman}) {
      const rest = 1 - safeExp(depth);
      value = ownMHz2 * safeExp(0.5 * (depth + rest));
      byDepth = 0.5 * value * rest;
    } else if (shape === ${LAYER_SHAPE.gaussian}) {
      value = ownMHz2 * safeExp(-depth * depth);
      byDepth = -2 * value * depth;
    } else {
      share = (radius + ownPeakKm - ownWidthKm) / (radius + level);
      let shell = 0.5 * (shellLow + shellHigh);
      if (isLifted > 0) { shell = level; }
      let inside = Math.min(shell - peakKm + widthKm, upperKm - shell);
      if (isTilted > 0) { inside = 1 - Math.abs(depth * share); }
      if (inside > 0) {
        value = ownMHz2 * (1 - depth * depth * share * share);
        byDepth = -2 * ownMHz2 * depth * share * share;
        byBase = byDepth * depth / (share * (radius + level));
      }
    }
    quiet += value;
    quietH -= byDepth / ownWidthKm + byBase * share;
    const byLift = byDepth / ownWidthKm + byBase;
    const byThickness = -byDepth * depth - byBase * ownWidthKm;
    ${eachWay("quiet@ += 2 * value * critical@ + byLift * lift@ + byThickness * thickness@;")}
  }`;

const CORRECTION = `
  if (correctionAt > 0) {
    at = correctionAt;
    ${readRecord("correction")}
    const place = (level - firstKm) / stepKm;
    const interval = Math.floor(Math.min(Math.max(place, 0), lastInterval));
    at += 4 * interval;
    ${readCubic("logarithm", "(place - interval)")}
    const correction = safeExp(logarithm);
    quietH += quiet * logarithmSlope / stepKm;
    ${["", "H", "U", "V", "E", "N", "T"].map((slope) => `quiet${slope} *= correction;`).join(" ")}
  }`;

export const BACKGROUND = `
  ${zeros("quiet quietH quietU quietV quietE quietN quietT")}
  ${PLACE_ON_TILT} ${BEGIN_RESHAPING} ${SPLINE} ${FINISH_RESHAPING} ${LAYERS} ${CORRECTION}`;
