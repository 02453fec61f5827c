// Kernel source for the quiet density: `quiet` in MHz² and its slopes quietH, quietU, quietV and quietT, at the height
// `level` and the place (mapU, mapV). It follows assembly/spline.ts and layers.ts.
import { LAYER_SHAPE } from "../../kernel/layout.js";
import { readRecord, zeros } from "./notation.js";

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
    const held = Math.min(Math.max(level, table[knotsAt]), table[knotsAt + intervals]);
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

/** A quasi-parabolic layer goes on smoothly past its edges while the ray's shell lies inside it. */
const LAYERS = `
  at = layersAt;
  for (let layerIndex = 0; layerIndex < layerCount; layerIndex++) {
    ${readRecord("layer")}
    const before = quiet;
    const depth = (peakKm - level) / widthKm;
    if (shape === ${LAYER_SHAPE.chapman}) {
      const rest = 1 - safeExp(depth);
      const value = peakMHz2 * safeExp(0.5 * (depth + rest));
      quiet += value;
      quietH -= 0.5 * value * rest / widthKm;
    } else if (shape === ${LAYER_SHAPE.gaussian}) {
      const value = peakMHz2 * safeExp(-depth * depth);
      quiet += value;
      quietH += 2 * value * depth / widthKm;
    } else {
      let shell = 0.5 * (shellLow + shellHigh);
      if (isLifted > 0) { shell = level; }
      if (shell > peakKm - widthKm && shell < upperKm) {
        const share = (radius + peakKm - widthKm) / (radius + level);
        quiet += peakMHz2 * (1 - depth * depth * share * share);
        quietH += 2 * peakMHz2 * depth * share * share * (radius + peakKm) / ((radius + level) * widthKm);
      }
    }
    quietT += growth * (quiet - before);
  }`;

export const BACKGROUND = `${zeros("quiet quietH quietU quietV quietT")} ${SPLINE} ${LAYERS}`;
