// The derivatives that come from integrals along the rays, against ionograms traced anew.
import { describe, expect, test } from "vitest";
import { SLOPE, VERTEX, nearestMatch, normalAt, valueAt, vertexCount } from "../../src/inference/fit/data/plane.js";
import { Forms } from "../../src/inference/fit/free/form.js";
import { asSeries } from "../../src/inference/fit/free/wave.js";
import { setUp } from "../../src/inference/fit/problem.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { ionogram } from "../../src/sounding/ionogram/ionogram.js";

const layers = [
  { shape: "chapman", criticalMHz: 2.8, peakKm: 110, scaleKm: 10 },
  { shape: "chapman", criticalMHz: 7, peakKm: 260, scaleKm: 45 },
];
const CASES = {
  "a short link through layers, X": {
    ...{
      receiver: { latDeg: 55.79, lonDeg: 49.12 },
      ionosphere: { model: "layers", layers },
      field: { model: "dipole" },
    },
    ...{ frequenciesMHz: { from: 4.2, to: 7, step: 0.2 }, modes: ["X"] },
  },
  "round the nose of a long link through IRI, O": {
    ...{ receiver: { latDeg: 45, lonDeg: 40 }, background: "fixed" },
    ionosphere: { model: "iri", foF2Map: "none", foF2MHz: 7, hmF2Km: 280, rz12: 60 },
    ...{ frequenciesMHz: { from: 12, to: 16, step: 0.1 }, modes: ["O"] },
  },
};
const WAVE = { amplitude: 0.03, wavelengthKm: 220, azimuthDeg: 140, elevationDeg: -40, periodS: 1200, phaseDeg: 30 };

describe.each(Object.entries(CASES))("%s", (_, keys) => {
  test.each(["series", "sinusoid"])("every slope of a %s and its background", { timeout: 120_000 }, async (kind) => {
    const scene = resolveScene({
      ...{ time: "2015-03-10T10:34:00Z", offsetsS: { from: 0, to: 2400, step: 400 }, search: "quick" },
      ...{ transmitter: { latDeg: 56.13, lonDeg: 46.1 }, ...keys },
    });
    const { model, observed } = await setUp(scene, (await ionogram(scene)).echoes, { background: "peak", waves: 1 });
    const forms = await Forms.create(model, observed, model.space.start());
    const plain = forms.from(model.space.start());
    const wave = forms.sinusoidOf(WAVE);
    const shaped = kind === "series" ? asSeries(forms.stage, wave) : wave;
    shaped.shape.splice(3, 3, kind === "series" ? 0.4 : 0, 0.002, 3e-5);
    const form = { ...plain, waves: [shaped] };
    const slots = forms.slots(form);
    const numbers = slots.map(({ value }) => value);
    const frames = [observed.frames[1]];
    const how = { toleranceKm: 0.005, searches: 3 };
    const base = await forms.evaluate(form, frames, how);
    const columns = slots.length - 3;
    const failures = [];
    for (let column = 0; column < columns; column++) {
      const { spread, stride } = slots[column];
      // The later coefficients of a series all come from one line of code.
      if (spread === 0 || (column > columns - 24 && kind === "series" && column % 5 !== 0)) continue;
      const step = 0.02 * stride;
      const moved = [];
      for (const sign of [1, -1]) {
        const other = forms.with(form, numbers.with(column, numbers[column] + sign * step));
        moved.push((await forms.evaluate(other, frames, { ...how, searches: 0, near: [base] })).traces[0]);
      }
      const pairs = [[], [], [], []];
      for (const trace of base.traces[0]) {
        const { places, values, rows } = trace.slopes;
        for (let i = 1; i + 1 < vertexCount(trace); i++) {
          const at = (key) => trace.vertices[i * VERTEX.length + key];
          if (Math.abs(places[i] - Math.round(places[i])) > 1e-4 || at(VERTEX.focusingDb) < -12) continue;
          const point = { x: at(VERTEX.x), y: at(VERTEX.y) };
          const [ahead, behind] = moved.map((traces) => nearestMatch(traces, point, 0, 20));
          const [normalX, normalY] = normalAt(trace, i - 1, i + 1);
          const sideways = (match) => -match.residualKm * (match.normalX * normalX + match.normalY * normalY);
          const differences = [
            sideways(ahead) - sideways(behind),
            ...[VERTEX.eastDeg, VERTEX.northDeg, VERTEX.dopplerHz].map(
              (key) => valueAt(ahead, key) - valueAt(behind, key),
            ),
          ];
          differences.forEach((difference, row) =>
            pairs[row].push([2 * step * values[(Math.round(places[i]) * rows + row) * columns + column], difference]),
          );
        }
      }
      expect(pairs[0].length).toBeGreaterThan(5);
      // What the traces' own straight pieces blur: km, degrees, degrees and Hz.
      const blurs = [0.06, 0.02, 0.02, 0.002];
      pairs.forEach((own, row) => {
        const rms = (part) => Math.hypot(...own.map(part)) / Math.sqrt(own.length);
        const [size, error] = [rms(([, difference]) => difference), rms(([slope, difference]) => slope - difference)];
        if (!(error < (row === SLOPE.dopplerHz ? 0.4 : 0.1) * size + blurs[row]))
          failures.push({ column, row, size, error });
      });
    }
    expect(failures).toEqual([]);
  });
});
