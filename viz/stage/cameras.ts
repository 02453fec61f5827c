// The four standing views.
import { Box3, Vector3 } from "three";
import { RAD_PER_DEG, type SceneView } from "../../src/inner.js";
import { spread } from "../jobs/chart.js";
import type { Space } from "./space.js";

export interface Shot {
  position: Vector3;
  target: Vector3;
}

export const FIELD_OF_VIEW_DEG = { orbit: 26, side: 10, top: 8, receiver: 78 };

/** Turn from square on, then tilt above the level. */
const ANGLES_DEG = { orbit: [22, 15], side: [0, 5], top: [0, 89.9] };
/** Room for the labels: to each side, and above and below. */
const MARGIN_PX = [57, 46];

function fromReceiver(space: Space, receiverKm: number, transmitterKm: number): Shot {
  const { topKm } = space.chart;
  const position = space.at([receiverKm + 0.36 * topKm, -0.05 * topKm, (0.03 * topKm) / space.heightScale]);
  const sky = space.at([(receiverKm + transmitterKm) / 2, 0, 0.75 * topKm]).sub(position);
  const foot = space.at([receiverKm, 0, 0]).sub(position);
  // A target close by makes dragging turn the head.
  return {
    position,
    target: position.clone().add(
      sky
        .normalize()
        .add(foot.normalize())
        .setLength(0.02 * topKm),
    ),
  };
}

/** What a view must hold. */
export interface Subject {
  /** The places of the transmitter and receiver along the chart. */
  endsKm: [number, number];
  /** From above: only the link, the chart, or the ground all round the transmitter. */
  reach: "link" | "chart" | "ground";
}

function outlineOf(camera: SceneView["camera"], space: Space, { endsKm, reach }: Subject): Vector3[] {
  const { halfLengthKm, halfWidthKm, topKm } = space.chart;
  const upright = (alongKm: number): Vector3[] => [space.at([alongKm, 0, 0]), space.at([alongKm, 0, topKm])];
  if (camera !== "top") return spread(halfLengthKm, 9).flatMap(upright);
  if (reach === "link") return [endsKm[0] - 12, endsKm[1] + 12].flatMap(upright);
  const roundKm = Math.min(1.5 * halfLengthKm, space.chart.radiusKm);
  const [centreKm, alongKm, asideKm] =
    reach === "ground" ? [endsKm[0], roundKm, roundKm] : [0, halfLengthKm, halfWidthKm];
  return [-1, 1].flatMap((sign) => [
    space.at([centreKm + sign * alongKm, 0, 0]),
    space.at([centreKm, sign * asideKm, 0]),
  ]);
}

export function shotOf(camera: SceneView["camera"], space: Space, subject: Subject, sizePx: [number, number]): Shot {
  if (camera === "receiver") return fromReceiver(space, subject.endsKm[1], subject.endsKm[0]);
  const points = outlineOf(camera, space, subject);
  const [turn, leastTilt] = ANGLES_DEG[camera].map((deg) => deg * RAD_PER_DEG);
  // A long link's ends bend away over the horizon, so it is seen from higher up.
  const tilt = leastTilt + (camera === "orbit" ? (0.4 * space.chart.halfLengthKm) / space.chart.radiusKm : 0);
  const back = new Vector3(Math.sin(turn) * Math.cos(tilt), -Math.cos(turn) * Math.cos(tilt), Math.sin(tilt));
  const right = new Vector3(Math.cos(turn), Math.sin(turn), 0);
  const up = back.clone().cross(right);
  const slopePerPx = Math.tan((FIELD_OF_VIEW_DEG[camera] / 2) * RAD_PER_DEG) / (sizePx[1] / 2);
  const [across, upward] = sizePx.map((px, i) => slopePerPx * Math.max(px / 4, px / 2 - MARGIN_PX[i]));
  const target = new Box3().setFromPoints(points).getCenter(new Vector3());
  const distanceKm = Math.max(
    ...points.map((point) => {
      const offset = point.clone().sub(target);
      return offset.dot(back) + Math.max(Math.abs(offset.dot(right)) / across, Math.abs(offset.dot(up)) / upward);
    }),
  );
  return { position: target.clone().addScaledVector(back, distanceKm), target };
}
