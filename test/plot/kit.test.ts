import fc from "fast-check";
import { convertIndexedToRgb, decode } from "fast-png";
import { expect, test } from "vitest";
import { svgToPng } from "../../src/node/output/png.js";
import { domainOf, niceTicks } from "../../src/plot/kit/axis.js";
import { drawFigure } from "../../src/plot/kit/figure.js";
import { columnsFor, panelGrid, thinEvenly } from "../../src/plot/kit/layout.js";
import { drawRaster, resample } from "../../src/plot/kit/raster.js";
import { escapeText } from "../../src/plot/kit/svg.js";
import { steps } from "./fixtures.js";
import { expectSound } from "./svg-reading.js";

const seeded = { seed: 2, numRuns: 100 };
const titled = (title: string, body = "") => drawFigure({ title, body, width: 200, height: 100 });

test("markup and characters that XML forbids stay harmless text", () => {
  expect(escapeText('<a b="c">&\0\x1b\ud800\n𝛿')).toBe("&lt;a b=&quot;c&quot;&gt;&amp;\ufffd\ufffd\ufffd 𝛿");
  const unit = fc.oneof(fc.nat(0x7f), fc.nat(0xffff), fc.constant(0xffff)).map((code) => String.fromCharCode(code));
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 60 }), (title) => expectSound(titled(title))),
    seeded,
  );
});

test("any range gets at least two distinct ticks, whose labels are their values", () => {
  const value = fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 1000);
  fc.assert(
    fc.property(value, value, fc.integer({ min: 1, max: 12 }), (a, b, count) => {
      const ticks = niceTicks(domainOf([a, b, NaN]), count);
      expect(ticks.length).toBeGreaterThanOrEqual(2);
      expect(new Set(ticks.map((tick) => tick.label)).size).toBe(ticks.length);
      for (const tick of ticks) expect(Number(tick.label.replace("−", "-"))).toBeCloseTo(tick.value, 9);
    }),
    seeded,
  );
});

test("1 to 60 panels lie inside their sheet, with one labelled at the foot of each column", () => {
  for (const count of steps(60, 1, 1)) {
    const columns = columnsFor(count);
    const { cells, width, height } = panelGrid({ count, columns, panelWidth: 100, panelHeight: 80 });
    expect(cells.filter(({ box }) => box.left + 100 < width && box.top + 80 < height)).toHaveLength(count);
    expect(cells.filter((cell) => cell.lastInColumn)).toHaveLength(columns);
    expect(width).toBeGreaterThan(height);
  }
});

test("thinning keeps an even stride", () => {
  expect(thinEvenly(steps(10, 0, 1), 4)).toEqual([0, 3, 6, 9]);
  expect(thinEvenly([1, 2], 4)).toEqual([1, 2]);
});

test("resampling is exact on a plane", () => {
  const { values } = resample({ columns: 2, rows: 2, values: [0, 4, 40, 44] }, 2, 2);
  expect([...values]).toEqual([11, 13, 31, 33]);
});

test("a raster's first row is drawn at the bottom, and NaN is transparent", () => {
  const scale = { label: "", domain: [0, 1] as [number, number], ramp: (f: number) => `rgb(${255 * f}, 0, 0)` };
  const box = { left: 0, top: 0, width: 10, height: 10 };
  const markup = drawRaster(box, { columns: 2, rows: 2, values: [0, 1, NaN, 7] }, scale);
  const pixels = convertIndexedToRgb(decode(Buffer.from(/base64,([^"]*)/.exec(markup)![1], "base64")));
  expect([...pixels]).toEqual([255, 255, 255, 0, 255, 0, 0, 255, 0, 0, 0, 255, 255, 0, 0, 255]);
});

test("a PNG is twice the figure's size, with real Latin, Cyrillic and Greek letters", async () => {
  // A missing font, or a missing letter's empty box, would make two of these alike.
  const titles = ["a", "b", "Ж", "Я", "δ", "Λ"];
  const pictures = await Promise.all(titles.map((title) => svgToPng(titled(title))));
  expect(decode(pictures[0]).width).toBe(400);
  expect(new Set(pictures.map((png) => Buffer.from(png).toString("hex"))).size).toBe(titles.length);
});
