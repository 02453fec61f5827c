// Random, seeded sequences whose truth is no single endless sinusoid in a still layer.
import { WGS84 } from "#dist/geo/earth.js";
import { destination, midpoint } from "#dist/geo/geodesic.js";
import { type Echo, type RunOptions, type Scene, ionogram, resolveScene } from "#dist/node/index.js";
import type { ObservedEcho } from "#dist/observations/types.js";
import { range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";

export interface TrueWave {
  amplitude: number;
  periodS: number;
  horizontalSpeedMPerS: number;
  azimuthDeg: number;
}

export interface RoughCase {
  /** What the fit is given: no wave, and a still background whose peak is wrong. */
  scene: Scene;
  echoes: ObservedEcho[];
  /** Strongest first. */
  waves: TrueWave[];
  links: number;
  description: string;
}

const KINDS = ["drift", "tilt", "steep", "packet", "pulse", "pair", "all", "wind", "beam"] as const;
const QUIET_KINDS = ["still", "drift", "tilt", "drift and tilt"] as const;
const BACKGROUNDS = ["Chapman", "IRI", "Chapman", "ledge"] as const;
const NETWORKS = ["star", "triangle", "long star", "four links", "scattered", "one link", "one frame"] as const;
/** What cases are drawn from. The wide variety adds winds, beams, scattered links, lone frames and weaker, faster waves. */
const VARIETIES = {
  narrow: {
    ...{ kinds: KINDS.slice(0, 7), networks: NETWORKS.filter((name) => name !== "scattered" && name !== "one frame") },
    ...{ leastAmplitude: 0.09, periodsS: [900, 1500], fastestMPerS: 170 },
  },
  wide: { kinds: KINDS, networks: NETWORKS, leastAmplitude: 0.05, periodsS: [800, 1600], fastestMPerS: 220 },
} as const;
export type Variety = keyof typeof VARIETIES;
const [FRAMES, CADENCE_S] = [16, 240];
const SPAN_S = (FRAMES - 1) * CADENCE_S;
const HEIGHT_KM = 220;

type Between = (low: number, high: number) => number;
type Place = { latDeg: number; lonDeg: number };

function linksOf(network: (typeof NETWORKS)[number], site: Place, between: Between): Scene["links"] & object {
  const firstDeg = between(0, 360);
  if (network === "scattered")
    return range(3).map((i) => {
      const near = (from: Place, azimuthDeg: number, distanceKm: number): Place =>
        destination(WGS84, from, { azimuthDeg, distanceKm });
      const middle = near(site, firstDeg + 120 * i + between(-35, 35), between(40, 150));
      const [azimuthDeg, halfKm] = [between(0, 360), between(20, 200)];
      return {
        name: "ABC"[i],
        transmitter: near(middle, azimuthDeg, halfKm),
        receiver: near(middle, azimuthDeg + 180, halfKm),
      };
    });
  const ends = range(network === "four links" ? 4 : network.startsWith("one") ? 1 : 3).map((i, _, { length }) =>
    destination(WGS84, site, {
      azimuthDeg: firstDeg + (340 * i) / length + between(-25, 25),
      distanceKm:
        network === "long star" ? between(250, 450) : network === "triangle" ? between(90, 170) : between(110, 240),
    }),
  );
  return ends.map((receiver, i) => ({
    name: "ABCD"[i],
    transmitter: network === "triangle" ? ends[(i + 1) % 3] : site,
    receiver,
  }));
}

function waveOf(truth: TrueWave, elevationDeg: number, anchor: Place, phaseDeg: number): Record<string, unknown> {
  const { amplitude, periodS, azimuthDeg, horizontalSpeedMPerS } = truth;
  const wavelengthKm = ((horizontalSpeedMPerS * periodS) / 1000) * Math.cos((elevationDeg * Math.PI) / 180);
  return { amplitude, periodS, azimuthDeg, elevationDeg, wavelengthKm, anchor, phaseDeg };
}

function disturbanceOf(
  kind: (typeof KINDS)[number],
  anchor: Place,
  between: Between,
  variety: Variety,
): { tids: object[]; waves: TrueWave[] } {
  const { leastAmplitude, periodsS, fastestMPerS } = VARIETIES[variety];
  const first = {
    ...{ amplitude: between(leastAmplitude, 0.14), periodS: between(periodsS[0], periodsS[1]) },
    ...{ horizontalSpeedMPerS: between(100, fastestMPerS), azimuthDeg: between(0, 360) },
  };
  const [elevationDeg, phaseDeg] = [between(-60, -30), between(0, 360)];
  const main = waveOf(first, elevationDeg, anchor, phaseDeg);
  const passing = { centreS: SPAN_S * between(0.4, 0.6), heightKm: HEIGHT_KM };
  const packet = { ...main, ...passing, shape: "packet", durationS: 0.75 * Math.SQRT2 * first.periodS };
  if (kind === "packet") return { tids: [packet], waves: [first] };
  if (kind === "pulse")
    return {
      tids: [{ ...packet, phaseDeg: 0, durationS: 0.33 * Math.SQRT2 * first.periodS, rigidity: 1 }],
      waves: [first],
    };
  if (kind === "wind") {
    // A wind drags the plasma only if it blows along the field, so these travel within 50° of the meridian.
    const wind = { ...first, azimuthDeg: (between(-50, 50) + (first.azimuthDeg < 180 ? 180 : 360)) % 360 };
    const envelope = { peakKm: 280, widthKm: 150 };
    return {
      tids: [
        {
          ...waveOf(wind, elevationDeg, anchor, phaseDeg),
          shape: "plane",
          hooke: true,
          windElevationDeg: 0,
          amplitude: 2 * first.amplitude,
          envelope,
        },
      ],
      waves: [wind],
    };
  }
  if (kind === "beam") {
    const parts = range(6).map((i) => {
      // In pairs to either side, so that the first is the beam's mean.
      const [side, pair] = [i % 2 ? 1 : -1, i >> 1];
      const part = {
        ...{ amplitude: first.amplitude / 2.5, periodS: first.periodS * between(0.75, 1.3) },
        horizontalSpeedMPerS: first.horizontalSpeedMPerS * (1 + side * [0.03, -0.08, 0.12][pair]),
        azimuthDeg: first.azimuthDeg + side * [12, 8, -4][pair],
      };
      return waveOf(part, elevationDeg + between(-6, 6), anchor, between(0, 360));
    });
    return { tids: parts, waves: [first] };
  }
  if (kind === "steep") {
    const harmonics = [0.35, 0.12].map((share, i) =>
      waveOf(
        { ...first, amplitude: share * first.amplitude, periodS: first.periodS / (i + 2) },
        elevationDeg,
        anchor,
        (i + 2) * phaseDeg + 90 * (i + 1),
      ),
    );
    return { tids: [main, ...harmonics], waves: [first] };
  }
  const another = (amplitude: number, turnDeg: number): TrueWave => ({
    ...{ amplitude, periodS: first.periodS * between(1.4, 1.8), azimuthDeg: (first.azimuthDeg + turnDeg + 360) % 360 },
    horizontalSpeedMPerS: between(150, 220),
  });
  const tidOf = (wave: TrueWave): object => waveOf(wave, between(-60, -30), anchor, between(0, 360));
  if (kind === "pair") {
    const second = another(0.6 * first.amplitude, between(60, 120) * Math.sign(between(-1, 1)));
    return { tids: [main, tidOf(second)], waves: [first, second] };
  }
  if (kind !== "all") return { tids: [main], waves: [first] };
  const strays = range(4).map(() =>
    tidOf({ ...another(between(0.003, 0.009), between(0, 360)), periodS: between(600, 2400) }),
  );
  return {
    tids: [{ ...packet, envelope: { peakKm: between(200, 250), widthKm: between(80, 130) } }, ...strays],
    waves: [first],
  };
}

function trendOf(kind: string, between: Between): object | undefined {
  const either = (low: number, high: number): number => between(low, high) * Math.sign(between(-1, 1));
  const [drifts, tilts] = ["drift", "tilt"].map((part) => kind === "all" || kind.includes(part));
  const [slope, turn] = [between(0.01, 0.015), between(0, 2 * Math.PI)];
  const tilt = tilts ? { eastPer100Km: slope * Math.sin(turn), northPer100Km: slope * Math.cos(turn) } : {};
  if (!drifts) return tilts ? { criticalFactor: tilt } : undefined;
  return { criticalFactor: { perHour: either(0.05, 0.09), ...tilt }, liftKm: { perHour: either(8, 18) } };
}

export async function roughCase(
  seed: number,
  hasWave: boolean,
  run: RunOptions = {},
  variety: Variety = "narrow",
): Promise<RoughCase> {
  const { kinds, networks } = VARIETIES[variety];
  const random = randomLcg((seed * 0.6180339887) % 1);
  const between: Between = (low, high) => low + (high - low) * random();
  const kind = hasWave ? kinds[seed % kinds.length] : QUIET_KINDS[Math.floor(seed / 3) % QUIET_KINDS.length];
  const [background, network] = [BACKGROUNDS[seed % BACKGROUNDS.length], networks[seed % networks.length]];
  const site = { latDeg: between(35, 60) * (random() < 0.25 ? -1 : 1), lonDeg: between(-180, 180) };
  const links = linksOf(network, site, between);
  const centre = network.startsWith("one") ? midpoint(WGS84, site, links[0].receiver) : site;
  const [criticalMHz, peakKm, scaleKm] = [between(6, 9), between(245, 285), between(42, 54)];
  const { tids, waves } = hasWave
    ? disturbanceOf(kind as (typeof KINDS)[number], centre, between, variety)
    : { tids: [], waves: [] };
  const trend = trendOf(kind, between);

  const e = { shape: "chapman", criticalMHz: 2.8, peakKm: 110, scaleKm: 10 };
  const f = { shape: "chapman", criticalMHz, peakKm, scaleKm };
  const ledge = { shape: "chapman", criticalMHz: between(2, 2.6), peakKm: between(160, 180), scaleKm: 18 };
  const ionosphere =
    background === "IRI"
      ? { model: "iri", foF2Map: "none", foF2MHz: criticalMHz, hmF2Km: peakKm, rz12: 60, trend }
      : { model: "layers", layers: [e, ...(background === "ledge" ? [ledge] : []), { ...f, trend }] };
  const wrong = {
    criticalMHz: criticalMHz * between(0.95, 1.05),
    peakKm: peakKm + between(-12, 12),
    scaleKm: scaleKm * between(0.9, 1.1),
  };
  const common = {
    ...{ version: 2, background: "fixed", links, field: { model: "dipole" } },
    time: new Date(Date.UTC(2016, 2, 10, 12) - 240e3 * Math.round(site.lonDeg)).toISOString(),
    frequenciesMHz: { from: Math.round(5.8 * criticalMHz) / 10, to: Math.round(15 * criticalMHz) / 10, step: 0.08 },
  };
  const scene = resolveScene({ ...common, ionosphere: { model: "layers", layers: [e, { ...f, ...wrong }] } });
  const offsetsS = network === "one frame" ? [SPAN_S / 2] : range(0, SPAN_S + 1, CADENCE_S);
  // The normal search takes minutes on the steepest waves. What the quick one misses is lost like any other echo.
  const truth = resolveScene({ ...common, ionosphere, tids, offsetsS, search: "quick" });

  const noise = randomNormal.source(random)(0, between(2, 4));
  const [isLabelled, hasOffsets] =
    variety === "wide" ? [random() > 0.2, random() < 0.35] : [seed % 6 !== 0, seed % 3 === 1];
  const offsetsKm = new Map(links.map(({ name }) => [name, hasOffsets ? between(-8, 8) : 0]));
  const seen = ({ link, time, frequencyMHz, mode }: Echo, groupPathKm: number): ObservedEcho => ({
    ...{ link, time, frequencyMHz, mode: isLabelled ? mode : undefined },
    groupPathKm: groupPathKm + offsetsKm.get(link)! + noise(),
  });
  const echoes = (await ionogram(truth, run)).echoes.flatMap((ray) => [
    ...(ray.focusingDb > -15 && random() > 0.1 ? [seen(ray, ray.groupPathKm)] : []),
    ...(random() < 0.03 ? [seen(ray, between(550, 1200))] : []),
  ]);
  const traits = [kind, background, network, !isLabelled && "no O or X", hasOffsets && "offsets"];
  return {
    scene,
    echoes,
    waves,
    links: links.length,
    description: traits.filter(Boolean).join(", "),
  };
}
