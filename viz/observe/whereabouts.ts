// Brings the scene to where and when the dropped files were recorded, or says that it is somewhere else.
import { computed, signal } from "@preact/signals-core";
import { groups } from "d3-array";
import type { Site } from "../../src/geo/earth.js";
import { ionogramTime } from "../../src/observations/frames.js";
import { sceneMismatches } from "../../src/observations/station.js";
import { linksOf } from "../../src/scene/access.js";
import { withValues } from "../../src/scene/paths.js";
import { type Course, OWN } from "../state/course.js";
import { linkTitle } from "../state/stations.js";
import type { Store } from "../state/store.js";
import { linkOf, opening } from "../state/view.js";
import { button, fill, h } from "../ui/dom.js";
import type { Studio } from "../work/studio.js";
import type { Observations } from "./observations.js";
import { withLinks } from "./recorded.js";

/** The library's remedies name the command's options. */
const withoutOptions = (text: string): string => text.replace(/[:;] (for an oblique one )?give --.*$/, "");

export class Whereabouts {
  readonly mismatches;
  /** What was guessed for the scene that was last made from files, and that scene's links. */
  private readonly guessed = signal<{ links: string; warnings: string[] } | undefined>(undefined);
  private readonly links = computed(() => JSON.stringify(linksOf(this.store.scene.value)));

  constructor(
    private readonly store: Store,
    private readonly studio: Studio,
    private readonly course: Course,
    private readonly observations: Observations,
  ) {
    // One echo of each ionogram tells its time, and is quick to go through at each change of the scene.
    const brief = computed(() => {
      const read = observations.read.value;
      return read && { files: read.files, echoes: groups(read.echoes, ionogramTime).map(([, [first]]) => first) };
    });
    this.mismatches = computed(() => (brief.value ? sceneMismatches(store.scene.value, brief.value) : []));
  }

  /** An example, or a scene made for earlier files, gives way to files from elsewhere. The user's own scene stays. */
  async follow(): Promise<void> {
    const isOwn =
      [OWN, "served"].includes(this.course.current.peek()) && this.guessed.peek()?.links !== this.links.peek();
    // If the files do not say enough, the mismatch stays on show with its remedy.
    if (!isOwn && this.mismatches.peek().length > 0) await this.adopt().catch(() => undefined);
  }

  element(): HTMLElement {
    const { store } = this;
    const canAdopt = computed(() =>
      this.observations.read.value?.files.some(({ stations }) => stations?.some(({ place }) => place)),
    );
    const words = computed(() => {
      const guessed = this.guessed.value;
      const doubts = this.observations.read.value && guessed?.links === this.links.value ? guessed.warnings : [];
      return [...this.mismatches.value, ...doubts.map(withoutOptions)].slice(0, 4).join("\n");
    });
    const attempt = (action: () => unknown) => (): void => store.attempt("The scene cannot be moved", action);
    return fill(h("div", { class: "body" }), () => [
      ...words.value
        .split("\n")
        .map((text) => text && h("p", { class: "caution mismatch" }, `${text[0].toUpperCase() + text.slice(1)}.`)),
      words.value &&
        canAdopt.value &&
        this.mismatches.peek().length > 0 &&
        button(
          "Take the stations and time from the files",
          attempt(() => this.adopt()),
        ),
      this.observations.read.value &&
        button(
          "Set the stations…",
          attempt(() => this.ask()),
        ),
    ]);
  }

  private async ask(): Promise<void> {
    const { askForLink } = await import("../link/dialog.js");
    const { transmitter, receiver } = linkOf(this.store.state.peek()) ?? {};
    const [first] = this.observations.read.peek()?.echoes ?? [];
    const time = (first && ionogramTime(first)) ?? this.store.scene.peek().time;
    const words = {
      title: "The stations",
      action: "Use these stations",
      isTimeKnown: first?.time !== undefined || linksOf(this.store.scene.peek()).length > 1,
    };
    await askForLink({ ...words, first: { transmitter, receiver, time } }, (order) => this.adopt(order));
  }

  private async adopt(given?: { transmitter: Site; receiver: Site; time: string }): Promise<void> {
    const { store, observations } = this;
    const read = observations.read.peek();
    if (!read) return;
    if (given && linksOf(store.scene.peek()).length > 1) {
      const prefix = `links[${store.view.peek().link}]`;
      return store.edit({ [`${prefix}.transmitter`]: given.transmitter, [`${prefix}.receiver`]: given.receiver });
    }
    // What the user gives goes before what the files say.
    const files = given ? read.files.map((file) => ({ ...file, stations: undefined })) : read.files;
    const started = await this.studio.side.call("start", { observed: { files, echoes: read.echoes }, ...given });
    const prefix = started.scene.links ? "links[0]." : "";
    const named = given && {
      [`${prefix}transmitter`]: given.transmitter,
      [`${prefix}receiver`]: given.receiver,
      title: `${linkTitle(given.transmitter, given.receiver)}, ${started.scene.time.slice(0, 10)}`,
    };
    this.course.open(opening(withValues(started.scene, named ?? {})));
    if (started.linkOf.size > 0) {
      const echoes = withLinks(read.files, read.echoes, started.linkOf);
      observations.replace(observations.source.peek(), echoes, { ...read, echoes });
    }
    this.guessed.value = { links: this.links.peek(), warnings: started.warnings };
  }
}
