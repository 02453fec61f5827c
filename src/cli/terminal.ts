/** Resolves once the text is taken. A failure is handled by the stream's error listener, which ends the command. */
export function print(text: string | Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    process.stdout.write(text, (error) => {
      if (!error) resolve();
    });
  });
}

/** A line on standard error. Messages quote users' files, whose control characters must not steer the terminal. */
export function tell(message: string): void {
  process.stderr.write(`${message.replace(/[^\P{Cc}\n]/gu, " ")}\n`);
}

const MAX_ROWS = 40;

/** A short table for people: numbers to the right, text to the left, and the middle of a long one left out. */
export function formatTable(headings: string[], rows: string[][], most = MAX_ROWS): string {
  const gap = headings.map(() => "...");
  const shown = rows.length > most ? [...rows.slice(0, most - 6), gap, ...rows.slice(-5)] : rows;
  const lines = [headings, ...shown];
  const aligners = headings.map((_, i) => {
    const width = Math.max(...lines.map((cells) => cells[i].length));
    const isNumeric = shown.every((cells) => /^[-+\d.e ]*$/.test(cells[i]));
    return (cell: string): string => (isNumeric ? cell.padStart(width) : cell.padEnd(width));
  });
  return lines
    .map((cells) =>
      cells
        .map((cell, i) => aligners[i](cell))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Safe as one word in a POSIX shell. */
export const forShell = (word: string): string =>
  /^[\p{L}\p{N}_./=:,+@-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
