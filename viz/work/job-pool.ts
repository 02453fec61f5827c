import type { JobInput, JobName, JobOutput } from "../jobs/index.js";
import { type CallOptions, WorkerPool } from "./pool.js";

/** Workers that run the viewer's own jobs too. A job that starts workers of its own has no need of this. */
export class JobPool extends WorkerPool {
  call<Name extends JobName>(name: Name, input: JobInput<Name>, options: CallOptions = {}): Promise<JobOutput<Name>> {
    return this.send({ kind: "job", name, input, shelf: this.shelf }, options) as Promise<JobOutput<Name>>;
  }
}
