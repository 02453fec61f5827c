import { randomLcg } from "d3-random";
import { expect, test } from "vitest";
import { nodeArithmetic } from "../../viz/work/arithmetic.js";

const EDGES = [0, -0, 1, -1, 2, 0.5, 1 + 1e-9, 1 - 1e-9, 1e-310, 800, -800, Infinity, -Infinity, NaN];
const TURNS = Array.from({ length: 1441 }, (_, i) => (i - 720) * (Math.PI / 180));

test.for(Object.entries(nodeArithmetic()))("the viewer's %s is Node's to the last bit", ([name, own]) => {
  const random = randomLcg(5);
  const drawn = Array.from({ length: 100_000 }, (_, i) => (2 * random() - 0.7) * [1, 4, 30, 1e-3, 1e-7, 500][i % 6]);
  const differing = [...EDGES, ...TURNS, ...drawn].filter((x, i) => {
    const y = drawn[(7 * i) % drawn.length];
    return !Object.is(own(x, y), Math[name](x, y));
  });
  expect(differing.slice(0, 5)).toEqual([]);
});
