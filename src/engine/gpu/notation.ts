// Shorthand for the kernel's source. gpu.js has no vector arithmetic, its sub-functions can neither read an array
// nor return more than four numbers, and minifiers break kernels written as functions: so the kernel is one string.
import { RECORDS } from "./table.js";

const AXES = ["x", "y", "z"];

/** The statement for each axis, with # standing for x, y and z. */
export const each = (statement: string): string => AXES.map((axis) => statement.replaceAll("#", axis)).join(" ");

export const dot = (a: string, b: string): string => `(${AXES.map((i) => `${a}${i} * ${b}${i}`).join(" + ")})`;

/** A number as the kernel's parser takes it, which is without an exponent. */
export const real = (value: number): string => `(${value.toFixed(14).replace(/\.?0+$/, "")})`;

export const zeros = (names: string): string => names.replace(/\S+/g, "let $& = 0;");

/** Declares the numbers of the record at `at` under their own names, and moves `at` past it. */
export function readRecord(name: keyof typeof RECORDS): string {
  const constants = RECORDS[name].map((key, i) => `const ${key} = table[at + ${i}];`);
  return `${constants.join(" ")} at += ${RECORDS[name].length};`;
}

/** Declares a name, and the same with Slope and Bend, for the cubic at `at` in the variable t. Moves `at` past it. */
export const readCubic = (name: string, t: string): string => `
  const ${name}Top = table[at + 3] * ${t};
  const ${name}Upper = ${name}Top + table[at + 2];
  const ${name}Lower = ${name}Upper * ${t} + table[at + 1];
  const ${name} = ${name}Lower * ${t} + table[at];
  const ${name}Slope = (${name}Upper + ${name}Top) * ${t} + ${name}Lower;
  const ${name}Bend = 2 * ${name}Upper + 4 * ${name}Top;
  at += 4;`;

/** Σ coefficient × xᵏ by Horner's rule. */
function polynomial(x: string, coefficients: number[]): string {
  return coefficients
    .map((value) => `(${value.toFixed(12)})`)
    .reduceRight((rest, term) => `(${term} + ${x} * ${rest})`);
}

function sineSeries(): number[] {
  const terms = [Math.PI];
  for (let k = 1; k < 6; k++) terms.push((-terms[k - 1] * Math.PI ** 2) / (2 * k * (2 * k + 1)));
  return terms;
}

/** A device's own sin, cos and atan may be wrong by 2e-4, and its exp may overflow. */
export const FUNCTIONS = [
  `function sinPi(x) {
    const whole = Math.floor(x + 0.5);
    const rest = x - whole;
    const square = rest * rest;
    return (1 - 2 * (whole - 2 * Math.floor(0.5 * whole))) * rest * ${polynomial("square", sineSeries())};
  }`,
  `function arctangent(x) {
    const once = x / (1 + Math.sqrt(1 + x * x));
    const twice = once / (1 + Math.sqrt(1 + once * once));
    const square = twice * twice;
    return 4 * twice * ${polynomial("square", [1, -1 / 3, 1 / 5, -1 / 7, 1 / 9])};
  }`,
  `function safeExp(x) {
    return Math.exp(Math.min(Math.max(x, -27.7), 27.7));
  }`,
];
