import type { Call } from "./call.js";
import type { Seed } from "./newton.js";
import { type Aim, type Shooter, logFrequencyOf } from "./shooter.js";
import type { SearchWindow } from "./window.js";

export interface MeshOptions {
  window: SearchWindow;
  /** Searched as well, with its cells numbered after the window's. */
  sky?: SearchWindow;
  /** How many times a cell may be halved. */
  depth: number;
  /** How many doubtful cells go on to the next level, nearest first. */
  breadth: number;
  /** Roots at this frequency that need no seed. */
  known: readonly Aim[];
  /** The live cells of searches at close frequencies on both sides. Only they and their neighbours are covered. */
  near?: readonly number[];
}

export interface MeshFindings {
  seeds: Seed[];
  /** The window's cells, numbered row by row, that could not be ruled out at first sight. */
  liveCells: number[];
  /** Whether the map had folds or edges near the receiver, so that new rays may appear at nearby frequencies. */
  isTangled: boolean;
  /** Whether rays left the grid beside others that landed near the receiver. */
  leftGrid: boolean;
}

/** The sky has many more tangles than the usual window, and follows this many times the doubtful cells. */
const SKY_BREADTH = 5;

export function putWindow(call: Call, window: SearchWindow): Call {
  const { turnRad, firstAlongDeg, firstAcrossDeg, cellAlongDeg, cellAcrossDeg, columns, rows, isSky } = window;
  call.put(Math.cos(turnRad), Math.sin(turnRad), firstAlongDeg, firstAcrossDeg, cellAlongDeg, cellAcrossDeg);
  return call.put(columns, rows, isSky ? 1 : 0);
}

export const putNear = (call: Call, near?: readonly number[]): Call =>
  near ? call.put(1).putNumbers(near) : call.put(0);

function searchOne(shooter: Shooter, frequencyMHz: number, options: MeshOptions): MeshFindings {
  const call = putWindow(shooter.call().put(frequencyMHz), options.window).put(options.depth, options.breadth);
  call.putList(options.known, (aim) => call.put(...aim));
  const answer = putNear(call, options.near).ask("searchMesh");
  const logFrequency = logFrequencyOf(frequencyMHz);
  return {
    isTangled: answer.flag(),
    leftGrid: answer.flag(),
    liveCells: answer.numbers(),
    seeds: answer.list(() => ({
      aim: [answer.next(), answer.next(), logFrequency],
      stiffness: 1,
      trustDeg: answer.next(),
    })),
  };
}

/** Covers the window with rays at one frequency, and halves the cells that may hold the receiver. */
export function searchMesh(shooter: Shooter, frequencyMHz: number, options: MeshOptions): MeshFindings {
  const { window, sky } = options;
  const usual = searchOne(shooter, frequencyMHz, options);
  if (!sky) return usual;
  const first = window.columns * window.rows;
  const near = options.near?.map((cell) => cell - first);
  const far = searchOne(shooter, frequencyMHz, {
    ...options,
    window: sky,
    near,
    breadth: SKY_BREADTH * options.breadth,
  });
  return {
    seeds: [...usual.seeds, ...far.seeds],
    liveCells: [...usual.liveCells, ...far.liveCells.map((cell) => cell + first)],
    isTangled: usual.isTangled || far.isTangled,
    leftGrid: usual.leftGrid || far.leftGrid,
  };
}
