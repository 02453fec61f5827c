// The survey of the observed ionograms on show. It is made when it is looked at, and kept until they change.
import { computed, signal } from "@preact/signals-core";
import { extent } from "d3-array";
import type { Progress, Scene } from "../../src/index.js";
import { FEWEST_FRAMES, LONGEST_LINK_KM, SPHERE, distanceBetween } from "../../src/inner.js";
import type { Surveyed } from "../jobs/survey.js";
import type { Store } from "../state/store.js";
import { linkOf } from "../state/view.js";
import { plainMessage } from "../state/words.js";
import type { JobPool } from "../work/job-pool.js";
import { isInBox } from "./box.js";
import type { Observations, Sweep } from "./observations.js";

/** A shorter sequence is more likely meant for a fit, and opens on its ionograms. */
const LONG_S = 3 * 3600;

export class Surveying {
  /** Whether there are enough ionograms, of a link that is short enough. */
  readonly isArchive = computed(() => {
    const link = linkOf(this.store.state.value);
    const isShort = link !== undefined && distanceBetween(SPHERE, link.transmitter, link.receiver) <= LONGEST_LINK_KM;
    return isShort && this.timed().length >= FEWEST_FRAMES;
  });
  readonly isLong = computed(() => {
    const [fromS = 0, toS = 0] = extent(this.timed(), ({ offsetS }) => offsetS);
    return this.isArchive.value && toS - fromS >= LONG_S;
  });
  readonly state = signal<{ progress?: Progress; fault?: string; done?: Surveyed }>({});
  /** As JSON. Layers that were guessed from the echoes know no day and night, so IRI stands in for them. */
  private readonly setting = computed(() => {
    const [scene, link] = [this.store.scene.value, linkOf(this.store.state.value)];
    const isGuessed = this.store.observed.value.guess?.ionosphere === JSON.stringify(scene.ionosphere);
    const { time, title, earth, field, modes } = scene;
    return JSON.stringify({
      time,
      title,
      earth,
      field,
      modes,
      links: [link],
      ionosphere: isGuessed ? undefined : scene.ionosphere,
    });
  });
  private made: { of: unknown[]; stop: AbortController } | undefined;

  constructor(
    private readonly store: Store,
    private readonly pool: JobPool,
    private readonly observations: Observations,
  ) {
    this.isArchive.subscribe((is) => is || this.forget());
  }

  private timed(): Sweep[] {
    return this.observations.sweeps.value.filter(({ offsetS }) => offsetS !== undefined);
  }

  private forget(): void {
    this.made?.stop.abort();
    this.made = undefined;
  }

  /** Watched. */
  keepUp(): void {
    const { sweeps, box, shiftKm } = this.observations;
    const of = [this.setting.value, sweeps.value, box.value, shiftKm.value];
    if (!this.isArchive.value || this.made?.of.every((part, i) => part === of[i])) return;
    this.forget();
    const { signal } = (this.made = { of, stop: new AbortController() }).stop;
    const echoes = this.timed()
      .flatMap((sweep) => sweep.echoes.filter((echo) => isInBox(box.value, echo)))
      .map((echo) => ({ ...echo, link: undefined, groupPathKm: echo.groupPathKm - shiftKm.value }));
    const scene = JSON.parse(this.setting.value) as Scene;
    const onProgress = (progress: Progress): void => void (signal.aborted || (this.state.value = { progress }));
    this.state.value = {};
    this.pool.call("survey", { scene, echoes }, { signal, onProgress }).then(
      (done) => (this.state.value = { done }),
      (error: unknown) => signal.aborted || (this.state.value = { fault: plainMessage(error) }),
    );
  }
}
