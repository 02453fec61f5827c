// A user's program, written against release 0.1.0. It prints one line of JSON.
import { readFile } from "node:fs/promises";
import * as ionoray from "ionoray";

const scene = await ionoray.loadScene("plain.yaml", { "tids[0].amplitude": 0.05 });
const pool = ionoray.createPool(2);
const sounded = await ionoray.ionogram(ionoray.withValues(scene, { offsetsS: [100] }), { pool, paths: true });
await pool.close();
await ionoray.saveResult("echoes.csv", sounded);
await ionoray.saveFigure("ionogram.svg", ionoray.ionogramFigure(sounded, { colorBy: "doppler" }));
const read = await ionoray.readEchoes([{ name: "echoes.csv", bytes: await readFile("echoes.csv") }]);

const fan = ionoray.resolveScene({ ...scene, frequenciesMHz: [9], fan: { elevationDeg: [20, 30], azimuthDeg: [90] } });
const rangesKm = [];
for await (const rays of (await ionoray.traceStream(fan)).batches) rangesKm.push(...rays.map((ray) => ray.groundRangeKm));

const observed = await ionoray.readEchoes([{ name: "observed.csv", bytes: await readFile("observed.csv") }]);
const parameters = { delayOffsetsMs: "fixed", "tids[0].azimuthDeg": [60, 100] };
const fitted = await ionoray.fit(scene, observed.echoes, { effort: "polish", background: "fixed", parameters });
const [wave] = fitted.solutions[0].tids;

let refusal;
try {
  await ionoray.parseScene("time: 2020-01-01\ntransmiter: {}");
} catch (error) {
  refusal = error instanceof ionoray.InputError && error.place.line;
}

const light = await ionoray.groundIllumination(scene, { frequencyMHz: 9, mode: "O", backend: "wasm", side: 16, elevations: 20, azimuths: 20 });
console.log(
  JSON.stringify({
    echoes: [sounded.echoes.length, read.echoes.length],
    groupPathKm: sounded.echoes[0].groupPathKm,
    rangesKm,
    mufMHz: (await ionoray.muf(scene, { background: "fixed" })).bands[0].mufMHz,
    foF2MHz: (await ionoray.profile(scene, { at: { latDeg: 56, lonDeg: 45 }, heightsKm: [200], raw: true })).foF2MHz,
    sectionRays: (await ionoray.raySection(fan, { rays: "fan" })).rays.length,
    pixels: light.powerDb.length,
    waveSupported: fitted.waveSupported,
    wave: [wave.shape, wave.amplitude, wave.wavelengthKm, wave.periodS],
    refusal,
  }),
);
