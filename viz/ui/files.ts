// Files that are dropped on the page or chosen: scenes and their grids, observations, calibrations and sweep folders.
import { signal } from "@preact/signals-core";
import { InputError } from "../../src/base/errors.js";
import { valuesOf } from "../../src/base/lists.js";
import { baseName } from "../../src/observations/times.js";
import type { Calibration } from "../../src/observations/types.js";
import { linksOf } from "../../src/scene/access.js";
import { parseScene } from "../../src/scene/document.js";
import { filesOf } from "../../src/scene/files.js";
import type { Scene } from "../../src/scene/types.js";
import { MANIFEST_FILE } from "../../src/sweep/format.js";
import { decodeText } from "../../src/text/decode.js";
import { counted } from "../../src/text/words.js";
import type { SweepSource } from "../jobs/sweep.js";
import type { Observations } from "../observe/observations.js";
import { goToObservations } from "../observe/panel.js";
import { Whereabouts } from "../observe/whereabouts.js";
import type { Course } from "../state/course.js";
import { BUNDLED_FILES } from "../state/examples.js";
import type { Store } from "../state/store.js";
import { type State, opening, settled } from "../state/view.js";
import { Latest } from "../work/latest.js";
import type { Studio } from "../work/studio.js";

type Kind = "scene" | "calibration" | "picture" | "other";

const MOST_SCENE_MB = 64;
const MOST_GRID_MB = 256;
const MOST_ECHOES = 500_000;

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
  /** The last one made or dropped. */
  readonly calibration = signal<Calibration | undefined>(undefined);
  readonly whereabouts: Whereabouts;
  readonly sweep = signal<HTMLElement | undefined>(undefined);

  constructor(
    private readonly store: Store,
    private readonly studio: Studio,
    private readonly course: Course,
    private readonly observations: Observations,
  ) {
    this.whereabouts = new Whereabouts(store, studio, course, observations);
  }

  /** Files by their paths in what was dropped. */
  take(files: Promise<Map<string, File>> | Map<string, File>): void {
    this.store.attempt("That cannot be opened", async () => this.sort(await files));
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
      if (dropped) files[path] = URL.createObjectURL(dropped);
      if (dropped && isKnown) this.studio.forget();
      if (dropped || isKnown || !namesake) continue;
      files[path] = files[namesake];
      const which = Object.values(BUNDLED_FILES).includes(files[path]) ? "the bundled file of that name" : namesake;
      remark = `For ${path} the viewer uses ${which}. Drop your own on the page if it differs.`;
    }
    return remark;
  }

  show(state: State, given: File[] = []): void {
    const remark = this.findFiles(state, given);
    this.studio.refused = undefined;
    this.observations.delayOffsetsMs.value = [];
    this.course.open(state);
    if (remark) this.store.tell(remark);
  }

  async openSweep(source: SweepSource): Promise<void> {
    const { store, studio, observations } = this;
    const survey = await studio.side.call("sweep", source);
    let isFirst = true;
    const points = new Latest<number>(
      2000,
      async (point, stop) => {
        const { scene, echoes } = await studio.side.call("sweepPoint", { source, point }, { signal: stop });
        const [offsetsS, { view }] = [valuesOf(scene.offsetsS), store.state.peek()];
        const offsetS = offsetsS.includes(view.offsetS) ? view.offsetS : offsetsS[0];
        observations.replace(`Stored point ${point}`, echoes);
        this.show(isFirst ? opening(scene) : settled({ scene, view: { ...view, offsetS, playing: false } }));
        isFirst = false;
      },
      (error, point) => store.complain(`Point ${point} cannot be shown`, error),
    );
    const { sweepGroup } = await import("../observe/sweep-panel.js");
    this.sweep.value = sweepGroup(survey, (point) => points.submit(point));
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
    const state = sceneFile
      ? opening(await readScene(sceneFile))
      : [this.studio.refused, this.store.state.peek()].find((waiting) => needs(waiting).length > 0);
    if (state) this.show(state, files);
    else this.store.message.value = undefined;

    const [calibrationFile] = ofKind("calibration");
    if (calibrationFile) {
      const { parseCalibration } = await import("../../src/observations/calibration.js");
      this.calibration.value = await parseCalibration(await bytesOf(calibrationFile), calibrationFile.name);
      if (files.length === 1) this.store.tell("Drop the calibration together with its pictures.");
    }
    const [picture] = ofKind("picture");
    // A folder's name may tell the link or the date, so each file goes by its path.
    const wanted = new Set([...ofKind("other"), ...ofKind("picture")].filter((file) => !needs(state).includes(file)));
    const observed = [...byPath].flatMap(([path, file]) => (wanted.has(file) ? [new File([file], path)] : []));
    if (picture && !calibrationFile) {
      const { calibrate } = await import("../observe/calibrate.js");
      calibrate(picture.name, await this.studio.side.call("decode", picture), async (calibration) => {
        await this.observe(observed, calibration);
        this.calibration.value = calibration;
      });
    } else if (observed.length > 0) await this.observe(observed, this.calibration.peek());
  }

  private async observe(files: File[], calibration?: Calibration): Promise<void> {
    const { store, studio, observations } = this;
    const linkNames = linksOf(store.scene.peek()).map(({ name }) => name);
    const result = await studio.side.call("read", { files, linkNames, calibration });
    const { echoes, failures, warnings, files: read } = result;
    const source = read.length === 1 ? read[0].name : counted(read.length, "file");
    if (echoes.length === 0) throw new InputError("no echo was found", { file: source });
    if (echoes.length > MOST_ECHOES)
      throw new InputError(`has ${echoes.length} echoes, and the viewer takes ${MOST_ECHOES}`, { file: source });
    observations.replace(source, echoes, result);
    await this.whereabouts.follow();
    goToObservations(store, observations);
    const remarks = [...failures.map(({ message }) => message), ...warnings];
    if (remarks.length === 0) return;
    const options = remarks.some((text) => text.includes(" --"))
      ? ["These options belong to `ionoray echoes`, whose table can be dropped here."]
      : [];
    store.tell([...remarks.slice(0, 4), ...options].join("\n"));
  }
}

async function readScene(file: File): Promise<Scene> {
  if (file.size > MOST_SCENE_MB * 1e6) throw new InputError("is too large for a scene", { file: file.name });
  return parseScene(await bytesOf(file), { file: file.name });
}
