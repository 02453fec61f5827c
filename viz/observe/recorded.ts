import type { EchoesResult, ObservedEcho } from "../../src/index.js";

/** The echoes, which are in the order of their files, each with the link that its file was given to. */
export function withLinks<Echo extends ObservedEcho>(
  files: EchoesResult["files"],
  echoes: Echo[],
  linkOf: ReadonlyMap<string, string>,
): Echo[] {
  let start = 0;
  return files.flatMap(({ name, echoes: count }) => {
    const link = linkOf.get(name);
    return echoes.slice(start, (start += count)).map((echo) => (link ? { ...echo, link } : echo));
  });
}
