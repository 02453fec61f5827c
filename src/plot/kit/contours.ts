import { range } from "d3-array";

/** In cells, with the first cell's middle at 0, 0. */
export type Segment = [[number, number], [number, number]];

/**
 * Where a grid, given row by row, crosses a level. Each square between four cells is cut into triangles about its mean,
 * which settles a saddle. A square with a NaN has no line.
 */
export function contourSegments(values: readonly number[], columns: number, level: number): Segment[] {
  const squares = range(values.length - columns).filter((at) => at % columns < columns - 1);
  return squares.flatMap((at) => {
    const [x, y] = [at % columns, Math.floor(at / columns)];
    const corners = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ].map(([i, j]) => [x + i, y + j, values[at + i + j * columns]]);
    const middle = [x + 0.5, y + 0.5, corners.reduce((sum, corner) => sum + corner[2] / 4, 0)];
    if (Number.isNaN(middle[2])) return [];
    return corners.flatMap((corner, i): Segment[] => {
      const triangle = [corner, corners[(i + 1) % 4], middle];
      const cuts = triangle.flatMap((from, k): [number, number][] => {
        const to = triangle[(k + 1) % 3];
        const share = (level - from[2]) / (to[2] - from[2]);
        return from[2] < level === to[2] < level
          ? []
          : [[from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]];
      });
      return cuts.length === 2 ? [[cuts[0], cuts[1]]] : [];
    });
  });
}
