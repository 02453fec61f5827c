// Rays as lines, names and things to click.
import { least, maxIndex, range } from "d3-array";
import { interpolateRgb } from "d3-interpolate";
import { Group, Line3, type Vector2, Vector3 } from "three";
import type { Echo, Ray } from "../../src/index.js";
import { MODE_STYLES } from "../../src/inner.js";
import type { DrawnRay } from "../jobs/picture.js";
import { COLORS } from "../plots/palette.js";
import type { DrawnState } from "../work/drawn.js";
import type { Label } from "./labels.js";
import { ORDER, type Space } from "./space.js";
import { type Stroke, Strokes, arrow } from "./strokes.js";

const REACH_PX = 12;
const MOST_NAMED = 12;

const paler = (color: string, share: number): string => interpolateRgb(color, "#f2f5f8")(share);

/** The point at a share of a line's greatest height, on the way up (negative) or down. */
function pointAtHeight({ line }: DrawnRay, share: number): number {
  const top = maxIndex(line, (point) => point[2]);
  const isHigh = (point: (typeof line)[number]): boolean => point[2] >= Math.abs(share) * line[top][2];
  return share < 0 ? line.findIndex(isHigh) : line.findLastIndex(isHigh);
}

function headOf({ points, color }: Stroke, { chart }: Space): Stroke[] {
  if (points.length < 2) return [];
  const [before, head] = points.slice(-2);
  const tail = before
    .clone()
    .sub(head)
    .setLength(0.13 * chart.halfLengthKm)
    .add(head);
  return arrow(tail, head, new Vector3(0, 1, 0), color).slice(1);
}

export class Rays {
  private readonly fan = new Strokes(1.3, ORDER.fan);
  private readonly quiet = new Strokes(1.8, ORDER.fan);
  private readonly halo = new Strokes(9, ORDER.halo);
  private readonly arriving = new Strokes(2.6, ORDER.rays);
  private readonly aimed = new Strokes(3.6, ORDER.rays);
  readonly group = new Group().add(
    ...[this.fan, this.quiet, this.halo, this.arriving, this.aimed].map(({ object }) => object),
  );
  private drawn: (Stroke & { name: string })[] = [];

  /** Returns the rays' labels. */
  show(
    space: Space,
    frame: DrawnState,
    style: { picked?: string; zoom: number; isFromAbove: boolean; colorOf: (echo: Echo) => string },
  ): Label[] {
    const { picked, zoom, isFromAbove, colorOf } = style;
    const stroke = ({ name, line }: DrawnRay, color: string): Stroke & { name: string } => ({
      name,
      color,
      points: line.map((point) => space.at(point)),
    });
    const arriving = frame.arriving.map((ray) => stroke(ray, colorOf(ray.facts)));
    const fan = frame.fan.map((ray) => {
      const fading = ray.name === picked ? 0 : ray.facts.fate !== "landed" ? 0.5 : arriving.length > 0 ? 0.25 : 0.1;
      return stroke(ray, paler(MODE_STYLES[ray.facts.mode].color, fading));
    });
    const aimed = frame.aimed.map((ray) => stroke(ray, COLORS.ink));
    // An arrow's head marks a ray that goes on into space.
    const headed = (strokes: Stroke[], rays: DrawnRay<Ray>[]): Stroke[] =>
      strokes.flatMap((stroke, i) =>
        rays[i].facts.fate === "escaped" ? [stroke, ...headOf(stroke, space)] : [stroke],
      );
    this.aimed.show(headed(aimed, frame.aimed), zoom);
    this.drawn = [...arriving, ...aimed, ...fan];
    const chosen = this.drawn.filter(({ name }) => name === picked);
    this.fan.show(headed(fan, frame.fan), zoom);
    this.quiet.show(
      frame.quiet.map((ray) => stroke(ray, COLORS.quiet)),
      zoom,
      0.02 * Math.max(space.chart.halfLengthKm, space.chart.topKm),
    );
    this.halo.show(
      chosen.map((ray) => ({ ...ray, color: COLORS.pick })),
      zoom,
    );
    this.arriving.show([...arriving.toReversed(), ...chosen], zoom);

    // Names stand at different heights, on the way up and down by turns, so that neighbours do not hide each other.
    const named = [...frame.arriving.slice(0, MOST_NAMED), ...frame.fan.filter(({ name }) => name === picked)];
    const labels = named.map((ray, i): Label => {
      const [at, ...elsewhere] = range(i, i + 6).map((turn) => {
        const share = (turn % 2 === 0 ? 1 : -1) * ((isFromAbove ? 0.45 : 0.62) - 0.13 * ((turn >> 1) % 3));
        return space.at(ray.line[pointAtHeight(ray, share)]);
      });
      return {
        kind: "ray",
        text: ray.name,
        at,
        elsewhere,
        color: MODE_STYLES[ray.facts.mode].color,
        isPicked: ray.name === picked,
      };
    });
    return labels.toSorted((a, b) => Number(b.isPicked) - Number(a.isPicked));
  }

  /** The name of the ray that passes nearest to a point of the screen, if any is near. */
  nameAt(pointer: Vector2, project: (point: Vector3) => Vector2 | undefined): string | undefined {
    const spot = new Vector3(pointer.x, pointer.y);
    const misses = this.drawn.map(({ name, points }) => {
      const seen = points.flatMap((point) => project(point) ?? []).map(({ x, y }) => new Vector3(x, y));
      const pieces = seen.slice(1).map((end, i) => new Line3(seen[i], end));
      const missesPx = pieces.map((piece) => piece.closestPointToPoint(spot, true, new Vector3()).distanceTo(spot));
      return { name, missPx: least(missesPx) ?? Infinity };
    });
    const nearest = least(misses, ({ missPx }) => missPx);
    return nearest && nearest.missPx < REACH_PX ? nearest.name : undefined;
  }
}
