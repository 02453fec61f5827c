// The driver of every search for rays between two places. A mesh gives seeds, Newton's method turns seeds into rays, and
// each new ray is followed through all frequencies as a curve. Callers only choose the frequencies to search.
import { OFF_GRID } from "../kernel/aims.js";
import { isLow } from "../scene/stations.js";
import { type Curve, type FollowLimits, follow, placeOn } from "./follow.js";
import { type MeshFindings, type MeshOptions, searchMesh } from "./mesh.js";
import { type Root, type Seed, converge, isSameRoot, sharpened } from "./newton.js";
import type { Shooter } from "./shooter.js";
import { type SearchWindow, isEvenAcross, searchWindow, stripWindow } from "./window.js";

export interface HomingPlan {
  /** Of the rays that seeds become. */
  toleranceKm: number;
  /** Multiplies the mesh's rays along each side. */
  density: number;
  limits: FollowLimits;
  mostCurves: number;
  /** From `skyWindow`. Without it only the directions near the link's own are searched. */
  sky?: SearchWindow;
  /** From `roughnessOf`, to widen the window for steep waves. Default: 1. */
  roughness?: number;
}

/** A weaker trace that ends at the grid's edge is not worth a warning. */
const MISSED_DB = -20;
/** A ray that bounces many times can be some km off. Two that are this many margins apart are traced again, more finely. */
const DOUBT = { slack: 5, toleranceShare: 0.02 };

export class Homing {
  readonly curves: Curve[] = [];
  /** Whether rays may be missing because some left the grid, or because there were too many curves. */
  leftGrid = false;
  overflowed = false;
  readonly window: SearchWindow;
  readonly sky?: SearchWindow;
  /** Whether a line may stand in for the mesh. */
  readonly isEven: boolean;

  constructor(
    readonly shooter: Shooter,
    private readonly plan: HomingPlan,
  ) {
    this.sky = plan.sky;
    this.window = isLow(shooter.target)
      ? searchWindow(shooter.tracer.medium, shooter, plan.density, plan.roughness)
      : stripWindow(plan.density);
    this.isEven = !plan.sky && isLow(shooter.target) && isEvenAcross(shooter.tracer.medium, this.window, shooter);
  }

  mesh(frequencyMHz: number, options: Omit<MeshOptions, "window" | "sky">): MeshFindings {
    const findings = searchMesh(this.shooter, frequencyMHz, { ...options, window: this.window, sky: this.sky });
    this.leftGrid ||= findings.leftGrid;
    return findings;
  }

  get limits(): FollowLimits {
    return this.plan.limits;
  }

  isStrong({ shot }: Root): boolean {
    return shot.focusingDb >= this.limits.weakestDb;
  }

  /** For each seed, the ray that it leads to, if there is one that is not `known`. */
  roots(seeds: readonly Seed[], known?: readonly Root[]): (Root | undefined)[] {
    return converge(this.shooter, seeds, this.plan.toleranceKm, known, this.limits.weakestDb);
  }

  /** The same without those that are too weak. */
  converge(seeds: readonly Seed[], known?: readonly Root[]): (Root | undefined)[] {
    return this.roots(seeds, known).map((root) => (root && this.isStrong(root) ? root : undefined));
  }

  /** The same for rays that only start curves, and so need no more than their tolerance. */
  starts(seeds: readonly Seed[]): (Root | undefined)[] {
    const { toleranceKm, weakestDb } = this.limits;
    return converge(this.shooter, seeds, toleranceKm, [], weakestDb).filter((root) => root && this.isStrong(root));
  }

  /** Whether a ray is one of those known at its frequency. That one is made truer if it took finer rays to tell. */
  isAmong(root: Root, known: readonly Root[]): boolean {
    if (known.some((other) => isSameRoot(root, other))) return true;
    const twin = known.find((other) => isSameRoot(root, other, DOUBT.slack));
    if (!twin) return false;
    const shares = [DOUBT.toleranceShare, DOUBT.toleranceShare];
    const [own, other] = sharpened(this.shooter, [root, twin], this.plan.toleranceKm, shares);
    if (!own || !other || !isSameRoot(own, other)) return false;
    Object.assign(twin, other);
    return true;
  }

  /** Undefined if the ray lies on no known curve. */
  place(root: Root): ReturnType<typeof placeOn> {
    return placeOn(this.shooter, root, this.curves);
  }

  /** The curve through a ray that lies on no known one. Undefined once there are too many. */
  follow(root: Root): Curve | undefined {
    const { limits, mostCurves } = this.plan;
    if (this.curves.length >= mostCurves) {
      this.overflowed = true;
      return undefined;
    }
    const curve = follow(this.shooter, root.shot, limits, this.curves);
    this.leftGrid ||= curve.ends.some(
      (end, side) => end === OFF_GRID && curve.points[side * (curve.pointCount - 1)].focusingDb > MISSED_DB,
    );
    if (curve.pointCount > 1) this.curves.push(curve);
    return curve;
  }

  /** Follows whatever new curves the seeds lead to. */
  grow(seeds: readonly Seed[]): Curve[] {
    const known = this.curves.length;
    for (const root of this.converge(seeds)) if (root && !this.place(root)) this.follow(root);
    return this.curves.slice(known);
  }
}
