// The viewer's own work for Web Workers, beside the library's tasks. Each is loaded when first asked for.
import type { JobContext } from "../work/protocol.js";

const JOBS = {
  backdrop: async () => (await import("./backdrop.js")).prepareBackdrop,
  picture: async () => (await import("./picture.js")).makePicture,
  map: async () => (await import("./map.js")).drawMap,
  illumination: async () => (await import("./illumination.js")).illuminate,
  doppler: async () => (await import("./series.js")).echoesAt,
  band: async () => (await import("./series.js")).bandsAt,
  wave: async () => (await import("./series.js")).changesAt,
  waveMap: async () => (await import("./wave-map.js")).mapWave,
  sequence: async () => (await import("./series.js")).soundSequence,
  plan: async () => (await import("./plan.js")).planLink,
  read: async () => (await import("./observe.js")).readDropped,
  holdsRecords: async () => (await import("./observe.js")).holdsRecords,
  start: async () => (await import("./start.js")).sceneForFiles,
  decode: async () => (await import("./observe.js")).decodeFile,
  fit: async () => (await import("./fit.js")).fitTables,
  survey: async () => (await import("./survey.js")).surveyEchoes,
  sweep: async () => (await import("./sweep.js")).surveySweep,
  sweepPoint: async () => (await import("./sweep.js")).readSweepPoint,
};

export type JobName = keyof typeof JOBS;
type Job<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
export type JobInput<Name extends JobName> = Parameters<Job<Name>>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<Job<Name>>>;

export async function runJob(name: string, input: unknown, context: JobContext): Promise<unknown> {
  const job: (input: never, context: JobContext) => unknown = await JOBS[name as JobName]();
  return job(input as never, context);
}
