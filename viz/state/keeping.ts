// Keeps a tab's work in the browser's own database, so that a reload loses none of it.
import { createStore, delMany, get, getMany, keys, promisifyRequest } from "idb-keyval";
import { NOTHING_OBSERVED } from "../observe/observed.js";
import type { Work, Works } from "./course.js";

export interface Kept extends Works {
  /** The files that scenes name and that were dropped, by the path that is named. */
  grids: ReadonlyMap<string, File>;
}

interface Index {
  format: number;
  savedMs: number;
  current: string;
  names: string[];
}

type Last = Omit<Work, "observed"> & { current: string };

/** Raise it when the shape of a work changes. */
const FORMAT = 1;
/** A closed tab can be opened again, and then finds its work for this long. */
const KEPT_MS = 7 * 86_400_000;
const WORK_PARTS = ["written", "first", "start", "state"] as const;
const OBSERVED_PARTS = Object.keys(NOTHING_OBSERVED) as (keyof Work["observed"])[];

const database = createStore("ionoray", "work");

/** Each part has its own record, so that a slider does not write the files again. */
function partsOf({ byName, grids }: Kept): Map<string, unknown> {
  const parts = [...byName].flatMap(([name, work]) => [
    ...WORK_PARTS.map((part): [string, unknown] => [`${name}/${part}`, work[part]]),
    ...OBSERVED_PARTS.map((part): [string, unknown] => [`${name}/${part}`, work.observed[part]]),
  ]);
  return new Map([...parts, ["grids", grids]]);
}

async function forgetOld(): Promise<void> {
  const all = await keys<string>(database);
  const tabs = all.filter((key) => !key.includes("/"));
  const indices = await getMany<Index>(tabs, database);
  const old = tabs.filter((_, i) => Date.now() - indices[i]!.savedMs > KEPT_MS);
  await delMany(
    all.filter((key) => old.includes(key.split("/")[0])),
    database,
  );
}

export class Keeper {
  private tab = crypto.getRandomValues(new Uint32Array(2)).join("-");
  private written = new Map<string, unknown>();

  /** This tab's work from before the page was loaded, if there is any. */
  async load(): Promise<Kept | undefined> {
    const earlier = sessionStorage.getItem("ionoray-tab");
    // A duplicated tab is given the same session. It reads the same work, and writes its own.
    if (earlier && sessionStorage.getItem("ionoray-open") !== "true") this.tab = earlier;
    sessionStorage.setItem("ionoray-tab", this.tab);
    const note = (isOpen: boolean): void => sessionStorage.setItem("ionoray-open", String(isOpen));
    note(true);
    addEventListener("pageshow", () => note(true));
    addEventListener("pagehide", () => note(false));

    const last = JSON.parse(sessionStorage.getItem("ionoray-last") ?? "null") as Last | null;
    sessionStorage.removeItem("ionoray-last");

    await forgetOld();
    const index = earlier ? await get<Index>(earlier, database) : undefined;
    if (index?.format !== FORMAT) return undefined;
    async function read<Whole>(name: string, parts: readonly string[]): Promise<Whole> {
      const values = await getMany<unknown>(
        parts.map((part) => `${earlier}/${name}${part}`),
        database,
      );
      return Object.fromEntries(parts.map((part, i) => [part, values[i]])) as Whole;
    }
    const byName = new Map<string, Work>();
    for (const name of index.names)
      byName.set(name, { ...(await read(`${name}/`, WORK_PARTS)), observed: await read(`${name}/`, OBSERVED_PARTS) });
    const kept = { ...(await read<Pick<Kept, "grids">>("", ["grids"])), current: index.current, byName };
    if (this.tab === earlier) this.written = partsOf(kept);
    if (!last) return kept;
    const { current, ...states } = last;
    const observed = byName.get(current)?.observed ?? NOTHING_OBSERVED;
    return { ...kept, current, byName: new Map(byName).set(current, { ...states, observed }) };
  }

  /** The database may not finish what a closing page asks of it, so the scene on show goes where it is stored at once. */
  leave({ current, byName }: Works): void {
    const { observed: _observed, ...states } = byName.get(current)!;
    sessionStorage.setItem("ionoray-last", JSON.stringify({ current, ...states } satisfies Last));
  }

  async save(kept: Kept): Promise<void> {
    const [before, parts] = [this.written, partsOf(kept)];
    const index: Index = { format: FORMAT, savedMs: Date.now(), current: kept.current, names: [...kept.byName.keys()] };
    const changed = [...new Set([...before.keys(), ...parts.keys()])]
      .filter((key) => parts.get(key) !== before.get(key))
      .map((key): [string, unknown] => [`${this.tab}/${key}`, parts.get(key)]);
    this.written = parts;
    try {
      await database("readwrite", (records) => {
        for (const [key, value] of [...changed, [this.tab, index] as const]) records.put(value, key);
        // Left to itself it would wait for this page's answer, which a page that is closing never gives.
        records.transaction.commit();
        return promisifyRequest(records.transaction);
      });
    } catch (error) {
      this.written = new Map();
      throw error;
    }
  }
}
