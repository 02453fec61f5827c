// What the parts of the page share. They change it through these functions and redraw by watching it.
import { type ReadonlySignal, computed, effect, signal } from "@preact/signals-core";
import { type Overrides, withValues } from "../../src/index.js";
import type { Chart } from "../jobs/chart.js";
import { NOTHING_OBSERVED, type Observed } from "../observe/observed.js";
import type { DrawnState } from "../work/drawn.js";
import type { Ionogram } from "../work/ionograms.js";
import { keysOf } from "../work/keys.js";
import { isSame } from "./edits.js";
import { type State, type View, settled } from "./view.js";
import { plainMessage } from "./words.js";

export interface Message {
  kind: "error" | "note";
  text: string;
  /** Watched. The message goes when this is false. */
  holds?: () => boolean;
  /** Ends what the message reports on. */
  stop?: () => void;
  /** A button beside the words. */
  remedy?: { label: string; run: () => unknown };
}

export class Store {
  readonly state;
  readonly scene = computed(() => this.state.value.scene);
  readonly view = computed(() => this.state.value.view);
  readonly keys = computed(() => keysOf(this.state.value));
  readonly observed = signal(NOTHING_OBSERVED);
  /** The latest results, which lag behind the state while rays are being traced. */
  readonly frame = signal<DrawnState | undefined>(undefined);
  readonly ionogram = signal<Ionogram | undefined>(undefined);
  readonly quietIonogram = signal<Ionogram | undefined>(undefined);
  readonly message = signal<Message | undefined>(undefined);
  /** The group path that a pulse has covered since it was sent along the rays on show. */
  readonly pulseKm = signal<number | undefined>(undefined);
  /** Kept while a station is dragged, so that the ground stays under the pointer. */
  readonly heldChart = signal<Chart | undefined>(undefined);

  readonly hasRays = computed(() => this.frame.value?.key === this.keys.value.frame);
  readonly progress = computed(() => {
    const ionogram = this.ionogram.value;
    return ionogram?.key === this.keys.value.ionogram ? ionogram.quality : "stale";
  });
  /** True once nothing more will change. */
  readonly isFinal = computed(
    () =>
      this.hasRays.value &&
      this.progress.value === "fine" &&
      this.frame.value?.quality === "fine" &&
      this.quietIonogram.value?.key === this.keys.value.quietIonogram,
  );

  constructor(first: State) {
    this.state = signal(first);
    effect(() => {
      if (this.message.value?.holds?.() === false) this.message.value = undefined;
    });
  }

  /** One part of the observer's work, whose watchers rest while the others change. */
  noted<Key extends keyof Observed>(key: Key): ReadonlySignal<Observed[Key]> {
    return computed(() => this.observed.value[key]);
  }

  note(change: Partial<Observed>): void {
    this.observed.value = { ...this.observed.peek(), ...change };
  }

  /** One value of the view, whose watchers rest while the others change. */
  select<Key extends keyof View>(key: Key): { readonly value: View[Key] } {
    return computed(() => this.view.value[key]);
  }

  look(change: Partial<View>): void {
    const { scene, view } = this.state.peek();
    this.state.value = settled({ scene, view: { ...view, ...change } });
  }

  /** Changes scene values by path and leaves every other key as it is. A value that is refused changes nothing. */
  edit(values: Overrides): void {
    const { scene, view } = this.state.peek();
    try {
      this.state.value = settled({ scene: withValues(scene, values), view });
    } catch (error) {
      this.complain("That value cannot be used", error);
      this.state.value = { scene: { ...scene }, view }; // Puts the controls back.
    }
  }

  /** Resolves once a test on signals holds. */
  until(holds: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const stop = effect(() => {
        if (holds()) queueMicrotask(() => resolve(stop()));
      });
    });
  }

  /** Stops time and waits for the exact result. */
  whenFinal(): Promise<void> {
    this.look({ playing: false });
    return this.until(() => this.isFinal.value);
  }

  /** It stays until the scene, the frequency or the files change. */
  complain(what: string, error: unknown, remedy?: Message["remedy"]): void {
    this.message.value = {
      kind: "error",
      remedy,
      text: `${what}: ${plainMessage(error)}`,
      holds: this.whileUnchanged(),
    };
  }

  tell(text: string, { holds = this.whileUnchanged(), stop }: Pick<Message, "holds" | "stop"> = {}): void {
    this.message.value = { kind: "note", text, holds, stop };
  }

  private whileUnchanged(): () => boolean {
    const [{ scene, view }, { given }] = [this.state.peek(), this.observed.peek()];
    return () =>
      this.view.value.frequencyMHz === view.frequencyMHz &&
      this.observed.value.given === given &&
      isSame(this.scene.value, scene);
  }

  /** Runs what a user asked for, and shows its failure as a message. */
  attempt(what: string, action: () => unknown): void {
    Promise.resolve()
      .then(action)
      .catch((error: unknown) => this.complain(what, error));
  }
}
