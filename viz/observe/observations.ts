// The echoes that lie over the model.
import { batch, computed, signal } from "@preact/signals-core";
import { groups, least } from "d3-array";
import { LIGHT_KM_PER_MS } from "../../src/base/units.js";
import { ionogramTime } from "../../src/observations/frames.js";
import type { ObservedEcho } from "../../src/observations/types.js";
import { linksOf } from "../../src/scene/access.js";
import type { Read } from "../jobs/observe.js";
import type { Store } from "../state/store.js";
import { NO_BOX, isInBox } from "./box.js";

/** One observed ionogram. */
export interface Sweep {
  /** After the scene's time. Absent if the file gives no time. */
  offsetS?: number;
  time?: string;
  echoes: ObservedEcho[];
}

type Spot = Pick<ObservedEcho, "frequencyMHz" | "groupPathKm">;

const spotOf = ({ frequencyMHz, groupPathKm }: Spot): string => `${frequencyMHz} ${groupPathKm}`;

export class Observations {
  /** What the echoes are called: the files' names, or where else they came from. */
  readonly source = signal("");
  readonly echoes = signal<ObservedEcho[]>([]);
  /** The files as they were read. Absent for echoes that came from elsewhere. */
  readonly read = signal<Read | undefined>(undefined);
  /** What a press on the ionogram does, if it does not tune. */
  readonly tool = signal<"erase" | "box" | undefined>(undefined);
  readonly box = signal(NO_BOX);
  readonly showsPicture = signal(true);
  /** The echoes as they were before each stroke of the eraser. */
  readonly earlier = signal<ObservedEcho[][]>([]);
  /** Observed less true delay, by link, as it was typed or a fit found it. */
  readonly delayOffsetsMs = signal<number[]>([]);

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
  private readonly setAside = signal(new Set<string>());
  private strokeStart?: ObservedEcho[];

  constructor(store: Store) {
    const [link, offsetS] = [store.select("link"), store.select("offsetS")];
    const sceneMs = computed(() => Date.parse(store.scene.value.time));
    const linkName = computed(() => {
      const links = linksOf(store.scene.value);
      // One link's echoes belong to a scene of one link, whatever the two call it.
      const isObvious = links.length === 1 && new Set(this.echoes.value.map((echo) => echo.link)).size === 1;
      return isObvious ? undefined : links.at(link.value)?.name.toLowerCase();
    });
    this.sweeps = computed((): Sweep[] => {
      const name = linkName.value;
      const own = this.echoes.value.filter((echo) => !name || !echo.link || echo.link.toLowerCase() === name);
      return groups(own, (echo) => ionogramTime(echo) ?? echo.offsetS)
        .map(([when, echoes]) => ({
          offsetS: typeof when === "string" ? (Date.parse(when) - sceneMs.value) / 1000 : when,
          time: typeof when === "string" ? when : undefined,
          echoes,
        }))
        .sort((a, b) => (a.offsetS ?? 0) - (b.offsetS ?? 0));
    });
    this.current = computed(() => least(this.sweeps.value, (sweep) => Math.abs((sweep.offsetS ?? 0) - offsetS.value)));
    this.shiftKm = computed(() => (this.delayOffsetsMs.value[link.value] ?? 0) * LIGHT_KM_PER_MS);
    this.shown = computed(() =>
      (this.current.value?.echoes ?? []).map((echo) => ({
        ...echo,
        groupPathKm: echo.groupPathKm - this.shiftKm.value,
        isUsed: isInBox(this.box.value, echo) && !this.setAside.value.has(spotOf(echo)),
      })),
    );
    this.picture = computed(() => {
      const sweep = this.current.value;
      const timely = (sweep && this.read.value?.pictures.filter(({ time }) => time === sweep.time)) ?? [];
      const own = timely.filter((picture) => !picture.link || picture.link === sweep?.echoes[0].link);
      // Where two files might be meant, none is shown.
      return own.length === 1 ? own[0] : undefined;
    });
  }

  replace(source: string, echoes: ObservedEcho[], read?: Read): void {
    batch(() => {
      this.source.value = source;
      this.echoes.value = echoes;
      this.earlier.value = [];
      this.delayOffsetsMs.value = [];
      this.read.value = read;
      this.box.value = NO_BOX;
      this.markSetAside([]);
      this.tool.value = undefined;
    });
  }

  /** Removes the shown echoes that pass a test. A whole stroke is undone at once. */
  erase(isStray: (echo: ObservedEcho) => boolean, startsStroke: boolean): void {
    const all = this.echoes.peek();
    if (startsStroke) this.strokeStart = all;
    const strays = new Set(this.current.peek()?.echoes.filter((_, i) => isStray(this.shown.peek()[i])));
    if (strays.size === 0) return;
    if (all === this.strokeStart) this.earlier.value = [...this.earlier.peek(), all];
    this.echoes.value = all.filter((echo) => !strays.has(echo));
  }

  /** The echoes that a fit left out, which are then drawn pale. */
  markSetAside(echoes: Spot[]): void {
    this.setAside.value = new Set(echoes.map(spotOf));
  }

  undo(): void {
    this.echoes.value = this.earlier.peek().at(-1) ?? this.echoes.peek();
    this.earlier.value = this.earlier.peek().slice(0, -1);
  }
}
