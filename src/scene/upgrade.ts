// Brings what older releases read and wrote to today's version. It works on scenes not yet checked, and leaves faults to the check.
import { isRecord } from "../validation/parts.js";
import { SCENE_VERSION } from "./schema/scene.js";

type Keys = Record<string, unknown>;

const isOld = ({ version }: Keys): boolean => [1, 2].includes(Number(version));

export function upgradedWave(wave: unknown, hadPlanes = true): unknown {
  if (!isRecord(wave)) return wave;
  if (/^\s*hooke\s*$/i.test(String(wave.shape))) return { ...wave, shape: "plane", hooke: true };
  return hadPlanes ? { ...wave, shape: wave.shape ?? "plane" } : wave;
}

const upgradedWaves = (waves: unknown, hadPlanes: boolean): unknown =>
  Array.isArray(waves) ? waves.map((wave) => upgradedWave(wave, hadPlanes)) : upgradedWave(waves, hadPlanes);

/** A lesson's step may set whole waves. */
function upgradedStep(step: unknown): unknown {
  if (!isRecord(step) || !isRecord(step.set)) return step;
  const settings = Object.entries(step.set).map(([path, value]): [string, unknown] => [
    path,
    /^tids(\[\d+\]|\.\d+)?$/.test(path) ? upgradedWaves(value, true) : value,
  ]);
  return { ...step, set: Object.fromEntries(settings) };
}

/** Up to version 2 a wave with no shape was `plane`. `shape: hooke` is a plane wave with `hooke: true`. */
export function upgraded(scene: Keys): Keys {
  const tids = upgradedWaves(scene.tids, isOld(scene));
  if (!isOld(scene)) return { ...scene, tids };
  const { lesson } = scene;
  const steps = isRecord(lesson) && Array.isArray(lesson.steps) && lesson.steps.map(upgradedStep);
  return { ...scene, version: SCENE_VERSION, tids, ...(steps && { lesson: { ...lesson, steps } }) };
}

/** Any height took the ground from under a station. */
function withAirborneEnds(link: unknown): unknown {
  if (!isRecord(link)) return link;
  const ends = ["transmitter", "receiver"].flatMap((end): [string, Keys][] => {
    const site = link[end];
    return isRecord(site) && Number(site.heightKm) > 0 ? [[end, { ...site, airborne: true }]] : [];
  });
  return { ...link, ...Object.fromEntries(ends) };
}

/**
 * The scene of a result, a sweep or a shared link, with the defaults of its own day written out, so that it still means
 * what it computed. `models` are the result's, in which `muf` noted what it did with a background of version 1.
 */
export function asComputed(scene: unknown, models?: unknown): unknown {
  if (!isRecord(scene) || !isOld(scene)) return scene;
  const noted = isRecord(models) ? models.background : undefined;
  const { radio, ionosphere, links, sweep } = scene;
  const variesRadio = isRecord(sweep) && Object.keys(sweep.vary ?? {}).some((path) => /^\s*radio\b/.test(path));
  const lackedDRegion = isRecord(ionosphere) && ionosphere.model !== "iri";
  return {
    ...(withAirborneEnds(scene) as Keys),
    background: scene.background ?? noted ?? (Number(scene.version) === 1 ? "fixed" : "renewed"),
    ...(Array.isArray(links) && { links: links.map(withAirborneEnds) }),
    ...((isRecord(radio) || variesRadio) && {
      radio: { ...(radio as Keys), lightning: false, ...(lackedDRegion && { dRegion: false }) },
    }),
  };
}
