import { extname } from "node:path";
import { InputError } from "../../base/errors.js";
import { csvHeader, csvRows } from "../../tables/csv.js";
import type { Layout } from "../../tables/result-tables.js";
import { alternatives } from "../../text/words.js";

export type Format = "csv" | "json" | "svg" | "png" | "wav" | "gif" | "txt" | "yaml";

export const FIGURE_FORMATS: readonly Format[] = ["svg", "png"];
export const ALL_FORMATS: readonly Format[] = ["csv", "json", ...FIGURE_FORMATS];

/** Somewhere that a result goes. `write` resolves once the data is taken, which holds back a faster producer. */
export interface Output {
  format: Format;
  write(data: string | Uint8Array): Promise<void>;
}

/** A result in the making. `header` is read once the batches have ended, when its warnings are complete. */
export interface RowSource<Row> {
  header: object;
  batches: AsyncIterable<Row[]> | Iterable<Row[]>;
}

export function formatOf(file: string, allowed: readonly Format[]): Format {
  const format = allowed.find((name) => extname(file).toLowerCase().replace(".yml", ".yaml") === `.${name}`);
  if (!format)
    throw new InputError(`the name must end in ${alternatives(allowed.map((name) => `.${name}`))}`, { file });
  return format;
}

export function wantsFigure(outputs: readonly Output[]): boolean {
  return outputs.some(({ format }) => FIGURE_FORMATS.includes(format));
}

/** Streams rows to the CSV and JSON outputs, holding one batch at a time. */
export async function writeRows<Row>(
  outputs: readonly Output[],
  { key, columns }: Layout<Row>,
  source: RowSource<Row>,
  onBatch?: (rows: Row[]) => void,
): Promise<void> {
  async function send(format: Format, makeText: () => string): Promise<void> {
    const takers = outputs.filter((output) => output.format === format);
    const text = takers.length > 0 ? makeText() : "";
    await Promise.all(takers.map((output) => output.write(text)));
  }

  // Nothing is written before the first batch, so that a run which fails at once leaves a pipe empty.
  let isFirst = true;
  const opening = `{\n  ${JSON.stringify(key)}: [`;
  for await (const rows of source.batches) {
    if (rows.length === 0) continue;
    onBatch?.(rows);
    await send("csv", () => (isFirst ? csvHeader(columns) : "") + csvRows(columns, rows));
    await send("json", () => (isFirst ? opening : ",") + rows.map((row) => `\n    ${JSON.stringify(row)}`).join(","));
    isFirst = false;
  }
  if (isFirst) await send("csv", () => csvHeader(columns));
  // Timings are left out, so that the same scene always gives the same file.
  const rest = { ...source.header, [key]: undefined, stats: undefined };
  await send("json", () => `${isFirst ? opening : ""}\n  ],${JSON.stringify(rest, null, 2).slice(1)}\n`);
}

export const wantsAnimation = (outputs: readonly Output[]): boolean => outputs.some(({ format }) => format === "gif");

/** Writes figures to the GIF outputs, as the frames of an animation. They are drawn only if there are any. */
export async function writeAnimation(outputs: readonly Output[], draw: () => Promise<Iterable<string>>): Promise<void> {
  if (!wantsAnimation(outputs)) return;
  const gif = await (await import("./gif.js")).svgsToGif(await draw());
  for (const output of outputs) if (output.format === "gif") await output.write(gif);
}

/** Writes a figure to the SVG and PNG outputs. It is drawn only if there are any. */
export async function writeFigure(outputs: readonly Output[], draw: () => string | Promise<string>): Promise<void> {
  if (!wantsFigure(outputs)) return;
  const svg = await draw();
  for (const output of outputs) {
    if (output.format === "svg") await output.write(svg);
    if (output.format === "png") await output.write(await (await import("./png.js")).svgToPng(svg));
  }
}
