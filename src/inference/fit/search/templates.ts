// How each wave of a fit is held: as a spectrum, or as a wave of the scene whose keys the user has a say in.
import { range } from "d3-array";
import type { Tid } from "../../../disturbances/list.js";
import type { LatLon } from "../../../geo/earth.js";
import { firstTransmitter } from "../../../scene/access.js";
import { withValues } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import type { Field } from "../model/field.js";
import { waveOf } from "../model/freedoms.js";
import type { Wave } from "../model/model.js";
import { BLANK_WAVE, keysOf, lineLike, sceneWaveOf, tidWith } from "../model/sinusoid.js";
import type { Value } from "../model/value.js";
import type { Problem } from "../problem.js";
import type { Settings } from "../settings.js";

/** The waveform of an earlier fit is fitted anew, from its strongest sinusoid. */
function asGuess(tid: Tid, { effort }: Settings): Tid {
  if (tid.shape !== "waveform" || effort === "polish") return tid;
  const { amplitude, wavelengthKm, azimuthDeg, elevationDeg, periodS } = tid;
  return { shape: "straight", amplitude, wavelengthKm, azimuthDeg, elevationDeg, periodS, phaseDeg: 0 };
}

export class Templates {
  readonly tids: Tid[];
  readonly anchor: LatLon;
  /** For the waves that are fitted as the scene writes them. */
  private readonly keys: (Value[] | undefined)[];

  constructor(
    private readonly problem: Problem,
    private readonly scene: Scene,
    settings: Settings,
  ) {
    const { stage, limits, freedoms } = problem;
    this.anchor = firstTransmitter(scene);
    this.tids = range(settings.waves).map((i) =>
      i < scene.tids.length ? asGuess(scene.tids[i], settings) : BLANK_WAVE,
    );
    this.keys = this.tids.map((tid, i) => {
      const isNamed = [...freedoms.keys()].some((path) => waveOf(path) === i);
      const isOwn =
        tid.shape !== "straight" ||
        tid.hooke === true ||
        tid.envelope !== undefined ||
        (!limits.tellsTime && i < scene.tids.length);
      if (settings.model === "free" || !(isNamed || isOwn)) return undefined;
      return keysOf(withValues(scene, { tids: this.tids }), i, stage, limits, freedoms);
    });
  }

  get hasSceneWaves(): boolean {
    return this.keys.some(Boolean);
  }

  /** The scene's own wave, if it has one. */
  given(index: number): Wave[] {
    if (index >= this.scene.tids.length) return [];
    const [tid, keys] = [this.tids[index], this.keys[index]];
    return [
      keys ? sceneWaveOf(tid, keys, this.problem.stage, this.anchor) : lineLike(tid, this.problem.stage, this.anchor),
    ];
  }

  /** A line as the wave of that index has to be. A wind also lifts the layer, which may put it any quarter of a turn away. */
  from(line: Field, index: number): Wave[] {
    const [tid, keys] = [this.tids[index], this.keys[index]];
    if (!keys) return [line];
    const wave = sceneWaveOf(tid, keys, this.problem.stage, this.anchor, line);
    const phase = keys.findIndex(({ path, low }) => path === "phaseDeg" && low === -Infinity);
    const turnsDeg = tid.hooke && phase >= 0 ? [90, 180, 270] : [];
    return [
      wave,
      ...turnsDeg.map((turnDeg) => ({ ...wave, values: wave.values.with(phase, wave.values[phase] + turnDeg) })),
    ];
  }

  asField(wave: Wave): Field {
    return wave.kind === "field" ? wave : lineLike(tidWith(wave), this.problem.stage, this.anchor);
  }
}
