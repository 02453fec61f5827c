// Runs the library's fit on the observed echoes.
import { batch, computed, signal } from "@preact/signals-core";
import { InputError } from "../../src/base/errors.js";
import type { Progress } from "../../src/base/run.js";
import type { FitOptions, FitSolution } from "../../src/inference/fit/types.js";
import { linksOf } from "../../src/scene/access.js";
import { withValues } from "../../src/scene/paths.js";
import type { Scene } from "../../src/scene/types.js";
import type { FitRequest } from "../jobs/fit.js";
import type { Store } from "../state/store.js";
import { settled } from "../state/view.js";
import { button, fill, h, watch } from "../ui/dom.js";
import { type Binding, checkbox, menu, numberBox, row } from "../ui/fields.js";
import type { JobPool } from "../work/job-pool.js";
import { SAVED, fitCommand } from "./command.js";
import { type Fitted, fitReport, isTimed } from "./fit-report.js";
import type { Observations } from "./observations.js";

type Effort = NonNullable<FitOptions["effort"]>;

const EFFORTS: Record<Effort, string> = {
  polish: "Polish these waves",
  quick: "Quick",
  normal: "Normal",
  thorough: "Thorough",
};
const MOST_NAMED_FILES = 60;

/** The observer's own files, if the command would read the very same echoes from them. */
function filesFor({ read, echoes }: Observations, request: FitRequest): string[] {
  const own = read.peek();
  const isPlain =
    own?.echoes === echoes.peek() &&
    own.files.length <= MOST_NAMED_FILES &&
    own.files.every(({ format, name }) => format !== "picture" && !name.includes("=")) &&
    linksOf(request.scene).length === 1 &&
    own.echoes.every(({ link }) => link === undefined || link === linksOf(request.scene)[0].name);
  return isPlain ? own.files.map(({ name }) => name) : [SAVED.echoes];
}

function offsetRow(store: Store, { delayOffsetsMs }: Observations, isHeld: Binding<boolean>): HTMLElement {
  const link = store.select("link");
  const offset: Binding<number> = {
    get: () => Number((delayOffsetsMs.value[link.value] ?? 0).toFixed(4)),
    set(ms) {
      delayOffsetsMs.value = linksOf(store.scene.peek()).map((_, i) =>
        i === link.value ? ms : (delayOffsetsMs.peek()[i] ?? 0),
      );
      isHeld.set(true);
    },
  };
  const made = row("Delay offset", numberBox("Delay offset", offset, "ms"), "ms", checkbox("Hold", isHeld));
  return Object.assign(made, { title: "Observed less true delay. It is fitted unless it is held." });
}

export function fitPanel(store: Store, observations: Observations, pool: JobPool): HTMLElement {
  const [effort, isHeld, isGuessed] = [signal<Effort>("normal"), signal(false), signal(false)];
  const isSinusoid = signal(false);
  const running = signal<{ finish: AbortController; drop: AbortController } | undefined>(undefined);
  const progress = signal<Progress | undefined>(undefined);
  const fitted = signal<Fitted | undefined>(undefined);
  /** The scene that each solution on show was fitted from, so that a second fit starts where the first did. */
  const origins = new WeakMap<Scene, Scene>();
  // A result, and a fit under way, belong to the files that they were made from.
  computed(() => [observations.source.value, observations.read.value]).subscribe(() => {
    running.peek()?.drop.abort();
    fitted.value = undefined;
    isHeld.value = false;
  });

  function show(solution: FitSolution, playing: boolean): void {
    const { scene, delayOffsetsMs } = solution;
    const { view } = store.state.peek();
    const panel = scene.tids.length > 0 && isTimed(solution) ? "wave" : "rays";
    const state = settled({
      scene,
      view: { ...view, panel, playing, offsetS: observations.current.peek()?.offsetS ?? 0 },
    });
    origins.set(state.scene, fitted.peek()!.request.scene);
    batch(() => {
      observations.delayOffsetsMs.value = delayOffsetsMs;
      store.state.value = state;
    });
  }

  function requestFor(shown: Scene): FitRequest {
    const keepsWaves = isGuessed.peek() || effort.peek() === "polish";
    const scene = keepsWaves ? shown : withValues(origins.get(shown) ?? shown, { tids: [], lesson: null });
    const used = observations.used.peek();
    if (used.length === 0) throw new InputError("no echo is left in the box");
    const links = linksOf(scene);
    const isOneLink = links.length === 1 && used.every(({ link }) => link === used[0].link);
    const offsets = links.map((_, i): [string, number] => [
      links.length === 1 ? "delayOffsetsMs" : `delayOffsetsMs[${i}]`,
      Number((observations.delayOffsetsMs.peek()[i] ?? 0).toFixed(4)),
    ]);
    const model = isSinusoid.peek() ? ("sinusoid" as const) : undefined;
    const options = { effort: effort.peek(), model, parameters: Object.fromEntries(isHeld.peek() ? offsets : []) };
    return { scene, echoes: isOneLink ? used.map((echo) => ({ ...echo, link: undefined })) : used, options };
  }

  async function run(): Promise<void> {
    const scene = store.scene.peek();
    const request = requestFor(scene);
    const command = fitCommand(filesFor(observations, request), observations.box.peek(), request.options);
    const [finish, drop] = [new AbortController(), new AbortController()];
    store.look({ playing: false });
    store.message.value = undefined;
    running.value = { finish, drop };
    fitted.value = progress.value = undefined;
    try {
      const options = {
        signal: drop.signal,
        finish: finish.signal,
        onProgress: (now: Progress) => void (progress.value = now),
      };
      const result = await pool.call("fit", request, options);
      fitted.value = { request, command, result };
      observations.markSetAside(result.frames.flatMap(({ echoes }) => echoes.filter(({ isSetAside }) => isSetAside)));
      // The user may have gone on to something else, and a fit that finds no wave must not take theirs away unasked.
      const isWelcome = result.outcome !== "failed" && (result.solutions[0].tids.length > 0 || scene.tids.length === 0);
      if (isWelcome && store.scene.peek() === scene) show(result.solutions[0], false);
    } catch (error) {
      if (!drop.signal.aborted) throw error;
    } finally {
      running.value = undefined;
    }
    // Someone who has gone on to another control keeps the focus.
    const outcome = report.querySelector<HTMLElement>("#outcome");
    if (document.activeElement !== start || !outcome) return;
    outcome.focus({ preventScroll: true });
    outcome.scrollIntoView({ block: "start" });
  }

  const bound = <Value>(held: { value: Value }): Binding<Value> => ({
    get: () => held.value,
    set: (to) => (held.value = to),
  });
  const guess = checkbox("Start from the scene’s waves", bound(isGuessed));
  const start = button("", () =>
    running.peek() ? running.peek()?.finish.abort() : store.attempt("The fit failed", run),
  );
  watch(() => {
    guess.hidden = store.scene.value.tids.length === 0 || effort.value === "polish";
    start.textContent = running.value ? "Stop with the best so far" : "Fit a wave";
    start.classList.toggle("primary", !running.value);
  });
  const bar = fill(h("div", { class: "body" }), () => {
    const { done = 0, total = 1, note = "Starting…" } = progress.value ?? {};
    return running.value
      ? [h("progress", { value: done, max: total, "aria-label": "Fit" }), h("p", { class: "hint" }, note)]
      : [];
  });
  const attempt = (action: () => unknown): void => store.attempt("That could not be done", action);
  const report = fill(h("div", { class: "body" }), () =>
    fitted.value ? fitReport(fitted.value, { show, attempt }) : [],
  );
  return h(
    "div",
    { class: "body" },
    offsetRow(store, observations, bound(isHeld)),
    row("Search", menu("Search", EFFORTS, bound(effort))),
    checkbox("Only an endless sinusoid", bound(isSinusoid)),
    guess,
    start,
    bar,
    report,
  );
}
