import { Resvg } from "@resvg/resvg-js";
import { expect } from "vitest";

export const textsOf = (svg: string) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map((match) => match[1]);

export const panelsOf = (svg: string) => svg.split('<g class="panel">').slice(1);

/** The attributes of each element of that name. */
export const elementsOf = (svg: string, name: string) =>
  [...svg.matchAll(new RegExp(`<${name} ([^>]*)>`, "g"))].map((tag) =>
    Object.fromEntries([...tag[1].matchAll(/([\w:-]+)="([^"]*)"/g)].map((pair) => [pair[1], pair[2]])),
  );

/** A strict XML parser accepts it, and no number in it is broken. */
export function expectSound(svg: string) {
  expect(new Resvg(svg, { font: { loadSystemFonts: false }, logLevel: "off" }).width).toBeGreaterThan(0);
  expect(svg.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|Infinity|undefined/);
}

/** Reads a height off an upright axis as a reader would: between its first and last numbers. */
export function readAxis(panel: string, anchor: "start" | "end", y: number) {
  const numbers = [...panel.matchAll(new RegExp(`y="([\\d.]+)"[^>]*text-anchor="${anchor}">([\\d.]+)<`, "g"))];
  // A number's baseline lies 4 px under its tick.
  const [first, last] = [numbers[0], numbers.at(-1)!].map((match) => ({ y: +match[1] - 4, value: +match[2] }));
  return first.value + ((y - first.y) / (last.y - first.y)) * (last.value - first.value);
}
