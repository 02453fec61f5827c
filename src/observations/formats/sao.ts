import { pairedGroups, saoRecords } from "../../formats/sao.js";
import type { Mode } from "../../scene/types.js";
import { placeOf } from "../station.js";
import type { ReadFrame, Reader, Reading } from "../types.js";
import { completeRecords } from "./broken-off.js";

/** Each scaled trace, with its groups of virtual heights and of frequencies. */
const TRACES: [label: string, mode: Mode, heights: number, frequencies: number][] = [
  ["1E", "O", 17, 21],
  ["1Es", "O", 43, 46],
  ["1F1", "O", 12, 16],
  ["1F2", "O", 7, 11],
  ["1E", "X", 30, 33],
  ["1F1", "X", 26, 29],
  ["1F2", "X", 22, 25],
];

async function* ionograms({ file, bytes, noteStation, noteZone }: Reading): AsyncGenerator<ReadFrame> {
  for await (const record of saoRecords(bytes, file)) {
    const echoes = TRACES.flatMap(([label, mode, heights, frequencies]) =>
      pairedGroups(record, heights, frequencies, file)
        .filter(([, frequencyMHz]) => frequencyMHz > 0)
        .map(([heightKm, frequencyMHz]) => ({ frequencyMHz, groupPathKm: 2 * heightKm, mode, label })),
    );
    const [, , latDeg, lonDeg] = record.group(1);
    const name = /\bNAME ([^,]+)/.exec(record.description)?.[1].trim();
    const code = /\b[A-Z]{2}[\dA-Z]\d[\dA-Z_]\b/.exec(record.description)?.[0];
    noteStation({ name, code, place: placeOf(latDeg, lonDeg), isVertical: true });
    noteZone(0);
    yield { time: record.time, echoes };
  }
}

export const readSao: Reader = (reading) => completeRecords(ionograms(reading), reading);
