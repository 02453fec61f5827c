// Brings the scene to where and when the dropped files were recorded, or says that it is somewhere else.
import { computed } from "@preact/signals-core";
import { groups } from "d3-array";
import { type Overrides, type Scene, withValues } from "../../src/index.js";
import { counted, ionogramTime, linksOf, sceneMismatches } from "../../src/inner.js";
import type { Given } from "../jobs/observe.js";
import type { LinkOrder } from "../jobs/plan.js";
import { type Course, isUsersScene } from "../state/course.js";
import { isSame } from "../state/edits.js";
import { linkTitle, movedStation } from "../state/stations.js";
import type { Store } from "../state/store.js";
import { linkOf, opening, settled } from "../state/view.js";
import { sentence } from "../state/words.js";
import { button, fill, h } from "../ui/dom.js";
import type { JobPool } from "../work/job-pool.js";
import { NOTHING_OBSERVED, type Observed } from "./observed.js";
import { type Records, isOfAnotherDay, linkIndexOf, spanMsOf } from "./records.js";

type Ends = Omit<LinkOrder, "ionosphere">;

const MOST_CAUTIONS = 4;

const timeOf = (ms: number): string => new Date(ms).toISOString().replace(".000", "");
const linksText = (scene: Scene): string => JSON.stringify(linksOf(scene));

/** A function that says how a scene differs from the files' place and time. It is quick to ask at each change. */
function mismatchesOf({ read, records }: Given): (scene: Scene) => string[] {
  // One echo of each ionogram tells its time.
  const brief = read && { files: read.files, echoes: groups(read.echoes, ionogramTime).map(([, [first]]) => first) };
  const spanMs = spanMsOf(records);
  return (scene) => {
    const found = brief ? sceneMismatches(scene, brief) : [];
    if (records.length === 0) return found;
    // A record may have its link by name alone.
    const files = records.flatMap((record) => {
      const [{ file: name, receiver }, link] = [record.summaries[0], linkIndexOf(scene, record, records)];
      const stations = link === undefined ? [] : [{ ...receiver, link: linksOf(scene)[link].name }];
      return { name, stations, format: "table" as const, ionograms: 0, echoes: 0 };
    });
    found.push(...sceneMismatches(scene, { files, echoes: [] }));
    if (isOfAnotherDay(scene, spanMs))
      return [
        ...found,
        `the records are of ${timeOf(spanMs[0]).slice(0, 10)}, but the scene is of ${scene.time.slice(0, 10)}`,
      ];
    const strays = new Set(
      records.filter((summary) => linkIndexOf(scene, summary, records) === undefined).map((summary) => summary.name),
    );
    const [first] = strays;
    const others = strays.size > 1 ? ` and ${counted(strays.size - 1, "other")}` : "";
    return first
      ? [...found, `the scene has no link for "${first}"${others}: choose the record, and set its stations`]
      : found;
  };
}

export class Whereabouts {
  private readonly compare = computed(() => {
    const given = this.given.value;
    return given && mismatchesOf(given);
  });
  private readonly mismatches = computed(() => this.compare.value?.(this.store.scene.value) ?? []);
  private readonly given;

  constructor(
    private readonly store: Store,
    private readonly pool: JobPool,
    private readonly course: Course,
    private readonly records: Records,
  ) {
    this.given = store.noted("given");
  }

  /** An example, or a scene made for earlier files, gives way to files from elsewhere. The user's own scene stays. */
  async follow(): Promise<void> {
    const isMade = this.store.observed.peek().guess?.links === linksText(this.store.scene.peek());
    const isUsers = isUsersScene(this.course.current.peek()) && !isMade;
    // If the files do not say enough, the mismatch stays on show with its remedy.
    if (!isUsers && this.mismatches.peek().length > 0) await this.adopt().catch(() => undefined);
  }

  element(): HTMLElement {
    const { store, given } = this;
    const canAdopt = computed(
      () =>
        this.mismatches.value.length > 0 &&
        (given.value?.read?.files.some(({ stations }) => stations?.some(({ place }) => place)) === true ||
          given.value?.records.some(({ summaries }) => summaries[0].receiver?.place) === true),
    );
    const words = computed(() => {
      const { guess } = store.observed.value;
      const doubts = guess?.links === linksText(store.scene.value) ? guess.warnings : [];
      return [...this.mismatches.value, ...doubts].slice(0, MOST_CAUTIONS).map(sentence).join("\n");
    });
    const { all, spanMs } = this.records;
    const isOffDay = computed(
      () =>
        all.value.length > 0 &&
        isUsersScene(this.course.current.value) &&
        isOfAnotherDay(store.scene.value, spanMs.value),
    );
    function moveDay(): void {
      store.edit({ time: timeOf(spanMs.peek()[0]) });
      store.look({ offsetS: 0 });
    }
    const attempt = (action: () => unknown) => (): void => store.attempt("The scene cannot be moved", action);
    return fill(h("div", { class: "body" }), () => [
      ...words.value.split("\n").map((text) => text && h("p", { class: "caution mismatch" }, text)),
      canAdopt.value &&
        button(
          "Take the stations and time from the files",
          attempt(() => this.adopt()),
        ),
      isOffDay.value && button("Move the scene to that time", moveDay),
      Boolean(given.value?.dropped.length) &&
        button(
          "Set the stations…",
          attempt(() => this.ask()),
        ),
    ]);
  }

  private async ask(): Promise<void> {
    const { askForLink } = await import("../link/dialog.js");
    const { store, records } = this;
    const record = records.current.peek();
    const isStray = record !== undefined && records.links.peek().get(record) === undefined;
    const [echo] = this.given.peek()?.read?.echoes ?? [];
    const known = record ? timeOf(records.spanMs.peek()[0]) : echo && ionogramTime(echo);
    const heard = record?.summaries[0];
    const [transmitter, receiver] = [heard?.transmitter, heard?.receiver].map(
      (end) => end?.place && { name: end.name, ...end.place },
    );
    const shown = linkOf(store.state.peek());
    const first = {
      ...(isStray ? { transmitter, receiver } : { transmitter: shown?.transmitter, receiver: shown?.receiver }),
      time: known ?? store.scene.peek().time,
    };
    const form = { title: record ? `The stations of ${record.name}` : "The stations", action: "Use these stations" };
    await askForLink({ ...form, first, isTimeKnown: known !== undefined }, async ({ ionosphere: _, ...ends }) => {
      if (isStray) await this.place(ends, record.name);
      else if (!isSame(ends, first)) await this.move(ends, known === undefined);
      if (isStray) records.choose(record);
    });
  }

  /** Gives the records of one name a link. */
  private async place({ transmitter, receiver, time }: Ends, name: string): Promise<void> {
    const { store, records } = this;
    const scene = store.scene.peek();
    if (!isUsersScene(this.course.current.peek())) return this.adopt({ transmitter, receiver, time }, name);
    const isWanted = records.all
      .peek()
      .some((summary) => linkIndexOf(scene, summary, records.all.peek()) !== undefined);
    const others = scene.links ?? (isWanted ? linksOf(scene) : []);
    const links = [...others.filter((link) => link.name !== name), { name, transmitter, receiver }];
    const day = isOfAnotherDay(scene, records.spanMs.peek()) && { time };
    store.edit({ transmitter: null, receiver: null, way: null, links, ...day });
  }

  /** Moves the ends of the link on show. Only what the user has not touched is made anew for them. */
  private async move(ends: Ends, hasTime: boolean): Promise<void> {
    const { store, course } = this;
    const state = store.state.peek();
    const isGuessed = store.observed.peek().guess?.ionosphere === JSON.stringify(state.scene.ionosphere);
    const isFresh = isUsersScene(course.current.peek()) ? isGuessed : !course.isEdited.peek();
    if (isFresh && linksOf(state.scene).length <= 1 && !this.records.current.peek()) return this.adopt(ends);
    const half = { ...state, scene: withValues(state.scene, movedStation(state, "transmitter", ends.transmitter)) };
    store.edit({
      ...movedStation(state, "transmitter", ends.transmitter),
      ...movedStation(half, "receiver", ends.receiver),
      ...(hasTime && { time: ends.time }),
    });
  }

  /**
   * Takes the stations and time from the files, unless `ends` are given, which are those of the records of `name`.
   * A scene of the user's keeps its waves and its ionosphere. An example stays as it was, beside a new scene.
   */
  private async adopt(ends?: Ends, name?: string): Promise<void> {
    const { course } = this;
    const [entry, given] = [course.current.peek(), this.given.peek()];
    if (!given) return;
    const files = given.read?.files.map((file) => (ends ? { ...file, stations: undefined } : file));
    const summaries = given.records.flatMap((record) => {
      if (!ends) return record.summaries;
      return record.name === name
        ? record.summaries.map((summary) => ({ ...summary, link: name, receiver: undefined }))
        : [];
    });
    const started = await this.pool.call("start", {
      observed: files && name === undefined ? { files, echoes: given.read!.echoes } : undefined,
      records: summaries.length > 0 ? summaries : undefined,
      ...ends,
    });
    const prefix = started.scene.links ? "links[0]." : "";
    const named = ends && {
      [`${prefix}transmitter`]: ends.transmitter,
      [`${prefix}receiver`]: ends.receiver,
      title: `${linkTitle(ends.transmitter, ends.receiver)}, ${started.scene.time.slice(0, 10)}`,
    };
    const made = withValues(started.scene, named ?? {});
    const { state, observed } = course.works.peek().byName.get(entry)!;
    const guess = { links: linksText(made), ionosphere: JSON.stringify(made.ionosphere), warnings: started.warnings };
    const adopted: Observed = { ...observed, guess, linkOf: started.linkOf };
    if (!isUsersScene(entry)) {
      course.update(entry, () => ({ observed: NOTHING_OBSERVED }));
      return course.open(opening(made), adopted);
    }
    const keys = ["transmitter", "receiver", "way", "links", "time", "offsetsS", "frequenciesMHz", "title"] as const;
    const values: Overrides = {
      ...Object.fromEntries(keys.map((key) => [key, made[key] ?? null])),
      ...(observed.guess?.ionosphere === JSON.stringify(state.scene.ionosphere) && { ionosphere: made.ionosphere }),
    };
    const { frequencyMHz, offsetS } = opening(made).view;
    const moved = settled({ scene: withValues(state.scene, values), view: { ...state.view, frequencyMHz, offsetS } });
    course.update(entry, () => ({ state: moved, observed: adopted }));
  }
}
