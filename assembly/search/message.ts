// A call's question and its answer: two lists of f64, which each side reads in the order that the other wrote.
// A list within one is its count and then its items. src/homing/call.ts is the other side.

import { Vector } from "./vector";

let cursor: usize = 0;
let answer: f64[] | null = null;

/** Frees all that the last call made, and returns room for a question of so many numbers. */
export function askSearch(count: i32): usize {
  heap.reset();
  answer = new Array<f64>();
  cursor = heap.alloc(8 * count);
  return cursor;
}

export function answerAddress(): usize {
  return answer!.dataStart;
}

export function answerCount(): i32 {
  return answer!.length;
}

export function take(): f64 {
  cursor += 8;
  return load<f64>(cursor - 8);
}

export function takeWhole(): i32 {
  return <i32>take();
}

export function takeFlag(): bool {
  return take() != 0;
}

export function takeVector(): Vector {
  return new Vector(take(), take(), take());
}

/** Passes over so many numbers, and returns their address. */
export function takeRow(count: usize): usize {
  cursor += 8 * count;
  return cursor - 8 * count;
}

export function takeNumbers(): f64[] {
  const numbers = new Array<f64>(takeWhole());
  for (let i = 0; i < numbers.length; i++) numbers[i] = take();
  return numbers;
}

export function give(value: f64): void {
  answer!.push(value);
}

export function giveFlag(flag: bool): void {
  give(flag ? 1 : 0);
}

export function giveVector(vector: Vector): void {
  give(vector.x);
  give(vector.y);
  give(vector.z);
}

export function giveNumbers(numbers: f64[]): void {
  give(numbers.length);
  for (let i = 0; i < numbers.length; i++) give(numbers[i]);
}
