// Random, seeded Doppler records on five links: a packet or none, sunrise in some, noise, and jumps between rays.
import { WGS84 } from "#dist/geo/earth.js";
import { destination } from "#dist/geo/geodesic.js";
import { type DopplerSample, type RunOptions, type Scene, ionogram, resolveScene } from "#dist/node/index.js";
import { group, least, range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import type { TrueWave } from "./rough-cases.js";

const SPAN_S = 7200;
const NOISE_HZ = 0.03;
/** At each reading the line leaves its ray with this chance, and returns with this. */
const JUMPS = { away: 0.015, back: 0.12 };

export async function dopplerCase(
  seed: number,
  hasWave: boolean,
  run: RunOptions = {},
  isWind = false,
): Promise<{ scene: Scene; samples: DopplerSample[]; wave: TrueWave; description: string }> {
  const random = randomLcg((seed * 0.6180339887) % 1);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const site = { latDeg: between(35, 52), lonDeg: between(-120, 120) };
  const [isWide, hasSunrise] = [seed % 2 === 0, !hasWave || seed % 3 === 0];
  const firstDeg = between(0, 360);
  const links = range(5).map((i) => {
    const distanceKm = isWide ? between(900, 1700) : between(250, 800);
    return {
      name: "ABCDE"[i],
      transmitter: site,
      receiver: destination(WGS84, site, { azimuthDeg: firstDeg + 72 * i + between(-25, 25), distanceKm }),
    };
  });
  const horizontalSpeedMPerS = 150 * 4 ** random();
  const wave = {
    amplitude: between(0.06, 0.14),
    periodS: between(900, 2400),
    horizontalSpeedMPerS,
    azimuthDeg: isWind ? between(120, 240) : between(0, 360),
  };
  const elevationDeg = between(-65, -35);
  const keys = { amplitude: wave.amplitude, periodS: wave.periodS, azimuthDeg: wave.azimuthDeg };
  const packet = {
    ...{
      ...keys,
      shape: "packet",
      elevationDeg,
      anchor: site,
      phaseDeg: between(0, 360),
      centreS: SPAN_S * between(0.4, 0.6),
    },
    wavelengthKm: ((horizontalSpeedMPerS * wave.periodS) / 1000) * Math.cos((elevationDeg * Math.PI) / 180),
    durationS: wave.periodS * between(0.9, 1.5),
    // A wind drags the plasma only if it blows along the field, so these travel within 60° of the meridian.
    ...(isWind && { hooke: true, windElevationDeg: 0, amplitude: 3 * wave.amplitude }),
  };
  const peak = { foF2MHz: between(6, 7.5), hmF2Km: between(280, 330) };
  // The records begin at 05:20 local time at sunrise, and else at 22:00.
  const time = new Date(
    Date.UTC(2019, 2, 20) + 240e3 * Math.round((hasSunrise ? 80 : 330) - site.lonDeg),
  ).toISOString();
  const common = {
    version: 2,
    background: hasSunrise ? "renewed" : "fixed",
    time,
    links,
    frequenciesMHz: [isWide ? 7.85 : 5],
    field: { model: "dipole" },
  };
  const iri = { model: "iri", foF2Map: "none", rz12: 50 };
  const trend = { criticalFactor: { perHour: between(0.1, 0.2) }, liftKm: { perHour: -between(15, 30) } };
  const truth = resolveScene({
    ...{
      ...common,
      maxHops: 2,
      search: "quick",
      tids: hasWave ? [packet] : [],
    },
    ionosphere: { ...iri, ...peak, trend: hasSunrise ? trend : undefined },
    offsetsS: { from: 0, to: SPAN_S, step: 60 },
  });
  const wrong = { foF2MHz: peak.foF2MHz * between(0.9, 1.1), hmF2Km: peak.hmF2Km + between(-20, 20) };
  const scene = resolveScene({ ...common, ionosphere: { ...iri, ...wrong } });

  const noise = randomNormal.source(random)(0, NOISE_HZ);
  const rays = (await ionogram(truth, run)).echoes.filter(
    ({ focusingDb, label }) => focusingDb > -12 && label.includes("F"),
  );
  const samples = [...group(rays, ({ link }) => link).values()].flatMap((own) => {
    const offsetHz = between(-0.2, 0.2);
    let other: { mode: string; hops: number } | undefined;
    return [...group(own, ({ offsetS }) => offsetS).values()].map((all) => {
      if (random() < (other ? JUMPS.back : JUMPS.away))
        other = other ? undefined : all[Math.floor(random() * all.length)];
      const wanted = other ?? { mode: "O", hops: 1 };
      const { link, time, frequencyMHz, dopplerHz } = least(
        all,
        (ray) => Number(ray.mode !== wanted.mode) + 2 * Math.abs(ray.hops - wanted.hops) - ray.focusingDb / 100,
      )!;
      return { link, time, frequencyMHz, dopplerHz: dopplerHz + offsetHz + noise() };
    });
  });
  const description = [
    hasWave && `${horizontalSpeedMPerS.toFixed(0)} m/s`,
    isWide ? "long links" : "short links",
    hasSunrise && "sunrise",
  ];
  return { scene, samples, wave, description: description.filter(Boolean).join(", ") };
}
