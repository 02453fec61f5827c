// The echoes that lie over the model.
import { computed, signal } from "@preact/signals-core";
import { groups, least } from "d3-array";
import type { ObservedEcho } from "../../src/index.js";
import { LIGHT_KM_PER_MS, ionogramTime, linksOf } from "../../src/inner.js";
import type { Store } from "../state/store.js";
import { isInBox } from "./box.js";
import { withLinks } from "./recorded.js";

/** One observed ionogram. */
export interface Sweep {
  /** After the scene's time. Absent if the file gives no time. */
  offsetS?: number;
  time?: string;
  echoes: ObservedEcho[];
}

type Spot = Pick<ObservedEcho, "frequencyMHz" | "groupPathKm">;

/** To the digits that a saved table keeps. */
const spotOf = ({ frequencyMHz, groupPathKm }: Spot): string => `${frequencyMHz.toFixed(5)} ${groupPathKm.toFixed(4)}`;
/** The same for an echo when its file is read again among more. */
const echoKey = (echo: ObservedEcho): string => `${echo.time ?? echo.offsetS} ${echo.link} ${spotOf(echo)}`;

export class Observations {
  readonly given;
  /** The files of ionograms as they were read. Absent for echoes that came from elsewhere. */
  readonly read = computed(() => this.given.value?.read);
  /** Those that were not rubbed out. */
  readonly echoes;
  readonly box;
  /** What a press on the ionogram does, if it does not tune. */
  readonly tool = signal<"erase" | "box" | undefined>(undefined);
  readonly showsPicture = signal(true);

  /** Those of the link on show, in order of time. */
  readonly sweeps;
  /** The one nearest to the instant on show. */
  readonly current;
  /** How far the echoes on show are moved down, by their link's delay offset. */
  readonly shiftKm;
  readonly shown;
  /** What the echoes on show were picked from. */
  readonly picture;
  /** Those in the box, of every link and time. */
  readonly used = computed(() => this.echoes.value.filter((echo) => isInBox(this.box.value, echo)));
  /** Each of `echoes` as its file gave it. */
  private readonly originals;

  constructor(private readonly store: Store) {
    const [link, offsetS] = [store.select("link"), store.select("offsetS")];
    const [erased, linkOf, fitted] = [store.noted("erased"), store.noted("linkOf"), store.noted("fitted")];
    this.given = store.noted("given");
    this.box = store.noted("box");
    this.given.subscribe(() => (this.tool.value = undefined));
    this.originals = computed(() => {
      const all = this.given.value?.echoes ?? [];
      const linked = this.read.value ? withLinks(this.read.value.files, all, linkOf.value) : all;
      return new Map(linked.map((echo, i) => [echo, all[i]]));
    });
    this.echoes = computed(() =>
      [...this.originals.value].flatMap(([echo, original]) =>
        erased.value.size > 0 && erased.value.has(echoKey(original)) ? [] : echo,
      ),
    );
    const setAside = computed(() => {
      const compared = fitted.value?.result.frames.flatMap(({ echoes }) => echoes) ?? [];
      return new Set(compared.filter(({ isSetAside }) => isSetAside).map(spotOf));
    });
    const sceneMs = computed(() => Date.parse(store.scene.value.time));
    const linkName = computed(() => {
      const links = linksOf(store.scene.value);
      // One link's echoes belong to a scene of one link, whatever the two call it.
      const isObvious = links.length === 1 && new Set(this.echoes.value.map((echo) => echo.link)).size === 1;
      return isObvious ? undefined : links.at(link.value)?.name.toLowerCase();
    });
    this.sweeps = computed((): Sweep[] => {
      const name = linkName.value;
      const ofLink = this.echoes.value.filter((echo) => !name || !echo.link || echo.link.toLowerCase() === name);
      return groups(ofLink, (echo) => ionogramTime(echo) ?? echo.offsetS)
        .map(([when, echoes]) => ({
          offsetS: typeof when === "string" ? (Date.parse(when) - sceneMs.value) / 1000 : when,
          time: typeof when === "string" ? when : undefined,
          echoes,
        }))
        .sort((a, b) => (a.offsetS ?? 0) - (b.offsetS ?? 0));
    });
    this.current = computed(() => least(this.sweeps.value, (sweep) => Math.abs((sweep.offsetS ?? 0) - offsetS.value)));
    this.shiftKm = computed(() => (store.observed.value.delayOffsetsMs[link.value] ?? 0) * LIGHT_KM_PER_MS);
    this.shown = computed(() =>
      (this.current.value?.echoes ?? []).map((echo) => ({
        ...echo,
        groupPathKm: echo.groupPathKm - this.shiftKm.value,
        isUsed: isInBox(this.box.value, echo) && !setAside.value.has(spotOf(echo)),
      })),
    );
    this.picture = computed(() => {
      const sweep = this.current.value;
      const timely = (sweep && this.read.value?.pictures.filter(({ time }) => time === sweep.time)) ?? [];
      const linkPictures = timely.filter((picture) => !picture.link || picture.link === sweep?.echoes[0].link);
      // Where two files might be meant, none is shown.
      return linkPictures.length === 1 ? linkPictures[0] : undefined;
    });
  }

  /** Rubs out the shown echoes that pass a test. */
  erase(isStray: (echo: ObservedEcho) => boolean): void {
    const strays = this.current.peek()?.echoes.filter((_, i) => isStray(this.shown.peek()[i])) ?? [];
    if (strays.length === 0) return;
    const keys = strays.map((echo) => echoKey(this.originals.peek().get(echo)!));
    this.store.note({ erased: new Set([...this.store.observed.peek().erased, ...keys]) });
  }
}
