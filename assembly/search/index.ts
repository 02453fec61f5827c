// The search's exports. Each reads a question and writes an answer, and keeps nothing for the next call.
// The file that each names, in src/homing, is the other side and says what the values are.

import * as K from "../../src/kernel/constants";
import { crossingsOf, givePoint, positionOn, takeCurve, takeCurves } from "./curve";
import { Limits, Walk, follow } from "./follow";
import { Line, finishLines } from "./line";
import { Link } from "./link";
import { Mesh } from "./mesh";
import { give, giveFlag, giveNumbers, giveVector, take, takeFlag, takeNumbers, takeVector, takeWhole } from "./message";
import { Iteration, KnownRoot, converge } from "./newton";
import { Request, giveShot, shoot, takeShot } from "./shot";
import { Window, takeNear } from "./window";

export { answerAddress, answerCount, askSearch } from "./message";

/** shot.ts */
export function searchShots(): void {
  const link = new Link(),
    toleranceKm = take();
  const requests = new Array<Request>();
  for (let left = takeWhole(); left > 0; left--) {
    const request = new Request(takeVector(), take());
    request.toleranceShare = request.easedShare = take();
    requests.push(request);
  }
  shoot(link, requests, toleranceKm, K.FULL_CARE, true);
  for (let i = 0; i < requests.length; i++) giveShot(requests[i].shot);
}

/** newton.ts */
export function searchRoots(): void {
  const link = new Link(),
    toleranceKm = take(),
    weakestDb = take();
  const iterations = new Array<Iteration>();
  for (let left = takeWhole(); left > 0; left--)
    iterations.push(new Iteration(takeVector(), take(), take(), takeFlag(), toleranceKm, weakestDb));
  const known = new Array<KnownRoot>();
  for (let left = takeWhole(); left > 0; left--) known.push(new KnownRoot(takeVector(), take(), takeFlag()));
  converge(link, iterations, toleranceKm, known);
  for (let i = 0; i < iterations.length; i++) {
    const lastStep = iterations[i].lastStep;
    giveShot(lastStep ? iterations[i].shot : null);
    if (lastStep) giveVector(lastStep);
  }
}

/** follow.ts */
export function searchCurve(): void {
  const link = new Link(),
    start = takeShot(),
    limits = new Limits();
  const forward = new Walk(start, 1, limits, link.mostZenithDeg),
    backward = new Walk(start, -1, limits, link.mostZenithDeg);
  follow(link, [forward, backward], limits);
  give(backward.end);
  give(forward.end);
  give(backward.points.length - 1);
  give(backward.points.length - 1 + forward.points.length);
  for (let i = backward.points.length - 1; i > 0; i--) givePoint(backward.points[i], -1);
  for (let i = 0; i < forward.points.length; i++) givePoint(forward.points[i], 1);
}

/** curve.ts */
export function searchCrossings(): void {
  const crossings = crossingsOf(takeCurve(), takeNumbers());
  give(crossings.length);
  for (let i = 0; i < crossings.length; i++) {
    giveVector(crossings[i].aim);
    give(crossings[i].stiffness);
    give(crossings[i].position);
    give(crossings[i].index);
    giveFlag(crossings[i].isRising);
  }
}

/** curve.ts */
export function searchPlace(): void {
  const root = new KnownRoot(takeVector(), take(), takeFlag());
  const curves = takeCurves();
  for (let i = 0; i < curves.length; i++) {
    const position = positionOn(curves[i], curves[i].length, root.aim, root.groupPathKm, root.isRising);
    if (position < 0) continue;
    give(i);
    give(position);
    return;
  }
  give(-1);
}

/** mesh.ts */
export function searchMesh(): void {
  const mesh = new Mesh(new Link(), take(), new Window(), takeWhole(), takeWhole());
  for (let left = takeWhole(); left > 0; left--) mesh.addKnown(takeVector());
  mesh.run(takeNear());
  giveFlag(mesh.isTangled);
  giveFlag(mesh.leftGrid);
  giveNumbers(mesh.liveCells);
  give(mesh.seeds.length / 3);
  for (let i = 0; i < mesh.seeds.length; i++) give(mesh.seeds[i]);
}

/** line.ts */
export function searchLines(): void {
  const link = new Link(),
    window = new Window();
  const lines = new Array<Line>();
  for (let left = takeWhole(); left > 0; left--) {
    const line = new Line(window, take(), takeWhole(), takeWhole(), takeFlag());
    line.begin(takeNear());
    lines.push(line);
  }
  finishLines(link, window, lines);
  for (let i = 0; i < lines.length; i++) lines[i].giveFindings();
}
