// The plain lags between Doppler records, as `drift` reads them. They need no background, which records cannot decide.
import { toCartesian } from "../../../geo/earth.js";
import { midpoint } from "../../../geo/geodesic.js";
import { dot, unit } from "../../../geo/vector.js";
import type { Link } from "../../../scene/types.js";
import type { Channel, Records } from "../../records/channels.js";
import { readLags } from "../../records/lags.js";
import { covarianceOf } from "../../records/passage.js";
import type { WaveLimits } from "../model/field.js";
import type { Stage } from "../model/stage.js";

export interface Lags {
  limits: WaveLimits["lags"];
  mirrored?: Link;
  /** Links on which the wave is not seen, and a sentence on them or on the mirrored one. */
  strangers: Link[];
  warnings: string[];
}

export function lagsOf(records: Records, stage: Stage): Lags | undefined {
  const links = new Set(records.channels.map(({ link }) => link));
  if (links.size < 3) return undefined;
  const placeOf = ({ link }: Channel): number[] => {
    const radial = unit(toCartesian(stage.earth, midpoint(stage.earth, link.transmitter, link.receiver)));
    return [dot(stage.eastKm, radial), dot(stage.northKm, radial)];
  };
  const { passage, kind, channels, mirrored, warnings } = readLags(records, placeOf, stage.centre);
  if (["unclear", "quiet", "unplaced"].includes(kind)) return undefined;
  const [[east], [, north]] = covarianceOf(passage);
  const share = Math.sqrt((east + north) / 2) / Math.hypot(passage.geometry[0], passage.geometry[1]);
  return {
    ...{
      limits: { slowness: [passage.geometry[0], passage.geometry[1]], periodS: passage.periodS, share },
      mirrored,
      warnings,
    },
    strangers: [...links].filter((link) => !channels.some((channel) => channel.link === link)),
  };
}
