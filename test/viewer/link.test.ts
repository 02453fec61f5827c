import fc from "fast-check";
import { deflateSync, strToU8 } from "fflate";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { withValues } from "../../src/scene/paths.js";
import { Course } from "../../viz/state/course.js";
import { History } from "../../viz/state/history.js";
import { decodeLink, encodeLink } from "../../viz/state/link.js";
import { movedStation } from "../../viz/state/stations.js";
import { Store } from "../../viz/state/store.js";
import { instantAfter, opening, settled } from "../../viz/state/view.js";

/** Made by the first release. It must open in every later one. */
const VERSION_1 =
  "v1=XVLLbtswEPyVgIeeaJVy_BSCHIoeAhRFCySHoEYOa2klEaZElqTt2ob_q_f-WIdSizYBBEnc2d2ZneVFhJJ7FsVFHNgHbXtR5FJEHQ2C4snbLvz6eXO3vX939357f7OlcicS3iV4qqb5RC0mKn9S60IpPN-A2roOHMOjKDbqRQomH1tkH5uwmqViT33odIzsE6-h-JEbUSzW2UIKY_vhlK-z6VUKzyVrKHuVuMzW_xKnKpshEcptcC37YZbOVmxAaeiEqcD556fYYOCWXBJf4ttRD7D0OuqSzOeHM7pL4Zh2nzq0XigJf8hwOs3V9QVEtWZT_c-hG18LAFFXrwmcITgrBXXO6LivEFOZWkpxpAMb7pvYpr75Cix01t0-tuPoSwSQcKCIqYbQZIaQY69tBVdzlUpcS4EHFMKgy_P3Pfel5jDMcUHEov0tlFlRgDZEdklCDrFJfFIrvkDgs0B9Rz8erEMsrd8axpLKYW4UoBZLLNMSe-s7Mmneg-bjSDMSnwbaeTb9ewGgdDrohvm6h86aTGDslE6gEfXoPXWgwjFoGCRFy7pp42MyHVKyOTKssf7DCSmVdQ7CkBVaC-4NZJXJI0TGtWAOo_sdRINWlzvGpsRzDvxskxlv1W5mcoGaxtu9-0rjPjYzpeRKqbRsZ8Nwn_DFFbH9gOfAJ2u8bpEEs8g3HAdESSXzOSqv198";

const linkOf = (text: string) => `v1=${Buffer.from(deflateSync(strToU8(text))).toString("base64url")}`;

describe("links", () => {
  test("one of version 1 opens as it was shared", () => {
    const { scene, view } = decodeLink(VERSION_1);
    expect(scene).toMatchObject({
      title: "Tromsø <b>&</b> back",
      time: "2021-06-01T09:00:00Z",
      receiver: { latDeg: 67.9, lonDeg: 20.4 },
      ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 6, peakKm: 260, scaleKm: 50 }] },
      tids: [{ amplitude: 0.07, wavelengthKm: 180, azimuthDeg: 170, elevationDeg: -40, periodS: 1080 }],
    });
    expect(view).toEqual({
      ...{ frequencyMHz: 5.2, offsetS: 240, playing: false, rays: "fan", camera: "side", heightScale: 1.5 },
      ...{ colorBy: "doppler", show: ["section", "field"], link: 0, picked: "X1" },
      zoom: { frequencyMHz: [4, 6], groupPathKm: [400, 800] },
      pose: { positionKm: [100, -900, 300], targetKm: [0, 0, 150] },
    });
  });

  test("any state comes back from its link", () => {
    const first = decodeLink(VERSION_1);
    const number = (min, max) => fc.double({ min, max, noNaN: true }).map((value) => value + 0);
    const changes = fc.record({
      title: fc.string({ unit: "grapheme", maxLength: 30 }).map((text) => `A${text}`),
      "tids[0].amplitude": number(0, 1),
      "receiver.latDeg": number(-90, 90),
    });
    const looks = fc.record({ frequencyMHz: number(1, 9), offsetS: number(-1e6, 1e6), playing: fc.boolean() });
    const property = fc.property(changes, looks, (values, look) => {
      const state = settled({ scene: withValues(first.scene, values), view: { ...first.view, ...look } });
      const link = encodeLink(state);
      expect(link).toMatch(/^v1=[\w-]+$/);
      expect(decodeLink(link)).toEqual(state);
    });
    fc.assert(property, { seed: 6, numRuns: 40 });
  });

  test.each([
    [VERSION_1.slice(0, 200), /damaged or cut short/],
    ["v1=", /damaged or cut short/],
    ["section-2", /not one that this viewer made/],
    [VERSION_1.replace("v1", "v2"), /newer ionoray/],
    [linkOf('{"scene": {"time": "2020-01-01"}, "view": {}}'), /transmitter/],
    [linkOf('{"scene": {}, "view": {"heightScale": 99}}'), /view.heightScale: must be a number from 1 to 10/],
    [linkOf(`"${"a".repeat(5_000_000)}"`), /damaged/],
  ])("a bad one is refused with its cause (%#)", (link, message) => {
    expect(() => decodeLink(link)).toThrow(InputError);
    expect(() => decodeLink(link)).toThrow(message);
  });
});

describe("the state", () => {
  const { scene } = decodeLink(VERSION_1);

  test("keeps the keys that have no controls, and what was there when a value is refused", () => {
    const rich = withValues(scene, {
      "tids[0].envelope": { peakKm: 250, widthKm: 80 },
      disturbances: [{ kind: "storm", change: -0.2, baseKm: 180 }],
      toleranceKm: 0.02,
    });
    const store = new Store(opening(rich));
    store.edit({ "tids[0].amplitude": 0.2 });
    store.edit({ "tids[0].amplitude": 7 });
    expect(store.message.value.text).toMatch(/density negative/);
    store.edit({ "frequenciesMHz.step": 0.0001 });
    expect(store.message.value.text).toMatch(/at most 3000/);
    expect(store.scene.value).toEqual({ ...rich, tids: [{ ...rich.tids[0], amplitude: 0.2 }] });
  });

  test("a moved station loses its name, and a title that named it follows", () => {
    const named = withValues(scene, {
      title: "Storm over Kiruna",
      "receiver.name": "Kiruna",
      "transmitter.name": "Tromsø",
    });
    const moved = (from) => withValues(from, movedStation(opening(from), "receiver", { latDeg: 60, lonDeg: -5 }));
    expect(moved(named)).toMatchObject({ title: "Tromsø to 60° N, 5° W", transmitter: { name: "Tromsø" } });
    expect(moved(named).receiver).toEqual({ latDeg: 60, lonDeg: -5 });
    expect(moved({ ...named, title: "A storm" }).title).toBe("A storm");
  });

  test("a scene of one's own waits in the menu with its edits, and Reset undoes them", () => {
    const store = new Store(opening(scene));
    const course = new Course(store, new Map([["lesson", scene]]), (state) => state);
    course.open(opening({ ...scene, title: "Mine" }));
    const own = course.current.value;
    store.edit({ maxHops: 3 });
    course.choose("lesson");
    expect(store.scene.value).toEqual(scene);
    course.choose(own);
    expect(store.scene.value).toMatchObject({ title: "Mine", maxHops: 3 });
    course.reset();
    expect(store.scene.value).toMatchObject({ title: "Mine", maxHops: 1 });
  });

  test("an own lesson's link holds its edits and none of its steps, whenever it is shared", () => {
    const steps = [
      { text: "a", view: { frequencyMHz: 4 } },
      { text: "b", set: { "tids[0].amplitude": 0.2 }, view: { camera: "top" } },
      { text: "c", set: { field: { model: "none" }, receiver: { latDeg: 66, lonDeg: 21 } } },
    ];
    const lesson = withValues(scene, { lesson: { caption: "At 6 MHz. See it.", steps, view: { aimDeg: 40 } } });
    const courseOf = () => {
      const store = new Store(opening(scene));
      return { store, course: new Course(store, new Map([["other", scene]]), (state) => state) };
    };
    const acts = fc.array(fc.integer({ min: 0, max: 2 }), { maxLength: 3 });
    const property = fc.property(acts, acts, (before, after) => {
      const [teacher, student] = [courseOf(), courseOf()];
      teacher.course.open(opening(lesson));
      for (const index of before) teacher.course.takeStep(index);
      teacher.store.edit({ "ionosphere.layers[0].criticalMHz": 7.5 });
      teacher.store.look({ aimDeg: undefined });
      for (const index of after) teacher.course.takeStep(index);
      student.course.resume(decodeLink(encodeLink(teacher.course.shared())));
      expect(student.store.state.value).toEqual(teacher.store.state.value);
      expect(student.course.caption.value).toBe("See it.");
      student.course.reset();
      expect(student.store.state.value).toEqual({
        scene: withValues(lesson, { "ionosphere.layers[0].criticalMHz": 7.5 }),
        view: { ...opening(lesson).view, aimDeg: undefined },
      });
    });
    fc.assert(property, { seed: 2, numRuns: 15 });
  });

  test("after a reload a served file that has changed is shown anew, and the edits of the old one stay in the menu", () => {
    const serving = (served) => new Course(new Store(opening(served)), new Map([["served", served]]), (state) => state);
    const before = serving(scene);
    before.update("served", () => ({ state: opening({ ...scene, maxHops: 3 }) }));
    const after = serving({ ...scene, maxHops: 2 });
    after.takeUp(before.works.value);
    expect([...after.works.value.byName.values()].map(({ state }) => state.scene.maxHops)).toEqual([2, 3]);
    expect(after.work.value.state.scene.maxHops).toBe(3);
  });

  test("a drag is undone at once, and looking round is nothing to undo", () => {
    const store = new Store(opening(scene));
    const history = new History(new Course(store, new Map([["lesson", scene]]), (state) => state));
    for (const amplitudes of [[0.1, 0.11, 0.12], [0.2]]) {
      history.mark();
      for (const amplitude of amplitudes) store.edit({ "tids[0].amplitude": amplitude });
    }
    history.mark();
    store.look({ camera: "top" });
    const after = (act: "undo" | "redo") => (history[act](), store.scene.value.tids[0].amplitude);
    expect([after("undo"), after("undo"), after("undo"), after("redo")]).toEqual([0.12, 0.07, 0.07, 0.12]);
  });

  test("play visits the same instants on every round of the wave, so that they are traced once", () => {
    const instantsS = [5];
    while (instantsS.length <= 181) instantsS.push(instantAfter(scene, instantsS.at(-1)));
    expect(instantsS.slice(1, 4)).toEqual([12, 24, 36]);
    expect(instantsS.slice(91, 181)).toEqual(instantsS.slice(1, 91));
  });
});
