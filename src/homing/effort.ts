import type { MeshOptions } from "./mesh.js";

/** How hard the mesh looks. Whatever it touches is then followed through all frequencies. */
export interface Effort {
  /** Multiplies the mesh's rays along each side. */
  density: number;
  depth: number;
  breadth: number;
  /** Between searched frequencies, as a share of the frequency: everywhere, and where the map is tangled. */
  widestGap: number;
  narrowestGap: number;
  /** Whether the whole sky is searched in every medium, and not only in a steep one. */
  isWholeSky?: boolean;
  /** Whether second looks are left out: that of crowded frequencies, and but for grazing rays that from the receiver. */
  isHasty?: boolean;
  /** Whether only the asked frequencies are searched, and neither loose ends nor rays over `SKETCH_STIFFNESS` pursued. */
  isSketch?: boolean;
}

export const EFFORTS = {
  quick: { density: 0.7, depth: 3, breadth: 8, widestGap: 0.3, narrowestGap: 0.06, isHasty: true },
  normal: { density: 1, depth: 6, breadth: 24, widestGap: 0.3, narrowestGap: 0.013 },
  thorough: { density: 2, depth: 8, breadth: 80, widestGap: 0.02, narrowestGap: 0, isWholeSky: true },
} satisfies Record<string, Effort>;

/** For a picture that a full search is about to replace. */
export const SKETCH: Effort = { ...EFFORTS.quick, isSketch: true };
/** Stiffer rays are a few per cent of an ionogram's echoes, the faintest, and a third of its cost. */
export const SKETCH_STIFFNESS = 500;

/** Extra halvings at a lone frequency: a high ray hides within 0.01° of rays that escape. */
const LONE_DEPTH = 3;
const MOST_ROUGHNESS = 3;

export const loneMesh = ({ depth, breadth }: Effort): Pick<MeshOptions, "depth" | "breadth"> => ({
  depth: depth + LONE_DEPTH,
  breadth: 2 * breadth,
});

/** Steeper waves fold the map more finely, and make more short traces. The effort grows with them, from no step. */
export function effortAgainst(roughness: number, effort: Effort): Effort {
  const gain = Math.min(roughness, MOST_ROUGHNESS);
  return {
    ...effort,
    density: effort.density * Math.sqrt(gain),
    breadth: Math.round(effort.breadth * gain ** 2),
    widestGap: effort.widestGap / gain,
    narrowestGap: effort.narrowestGap / gain,
  };
}
