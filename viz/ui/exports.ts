// What can be saved. Tables are the command line's, column for column.
import { strToU8, zipSync } from "fflate";
import { type ObservedEcho, type Progress, type RecordRow, type Scene, withValues } from "../../src/index.js";
import { csvHeader, csvRows, echoTableOf, filesOf, rayTableOf, recordsTableOf, sceneToYaml } from "../../src/inner.js";
import type { Course } from "../state/course.js";
import { BUNDLED_FILES } from "../state/examples.js";
import type { Store } from "../state/store.js";
import { type State, sequenceOf } from "../state/view.js";
import type { JobPool } from "../work/job-pool.js";
import { fetchBytes } from "../work/resources.js";
import { h } from "./dom.js";

const OBSERVED_COLUMNS = [
  ...(["time", "frequencyMHz", "groupPathKm", "link", "mode", "arrivalElevationDeg", "arrivalAzimuthDeg"] as const),
  ...(["dopplerHz", "snrDb", "label", "sweepTime", "offsetS"] as const),
];

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function saveTable<Row>(name: string, columns: readonly (keyof Row & string)[], rows: readonly Row[]): void {
  download(name, csvHeader(columns) + csvRows(columns, rows));
}

/** The scene at the instant on show, which opens again as it looks now. */
function keptScene({ scene, view }: State, caption?: string): Scene {
  const { link: _link, picked: _picked, pose: _pose, ...look } = view;
  return withValues(scene, {
    offsetsS: [view.offsetS],
    "lesson.view": { ...look, playing: false },
    "lesson.caption": caption || null,
  });
}

/** scene.yaml, and the bundled background if the scene needs it. */
async function sceneFiles(scene: Scene): Promise<Record<string, Uint8Array>> {
  const contents: Record<string, Uint8Array> = { "scene.yaml": strToU8(sceneToYaml(scene)) };
  for (const [path, url] of Object.entries(BUNDLED_FILES))
    if (Object.values(filesOf(scene)).includes(path)) contents[path] = await fetchBytes(url, path);
  return contents;
}

export async function saveScene(store: Store, course: Course): Promise<void> {
  const scene = keptScene(store.state.peek(), course.caption.peek());
  const contents = await sceneFiles(scene);
  if (Object.keys(contents).length === 1) download("scene.yaml", sceneToYaml(scene));
  else download("scene.zip", zipSync(contents));
}

export async function saveEchoes(store: Store): Promise<void> {
  await store.whenFinal();
  saveTable("echoes.csv", echoTableOf(store.scene.peek()).columns, store.ionogram.peek()?.echoes ?? []);
}

/** Ionograms through one round of play: enough for a fit to tell a period. */
export async function saveSequence(store: Store, pool: JobPool): Promise<void> {
  store.look({ playing: false });
  const state = store.state.peek();
  const onProgress = ({ done, total }: Progress): void => store.tell(`Sounding ${done} of ${total}…`);
  const echoes = await pool.call("sequence", { state, offsetsS: sequenceOf(state.scene) }, { onProgress });
  store.message.value = undefined;
  saveTable("sequence.csv", echoTableOf(state.scene).columns, echoes);
}

export async function saveFan(store: Store): Promise<void> {
  await store.whenFinal();
  const rays = store.frame.peek()?.fan.map(({ facts }) => facts);
  saveTable("fan.csv", rayTableOf(store.scene.peek()).columns, rays ?? []);
}

export const observedTable = (echoes: ObservedEcho[]): string =>
  csvHeader(OBSERVED_COLUMNS) + csvRows(OBSERVED_COLUMNS, echoes);

export function recordsTable(rows: RecordRow[]): string {
  const { columns } = recordsTableOf(rows);
  return csvHeader(columns) + csvRows(columns, rows);
}
