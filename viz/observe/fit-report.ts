// What a fit found, in words and numbers.
import type { FitSolution, Interval } from "../../src/index.js";
import { formatNumber, linksOf } from "../../src/inner.js";
import type { Fitted } from "../jobs/fit.js";
import type { Store } from "../state/store.js";
import { canMove } from "../state/view.js";
import { plainly, sentence } from "../state/words.js";
import { type Child, button, h } from "../ui/dom.js";
import type { Shelf } from "../work/resources.js";
import { doubtsOf } from "./doubts.js";
import { type Fitting, isTimed } from "./fitting.js";
import { commandOf, saveFit } from "./saved-fit.js";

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
    const waveRow = (
      name: string,
      key: "amplitude" | "wavelengthKm" | "azimuthDeg" | "elevationDeg" | "periodS",
    ): Figure => {
      // A value with no interval is one that the data leave open.
      const path = `tids[${i}].${key}`;
      return [name, path in intervals ? tid[key] : undefined, intervals[path]];
    };
    const speedMPerS = motions[i].horizontalSpeedMPerS;
    return figureList([
      ["Ground speed, m/s", speedMPerS, intervals[`motions[${i}].horizontalSpeedMPerS`]],
      waveRow("Toward, °", "azimuthDeg"),
      waveRow(tid.hooke ? "Wind over phase speed" : "Amplitude", "amplitude"),
      waveRow("Period, s", "periodS"),
      waveRow("Wavelength, km", "wavelengthKm"),
      waveRow("Elevation, °", "elevationDeg"),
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

interface Parts {
  store: Store;
  fitting: Fitting;
  shelf: Shelf;
}

/** With `isOutdated`, the echoes or the readings are no longer those that were fitted. */
export function fitReport(fitted: Fitted, isOutdated: boolean, { store, fitting, shelf }: Parts): Child[] {
  const { outcome, verdict, solutions, notes, warnings } = fitted.result;
  const hasEchoes = fitted.request.tables.echoes !== undefined;
  const attempt = (action: () => unknown) => (): void => store.attempt("That could not be done", action);
  const items = solutions.map((solution, i) => {
    const title = solutions.length > 1 ? `Solution ${i + 1}` : "Best model";
    const agreement = `Misfit ${formatNumber(solution.misfit, 2)} km; ${Math.round(100 * solution.explainedShare)} % of the echoes lie on its traces.`;
    const play = { class: "quiet", "aria-label": `Play ${title.toLowerCase()}` };
    const heading = h(
      "div",
      { class: "heading" },
      h("h3", {}, title),
      button(
        "Show",
        attempt(() => fitting.show(solution, false)),
        { class: "quiet" },
      ),
      isTimed(solution) &&
        canMove(solution.scene) &&
        button(
          "Play",
          attempt(() => fitting.show(solution, true)),
          play,
        ),
    );
    const ofEchoes = hasEchoes ? [offsetsOf(solution), h("p", { class: "hint" }, agreement)] : [];
    return h("div", { class: "item" }, heading, ...figuresOf(solution), ...ofEchoes);
  });
  const doubts = [...(isOutdated ? ["the data have changed since"] : []), ...doubtsOf(fitted.result)].join("; ");
  const command = commandOf(fitted.request, shelf);
  return [
    h(
      "h3",
      { class: `outcome ${outcome}${doubts && " doubted"}`, id: "outcome", tabIndex: -1 },
      OUTCOMES[outcome],
      doubts && h("small", {}, ` In doubt: ${doubts}.`),
    ),
    h("p", { id: "verdict" }, plainly(verdict)),
    ...items,
    solutions[0].tids.length > 0 && h("p", { class: "hint" }, "Ranges are 95 % intervals."),
    ...warnings.map((warning) => h("p", { class: "caution" }, sentence(warning))),
    ...notes.map((note) => h("p", { class: "hint" }, sentence(note))),
    h("p", {}, "To repeat it, save the fit, unpack it and run this there:"),
    h("code", { id: "command", tabIndex: 0 }, command),
    h(
      "div",
      { class: "actions" },
      button(
        "Save the fit",
        attempt(() => saveFit(fitted, shelf)),
      ),
      button(
        "Copy",
        attempt(() => navigator.clipboard.writeText(command)),
        { "aria-label": "Copy the command" },
      ),
    ),
  ];
}
