import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { listTowns } from "../../scripts/towns.js";
import { InputError } from "../../src/base/errors.js";
import { locatorOf, placeOfLocator } from "../../src/geo/locator.js";
import { describePlace } from "../../src/plot/parts/captions.js";
import { Gazetteer } from "../../viz/link/places.js";
import { fitCommand } from "../../viz/observe/command.js";
import { parseTyped } from "../../viz/ui/typed.js";

const place = fc.record({
  latDeg: fc.double({ min: -90, max: 90, noNaN: true }),
  lonDeg: fc.double({ min: -180, max: 179.99, noNaN: true }),
});

describe("locators", () => {
  test("give the middle of their cell", () => {
    // Fields are 20° by 10° from 180° W and the south pole, squares 2° by 1°, and subsquares 5′ by 2.5′.
    expect(placeOfLocator("AA00")).toEqual({ latDeg: expect.closeTo(-89.5, 9), lonDeg: expect.closeTo(-179, 9) });
    expect(placeOfLocator(" jn58TD ")).toEqual({
      latDeg: expect.closeTo(48 + (3.5 * 2.5) / 60, 9),
      lonDeg: expect.closeTo(10 + (19.5 * 5) / 60, 9),
    });
    expect(locatorOf({ latDeg: 90, lonDeg: 180 })).toBe("AR09ax");
    for (const text of ["JN", "JN5", "SN58", "JN58ty", "JN58td1", "Oslo"])
      expect(placeOfLocator(text), text).toBeUndefined();
  });

  test("lie within half a cell of any place", () => {
    const property = fc.property(place, (own) => {
      const { latDeg, lonDeg } = placeOfLocator(locatorOf(own));
      expect(Math.max(48 * Math.abs(latDeg - own.latDeg), 24 * Math.abs(lonDeg - own.lonDeg))).toBeLessThan(1.0001);
    });
    fc.assert(property, { seed: 3 });
  });
});

test.each([
  ["54.2N", "°N", 54.2],
  ["s 33,9", "°N", -33.9],
  ["0° 7′ 30″ W", "°E", -0.125],
  ["−3.7", "°E", -3.7],
  ["54.2E", "°N", undefined],
  ["-54.2S", "°N", undefined],
  ["54 75", "°N", undefined],
  ["10%", "", 0.1],
  ["7,5 MHz", "MHz", 7.5],
  ["7100kHz", "MHz", 7.1],
  ["15 min", "s", 900],
  ["1e3", "km", 1000],
  ["06:30", "h UT", 6.5],
  ["10%", "km", undefined],
  ["1,234", "km", undefined],
  ["3 constructor", "km", undefined],
])("%j typed in a box of %j is %s", (text, unit, value) => expect(parseTyped(text, unit)).toBe(value));

describe("places", () => {
  const towns = new Gazetteer(listTowns());

  test.each([
    ["London", 51.5, -0.1],
    ["london, canada", 43, -81.2],
    ["London, UK", 51.5, -0.1],
    ["Portland, Maine", 43.7, -70.2],
    ["Portland, ME", 43.7, -70.2],
    ["Washington DC", 38.9, -77],
    ["London ON", 43, -81.2],
    ["München", 48.1, 11.6],
    ["Koeln", 50.9, 7],
    ["Kiev", 50.4, 30.5],
    ["Paris France", 48.9, 2.3],
    ["SÃO PAULO", -23.6, -46.6],
    ["Tromso", 69.6, 19],
    ["Saint Petersburg", 59.9, 30.3],
    ["Cyprus", 35.2, 33.4],
    ["io91wm", 51.5, -0.1],
    ["51.5, -0.1", 51.5, -0.1],
    ["51.5 -0.1", 51.5, -0.1],
    ["51,5; -0,1", 51.5, -0.1],
    ["33.9S151.2E", -33.9, 151.2],
    ["0.1W 51.5N", 51.5, -0.1],
    [`51°30'26"N 0°07'39"W`, 51.5, -0.1],
  ])("%s", (text, latDeg, lonDeg) => {
    const { site } = towns.find(text);
    expect(Math.hypot(site.latDeg - latDeg, site.lonDeg - lonDeg)).toBeLessThan(0.15);
  });

  test.each([
    ["Berlln", /did you mean Berlin, Germany/],
    ["151.2, -33.9", /latitude comes first/],
    ["51 30 7", /two ways/],
    ["IO9", /no locator/],
    [" ", /give a town/],
  ])("%j is refused with its cause", (text, message) => {
    expect(() => towns.find(text)).toThrow(InputError);
    expect(() => towns.find(text)).toThrow(message);
  });

  test("what the form writes for a place reads back as that place", () => {
    const property = fc.property(place, (own) => {
      const { site } = towns.find(describePlace(own));
      expect(Math.hypot(site.latDeg - own.latDeg, (site.lonDeg - own.lonDeg) % 360)).toBeLessThan(0.001);
    });
    fc.assert(property, { seed: 4 });
    for (const words of towns.suggest("spring")) expect(towns.find(words).words).toBe(words);
  });
});

test("a held value stays one word of the fit's command", () => {
  const request = { tables: { echoes: "…" }, options: { parameters: { "delayOffsetsMs[1]": -0.08 } } };
  expect(fitCommand(request)).toBe(
    `ionoray fit scene.yaml observed.csv --fix 'delayOffsetsMs[1]=-0.08' --out repeated.json --out repeated.png`,
  );
});
