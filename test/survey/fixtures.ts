import { range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import type { TimedProfile } from "../../src/index.js";

export const SITE = { latDeg: 40, lonDeg: 0 };
export const SCENE = {
  ...{ time: "2021-03-04T00:00:00Z", transmitter: SITE, receiver: SITE, field: { model: "none" as const } },
  ionosphere: {
    model: "layers" as const,
    layers: [{ shape: "chapman" as const, criticalMHz: 7, peakKm: 290, scaleKm: 40 }],
  },
};

export const timeOf = (offsetS: number) => new Date(Date.parse(SCENE.time) + 1000 * offsetS).toISOString();

/** A Gaussian layer of 7 MHz at 300 km, times a factor, with 1 % of noise in density. */
export function profilesAt(
  offsetsS: number[],
  factorAt: (offsetS: number, km: number) => number = () => 1,
): TimedProfile[] {
  const normal = randomNormal.source(randomLcg(0.3))();
  const heightsKm = range(150, 400, 5);
  return offsetsS.map((offsetS) => {
    const noise = 1 + 0.01 * normal();
    const plasmaMHz = heightsKm.map(
      (km) => 7 * Math.sqrt(noise * factorAt(offsetS, km) * Math.exp(-(((km - 300) / 70) ** 2))),
    );
    return { time: timeOf(offsetS), heightsKm, plasmaMHz };
  });
}

/** As SAO Explorer writes them. */
export const profileText = (profiles: TimedProfile[]) =>
  profiles
    .map(({ time, heightsKm, plasmaMHz }) => {
      const lines = [heightsKm, plasmaMHz].map(
        (own) => own.map((value) => value.toFixed(3).padStart(8)).join("") || " NO FULL PROFILE DATA ",
      );
      return `${time.slice(0, 10).replaceAll("-", ".")} (063) ${time.slice(11, 19)}\n${lines.join("\n")}\n\n`;
    })
    .join("");

/** The closed form of a parabolic layer with no field, 100 km thick under a peak at 300 km. */
export const parabolicEchoes = (offsetS: number, criticalMHz: number) =>
  range(2, criticalMHz - 0.02, 0.2).map((frequencyMHz) => {
    const ratio = frequencyMHz / criticalMHz;
    return { time: timeOf(offsetS), frequencyMHz, groupPathKm: 2 * (200 + 100 * ratio * Math.atanh(ratio)) };
  });
