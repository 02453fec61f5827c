import { InputError } from "../../src/base/errors.js";
import type { Pool, Task } from "../../src/base/pool.js";
import type { Progress } from "../../src/base/run.js";
import type { Reply, Request } from "./protocol.js";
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

/** A new worker must load and warm up, so one that is busy with dropped work gets this long to end it. */
const GRACE_MS = 500;

/** Leaves a core or two for the page and for the chosen frequency's rays. */
export const usualSize = (): number => Math.min(8, Math.max(2, navigator.hardwareConcurrency - 2));

/** Web Workers, started as work arrives. Unlike the Node pool it can drop work, even while it runs. */
export class WorkerPool implements Pool {
  private readonly idle: Worker[] = [];
  private readonly busy = new Map<Worker, Call>();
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
    for (const worker of [...this.idle.splice(0), ...this.busy.keys()]) worker.terminate();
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
      for (const [worker, running] of this.busy) if (running === call) this.release(worker, false);
    }, GRACE_MS);
  }

  private dispatch(): void {
    while (this.waiting.length > 0 && this.busy.size < this.size) {
      const [call] = this.waiting.splice(0, 1);
      const worker = this.idle.pop() ?? this.spawn();
      this.busy.set(worker, call);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(worker, call, data);
      worker.onerror = (event) => {
        call.reject(new Error(event.message || "a worker could not start: reload the page"));
        this.release(worker, false);
      };
      worker.postMessage(call.request);
      call.finish?.addEventListener("abort", () => {
        if (this.busy.get(worker) === call) worker.postMessage("finish" satisfies Request);
      });
    }
  }

  private receive(worker: Worker, call: Call, reply: Reply): void {
    if ("progress" in reply) return call.onProgress?.(reply.progress);
    if ("output" in reply) call.resolve(reply.output);
    else call.reject("reason" in reply ? new InputError(reply.reason, reply.place) : new Error(reply.failure));
    this.release(worker, !("failure" in reply));
  }

  private release(worker: Worker, isSound: boolean): void {
    if (this.busy.delete(worker) && isSound) this.idle.push(worker);
    else worker.terminate();
    this.dispatch();
  }
}
