import { distance } from "fastest-levenshtein";

/** A user's text for a message: in quotes, short, and with no control characters. */
export function quote(text: string, limit = 60): string {
  return JSON.stringify(text.length > limit ? `${text.slice(0, limit)}…` : text);
}

/** Such as "a, b or c". */
export function alternatives(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words[words.length - 1]}`;
}

/** Such as "1 ray" or "12,000 rays". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? one : many}`;
}

/** The choice that was most likely meant. A shared beginning counts, since people drop units: `lat` for `latDeg`. */
export function nearest(word: string, choices: readonly string[]): string {
  const typed = word.slice(0, 100).toLowerCase();
  const costs = choices.map((choice) => {
    const valid = choice.toLowerCase();
    const edits = distance(typed, valid) / Math.max(typed.length, valid.length);
    return typed.slice(0, 3) === valid.slice(0, 3) ? edits / 2 : edits;
  });
  return choices[costs.indexOf(Math.min(...costs))];
}
