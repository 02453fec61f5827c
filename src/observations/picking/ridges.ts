// Tells echoes from noise by their company. A ridge is a chain of peaks in successive columns, scored by how surprising
// its peaks are, less what it costs to join them. A long faint ridge passes; a bright speck or a stripe does not.
import type { Peak } from "./peaks.js";

export interface RidgeRules {
  /** Rows in one cell of range resolution. */
  cellRows: number;
  /** The furthest that a ridge may climb from one peak to the next. */
  reachRows: number;
  /** A peak this surprising needs only to touch a ridge. */
  clearSurprise: number;
  /** One this surprising needs only to be within reach of it, as on the steep end of a trace. */
  certainSurprise?: number;
  /** In place of MOST_SURPRISE. */
  mostSurprise?: number;
}

/** No peak counts for more, so that it takes at least three to make a ridge. */
export const MOST_SURPRISE = 7.5;
const LEAST_SCORE = 16;
const MOST_GAP_COLUMNS = 5;
const MOST_ROUNDS = 40;

interface Node {
  peak: Peak;
  isTaken: boolean;
  /** Of the best chain that ends here. */
  score: number;
  before?: Node;
  slope: number;
}

/** Roughly the logarithm of the number of cells in which the next peak would have fitted as well. */
function joinCost(from: Node, to: Peak, cellRows: number): number {
  const gap = to.column - from.peak.column;
  const rise = to.row - from.peak.row;
  const miss = Math.min(Math.abs(rise), Math.abs(rise - from.slope * gap));
  return 1.4 + 1.7 * Math.log(gap) + 2 * Math.log(1 + miss / cellRows);
}

function scoreChains(columns: Node[][], { cellRows, reachRows, mostSurprise = MOST_SURPRISE }: RidgeRules): void {
  columns.forEach((nodes, column) => {
    const earlier = columns.slice(Math.max(0, column - MOST_GAP_COLUMNS), column).flat();
    for (const node of nodes) {
      let best = 0;
      node.before = undefined;
      for (const other of earlier) {
        if (other.score <= best || Math.abs(other.peak.row - node.peak.row) > reachRows) continue;
        const score = other.score - joinCost(other, node.peak, cellRows);
        if (score > best) [best, node.before] = [score, other];
      }
      const { peak, before } = node;
      node.score = best + Math.min(peak.surprise, mostSurprise);
      node.slope = before ? (peak.row - before.peak.row) / (column - before.peak.column) : 0;
    }
  });
}

/** Takes the best chains that share no peak, so that noise cannot borrow the score of a trace beside it. */
function takeChains(columns: Node[][]): boolean {
  const ends = columns.flat().filter(({ score }) => score >= LEAST_SCORE);
  const visited = new Set<Node>();
  for (const end of ends.sort((a, b) => b.score - a.score)) {
    const chain: Node[] = [];
    let node: Node | undefined = end;
    for (; node && !visited.has(node); node = node.before) chain.push(node);
    for (const link of chain) visited.add(link);
    // A branch of a better chain waits for the next round, to be scored by itself.
    if (!node) for (const link of chain) link.isTaken = true;
  }
  return ends.length > 0;
}

/** A fold's tip and an upright arm put many peaks in few columns. Clear ones that touch a ridge belong to it. */
function adoptNeighbours(
  columns: Node[][],
  { clearSurprise, certainSurprise = Infinity, reachRows }: RidgeRules,
): void {
  const queue = columns.flat().filter(({ isTaken }) => isTaken);
  for (const { peak } of queue)
    for (const node of [...(columns[peak.column - 1] ?? []), ...(columns[peak.column + 1] ?? [])]) {
      if (node.isTaken || node.peak.surprise < clearSurprise) continue;
      const [low, high] = node.peak.stretch;
      const gapRows = Math.max(low - peak.stretch[1], peak.stretch[0] - high);
      node.isTaken = gapRows <= (node.peak.surprise >= certainSurprise ? reachRows : 1);
      if (node.isTaken) queue.push(node);
    }
}

/** The peaks, given column by column, that lie on ridges. */
export function peaksOnRidges(peaks: Peak[][], rules: RidgeRules): Peak[] {
  const columns = peaks.map((columnPeaks) =>
    columnPeaks.map((peak): Node => ({ peak, isTaken: false, score: 0, slope: 0 })),
  );
  let free = columns;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    scoreChains(free, rules);
    if (!takeChains(free)) break;
    free = free.map((nodes) => nodes.filter(({ isTaken }) => !isTaken));
  }
  adoptNeighbours(columns, rules);
  return columns.flatMap((nodes) => nodes.filter(({ isTaken }) => isTaken).map(({ peak }) => peak));
}
