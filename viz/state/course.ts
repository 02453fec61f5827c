// The scenes in the menu at the top. Each keeps its edits while another is on show.
import { batch, signal } from "@preact/signals-core";
import type { Scene } from "../../src/scene/types.js";
import { afterSteps } from "./steps.js";
import type { Store } from "./store.js";
import { type State, opening } from "./view.js";

/** The menu's place for a scene that came from a file, a link or the page's own forms. */
export const OWN = "own";

interface Entry {
  /** What Reset goes back to. */
  first: State;
  left?: State;
}

const isSameLesson = (a: Scene, b: Scene): boolean => JSON.stringify(a.lesson) === JSON.stringify(b.lesson);

export class Course {
  readonly current;
  readonly names;
  private readonly entries = new Map<string, Entry>();

  /** The first of `scenes` is on show. `calmed` keeps a state still for someone who has asked for less motion. */
  constructor(
    private readonly store: Store,
    readonly scenes: Map<string, Scene>,
    private readonly calmed: (state: State) => State,
  ) {
    for (const [name, scene] of scenes) this.entries.set(name, { first: opening(scene) });
    this.names = signal([...scenes.keys()]);
    this.current = signal(this.names.peek()[0]);
  }

  /** Shows a scene of the menu as it was left. */
  choose(name: string): void {
    const entry = this.entries.get(name);
    if (entry) this.turnTo(name, entry.left ?? entry.first);
  }

  /** Shows a scene of the menu as it first opened. */
  reset(name = this.current.peek()): void {
    const entry = this.entries.get(name);
    if (entry) this.turnTo(name, entry.first);
  }

  /** Shows a scene from elsewhere. */
  open(state: State): void {
    this.entries.set(OWN, { first: state });
    this.names.value = [...new Set([OWN, ...this.names.peek()])];
    this.turnTo(OWN, state);
  }

  /** Shows the state in an address. An edited lesson keeps its place in the menu. */
  resume(state: State): void {
    const { title } = state.scene;
    const isSame = (scene: Scene): boolean => scene.title === title && isSameLesson(scene, state.scene);
    const [name] = [...this.scenes].find(([, scene]) => isSame(scene)) ?? [];
    if (name === undefined) this.open(state);
    else this.turnTo(name, state);
  }

  /** Starts from how the lesson opened, so that the step's words are true whatever was done before. */
  takeStep(index: number): void {
    const now = this.store.state.peek();
    const first = this.entries.get(this.current.peek())?.first ?? now;
    this.store.state.value = afterSteps(isSameLesson(first.scene, now.scene) ? first : now, index);
  }

  private turnTo(name: string, state: State): void {
    const leaving = this.entries.get(this.current.peek());
    if (leaving) leaving.left = this.store.state.peek();
    batch(() => {
      this.store.message.value = undefined;
      this.current.value = name;
      this.store.state.value = this.calmed(state);
    });
  }
}
