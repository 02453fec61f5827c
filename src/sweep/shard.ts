import { InputError } from "../base/errors.js";

/** One of `count` shares of a sweep. Schedulers count from 0 or from 1, so shard 0 is the same as shard `count`. */
export interface Shard {
  index: number;
  count: number;
}

/** From 1. Parts are dealt out in turn, so that each shard gets its share of the costly ones. */
export function shardOf(part: number, count: number): number {
  return (part % count) + 1;
}

export function partsOf(partCount: number, { index, count }: Shard = { index: 1, count: 1 }): number[] {
  if (![index, count].every(Number.isInteger) || count < 1 || index < 0 || index > count)
    throw new InputError(`there is no shard ${index} of ${count}`);
  const parts: number[] = [];
  for (let part = (index || count) - 1; part < partCount; part += count) parts.push(part);
  return parts;
}
