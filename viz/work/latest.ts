export const wait = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * Works on one request at a time and keeps only the newest of those that wait. Work that has been overtaken may go on
 * for `patienceMs`, so that results keep coming while a slider moves, and is then aborted.
 */
export class Latest<Request> {
  private waiting?: { request: Request };
  private running?: AbortController;

  constructor(
    private readonly patienceMs: number,
    private readonly work: (request: Request, signal: AbortSignal) => Promise<void>,
    private readonly onError: (error: unknown, request: Request) => void,
  ) {}

  submit(request: Request): void {
    const { running } = this;
    if (running && !this.waiting) setTimeout(() => this.running === running && running.abort(), this.patienceMs);
    this.waiting = { request };
    if (!running) void this.drain();
  }

  private async drain(): Promise<void> {
    while (this.waiting) {
      const { request } = this.waiting;
      this.waiting = undefined;
      const { signal } = (this.running = new AbortController());
      await this.work(request, signal).catch((error: unknown) => {
        if (!signal.aborted) this.onError(error, request);
      });
    }
    this.running = undefined;
  }
}
