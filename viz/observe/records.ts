// The Doppler records that lie under the model's rays, and the links of the scene that they belong to.
import { computed, signal } from "@preact/signals-core";
import { extent, least } from "d3-array";
import type { RecordRow, Scene } from "../../src/index.js";
import { type Domain, isInside, linkFor, linkNamed, linksOf } from "../../src/inner.js";
import type { DopplerRecord } from "../jobs/observe.js";
import type { Store } from "../state/store.js";

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** In whole minutes. */
export function spanMsOf(records: readonly DopplerRecord[]): Domain {
  const ends = records.flatMap(({ timesMs, spectrograms }) =>
    [timesMs, ...spectrograms.map((spectra) => spectra.timesMs)].flatMap((times) => extent(times)),
  );
  const [fromMs = 0, toMs = 0] = extent(ends, (ms) => ms);
  const [first, last] = [Math.floor(fromMs / MINUTE_MS), Math.ceil(toMs / MINUTE_MS)];
  return [first * MINUTE_MS, Math.max(last, first + 1) * MINUTE_MS];
}

export const isOfAnotherDay = (scene: Scene, [fromMs, toMs]: Domain): boolean =>
  Date.parse(scene.time) < fromMs - DAY_MS || Date.parse(scene.time) > toMs + DAY_MS;

/** The index of the record's link, by its name or by where it was recorded. */
export function linkIndexOf(scene: Scene, record: DopplerRecord, all: readonly DopplerRecord[]): number | undefined {
  const links = linksOf(scene);
  const { name, frequencyMHz, summaries } = record;
  const [{ file, receiver, transmitter }] = summaries;
  const station = { ...receiver, transmitterNames: transmitter?.isNamed ? [transmitter.name] : undefined };
  const found = linkFor({ file, frequencyMHz, station }, { links });
  const isObvious = links.length === 1 && !found.objection && all.every((other) => other.name === name);
  const link = linkNamed(links, name) ?? (isObvious ? links[0] : found.link && linkNamed(links, found.link));
  return link ? links.indexOf(link) : undefined;
}

export class Records {
  readonly all;
  readonly spanMs = computed(() => spanMsOf(this.all.value));
  readonly hoursMs;
  /** The index of each record's link. None has one in a scene of another day. */
  readonly links;
  /** That of the link and the frequency on show, unless one with no link was chosen. */
  readonly current;
  /** The readings that a fit is given, under the scene's names for their links. */
  readonly used;
  private readonly chosen = signal<string | undefined>(undefined);

  constructor(private readonly store: Store) {
    const [given, leftOut] = [store.noted("given"), store.noted("leftOut")];
    const [link, frequency] = [store.select("link"), store.select("frequencyMHz")];
    const none: DopplerRecord[] = [];
    const setting = computed(() => JSON.stringify([store.scene.value.time, linksOf(store.scene.value)]));
    this.all = computed(() => given.value?.records ?? none);
    this.hoursMs = store.noted("hoursMs");
    this.links = computed(() => {
      void setting.value;
      const [scene, all] = [store.scene.peek(), this.all.value];
      const placed = isOfAnotherDay(scene, this.spanMs.value) ? [] : all;
      return new Map(placed.map((record) => [record, linkIndexOf(scene, record, all)]));
    });
    this.current = computed((): DopplerRecord | undefined => {
      const [all, links] = [this.all.value, this.links.value];
      const chosen = all.find(({ title }) => title === this.chosen.value);
      if (chosen && links.get(chosen) === undefined) return chosen;
      const onLink = all.filter((record) => links.get(record) === link.value);
      const apartMHz = (record: DopplerRecord): number =>
        Math.abs(record.frequencyMHz - frequency.value) * (record === chosen ? 0.999 : 1);
      return least(onLink, apartMHz) ?? chosen ?? all.at(0);
    });
    this.used = computed((): RecordRow[] =>
      [...this.links.value].flatMap(([{ title, samples, timesMs }, index]) => {
        if (index === undefined || leftOut.value.includes(title)) return [];
        const { name } = linksOf(store.scene.peek())[index];
        return samples.flatMap((row, i) => (isInside(timesMs[i], this.hoursMs.value) ? { ...row, link: name } : []));
      }),
    );
  }

  /** Shows a record, and with it the rays of its link and its carrier. */
  choose(record: DopplerRecord): void {
    const link = this.links.peek().get(record);
    const { frequencyMHz, title } = record;
    this.chosen.value = title;
    if (link === undefined) return;
    this.store.look({ link, frequencyMHz });
    const { frequenciesMHz } = this.store.scene.peek();
    if (this.store.view.peek().frequencyMHz === frequencyMHz || !Array.isArray(frequenciesMHz)) return;
    this.store.edit({ frequenciesMHz: [...frequenciesMHz, frequencyMHz].sort((a, b) => a - b) });
    this.store.look({ frequencyMHz });
  }
}
