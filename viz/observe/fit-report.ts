// What a fit found, in words and numbers.
import { strToU8, zipSync } from "fflate";
import type { FitResult, FitSolution, Interval } from "../../src/inference/fit/types.js";
import { linksOf } from "../../src/scene/access.js";
import { sceneToYaml } from "../../src/scene/document.js";
import { formatNumber } from "../../src/text/numbers.js";
import type { FitRequest } from "../jobs/fit.js";
import { canMove } from "../state/view.js";
import { type Child, button, h } from "../ui/dom.js";
import { download, observedTable, sceneFiles } from "../ui/exports.js";
import { SAVED } from "./command.js";

export interface Fitted {
  request: FitRequest;
  command: string;
  result: FitResult;
}

const OUTCOMES = { wave: "A wave", "no-wave": "No wave", undecided: "Undecided", failed: "The fit failed" };

type Figure = [name: string, value: number | undefined, interval: Interval | undefined];

function figureList(figures: Figure[]): HTMLElement {
  const pairs = figures.flatMap(([name, value, interval]) => {
    const range = interval?.map((end) => formatNumber(end, 3)).join(" to ");
    const shown = value === undefined ? ["not known"] : [formatNumber(value, 3), h("small", {}, range ?? "held")];
    return [h("dt", {}, name), h("dd", {}, ...shown)];
  });
  return h("dl", { class: "figures" }, ...pairs);
}

function figuresOf({ tids, motions, intervals }: FitSolution): HTMLElement[] {
  return tids.map((tid, i) => {
    const own = (
      name: string,
      key: "amplitude" | "wavelengthKm" | "azimuthDeg" | "elevationDeg" | "periodS",
    ): Figure => [name, tid[key], intervals[`tids[${i}].${key}`]];
    return figureList([
      ["Ground speed, m/s", motions[i].horizontalSpeedMPerS, intervals[`motions[${i}].horizontalSpeedMPerS`]],
      own("Toward, °", "azimuthDeg"),
      own("Amplitude", "amplitude"),
      motions[i].speedMPerS === undefined ? ["Period, s", undefined, undefined] : own("Period, s", "periodS"),
      own("Wavelength, km", "wavelengthKm"),
      own("Elevation, °", "elevationDeg"),
    ]);
  });
}

function offsetsOf({ scene, delayOffsetsMs, intervals }: FitSolution): HTMLElement {
  const links = linksOf(scene);
  return figureList(
    links.map(({ name }, i) => [
      `Delay offset${links.length > 1 ? ` of ${name}` : ""}, ms`,
      delayOffsetsMs[i],
      intervals[`delayOffsetsMs[${i}]`],
    ]),
  );
}

/** One ionogram gives no period, and then how the wave moves is not known. */
export const isTimed = ({ motions }: FitSolution): boolean =>
  motions.every(({ speedMPerS }) => speedMPerS !== undefined);

async function saveAll({ request, command, result: { stats: _stats, ...found } }: Fitted): Promise<void> {
  const texts = {
    "command.sh": `${command}\n`,
    [SAVED.echoes]: observedTable(request.echoes),
    "fit.json": JSON.stringify(found, undefined, 1),
    "fitted.yaml": sceneToYaml(found.solutions[0].scene),
  };
  const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, strToU8(text)]));
  download("fit.zip", zipSync({ ...files, ...(await sceneFiles(request.scene)) }));
}

interface Actions {
  show: (solution: FitSolution, isPlaying: boolean) => void;
  attempt: (action: () => unknown) => void;
}

export function fitReport(fitted: Fitted, { show, attempt }: Actions): Child[] {
  const { outcome, verdict, solutions, notes, warnings } = fitted.result;
  const items = solutions.map((solution, i) => {
    const title = solutions.length > 1 ? `Solution ${i + 1}` : "Best model";
    const agreement = `Misfit ${formatNumber(solution.misfit, 2)} km; ${Math.round(100 * solution.explainedShare)} % of the echoes lie on its traces.`;
    const heading = h(
      "div",
      { class: "heading" },
      h("h3", {}, title),
      button("Show", () => show(solution, false), { class: "quiet" }),
      isTimed(solution) &&
        canMove(solution.scene) &&
        button("Play", () => show(solution, true), { class: "quiet", "aria-label": `Play ${title.toLowerCase()}` }),
    );
    return h(
      "div",
      { class: "item" },
      heading,
      ...figuresOf(solution),
      offsetsOf(solution),
      h("p", { class: "hint" }, agreement),
    );
  });
  return [
    h("h3", { class: `outcome ${outcome}`, id: "outcome", tabindex: -1 }, OUTCOMES[outcome]),
    h("p", { id: "verdict" }, verdict),
    ...items,
    solutions[0].tids.length > 0 && h("p", { class: "hint" }, "Ranges are 95 % intervals."),
    ...[...notes, ...warnings].map((note) => h("p", { class: "hint" }, note)),
    h("p", {}, "To repeat it, save the fit and run this beside its files and yours:"),
    h("code", { id: "command", tabindex: 0 }, fitted.command),
    h(
      "div",
      { class: "actions" },
      button("Save the fit", () => attempt(() => saveAll(fitted))),
      button("Copy", () => attempt(() => navigator.clipboard.writeText(fitted.command)), {
        "aria-label": "Copy the command",
      }),
    ),
  ];
}
