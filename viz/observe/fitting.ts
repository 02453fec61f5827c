// Runs the library's fit on what was observed. It goes on while another scene is on show, and ends in its own.
import { effect, signal } from "@preact/signals-core";
import { type FitSolution, InputError, type Progress, type Scene, withValues } from "../../src/index.js";
import { linksOf, valuesOf } from "../../src/inner.js";
import type { FitRequest, Fitted } from "../jobs/fit.js";
import type { Course, Work } from "../state/course.js";
import { isSame } from "../state/edits.js";
import type { History } from "../state/history.js";
import type { Store } from "../state/store.js";
import { opening, settled } from "../state/view.js";
import { observedTable, recordsTable } from "../ui/exports.js";
import type { JobPool } from "../work/job-pool.js";
import type { Observations } from "./observations.js";
import type { Records } from "./records.js";

interface Run {
  finish: AbortController;
  progress?: Progress;
}

/** One ionogram gives no period, and then how the wave moves is not known. */
export const isTimed = ({ motions }: FitSolution): boolean =>
  motions.every(({ speedMPerS }) => speedMPerS !== undefined);

/** A work with one of its fit's solutions on show. */
function showing({ state: { view }, observed }: Work, solution: FitSolution, playing: boolean): Partial<Work> {
  const { scene, delayOffsetsMs } = solution;
  const hasRecords = observed.fitted?.request.tables.records !== undefined;
  const panel = hasRecords ? "map" : scene.tids.length > 0 && isTimed(solution) ? "wave" : "rays";
  const instantsS = valuesOf(scene.offsetsS);
  const offsetS = instantsS.reduce((best, s) =>
    Math.abs(s - view.offsetS) < Math.abs(best - view.offsetS) ? s : best,
  );
  return {
    state: settled({ scene, view: { ...view, panel, playing, offsetS } }),
    observed: { ...observed, delayOffsetsMs },
  };
}

/** The scene that a solution on show was fitted from, so that a second fit starts where the first did. */
function originOf(shown: Scene, fitted?: Fitted): Scene {
  const isSolution = fitted?.result.solutions.some(({ scene }) => isSame(opening(scene).scene, shown));
  return isSolution ? fitted!.request.scene : shown;
}

export class Fitting {
  /** By the name of their scene in the menu. */
  readonly runs = signal<ReadonlyMap<string, Run>>(new Map());

  constructor(
    private readonly store: Store,
    private readonly course: Course,
    private readonly history: History,
    private readonly pool: JobPool,
    private readonly observations: Observations,
    private readonly records: Records,
  ) {
    addEventListener("beforeunload", (event) => this.runs.peek().size > 0 && event.preventDefault());
  }

  /** Watched. How many echoes and readings a fit would be given. */
  rows(): number {
    return this.observations.used.value.length + this.records.used.value.length;
  }

  show(solution: FitSolution, isPlaying: boolean): void {
    this.course.update(this.course.current.peek(), (work) => showing(work, solution, isPlaying));
  }

  async run(): Promise<void> {
    const { store, course } = this;
    const [name, scene, request, rows] = [course.current.peek(), store.scene.peek(), this.request(), this.rows()];
    const [finish, drop] = [new AbortController(), new AbortController()];
    // With its files gone, the fit has no panel in which to be stopped.
    const unwatch = effect(() => void (course.works.value.byName.get(name)?.observed.given ?? drop.abort()));
    const note = (run?: Run): void => {
      const others = [...this.runs.peek()].filter(([other]) => other !== name);
      this.runs.value = new Map(run ? [...others, [name, run]] : others);
    };
    store.look({ playing: false });
    store.message.value = undefined;
    note({ finish });
    try {
      const onProgress = (progress: Progress): void => note({ finish, progress });
      const result = await this.pool.call("fit", request, { signal: drop.signal, finish: finish.signal, onProgress });
      const [best] = result.solutions;
      // The user may have gone on to something else, and a fit that finds no wave must not take theirs away unasked.
      const isWelcome = result.outcome !== "failed" && (best.tids.length > 0 || scene.tids.length === 0);
      this.history.mark();
      course.update(name, (work) => {
        const observed = { ...work.observed, fitted: { request, rows, result } };
        return isWelcome && isSame(work.state.scene, scene)
          ? showing({ ...work, observed }, best, false)
          : { observed };
      });
    } catch (error) {
      if (drop.signal.aborted) return;
      if (!finish.signal.aborted) throw error;
      store.tell("The fit was stopped before it had a result.");
    } finally {
      unwatch();
      note();
    }
  }

  private request(): FitRequest {
    const { search, delayOffsetsMs, fitted } = this.store.observed.peek();
    const [shown, echoes, readings] = [
      this.store.scene.peek(),
      this.observations.used.peek(),
      this.records.used.peek(),
    ];
    if (echoes.length + readings.length === 0)
      throw new InputError(
        this.records.all.peek().length > 0
          ? "no reading is left: check the hours, and that the records have their stations"
          : "no echo is left in the box",
      );
    const hasEchoes = echoes.length > 0;
    const keepsWaves = hasEchoes && (search.isGuessed || search.effort === "polish");
    const scene = withValues(keepsWaves ? shown : originOf(shown, fitted), {
      lesson: null,
      ...(!keepsWaves && { tids: [] }),
    });
    const links = linksOf(scene);
    const isOneLink = links.length === 1 && echoes.every(({ link }) => link === echoes[0].link);
    const offsets = links.map((_, i): [string, number] => [
      links.length === 1 ? "delayOffsetsMs" : `delayOffsetsMs[${i}]`,
      Number((delayOffsetsMs[i] ?? 0).toFixed(4)),
    ]);
    const tables = {
      ...(hasEchoes && {
        echoes: observedTable(isOneLink ? echoes.map((echo) => ({ ...echo, link: undefined })) : echoes),
      }),
      ...(readings.length > 0 && { records: recordsTable(readings) }),
    };
    const options = {
      effort: search.effort,
      model: search.isSinusoid ? ("sinusoid" as const) : undefined,
      parameters: Object.fromEntries(search.isHeld ? offsets : []),
    };
    return { scene, tables, options: hasEchoes ? options : {} };
  }
}
