import type { Command } from "commander";

export function register(program: Command): void {
  const actions = (): Promise<typeof import("../actions/data.js")> => import("../actions/data.js");
  const data = program.command("data").description("manage the folder of IRI's files (IONORAY_DATA, else your cache)");
  data
    .command("fetch")
    .description("download IRI's files and IGRF-14, or update the solar indices")
    .action(async () => (await actions()).runFetch());
  data
    .command("import")
    .description("copy the files from a folder on disk")
    .argument("<dir>", "folder with files such as ccir11.asc and ig_rz.dat")
    .action(async (from: string) => (await actions()).runImport(from));
  data
    .command("status")
    .description("show the folder, the dates it covers and what is missing")
    .action(async () => (await actions()).runStatus());
}
