// A Digisonde's ionogram as SAO Explorer exports it: a row for each cell above the threshold, noise included.
import { group, min, pairs, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { looseCells, looseNumber, looseText } from "../../formats/loose-lines.js";
import { decodeText } from "../../text/decode.js";
import { parseTime } from "../../text/times.js";
import { counted, quote } from "../../text/words.js";
import { emptyMap, strongerOf } from "../amplitude-map.js";
import { pickFromKeptCells } from "../picking/pick.js";
import { byFrequency, skyEchoes } from "../picking/sky.js";
import { PLAUSIBLE, checkPlausible } from "../range.js";
import { outsideTime } from "../times.js";
import type { AmplitudeMap, ObservedEcho, Reader, Reading } from "../types.js";

const HEADINGS = ["freq", "range", "pol", "mpa", "amp"];
const MAX_ROWS = 2_000_000;
/** Amplitudes come in steps of 3 dB. */
const DIP_DB = 4;
/** Noise alone passes the sounder's threshold, which is 6 dB above its most probable amplitude, in many cells. */
const NOISE_DB = 9;
const [VOTING_MHZ, VOTING_KM] = [0.75, 10];

export interface DigisondeCell {
  frequencyMHz: number;
  heightKm: number;
  mode: "O" | "X";
  noiseDb: number;
  amplitudeDb: number;
  /** Of the strongest beam. */
  zenithDeg: number;
}

export function decodeDigisonde(text: string, file: string): { title: string; cells: DigisondeCell[] } {
  const lines = text.split("\n");
  if (lines.length > MAX_ROWS)
    throw new InputError(`an echo list may have at most ${counted(MAX_ROWS, "line")}`, { file });
  const at = lines.findIndex((line) => looseText(line).toLowerCase().startsWith(HEADINGS.join(" ")));
  if (at < 0) throw new InputError("the line of headings, Freq Range Pol MPA Amp, is damaged", { file });
  const headings = looseText(lines[at]).split(" ");
  const zenithAt = headings.findIndex((heading) => /^zn$/i.test(heading));
  const cells = lines.flatMap((content, i): DigisondeCell[] => {
    const [texts, place] = [i > at && !/^\s*[#%!]/.test(content) ? looseCells(content) : [], { file, line: i + 1 }];
    if (texts.length === 0) return [];
    if (/^\d{4}\.\d\d\.\d\d$/.test(texts[0]))
      throw new InputError("a second ionogram begins here: keep each in a file of its own", place);
    if (texts.length !== headings.length) {
      const counts = `${counted(texts.length, "value")} under ${counted(headings.length, "heading")}`;
      throw new InputError(i === lines.length - 1 ? "the file is cut off in this row" : counts, place);
    }
    const numbers = texts.map(looseNumber);
    const bad = numbers.slice(0, HEADINGS.length).findIndex(Number.isNaN);
    if (bad >= 0) throw new InputError(`${quote(texts[bad])} under ${headings[bad]} is not a number`, place);
    const [frequencyMHz, heightKm, polarisation, noiseDb, amplitudeDb] = numbers;
    if (Math.abs(polarisation) !== 90) throw new InputError("Pol must be 90 for O or -90 for X", place);
    // The gates may begin at the ground.
    checkPlausible(
      { frequencyMHz, groupPathKm: heightKm < 0 ? heightKm : Math.max(2 * heightKm, PLAUSIBLE.groupPathKm[0]) },
      place,
    );
    const mode = polarisation > 0 ? "O" : "X";
    return [{ frequencyMHz, heightKm, mode, noiseDb, amplitudeDb, zenithDeg: numbers[zenithAt] ?? 0 }];
  });
  return { title: lines.slice(0, at).map(looseText).join("\n"), cells };
}

/** The values that occur, and the smallest step between them. */
function axisOf(values: number[]): { nodes: number[]; step: number } {
  const nodes = [...new Set(values)].sort((a, b) => a - b);
  return { nodes, step: min(pairs(nodes, (a, b) => b - a)) ?? 1 };
}

/** Signal above noise, for each mode. A frequency at which nothing was kept is an empty column. */
function mapsOf(cells: DigisondeCell[], file: string): Record<"O" | "X", AmplitudeMap> {
  const { nodes, step } = axisOf(cells.map((cell) => cell.frequencyMHz));
  const filled = nodes.flatMap((node, i) => {
    const gap = (nodes[i + 1] ?? node) - node;
    const steps = Math.round(gap / step);
    const isEven = steps > 1 && Math.abs(gap / step - steps) < 0.01;
    return range(isEven ? Math.min(steps, 8) : 1).map((k) => node + k * step);
  });
  const columnAt = new Map(filled.map((frequencyMHz, column) => [frequencyMHz, column]));
  const { nodes: heightsKm, step: stepKm } = axisOf(cells.map((cell) => cell.heightKm));
  const rowAt = (heightKm: number): number => Math.round((heightKm - heightsKm[0]) / stepKm);
  const [O, X] = (["O", "X"] as const).map((mode) => {
    const map = emptyMap(filled.length, rowAt(heightsKm[heightsKm.length - 1]) + 1, (i) => filled[i], { file });
    for (const cell of cells) {
      const at = (columnAt.get(cell.frequencyMHz) ?? 0) * map.rows + rowAt(cell.heightKm);
      const snrDb = cell.amplitudeDb - cell.noiseDb;
      if (cell.mode === mode && !(map.values[at] > snrDb)) map.values[at] = snrDb;
    }
    return { ...map, firstPathKm: 2 * heightsKm[0], stepKm: 2 * stepKm };
  });
  return { O, X };
}

/**
 * A Digisonde also hears its neighbours, whose traces come in through its slanted beams. The beam of one cell is noisy,
 * so the clear cells around a pick vote. Where the whole ionosphere is tilted, most picks are such, and all are kept.
 */
function fromOverhead(echoes: ObservedEcho[], clear: DigisondeCell[], { warn }: Reading): ObservedEcho[] {
  const bandOf = (heightKm: number): number => Math.round(heightKm / VOTING_KM);
  const boxes = group(clear, (cell) => `${bandOf(cell.heightKm)} ${Math.round(cell.frequencyMHz)}`);
  const isSlanted = ({ frequencyMHz, groupPathKm }: ObservedEcho): boolean => {
    const voters = [-1, 0, 1]
      .flatMap((up) =>
        [-1, 0, 1].map((across) => `${bandOf(groupPathKm / 2) + up} ${Math.round(frequencyMHz) + across}`),
      )
      .flatMap((box) => boxes.get(box) ?? [])
      .filter((cell) => Math.abs(cell.frequencyMHz - frequencyMHz) < VOTING_MHZ);
    return voters.filter((cell) => cell.zenithDeg > 0).length > voters.length / 2;
  };
  const overhead = clear.some((cell) => cell.zenithDeg > 0) ? echoes.filter((echo) => !isSlanted(echo)) : echoes;
  if (overhead.length === echoes.length) return echoes;
  const isTilted = overhead.length < echoes.length / 2;
  warn(
    isTilted
      ? "most echoes came from off the vertical, and all were kept: look at the picks"
      : "traces from off the vertical, perhaps another station's, were left out, but parts may remain: look at the picks",
  );
  return isTilted ? echoes : overhead;
}

export const readDigisonde: Reader = async (reading) => {
  const { file, bytes, options } = reading;
  const { title, cells } = decodeDigisonde(await decodeText(bytes, file), file);
  const entry = (key: string): string | undefined => new RegExp(`^${key}: ?(.+)`, "im").exec(title)?.[1];
  reading.noteStation({ name: entry("Station name"), code: entry("URSI code"), isVertical: true });
  const stamp = /^(\d{4}\.\d\d\.\d\d) \(\d+\) (\d\d:\d\d:\d\d)(?:[. ](\d{3}))?/m.exec(title);
  if (stamp) reading.noteZone(0);
  const time = stamp ? parseTime(`${stamp[1]} ${stamp[2]}.${stamp[3] ?? 0}`, { file }) : outsideTime(reading);
  if (cells.length === 0) return [{ time, echoes: [] }];

  const maps = mapsOf(cells, file);
  const leastDb = NOISE_DB / (options.sensitivity ?? 1);
  const echoes = (["O", "X"] as const).flatMap((mode) => {
    const modeMap = { ...maps[mode], values: maps[mode].values.map((snrDb) => (snrDb >= leastDb ? snrDb : NaN)) };
    return pickFromKeptCells(modeMap, DIP_DB, options.sensitivity, { isSnr: true }).map((echo) => ({ ...echo, mode }));
  });
  const clear = cells.filter((cell) => cell.amplitudeDb - cell.noiseDb >= leastDb);
  const kept = fromOverhead(byFrequency(echoes), clear, reading);
  return [{ time, echoes: skyEchoes(kept, reading, true), map: strongerOf(maps.O, maps.X) }];
};
