// Kernel source for one step of Dormand and Prince's 5(4) pair. It follows assembly/stepper.ts and events.ts.
// The accepted state is in the variables atpx to atnz, and the slopes of stage i in k<i>px and so on.
import * as K from "../../kernel/constants.js";
import { SLOPES } from "./equations-source.js";
import { dot, each, real, zeros } from "./notation.js";

const TABLEAU = [1, 2, 3, 4, 5, 6].map((count) =>
  K.TABLEAU.slice((count * (count - 1)) / 2, (count * (count + 1)) / 2),
);
const SOLUTION = TABLEAU[5];
const ERROR = K.TABLEAU.slice(K.ERROR_ROW, K.DENSE_ROW);
const DENSE = K.TABLEAU.slice(K.DENSE_ROW);

const STATE = ["px", "py", "pz", "nx", "ny", "nz"];
const INTEGRALS = ["phase", "rate", "absorption"];
const ALL = [...STATE, ...INTEGRALS, "height"];

const forAll = (names: string[], statement: (name: string) => string): string => names.map(statement).join(" ");

function weighted(weights: number[], name: string): string {
  const terms = weights.flatMap((weight, i) => (weight === 0 ? [] : [`(${weight.toFixed(12)}) * k${i}${name}`]));
  return `(${terms.join(" + ")})`;
}

export const STEPPER_STATE = zeros(
  `${forAll(ALL, (name) => `d${name} ${forAll([..."0123456"], (i) => `k${i}${name}`)}`)} ` +
    `${forAll(STATE, (name) => `${name} at${name}`)} ${INTEGRALS.join(" ")} ` +
    "atHeight groupPath apex step proposal shellLow shellHigh crossing isAccepted",
);

/** One loop holds the only copy of the equations, which keeps the shader small. */
const ATTEMPT = `
  isLost = 0;
  for (let stage = 0; stage < 6; stage++) {
    ${TABLEAU.map(
      (weights, i) =>
        `if (stage === ${i}) { ${forAll(STATE, (name) => `${name} = at${name} + step * ${weighted(weights, name)};`)} }`,
    ).join(" else ")}
    ${SLOPES}
    ${TABLEAU.map((_, i) => `if (stage === ${i}) { ${forAll(ALL, (name) => `k${i + 1}${name} = d${name};`)} }`).join(" else ")}
  }`;

/** The proposal, cut so that no layer is stepped over. */
const PLAN = `
  at = reachesAt + 2 * Math.floor(Math.min(Math.max(atHeight, 0), lastReach));
  const reachUp = table[at];
  const reachDown = table[at + 1];
  if (crossing === 0) {
    let reach = reachUp;
    if (k0height < 0) { reach = reachDown; }
    const limit = 2 * reach / (Math.abs(k0height) + Math.sqrt(reach / ${real(K.CURVATURE_KM)} + k0height * k0height));
    step = Math.min(limit, Math.min(proposal, longestStep));
  }
  if (isStale > 0) { step = 0; }`;

const JUDGE = `
  ${each(`const ep# = ${weighted(ERROR, "p#")}; const en# = ${weighted(ERROR, "n#")};`)}
  const errorUp = ${dot("en", "up")};
  const errorLoss = ${real(K.ABSORPTION_KM_PER_DB)} * ${weighted(ERROR, "absorption")};
  const errorSum = ${dot("ep", "ep")} + ${real(K.VERTICAL_LEVER_KM ** 2)} * errorUp * errorUp + lever * lever * Math.abs(${dot("en", "en")} - errorUp * errorUp)
    + errorLoss * errorLoss + ${real(K.RESIDUAL_LEVER ** 2)} * residual * residual;
  const measured = errorSum * step * step / (allowed * allowed);
  let error2 = 1000000;
  if (measured < 1000000 && isLost === 0) { error2 = Math.max(measured, 0.000001); }
  const rise = height - atHeight;
  if (rise > ${real(K.REACH_SLACK)} * reachUp || -rise > ${real(K.REACH_SLACK)} * reachDown || ratio > ${real(K.MOST_X)}) { error2 = Math.max(error2, ${real(K.OVERSHOOT_ERROR ** 2)}); }
  if (step > 0 && crossing === 0) {
    const growth = ${real(K.SAFETY)} / Math.sqrt(Math.sqrt(Math.sqrt(error2)));
    proposal = step * Math.min(Math.max(growth, ${real(K.LEAST_FACTOR)}), 1 + ${real(K.MOST_FACTOR - 1)} * isAccepted);
    isAccepted = 0;
    if (error2 <= 1) { isAccepted = 1; }
  }`;

const heightAt = (t: string): string => `(atHeight + ${t} * (h1 + ${t} * (h2 + ${t} * (h3 + ${t} * h4))))`;
const bisect = (low: string, high: string, isPast: string): string => `
  for (let i = 0; i < 20; i++) {
    const t = 0.5 * (${low} + ${high});
    if (${isPast}) { ${high} = t; } else { ${low} = t; }
  }`;

/** Finds the apex. A step across a kink is taken again, as far as the kink; `crossing` is then 1 up or −1 down. */
const INSPECT = `
  const h1 = step * k0height;
  const h4 = step * ${weighted(DENSE, "height")};
  const h2 = 3 * rise - 2 * h1 - step * dheight + h4;
  const h3 = h1 + step * dheight - 2 * rise - 2 * h4;
  let inside = 0;
  let beyond = 1;
  let turnKm = atHeight;
  if (k0height * dheight < 0) {
    ${bisect("inside", "beyond", "h1 * (h1 + t * (2 * h2 + t * (3 * h3 + t * 4 * h4))) < 0")}
    turnKm = ${heightAt("beyond")};
    if (turnKm < shellLow || turnKm > shellHigh) { inside = 0; } else { beyond = 1; }
  }
  const farthestKm = ${heightAt("beyond")};
  if (crossing === 0 && (farthestKm < shellLow || farthestKm > shellHigh)) {
    crossing = -1;
    edgeKm = shellLow;
    if (farthestKm > shellHigh) { crossing = 1; edgeKm = shellHigh; }
    ${bisect("inside", "beyond", `crossing * (${heightAt("t")} - edgeKm) > 0`)}
    step *= beyond;
    continue;
  }
  apex = Math.max(apex, turnKm);`;

/** Moves to the trial point, and from there vertically back onto H = 0. */
const COMMIT = `
  const bend = ${dot("dn", "up")};
  const mend = residual / (${real(K.PROJECTION_KM ** 2)} * bend * bend + dheight * dheight + 0.000001);
  const lift = ${real(K.PROJECTION_KM ** 2)} * mend * bend;
  const turn = -mend * dheight;
  ${forAll(INTEGRALS, (name) => `${name} += step * ${weighted(SOLUTION, name)};`)}
  phase += lift * ${dot("n", "up")};
  groupPath += step;
  ${forAll(ALL, (name) => `k0${name} = d${name};`)}
  ${each("atp# = p# + lift * up#; atn# = n# + turn * up#; k0p# += turn * up#;")}
  k0height += turn;
  atHeight = height + lift;
  isStale = 0;
  if (crossing !== 0) {
    atHeight = edgeKm;
    k0height = crossing;
    shellKm = edgeKm + ${real(K.INSIDE_KM)} * crossing;
    crossing = 0;
    isStale = 1;
  }`;

/** In a new shell the slopes are stale, and a step of no length renews them. */
const ENTER_SHELL = `
  shellLow = -1000000;
  shellHigh = 1000000;
  at = edgesAt;
  for (let edgeIndex = 0; edgeIndex < edgeCount; edgeIndex++) {
    const kinkKm = table[at];
    at += 1;
    if (kinkKm < shellKm) { shellLow = Math.max(shellLow, kinkKm); } else { shellHigh = Math.min(shellHigh, kinkKm); }
  }`;

export const STEP = `
  if (isStale > 0) { ${ENTER_SHELL} }
  ${PLAN}
  ${ATTEMPT}
  ${JUDGE}
  if (isAccepted > 0) {
    if (step > 0) { ${INSPECT} }
    ${COMMIT}
  }`;
