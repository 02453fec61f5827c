// Runs the library's fit on the observed echoes, and offers its solutions.
import { batch, computed, signal } from "@preact/signals-core";
import type { Progress } from "../../src/base/run.js";
import type { FitOptions, FitResult, FitSolution } from "../../src/inference/fit/types.js";
import { linksOf } from "../../src/scene/access.js";
import { formatNumber } from "../../src/text/numbers.js";
import type { Store } from "../state/store.js";
import { settled } from "../state/view.js";
import { type Child, button, fill, h, watch } from "../ui/dom.js";
import { download } from "../ui/exports.js";
import { menu, row } from "../ui/fields.js";
import type { JobPool } from "../work/job-pool.js";
import type { Observations } from "./observations.js";

type Effort = NonNullable<FitOptions["effort"]>;

const EFFORTS: Record<Effort, string> = {
  polish: "Polish these waves",
  quick: "Quick",
  normal: "Normal",
  thorough: "Thorough",
};
const VALUES = {
  amplitude: "Amplitude",
  wavelengthKm: "Wavelength, km",
  azimuthDeg: "Azimuth, °",
  elevationDeg: "Elevation, °",
  periodS: "Period, s",
};

function valuesOf({ tids, intervals }: FitSolution): HTMLElement[] {
  return tids.map((tid, i) => {
    const pairs = (Object.keys(VALUES) as (keyof typeof VALUES)[]).flatMap((key) => {
      const interval = intervals[`tids[${i}].${key}`]?.map((end) => formatNumber(end, 3)).join(" to ");
      return [h("dt", {}, VALUES[key]), h("dd", {}, formatNumber(tid[key], 3), h("small", {}, interval ?? "held"))];
    });
    return h("dl", {}, ...pairs);
  });
}

export function fitPanel(store: Store, observations: Observations, pool: JobPool): HTMLElement {
  const effort = signal<Effort>("quick");
  const running = signal<AbortController | undefined>(undefined);
  const progress = signal<Progress | undefined>(undefined);
  const result = signal<FitResult | undefined>(undefined);
  watch(() => void (observations.source.value && (result.value = undefined)));

  function use({ scene, delayOffsetsMs }: FitSolution): void {
    const { view } = store.state.peek();
    batch(() => {
      observations.delayOffsetsMs.value = delayOffsetsMs;
      store.state.value = settled({ scene, view: { ...view, offsetS: observations.current.peek()?.offsetS ?? 0 } });
    });
  }

  async function run(): Promise<void> {
    const scene = store.scene.peek();
    const given = observations.echoes.peek();
    const isOneLink = linksOf(scene).length === 1 && given.every(({ link }) => link === given[0].link);
    const echoes = isOneLink ? given.map((echo) => ({ ...echo, link: undefined })) : given;
    const finish = new AbortController();
    store.look({ playing: false });
    running.value = finish;
    result.value = progress.value = undefined;
    try {
      const options = { finish: finish.signal, onProgress: (now: Progress) => void (progress.value = now) };
      result.value = await pool.call("fit", { scene, echoes, effort: effort.peek() }, options);
      // The user may have gone on to something else, and a fit that finds no wave must not take theirs away unasked.
      const isWelcome = result.value.waveSupported || scene.tids.length === 0;
      if (isWelcome && store.scene.peek() === scene) use(result.value.solutions[0]);
    } finally {
      running.value = undefined;
    }
  }

  function report({ stats: _stats, ...found }: FitResult): Child[] {
    const solutions = found.solutions.map((solution, i) => {
      const title = h("h3", {}, `Solution ${i + 1}`, h("small", {}, `misfit ${formatNumber(solution.misfit, 2)} km`));
      const heading = h(
        "div",
        { class: "heading" },
        title,
        button("Show", () => use(solution), { class: "quiet" }),
      );
      return h("div", { class: "item" }, heading, ...valuesOf(solution));
    });
    return [
      h("p", { id: "verdict" }, found.verdict),
      ...solutions,
      found.waveSupported && h("p", { class: "hint" }, "Ranges are 95 % intervals."),
      ...[...found.notes, ...found.warnings].map((note) => h("p", { class: "hint" }, note)),
      button("Save the fit", () => download("fit.json", JSON.stringify(found, undefined, 1))),
    ];
  }

  const isRunning = computed(() => running.value !== undefined);
  const bar = fill(h("div", { class: "body" }), () => {
    const { done = 0, total = 1, note = "Starting…" } = progress.value ?? {};
    return [h("progress", { value: done, max: total, "aria-label": "Fit" }), h("p", { class: "hint" }, note)];
  });
  const chooser = row("Search", menu("Search", EFFORTS, { get: () => effort.value, set: (to) => (effort.value = to) }));
  return fill(h("div", { class: "body" }), () =>
    isRunning.value
      ? [bar, button("Stop with the best so far", () => running.peek()?.abort())]
      : [
          chooser,
          button("Fit a wave", () => store.attempt("The fit failed", run), { class: "primary" }),
          ...(result.value ? report(result.value) : []),
        ],
  );
}
