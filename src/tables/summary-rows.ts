// Totals and fill values, which look like measurements and are none.

const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|итого?|всего|сумма|σ)[:.]?$/i;
const STATISTIC =
  /^(?:mean|average|avg|median|min(?:imum)?|max(?:imum)?|std|st\.? ?dev|sd|count|mittelwert|среднее|медиана|ско|мин|макс)[:.]?$/i;

/**
 * Whether a row's first word makes it a summary of the others. A station may be called Max, so in a column of names a
 * statistic counts only if the row lacks something that the row before it has.
 */
export function isSummaryRow(cells: string[], before: string[], holdsNames: (index: number) => boolean): boolean {
  const first = cells[0].charCodeAt(0);
  // A minus sign, a point or a digit.
  if (first >= 45 && first <= 57) return false;
  const index = cells.findIndex((cell) => cell.trim() !== "");
  const word = cells[index]?.trim() ?? "";
  if (TOTAL.test(word)) return true;
  if (!STATISTIC.test(word)) return false;
  return !holdsNames(index) || before.some((cell, i) => cell.trim() !== "" && !cells[i]?.trim());
}

/** Whether the last of several values is the sum of those above it. */
export function endsInSum(values: Float64Array): boolean {
  const above = values.subarray(0, -1).filter((value) => !Number.isNaN(value));
  const sum = above.reduce((a, b) => a + b, 0);
  return above.length >= 3 && Math.abs(sum - values[values.length - 1]) < 1e-3 * Math.abs(sum);
}

/** Such as 9999, −999 or 99.9, or 10³⁰ and more: how programs write "no value". */
export function isNines(value: number): boolean {
  if (Math.abs(value) < 98) return false;
  return Math.abs(value) >= 1e30 || /^-?9{2,}(?:\.9+)?$/.test(String(Number(value.toPrecision(12))));
}
