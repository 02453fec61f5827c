import { type Remote, proxy, wrap } from "comlink";
import { InputError, type Pool, type Progress, type Task } from "../../src/index.js";
import "./protocol.js";
import type { Request, Served } from "./protocol.js";
import type { Shelf } from "./resources.js";

export interface CallOptions {
  /** Drops the work. */
  signal?: AbortSignal;
  /** Asks for the result so far. */
  finish?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

interface Call extends CallOptions {
  request: Request;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Hand {
  worker: Worker;
  remote: Remote<Served>;
}

/** A new worker must load and warm up, so one that is busy with dropped work gets this long to end it. */
const GRACE_MS = 500;

/** Leaves a core or two for the page and for the chosen frequency's rays. */
export const usualSize = (): number => Math.min(8, Math.max(2, navigator.hardwareConcurrency - 2));

/** The same pool, but until `other` work has ended it starts only so many tasks as leave a core for that and one for the page. */
export function sparing(pool: Pool, other?: Promise<unknown>): Pool {
  let started = 0;
  return {
    ...pool,
    async run(task, input) {
      if (++started > navigator.hardwareConcurrency - 2) await other;
      return pool.run(task, input);
    },
  };
}

/** Web Workers, started as work arrives. Unlike the Node pool it can drop work, even while it runs. */
export class WorkerPool implements Pool {
  private readonly idle: Hand[] = [];
  private readonly busy = new Map<Hand, Call>();
  private waiting: Call[] = [];

  constructor(
    readonly size: number,
    private readonly spawn: () => Worker,
    protected readonly shelf: Shelf,
  ) {}

  run<Input, Output>({ name }: Task<Input, Output>, input: Input, signal?: AbortSignal): Promise<Output> {
    return this.send({ kind: "task", name, input, shelf: this.shelf }, { signal }) as Promise<Output>;
  }

  /** The same workers, for the library to run tasks on until the signal drops them. */
  until(signal: AbortSignal): Pool {
    return { size: this.size, run: (task, input) => this.run(task, input, signal), close: () => Promise.resolve() };
  }

  close(): Promise<void> {
    for (const { worker } of [...this.idle.splice(0), ...this.busy.keys()]) worker.terminate();
    this.busy.clear();
    this.waiting = [];
    return Promise.resolve();
  }

  protected async send(request: Request, options: CallOptions): Promise<unknown> {
    const { signal } = options;
    signal?.throwIfAborted();
    const ended = new AbortController();
    try {
      return await new Promise((resolve, reject) => {
        const call = { ...options, request, resolve, reject };
        signal?.addEventListener("abort", () => this.drop(call), { signal: ended.signal });
        this.waiting.push(call);
        this.dispatch();
      });
    } finally {
      ended.abort();
    }
  }

  private drop(call: Call): void {
    call.reject(call.signal?.reason);
    this.waiting = this.waiting.filter((other) => other !== call);
    setTimeout(() => {
      for (const [hand, running] of this.busy) if (running === call) this.release(hand, false);
    }, GRACE_MS);
  }

  private dispatch(): void {
    while (this.waiting.length > 0 && this.busy.size < this.size) {
      const [call] = this.waiting.splice(0, 1);
      const hand = this.idle.pop() ?? this.hire();
      const isRunning = (): boolean => this.busy.get(hand) === call;
      const { onProgress, finish } = call;
      this.busy.set(hand, call);
      const fail = (error: unknown): void => {
        call.reject(error);
        this.release(hand, error instanceof InputError);
      };
      hand.worker.onerror = (event) => fail(new Error(event.message || "a worker could not start: reload the page"));
      const report = onProgress && proxy((progress: Progress) => isRunning() && onProgress(progress));
      hand.remote.serve(call.request, report).then((output) => {
        call.resolve(output);
        this.release(hand, true);
      }, fail);
      finish?.addEventListener("abort", () => isRunning() && void hand.remote.finish());
    }
  }

  private hire(): Hand {
    const worker = this.spawn();
    return { worker, remote: wrap<Served>(worker) };
  }

  private release(hand: Hand, isSound: boolean): void {
    if (this.busy.delete(hand) && isSound) this.idle.push(hand);
    else hand.worker.terminate();
    this.dispatch();
  }
}
