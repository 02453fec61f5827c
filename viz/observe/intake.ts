// Adds dropped observations to those that a scene has. Files of another series get a scene of their own.
import { extent } from "d3-array";
import { type Calibration, InputError } from "../../src/index.js";
import { linksOf } from "../../src/inner.js";
import type { Dropped, Given } from "../jobs/observe.js";
import type { Course } from "../state/course.js";
import { isSame } from "../state/edits.js";
import type { Store } from "../state/store.js";
import type { JobPool } from "../work/job-pool.js";
import type { Observations } from "./observations.js";
import { NOTHING_OBSERVED } from "./observed.js";
import { type Reading, askedIn, needsAnswers } from "./reading.js";
import { type Records, spanMsOf } from "./records.js";
import type { Whereabouts } from "./whereabouts.js";

/** Beyond this the scene's background is not the one that was observed. */
export const FAR_S = 3 * 3600;
const DAY_MS = 86_400_000;

/** Whether the files of `names` make one series with the others: near in time or, with no times, of one format. */
function isOneSeries({ read, records }: Given, names: Set<string>): boolean {
  let start = 0;
  const files = [
    ...(read?.files ?? []).map(({ name, format, echoes }) => {
      const times = read!.echoes.slice(start, (start += echoes)).map(({ time }) => time);
      return { name, format, times };
    }),
    ...records.flatMap((record) =>
      record.summaries.map(({ file, from = record.samples.at(0)?.time, to }) => ({
        name: file,
        format: "record",
        times: [from, to],
      })),
    ),
  ];
  const sides = [true, false].map((isNew) => files.filter(({ name }) => names.has(name) === isNew));
  if (sides.some(({ length }) => length === 0)) return true;
  const [[from, to], [otherFrom, otherTo]] = sides.map((own) =>
    extent(
      own.flatMap(({ times }) => times),
      (time) => (time ? Date.parse(time) : undefined),
    ),
  );
  if (from === undefined || otherFrom === undefined)
    return from === otherFrom && sides[0][0].format === sides[1][0].format;
  return from - otherTo < DAY_MS && otherFrom - to < DAY_MS;
}

export class Intake {
  constructor(
    private readonly store: Store,
    private readonly pool: JobPool,
    private readonly course: Course,
    private readonly observations: Observations,
    private readonly records: Records,
    private readonly whereabouts: Whereabouts,
  ) {}

  /** Watched. That of the picture that was dropped last. */
  calibration(): Calibration | undefined {
    return this.observations.given.value?.dropped.findLast((own) => own.calibration)?.calibration;
  }

  /** `pictures` are those among the files. With no calibration they ask for one, unless they lie beside records. */
  async take(files: File[], pictures: File[], calibration?: Calibration): Promise<void> {
    const others = files.filter((file) => !pictures.includes(file));
    const add = (own?: Calibration): Promise<void> =>
      this.addOrAsk(files.map((file) => ({ file, calibration: pictures.includes(file) ? own : undefined })));
    if (pictures.length === 0 || calibration) return add(calibration);
    const reading = this.observations.given.peek()?.reading ?? {};
    if (!(await this.pool.call("holdsRecords", { files: others, reading }))) return this.askForTicks(pictures[0], add);
    await this.addOrAsk(others.map((file) => ({ file })));
  }

  /** Reads the pictures that have the last calibration with another, or with what the user makes of it. */
  async recalibrate(calibration?: Calibration): Promise<void> {
    const pictures = this.observations.given
      .peek()
      ?.dropped.filter((own) => own.calibration && isSame(own.calibration, this.calibration()));
    if (!pictures?.length) return this.store.tell("Drop the calibration together with its pictures.");
    const add = (own: Calibration): Promise<void> => this.add(pictures.map(({ file }) => ({ file, calibration: own })));
    return calibration ? add(calibration) : this.askForTicks(pictures[0].file, add);
  }

  async askHowToRead(fresh: Dropped[] = [], cause?: Error): Promise<void> {
    const { askHowToRead } = await import("./reading-dialog.js");
    askHowToRead(this.observations.given.peek()?.reading ?? {}, (reading) => this.add(fresh, reading), cause);
  }

  private async askForTicks(picture: File, use: (calibration: Calibration) => Promise<void>): Promise<void> {
    const { calibrate } = await import("./calibrate.js");
    calibrate(picture.name, await this.pool.call("decode", picture), this.calibration(), use);
  }

  private async addOrAsk(fresh: Dropped[]): Promise<void> {
    // What was said of the earlier files need not be true of these.
    const { reading = {} } = this.observations.given.peek() ?? {};
    if (Object.values(reading).some(Boolean)) return this.askHowToRead(fresh);
    await this.add(fresh).catch((error: unknown) => {
      if (!(error instanceof InputError) || askedIn(error.message).length === 0) throw error;
      const run = (): Promise<void> => this.askHowToRead(fresh, error);
      if (needsAnswers(error.message)) return run();
      return this.store.complain("That cannot be opened", error, { label: "Read as…", run });
    });
  }

  /** A file takes the place of one of the same name. */
  private async add(fresh: Dropped[], answers?: Reading): Promise<void> {
    const { store, course } = this;
    const [entry, scene, before] = [course.current.peek(), store.scene.peek(), this.observations.given.peek()];
    const names = new Set(fresh.map(({ file }) => file.name));
    const earlier = before?.dropped.filter(({ file }) => !names.has(file.name)) ?? [];
    const read = (dropped: Dropped[]): Promise<Given> =>
      this.pool.call("read", {
        ...{ dropped, reading: answers ?? before?.reading ?? {} },
        ...{ linkNames: linksOf(scene).map(({ name }) => name), sceneTime: scene.time },
      });
    const isReadOtherwise = fresh.length > 0 && answers !== undefined && !isSame(answers, before?.reading);
    const isNew = !before?.dropped.some(({ file }) => names.has(file.name));
    const all = await read(isNew && isReadOtherwise ? fresh : [...earlier, ...fresh]);
    const isUseless =
      fresh.length > 0 && fresh.every(({ file }) => all.failures.some(({ name }) => name === file.name));
    const isApart = earlier.length > 0 && (isUseless || (isNew && (isReadOtherwise || !isOneSeries(all, names))));
    // Files that are of no use say why when they are read alone.
    const given = isApart && all.dropped.length > fresh.length ? await read(fresh) : all;

    // Whoever has turned to another scene meanwhile is brought back to their files.
    course.choose(entry);
    const { guess } = store.observed.peek();
    if (isApart) course.open(store.state.peek(), { ...NOTHING_OBSERVED, given, guess });
    else store.note({ given });
    await this.whereabouts.follow();
    if (earlier.length === 0 || isApart) this.goToObservations();
  }

  /** Stops at the nearest observed ionogram or reading, unless it is far off. One with no time counts as t = 0. */
  private goToObservations(): void {
    const { store, records } = this;
    const [record] = [...records.links.peek()].find(([, link]) => link !== undefined) ?? [];
    const offsetS = this.observations.current.peek()?.offsetS ?? 0;
    store.look({ playing: false, zoom: undefined, ...(Math.abs(offsetS) < FAR_S && { offsetS }) });
    if (!record || this.observations.echoes.peek().length > 0) return;
    const [fromS, toS] = spanMsOf([record]).map((ms) => Math.round((ms - Date.parse(store.scene.peek().time)) / 1000));
    records.choose(record);
    store.look({ panel: "map", offsetS: Math.min(Math.max(0, fromS), toS) });
  }
}
