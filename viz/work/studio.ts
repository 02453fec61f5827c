// Keeps the results in step with the state: the chosen frequency's rays first, a coarse ionogram, then the exact one.
import { batch, computed, signal } from "@preact/signals-core";
import type { Echo } from "../../src/index.js";
import type { Backdrop } from "../jobs/backdrop.js";
import type { Store } from "../state/store.js";
import { type State, backgroundMoves, instantAfter, isDisturbed, undisturbed } from "../state/view.js";
import { type Ionogram, type Quality, namedEchoes, sound } from "./ionograms.js";
import { JobPool } from "./job-pool.js";
import { keysOf } from "./keys.js";
import { Latest, wait } from "./latest.js";
import { Memo } from "./memo.js";
import { sparing, usualSize } from "./pool.js";
import type { Shelf } from "./resources.js";
import workerUrl from "./worker.ts?entry";

/** The exact ionogram is begun once the controls have rested this long. */
const REST_MS = 150;
/** The rays have a core to themselves until a frame after they are found, and for up to the second. */
const HEAD_START_MS = { frame: 17, most: 100 };

const spawn = (): Worker => new Worker(workerUrl, { type: "module" });
const atInstant = ({ scene, view }: State, offsetS: number): State => ({ scene, view: { ...view, offsetS } });
const quietOf = ({ scene, view }: State): State =>
  atInstant({ scene: undisturbed(scene), view }, backgroundMoves(scene) ? view.offsetS : 0);

export class Studio {
  /** For work that nothing else should wait for. */
  readonly side: JobPool;
  /** One worker, for the plots against time. */
  readonly series: JobPool;
  /** One worker, which holds the graphics device. */
  readonly lighting: JobPool;
  // Each kind of work has its own workers, so that slow work is never in the way of quick work.
  private readonly near: JobPool;
  private readonly pools: Record<Quality, JobPool>;
  private readonly backdrops = new Memo<Backdrop>(12);
  private readonly ionograms = new Memo<Ionogram>(400);
  private readonly quietEchoes = new Memo<Echo[]>(200);
  /** Rises when a file is replaced, and with it all that was computed. */
  readonly revision = signal(0);
  private readonly frames: Latest<State>;
  private drawing?: Promise<void>;
  private lastGood: State;
  /** The last state that failed, which may only be waiting for a file. */
  refused?: State;

  /** `fallback` is shown if the first state fails. */
  constructor(
    private readonly store: Store,
    readonly shelf: Shelf,
    fallback: State,
  ) {
    const size = usualSize();
    this.near = new JobPool(1, spawn, shelf);
    this.lighting = new JobPool(1, spawn, shelf);
    this.series = new JobPool(1, spawn, shelf);
    this.side = new JobPool(3, spawn, shelf);
    this.pools = { coarse: new JobPool(size, spawn, shelf), fine: new JobPool(size, spawn, shelf) };
    this.lastGood = fallback;
    this.frames = new Latest(3000, (state, signal) => (this.drawing = this.drawUp(state, signal)), this.retreat);
  }

  start(): void {
    const { store, retreat: fail } = this;
    const coarse = new Latest<State>(1500, (state, signal) => this.sketch(state, signal), fail);
    const fine = new Latest<State>(0, (state, signal) => this.refine(state, signal), fail);
    const frameKey = computed(() => [this.revision.value, !store.heldChart.value, store.keys.value.frame].join());
    const ionogramKey = computed(() => this.revision.value + store.keys.value.ionogram);
    const playing = store.select("playing");
    const isSketched = computed(() => store.progress.value !== "stale");
    const refineKey = computed(() => [ionogramKey.value, playing.value, isSketched.value].join());
    frameKey.subscribe(() => this.frames.submit(store.state.peek()));
    ionogramKey.subscribe(() => coarse.submit(store.state.peek()));
    refineKey.subscribe(() => fine.submit(store.state.peek()));
  }

  /** Sounds the instants that play will come to, and resolves when the next is ready. */
  async lookAhead(state: State, signal: AbortSignal): Promise<void> {
    const coming: Promise<Ionogram>[] = [];
    for (let next = state; coming.length * state.scene.modes.length < this.pools.coarse.size + 1;) {
      next = atInstant(next, instantAfter(next.scene, next.view.offsetS));
      coming.push(this.ionogramOf(next, "coarse", signal));
    }
    void Promise.allSettled(coming);
    await coming[0];
  }

  /** Starts afresh, for when a file has been replaced by another of the same name. */
  forget(): void {
    for (const memo of [this.backdrops, this.ionograms, this.quietEchoes]) memo.kept.clear();
    this.store.quietIonogram.value = undefined;
    this.store.ionogram.value = undefined;
    this.revision.value++;
  }

  private backdropOf(state: State): Promise<Backdrop> {
    return this.backdrops.get(keysOf(state).backdrop, () => this.near.call("backdrop", state));
  }

  /** It leaves a core free until `headStart` is over. */
  private async ionogramOf(
    state: State,
    quality: Quality,
    signal: AbortSignal,
    headStart?: Promise<unknown>,
  ): Promise<Ionogram> {
    const key = keysOf(state).ionogram;
    const compute = async (): Promise<Ionogram> => {
      const backdrop = await this.backdropOf(state);
      const pool = sparing(this.pools[quality].until(signal), headStart);
      return { key, quality, ...(await sound(state.scene, quality, state.view.offsetS, backdrop, pool)) };
    };
    return this.ionograms.get(quality + key, compute).catch((error: unknown) => {
      // The work was shared with a caller who has dropped it.
      if (error instanceof DOMException && !signal.aborted) return this.ionograms.get(quality + key, compute);
      throw error;
    });
  }

  private known(state: State): Ionogram | undefined {
    const key = keysOf(state).ionogram;
    return this.ionograms.peek(`fine${key}`) ?? this.ionograms.peek(`coarse${key}`);
  }

  /** From the ionogram if that is there, so that rays and echoes agree; else by a search at this frequency alone. */
  private async echoesOf(state: State, signal: AbortSignal): Promise<{ echoes: Echo[]; quality: Quality }> {
    const { frequencyMHz, offsetS } = state.view;
    const known = this.known(state);
    if (known?.frequenciesMHz.includes(frequencyMHz)) return known;
    const alone = { ...state.scene, frequenciesMHz: [frequencyMHz] };
    const { echoes } = await sound(alone, "coarse", offsetS, await this.backdropOf(state), this.near.until(signal));
    return { echoes, quality: "coarse" };
  }

  private async drawUp(state: State, signal: AbortSignal): Promise<void> {
    const { scene, view } = state;
    const keys = keysOf(state);
    const computed = await this.backdropOf(state);
    const backdrop = { ...computed, chart: this.store.heldChart.peek() ?? computed.chart };
    const { echoes, quality } = await this.echoesOf(state, signal);
    const quietEchoes = isDisturbed(scene)
      ? await this.quietEchoes.get(view.frequencyMHz + keys.quietIonogram, async () => [
          ...namedEchoes((await this.echoesOf(quietOf(state), signal)).echoes, view.frequencyMHz).values(),
        ])
      : [];
    const order = { state, backdrop, echoes: namedEchoes(echoes, view.frequencyMHz), quietEchoes };
    const picture = await this.near.call("picture", order, { signal });
    this.lastGood = state;
    this.store.frame.value = { ...picture, key: keys.frame, quality, state, backdrop };
  }

  private async sketch(state: State, signal: AbortSignal): Promise<void> {
    const { store } = this;
    await Promise.resolve(); // Lets the same change start its rays.
    const drawn = Promise.allSettled([this.drawing]).then(() => wait(HEAD_START_MS.frame));
    const headStart = Promise.race([drawn, wait(HEAD_START_MS.most)]);
    store.ionogram.value = this.known(state) ?? (await this.ionogramOf(state, "coarse", signal, headStart));
    const quiet = quietOf(state);
    const { quietIonogram: key } = keysOf(state);
    if (store.quietIonogram.peek()?.key === key || store.keys.peek().quietIonogram !== key) return;
    const found = isDisturbed(state.scene) ? await this.ionogramOf(quiet, "coarse", signal) : store.ionogram.peek();
    store.quietIonogram.value = found && { ...found, key };
  }

  private async refine(state: State, signal: AbortSignal): Promise<void> {
    const { store } = this;
    if (state.view.playing || store.progress.peek() === "stale") return;
    if (store.progress.peek() === "coarse") await wait(REST_MS);
    signal.throwIfAborted();
    const ionogram = await this.ionogramOf(state, "fine", signal);
    if (ionogram.key !== store.keys.peek().ionogram) return;
    store.ionogram.value = ionogram;
    if (!store.hasRays.peek() || store.frame.peek()?.quality !== "fine") this.frames.submit(store.state.peek());
  }

  /** Goes back to the last state that worked. */
  private readonly retreat = (error: unknown, failed: State): void => {
    const { store, lastGood } = this;
    if (failed.scene !== store.scene.peek() && keysOf(failed).frame !== store.keys.peek().frame) return;
    this.refused = failed;
    batch(() => {
      if (keysOf(lastGood).frame !== store.keys.peek().frame) store.state.value = lastGood;
      store.complain("That cannot be shown", error);
    });
  };
}
