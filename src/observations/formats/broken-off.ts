import { InputError } from "../../base/errors.js";
import { counted } from "../../text/words.js";
import type { Reading } from "../types.js";

/** A file of many ionograms that breaks off still gives those before the break, with a warning. */
export async function completeRecords<Item>(
  records: Iterable<Item> | AsyncIterable<Item>,
  { warn }: Reading,
): Promise<Item[]> {
  const complete: Item[] = [];
  try {
    for await (const record of records) complete.push(record);
  } catch (error) {
    if (!(error instanceof InputError) || complete.length === 0) throw error;
    const { message } = new InputError(error.reason, { ...error.place, file: undefined });
    warn(`${message}; kept the ${counted(complete.length, "ionogram")} before it`);
  }
  return complete;
}
