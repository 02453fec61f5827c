import type { Box } from "./panel.js";

export interface GridOptions {
  count: number;
  columns: number;
  panelWidth: number;
  panelHeight: number;
  /** Between panels, in pixels. The defaults suit shared axes, and a title over each panel. */
  columnGap?: number;
  rowGap?: number;
  /** Around the whole. The defaults hold a title and the two main axes. */
  margin?: Partial<Record<"left" | "right" | "top" | "bottom", number>>;
}

/** Cells on an edge of the grid carry the numbers of shared axes. */
export interface Cell {
  box: Box;
  firstInRow: boolean;
  lastInRow: boolean;
  lastInColumn: boolean;
}

export interface Grid {
  /** In reading order. */
  cells: Cell[];
  width: number;
  height: number;
}

/** Room for the numbers and label of an upright axis. */
export const AXIS_ROOM_PX = 68;

export function panelGrid(options: GridOptions): Grid {
  const { count, columns, panelWidth: width, panelHeight: height, columnGap = 18, rowGap = 32 } = options;
  const { left = AXIS_ROOM_PX, right = 20, top = 26, bottom = 44 } = options.margin ?? {};
  const cells = Array.from({ length: count }, (_, i) => {
    const [row, column] = [Math.floor(i / columns), i % columns];
    return {
      box: { left: left + column * (width + columnGap), top: top + row * (height + rowGap), width, height },
      firstInRow: column === 0,
      lastInRow: column === columns - 1 || i === count - 1,
      lastInColumn: i + columns >= count,
    };
  });
  return {
    cells,
    width: left + columns * (width + columnGap) - columnGap + right,
    height: top + Math.ceil(count / columns) * (height + rowGap) - rowGap + bottom,
  };
}

/** Columns for a sheet somewhat wider than it is tall, with few empty cells. */
export function columnsFor(count: number): number {
  if (count <= 3) return Math.max(1, count);
  const fewest = Math.ceil(Math.sqrt(count));
  const emptyCells = (columns: number): number => Math.ceil(count / columns) * columns - count;
  return emptyCells(fewest + 1) < emptyCells(fewest) ? fewest + 1 : fewest;
}

/** Every nth item from the first, with the smallest n that leaves at most `limit`. */
export function thinEvenly<Item>(items: Item[], limit: number): Item[] {
  const stride = Math.ceil(items.length / limit);
  return items.filter((_, i) => i % stride === 0);
}
