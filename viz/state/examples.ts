/// <reference types="vite/client" />
// The scenes that ship with the page.
import backgroundUrl from "../../scenes/backgrounds/vasilsursk.csv?url";
import crescent from "../../scenes/crescent.yaml?raw";
import bearing from "../../scenes/lessons/bearing-and-doppler.yaml?raw";
import birth from "../../scenes/lessons/birth-of-a-crescent.yaml?raw";
import dayAndNight from "../../scenes/lessons/day-and-night.yaml?raw";
import sunrise from "../../scenes/lessons/doppler-at-sunrise.yaml?raw";
import nose from "../../scenes/lessons/muf-nose.yaml?raw";
import splitting from "../../scenes/lessons/o-and-x.yaml?raw";
import packet from "../../scenes/lessons/packet-passes.yaml?raw";
import refraction from "../../scenes/lessons/refraction.yaml?raw";
import skipZone from "../../scenes/lessons/skip-zone.yaml?raw";
import spitze from "../../scenes/lessons/spitze.yaml?raw";
import { type Scene, parseScene } from "../../src/index.js";
import type { Lesson } from "../../src/inner.js";

/** Links and scenes that earlier releases shared name this grid. A user's file of the same name may hold another. */
export const BUNDLED_FILES = { "examples/vasilsursk.csv": new URL(backgroundUrl, location.href).href };

const WELCOME: Lesson = {
  caption:
    "A wave in the upper atmosphere ripples the layer that turns radio waves back to the ground. Where the ripple " +
    "curves like a dish, three rays reach the receiver in place of one, and the ionogram grows a crescent.",
  tryThis: [
    "Click the ionogram to choose a frequency, or a ray to find its echo.",
    "Press Pulse, and watch the echoes come in.",
    "Take the ten lessons from the menu, or try My link.",
  ],
  controls: ["amplitude", "modes"],
  view: { frequencyMHz: 8.5, offsetS: 450, playing: true, zoom: { frequencyMHz: [5, 10.1], groupPathKm: [400, 1200] } },
};

const LESSONS = {
  refraction,
  "skip-zone": skipZone,
  "muf-nose": nose,
  "o-and-x": splitting,
  spitze,
  "birth-of-a-crescent": birth,
  "bearing-and-doppler": bearing,
  "day-and-night": dayAndNight,
  "packet-passes": packet,
  "doppler-at-sunrise": sunrise,
};

/** The crescent example, then the lessons in teaching order, by the names that `ionoray init` knows. */
export async function loadExamples(): Promise<Map<string, Scene>> {
  const overrides = { lesson: WELCOME };
  const examples = new Map([["crescent", await parseScene(crescent, { overrides })]]);
  for (const [name, text] of Object.entries(LESSONS)) examples.set(name, await parseScene(text));
  return examples;
}
