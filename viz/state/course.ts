// The scenes in the menu at the top. Each keeps its edits, files and fit while another is on show.
import { batch, computed, signal } from "@preact/signals-core";
import type { Scene } from "../../src/index.js";
import { NOTHING_OBSERVED, type Observed } from "../observe/observed.js";
import { isAmong, isSame, scenesOf, startOf, withoutFigures } from "./edits.js";
import type { Shared } from "./link.js";
import { afterSteps } from "./steps.js";
import type { Store } from "./store.js";
import { type State, opening } from "./view.js";

/** All that belongs to one entry of the menu. */
export interface Work {
  /** What the lesson's words were written for. Absent if that is not known. */
  written?: State;
  /** What Reset goes back to. */
  first: State;
  /** What the steps are taken from. */
  start: State;
  state: State;
  observed: Observed;
}

export interface Works {
  current: string;
  byName: ReadonlyMap<string, Work>;
}

/** Begins the name of a scene that came from a file, a link or the page's own forms. */
const ADDED_PREFIX = "own-";
export const SERVED = "served";

export const isUsersScene = (name: string): boolean => name === SERVED || name.startsWith(ADDED_PREFIX);

function nextName(byName: Works["byName"]): string {
  const numbers = [...byName.keys()].flatMap((name) =>
    name.startsWith(ADDED_PREFIX) ? Number(name.slice(ADDED_PREFIX.length)) : [],
  );
  return ADDED_PREFIX + (1 + Math.max(0, ...numbers));
}

function begun(state: State, observed = NOTHING_OBSERVED): Work {
  return { written: state, first: state, start: state, state, observed };
}

export class Course {
  /** The state and the observations of the one on show are the store's. */
  private readonly left;
  readonly current = computed((): string => this.left.value.current);
  readonly work = computed((): Work => {
    const { current, byName } = this.left.value;
    return { ...byName.get(current)!, state: this.store.state.value, observed: this.store.observed.value };
  });
  readonly works = computed((): Works => ({
    current: this.current.value,
    byName: new Map(this.left.value.byName).set(this.current.value, this.work.value),
  }));
  private readonly written = computed(() => this.work.value.written);
  private readonly spokenOf = computed(() => (this.written.value ? scenesOf(this.written.value) : []));
  /** Whether the scene is no longer one that its lesson's words were written for. */
  readonly isEdited = computed(() => !isAmong(this.spokenOf.value, this.store.scene.value));
  /** The lesson's caption, less the figures that an edit may have made false. */
  readonly caption = computed(() => {
    const { caption = "" } = this.store.scene.value.lesson ?? {};
    return caption && this.isEdited.value ? withoutFigures(caption) : caption;
  });

  /** The first of `scenes` is on show. `calmed` keeps a state still for someone who has asked for less motion. */
  constructor(
    private readonly store: Store,
    readonly scenes: Map<string, Scene>,
    private readonly calmed: (state: State) => State,
  ) {
    const byName = new Map([...scenes].map(([name, scene]) => [name, begun(opening(scene))]));
    this.left = signal<Works>({ current: [...scenes.keys()][0], byName });
  }

  /** Puts everything as it was at another time. */
  restore(works: Works): void {
    const { state, observed } = works.byName.get(works.current)!;
    batch(() => {
      this.store.message.value = undefined;
      this.left.value = works;
      this.store.state.value = this.calmed(state);
      this.store.observed.value = observed;
    });
  }

  /** Takes up the work from before a reload. A served file that has changed since is shown anew, and its edits are set apart. */
  takeUp({ current, byName }: Works): void {
    const all = new Map(byName);
    let shown = current;
    for (const [name, fresh] of this.works.peek().byName) {
      const old = byName.get(name);
      if (isSame(old?.written?.scene, fresh.state.scene)) continue;
      all.set(name, { ...fresh, observed: old?.observed ?? fresh.observed });
      if (!old || isSame(old.written?.scene, old.state.scene)) continue;
      const apart = nextName(all);
      all.set(apart, old);
      if (name === current) shown = apart;
    }
    this.restore({ current: shown, byName: all });
  }

  /** Changes a work, whether it is on show or not. */
  update(name: string, change: (work: Work) => Partial<Work>): void {
    const { current, byName } = this.works.peek();
    const old = byName.get(name);
    if (!old) return;
    const work = { ...old, ...change(old) };
    batch(() => {
      this.left.value = { current, byName: new Map(byName).set(name, work) };
      if (name !== current) return;
      this.store.state.value = work.state;
      this.store.observed.value = work.observed;
    });
  }

  /** Shows a scene of the menu as it was left. */
  choose(name: string): void {
    this.restore({ ...this.works.peek(), current: name });
  }

  /** Goes back to how the scene on show opened. Its files and its fit stay. */
  reset(): void {
    const { first } = this.work.peek();
    this.turnTo(this.current.peek(), { start: first, state: first });
  }

  /** Shows one of `scenes` as it came with the page. */
  openOriginal(name: string): void {
    const { observed: _observed, ...fresh } = begun(opening(this.scenes.get(name)!));
    this.turnTo(name, fresh);
  }

  /** Adds a scene from elsewhere to the menu. It takes the place of a namesake on which no work was done. */
  open(state: State, observed?: Observed, change?: Partial<Work>): void {
    const added = [...this.works.peek().byName].filter(([name]) => name.startsWith(ADDED_PREFIX));
    const isSpare = (work: Work): boolean =>
      work.state.scene.title === state.scene.title &&
      work.observed.given === undefined &&
      isSame(work.state.scene, work.first.scene) &&
      isSame({ ...work.first.scene, lesson: undefined }, { ...state.scene, lesson: undefined });
    const [name] = added.find(([, work]) => isSpare(work)) ?? [nextName(this.works.peek().byName)];
    this.turnTo(name, { ...begun(state, observed), ...change });
  }

  /** Takes the scene on show, which must be one that was added, out of the menu. */
  close(): void {
    const byName = new Map(this.works.peek().byName);
    byName.delete(this.current.peek());
    const names = [...byName.keys()];
    this.restore({ current: names.findLast(isUsersScene) ?? names[0], byName });
  }

  /** Shows the state in an address. An edited lesson keeps its place in the menu. */
  resume({ scene, view, start: given, isEdited }: Shared): void {
    const state = { scene, view };
    const isIt = (candidate: Scene): boolean =>
      isSame(candidate.lesson, scene.lesson) &&
      (candidate.title === scene.title || candidate.lesson?.steps !== undefined);
    const [name, original] = [...this.scenes].find(([, bundled]) => isIt(bundled)) ?? [];
    // Links of earlier releases do not say how their lesson starts.
    const start = given ?? (original ? startOf(opening(original), state) : state);
    if (name !== undefined) this.turnTo(name, { first: start, start, state });
    else this.open(start, undefined, { state, written: isEdited ? undefined : start });
  }

  /** What a link holds. */
  shared(): Shared {
    const { start: earlier, state } = this.work.peek();
    const { lesson } = state.scene;
    const start = startOf(earlier, state);
    const isEdited = Boolean(lesson?.caption ?? lesson?.steps) && !isAmong(this.spokenOf.peek(), start.scene);
    return { ...state, ...(lesson?.steps && { start }), ...(isEdited && { isEdited }) };
  }

  /** From now on Reset leads where it leads those who are given the link. */
  publish(): void {
    this.update(this.current.peek(), ({ start: earlier, state }) => {
      const start = startOf(earlier, state);
      return { first: start, start };
    });
  }

  /** Undoes the other steps, takes those up to this one, and keeps the user's own edits. */
  takeStep(index: number): void {
    this.update(this.current.peek(), ({ start: earlier, state }) => {
      const start = startOf(earlier, state);
      return { start, state: afterSteps(start, index) };
    });
  }

  private turnTo(name: string, change: Partial<Work>): void {
    const { byName } = this.works.peek();
    this.restore({ current: name, byName: new Map(byName).set(name, { ...byName.get(name)!, ...change }) });
  }
}
