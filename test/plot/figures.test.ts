import { describe, expect, test } from "vitest";
import { ionogramFigure } from "../../src/plot/figures/ionogram.js";
import { profileFigure } from "../../src/plot/figures/profile.js";
import { sectionFigure } from "../../src/plot/figures/section.js";
import { MODE_STYLES } from "../../src/plot/kit/colors.js";
import { echoColoring } from "../../src/plot/parts/echo-coloring.js";
import type { Scene } from "../../src/scene/types.js";
import type { Echo } from "../../src/sounding/results.js";
import { madeUpProfile, madeUpRays, madeUpSection, referenceIonogram, steps } from "./fixtures.js";
import { elementsOf, expectSound, panelsOf, readAxis, textsOf } from "./svg-reading.js";

describe("ionogram", () => {
  const crescent = referenceIonogram("crescent");
  const made = (echoes: Partial<Echo>[], scene: Partial<Scene> = {}) => ({
    ...crescent,
    scene: { ...crescent.scene, offsetsS: [0], ...scene },
    echoes: echoes.map((echo) => ({ ...crescent.echoes[0], ...echo })),
  });
  const pathsKm = (...values: number[]) => values.map((groupPathKm) => ({ groupPathKm }));
  const { transmitter, receiver } = crescent.scene as Required<Scene>;

  test("every echo is drawn in its instant's panel, in its mode's colour", () => {
    const panels = panelsOf(ionogramFigure(crescent));
    expect(panels).toHaveLength(3);
    for (const [i, offsetS] of [0, 300, 600].entries()) {
      expect(textsOf(panels[i])).toContain(`t = ${offsetS} s`);
      const marks = [...elementsOf(panels[i], "circle"), ...elementsOf(panels[i], "polygon")];
      for (const mode of ["O", "X"] as const) {
        const drawn = marks.filter(({ fill, stroke }) => [fill, stroke].includes(MODE_STYLES[mode].color));
        expect(drawn).toHaveLength(crescent.echoes.filter((e) => e.offsetS === offsetS && e.mode === mode).length);
      }
    }
  });

  test("an echo reads right on the path axis and on the delay axis", () => {
    const [panel] = panelsOf(ionogramFigure(made(pathsKm(599.585, 400, 900))));
    const y = Number(elementsOf(panel, "circle")[0].cy);
    expect(readAxis(panel, "end", y)).toBeCloseTo(599.585, 1);
    expect(readAxis(panel, "start", y)).toBeCloseTo(2, 3);
  });

  test("a trace is joined in listed order, through its fold", () => {
    const [panel] = panelsOf(ionogramFigure(made([5, 7, 6].map((frequencyMHz) => ({ frequencyMHz })))));
    const corners = elementsOf(panel, "circle").map(({ cx, cy }) => `${cx} ${cy}`);
    expect(panel).toContain(`d="M${corners.join("L")}"`);
  });

  test("weak echoes are fainter", () => {
    const [panel] = panelsOf(ionogramFigure(made([0, -15, -60].map((focusingDb) => ({ focusingDb })))));
    const [strong, middle, weak] = elementsOf(panel, "circle").map((mark) => Number(mark["fill-opacity"] ?? 1));
    expect(strong > middle && middle > weak && weak > 0.2).toBe(true);
  });

  test("a cusp echo is flagged without stretching the axis, but a rare second hop is shown", () => {
    const trace = pathsKm(...steps(60, 400, 5));
    const cusp = ionogramFigure(made([...trace, { groupPathKm: 9000 }]));
    expect(textsOf(cusp)).toContain("echo above the axis");
    expect(readAxis(panelsOf(cusp)[0], "end", 26)).toBeLessThan(800);
    const secondHop = ionogramFigure(made([...trace, { groupPathKm: 1500, label: "2F2" }]));
    expect(textsOf(secondHop)).not.toContain("echo above the axis");
  });

  test("links of very different length get their own path axes", () => {
    const links = ["near", "far"].map((name) => ({ name, transmitter, receiver }));
    const echoes = [400, 600, 3000, 3200].map((km) => ({ groupPathKm: km, link: km < 1000 ? "near" : "far" }));
    const [near, far] = panelsOf(ionogramFigure(made(echoes, { links }))).map(textsOf);
    expect(near).toEqual(expect.arrayContaining(["near", "500"]));
    expect(far).toEqual(expect.arrayContaining(["far", "3100"]));
  });

  test("a long series is thinned with a note, and empty panels say so", () => {
    const texts = textsOf(ionogramFigure(made([], { offsetsS: { from: 0, to: 119, step: 1 } })));
    expect(texts.filter((text) => text === "No echo")).toHaveLength(60);
    expect(texts).toContain("Showing 60 of 120 instants, evenly chosen.");
  });

  test.each(["mode", "doppler", "azimuth", "power"] as const)("by %s, with many, one or no echoes", (colorBy) => {
    for (const result of [crescent, made([{ focusingDb: -Infinity }]), made([], { frequenciesMHz: [5] })]) {
      const svg = ionogramFigure(result, { colorBy });
      expectSound(svg);
      expect(svg.includes("color-bar")).toBe(colorBy !== "mode");
    }
  });

  test("azimuths either side of north share a narrow scale", () => {
    const result = made([358, 359, 1, 2].map((arrivalAzimuthDeg) => ({ arrivalAzimuthDeg })));
    const bar = ionogramFigure(result, { colorBy: "azimuth" }).split("color-bar")[1];
    expect(textsOf(bar)).toEqual(expect.arrayContaining(["359", "0", "1"]));
  });

  test("with several links, azimuth counts from each link's own bearing", () => {
    const receiver = { latDeg: 0, lonDeg: 0 };
    const links = [
      { name: "north", transmitter: { latDeg: 5, lonDeg: 0 }, receiver },
      { name: "east", transmitter: { latDeg: 0, lonDeg: 5 }, receiver },
    ];
    const echoes = [
      { link: "north", arrivalAzimuthDeg: 358 },
      { link: "east", arrivalAzimuthDeg: 92 },
    ];
    const result = made(echoes, { links });
    expect(result.echoes.map(echoColoring(result.echoes, "azimuth", result.scene).valueOf)).toEqual([-2, 2]);
  });

  test("titles and names stay text", () => {
    const name = "<script>&\x07";
    const svg = ionogramFigure(made([], { title: name, transmitter: { ...transmitter, name } }));
    expectSound(svg);
    expect(svg).not.toContain("<script");
  });
});

describe("section", () => {
  test("a wave gets a panel of its own, scaled to its density amplitude", () => {
    const svg = sectionFigure(madeUpSection(0.04, madeUpRays(10)));
    expectSound(svg);
    expect(panelsOf(svg)).toHaveLength(2);
    const numbers = textsOf(svg.split("color-bar")[2]).filter((text) => /^−?\d+$/.test(text));
    expect([numbers[0], numbers.at(-1)]).toEqual(["−4", "4"]);
    expect(elementsOf(panelsOf(svg)[0], "path").filter((path) => path.stroke === MODE_STYLES.X.color)).toHaveLength(5);
    expect(textsOf(svg)).toContain("Васильсурск");
  });

  test("it draws when all rays escape, when there are none, and in a vacuum", () => {
    const escaped = madeUpRays(20).filter((ray) => ray.fate === "escaped");
    const svg = sectionFigure(madeUpSection(0, escaped));
    expectSound(svg);
    expect(panelsOf(svg)).toHaveLength(1);
    expect(textsOf(svg)).toContain("O mode, escaped");
    const vacuum = madeUpSection(0, []);
    vacuum.plasmaMHz.fill(0);
    vacuum.quietPlasmaMHz.fill(0);
    expectSound(sectionFigure(vacuum));
  });

  test("thinning a dense fan keeps both modes", () => {
    const texts = textsOf(sectionFigure(madeUpSection(0, madeUpRays(800))));
    expect(texts).toEqual(expect.arrayContaining(["O mode", "X mode", "Showing 400 of 800 rays, evenly chosen."]));
  });
});

describe("profile", () => {
  test("it names the place and the peak, and shows the field only when there is one", () => {
    const svg = profileFigure(madeUpProfile(steps(100, 60, 5)));
    expect(textsOf(svg)).toContain("foF2 8.00 MHz, hmF2 280 km");
    expect(svg).toContain("33.5° S, 70° W");
    expect(panelsOf(svg)).toHaveLength(2);
    expect(panelsOf(profileFigure(madeUpProfile([200, 300], 0)))).toHaveLength(1);
  });

  test("the order of the heights does not matter, and one height or none is enough", () => {
    expect(profileFigure(madeUpProfile([300, 100, 200]))).toBe(profileFigure(madeUpProfile([100, 200, 300])));
    for (const heightsKm of [[280], []]) expectSound(profileFigure(madeUpProfile(heightsKm)));
  });
});
