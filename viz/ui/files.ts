// Files that are dropped on the page or chosen: scenes and their grids, observations, calibrations and sweep folders.
import { effect, signal, untracked } from "@preact/signals-core";
import { type Calibration, InputError, type Scene, parseCalibration } from "../../src/index.js";
import {
  MANIFEST_FILE,
  baseName,
  checkSteps,
  decodeText,
  filesOf,
  parseSceneDocument,
  valuesOf,
} from "../../src/inner.js";
import type { SweepSource } from "../jobs/sweep.js";
import { Intake } from "../observe/intake.js";
import { Observations } from "../observe/observations.js";
import { NOTHING_OBSERVED, type Observed } from "../observe/observed.js";
import { Records } from "../observe/records.js";
import { sweepGroup } from "../observe/sweep-panel.js";
import { Whereabouts } from "../observe/whereabouts.js";
import type { Course, Work } from "../state/course.js";
import { BUNDLED_FILES } from "../state/examples.js";
import type { Store } from "../state/store.js";
import { type State, opening, settled } from "../state/view.js";
import { Latest } from "../work/latest.js";
import type { Studio } from "../work/studio.js";
import { fill, h } from "./dom.js";

type Kind = "scene" | "calibration" | "picture" | "other";

const MOST_SCENE_MB = 64;
const MOST_GRID_MB = 256;

const bytesOf = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());

async function kindOf(file: File): Promise<Kind> {
  const head = await bytesOf(file.slice(0, 4096));
  if (/^(\x89PNG|\xff\xd8\xff)/.test(String.fromCharCode(...head.subarray(0, 4)))) return "picture";
  const isYaml = /\.ya?ml$/i.test(file.name);
  if (!isYaml && !/\.(json|txt)$/i.test(file.name)) return "other";
  const text = await decodeText(head).catch(() => "");
  if (/\bionosphere"?\s*:/.test(text)) return "scene";
  if (/\bpixel"?\s*:/.test(text)) return "calibration";
  return isYaml || /\b(transmitter|links)"?\s*:/.test(text) ? "scene" : "other";
}

export class Desk {
  readonly observations: Observations;
  readonly records: Records;
  readonly whereabouts: Whereabouts;
  readonly intake: Intake;
  /** The dropped files that scenes name, by the path that is named. */
  readonly grids = signal<ReadonlyMap<string, File>>(new Map());
  private readonly points: Latest<{ name: string; source: SweepSource; point: number }>;
  private taking: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    private readonly studio: Studio,
    private readonly course: Course,
  ) {
    this.observations = new Observations(store);
    this.records = new Records(store);
    this.whereabouts = new Whereabouts(store, studio.side, course, this.records);
    this.intake = new Intake(store, studio.side, course, this.observations, this.records, this.whereabouts);
    const shelved = new Set<File>();
    effect(() => {
      for (const [path, file] of this.grids.value) {
        if (!shelved.has(file)) studio.shelf.files[path] = URL.createObjectURL(file);
        shelved.add(file);
      }
    });
    this.points = new Latest(
      2000,
      async ({ name, source, point }, stop) => {
        const { view } = store.state.peek();
        const found = await this.pointOf(source, point, view, stop);
        course.update(name, ({ observed }) => ({ ...found, observed: { ...observed, ...found.observed } }));
      },
      (error, { point }) => store.complain(`Point ${point} cannot be shown`, error),
    );
  }

  /** Files by their paths in what was dropped. Each drop waits for the one before, to which it may add. */
  take(files: Promise<Map<string, File>> | Map<string, File>): void {
    const taken = Promise.all([files, this.taking]).then(([byPath]) => this.sort(byPath));
    this.taking = taken.catch(() => undefined);
    this.store.attempt("That cannot be opened", () => taken);
  }

  /** Finds each file that a state names: among `given`, or by its bare name on the shelf. Returns a remark, if any. */
  findFiles(state: State, given: File[] = []): string | undefined {
    const { files } = this.studio.shelf;
    let remark: string | undefined;
    for (const path of Object.values(filesOf(state.scene))) {
      const dropped = given.find(({ name }) => name === baseName(path));
      const namesake = Object.keys(files).findLast((known) => baseName(known) === baseName(path));
      if (dropped && dropped.size > MOST_GRID_MB * 1e6)
        throw new InputError(`is too large: the limit is ${MOST_GRID_MB} MB`, { file: path });
      const isKnown = Object.hasOwn(files, path);
      if (dropped) this.grids.value = new Map(this.grids.peek()).set(path, dropped);
      if (dropped && isKnown) this.studio.forget();
      if (dropped || isKnown || !namesake) continue;
      files[path] = files[namesake];
      const which = Object.values(BUNDLED_FILES).includes(files[path]) ? "the bundled file of that name" : namesake;
      remark = `For ${path} the viewer uses ${which}. Drop your own on the page if it differs.`;
    }
    return remark;
  }

  /** Adds a scene to the menu. */
  show(state: State, given: File[] = [], observed?: Observed): void {
    const remark = this.findFiles(state, given);
    this.studio.refused = undefined;
    this.course.open(state, observed);
    if (remark) this.store.tell(remark);
  }

  async openSweep(source: SweepSource): Promise<void> {
    const survey = await this.studio.side.call("sweep", source);
    const point = Math.max(
      0,
      survey.points.findIndex(({ measures }) => measures),
    );
    const { state, observed } = await this.pointOf(source, point);
    this.show(state, [], { ...NOTHING_OBSERVED, ...observed, sweep: { source, survey }, point });
  }

  /** The map of the sweep that the scene on show is a point of. */
  sweepElement(): HTMLElement {
    const { store, course, points } = this;
    const sweep = store.noted("sweep");
    return fill(h("div", { class: "first" }), () => {
      if (!sweep.value) return [];
      const { source, survey } = sweep.value;
      function open(point: number): void {
        store.note({ point });
        points.submit({ name: course.current.peek(), source, point });
      }
      const shown = (): number => (store.observed.value.sweep?.survey === survey && store.observed.value.point) || 0;
      return [untracked(() => sweepGroup(survey, shown, open))];
    });
  }

  /** A point's scene with its stored echoes. It is seen as in `view`, or else as it opens. */
  private async pointOf(
    source: SweepSource,
    point: number,
    view?: State["view"],
    signal?: AbortSignal,
  ): Promise<Omit<Work, "observed"> & { observed: Partial<Observed> }> {
    const { scene, echoes } = await this.studio.side.call("sweepPoint", { source, point }, { signal });
    const offsetsS = valuesOf(scene.offsetsS);
    const offsetS = view && offsetsS.includes(view.offsetS) ? view.offsetS : offsetsS[0];
    const state = view ? settled({ scene, view: { ...view, offsetS, playing: false } }) : opening(scene);
    const given = {
      source: `Stored point ${point}`,
      echoes,
      dropped: [],
      reading: {},
      records: [],
      failures: [],
      warnings: [],
    };
    return { first: state, start: state, state, observed: { given, fitted: undefined } };
  }

  private async sort(byPath: Map<string, File>): Promise<void> {
    const manifest = [...byPath.keys()].find((path) => baseName(path) === MANIFEST_FILE);
    if (manifest !== undefined) {
      const start = manifest.length - MANIFEST_FILE.length;
      return this.openSweep(new Map([...byPath].map(([path, file]) => [path.slice(start), file])));
    }
    const files = [...byPath.values()].filter(({ name }) => !name.startsWith(".") && name !== "scene.schema.json");
    if (files.length === 0) throw new InputError("there is no file in it");
    const kinds = await Promise.all(files.map(kindOf));
    const ofKind = (kind: Kind): File[] => files.filter((_, i) => kinds[i] === kind);

    const [sceneFile] = ofKind("scene");
    const needs = (state?: State): File[] => {
      const names = Object.values(state ? filesOf(state.scene) : {}).map(baseName);
      return files.filter(({ name }) => names.includes(name));
    };
    const opened = sceneFile && opening(await readScene(sceneFile));
    const { refused } = this.studio;
    const waiting = [refused, this.store.state.peek(), this.course.work.peek().first];
    const state = opened || waiting.find((own) => needs(own).length > 0);
    // A folder's name may tell the link or the date, so each file goes by its path.
    const wanted = new Set([...ofKind("other"), ...ofKind("picture")].filter((file) => !needs(state).includes(file)));
    const observed = new Map(
      [...byPath].flatMap(([path, file]) => (wanted.has(file) ? [[file, new File([file], path)]] : [])),
    );

    this.store.message.value = undefined;
    if (opened) {
      // A scene that comes alone is meant for the files on show.
      const { given, sweep } = this.store.observed.peek();
      const isFor = observed.size === 0 && given !== undefined && !sweep && !opened.scene.lesson?.steps;
      const carried = {
        ...this.store.observed.peek(),
        fitted: undefined,
        guess: undefined,
        delayOffsetsMs: [],
        linkOf: new Map(),
      };
      this.show(opened, files, isFor ? carried : undefined);
    } else if (state) {
      this.findFiles(state, files);
      this.studio.refused = undefined;
      this.store.state.value = state;
    }

    const [calibrationFile] = ofKind("calibration");
    const calibration = calibrationFile && (await readCalibration(calibrationFile));
    const pictures = ofKind("picture").flatMap((file) => observed.get(file) ?? []);
    if (observed.size > 0) await this.intake.take([...observed.values()], pictures, calibration);
    else if (calibration) await this.intake.recalibrate(calibration);
  }
}

async function readCalibration(file: File): Promise<Calibration> {
  return parseCalibration(await bytesOf(file), file.name);
}

async function readScene(file: File): Promise<Scene> {
  if (file.size > MOST_SCENE_MB * 1e6) throw new InputError("is too large for a scene", { file: file.name });
  const document = await parseSceneDocument(await bytesOf(file), { file: file.name });
  checkSteps(document, opening);
  return document.scene;
}
