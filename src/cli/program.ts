// The command: its parts, and how its errors are reported. main.ts starts it.
import { Command, CommanderError } from "commander";
import { InputError } from "../base/errors.js";
import { PACKAGE_VERSION } from "../base/version.js";
import { frugalOptions } from "../node/address-space.js";
import { errorCode, explainFileError } from "../node/file-errors.js";
import { guardFiles } from "../node/guard.js";
import { INTERRUPTED_STATUS, handleSignals } from "./interrupt.js";
import { tell } from "./terminal.js";

/** In the order of the help. Only the one that is asked for is loaded. */
const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  init: () => import("./commands/init.js"),
  view: () => import("./commands/view.js"),
  ionogram: () => import("./commands/ionogram.js"),
  crescents: () => import("./commands/crescents.js"),
  doppler: () => import("./commands/doppler.js"),
  trace: () => import("./commands/trace.js"),
  profile: () => import("./commands/profile.js"),
  echoes: () => import("./commands/echoes.js"),
  records: () => import("./commands/records.js"),
  drift: () => import("./commands/drift.js"),
  adapt: () => import("./commands/adapt.js"),
  fit: () => import("./commands/fit.js"),
  survey: () => import("./commands/survey.js"),
  chirp: () => import("./commands/chirp.js"),
  sweep: () => import("./commands/sweep.js"),
  muf: () => import("./commands/muf.js"),
  coverage: () => import("./commands/coverage.js"),
  backscatter: () => import("./commands/backscatter.js"),
  replay: () => import("./commands/replay.js"),
  data: () => import("./commands/data.js"),
  serve: () => import("./commands/serve.js"),
};

/** Says what went wrong, and returns the exit status. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2; // Commander has spoken already.
  if (!(error instanceof Error)) return report(new Error(String(error)));
  if (error.name === "AbortError") return INTERRUPTED_STATUS;
  tell(`error: ${process.env.IONORAY_DEBUG ? error.stack : error.message}`);
  return error instanceof InputError ? 2 : 1;
}

export async function run(argv = process.argv): Promise<void> {
  // Only a new process can take the options that let the kernel start under `ulimit -v`.
  const nodeOptions = frugalOptions();
  if (nodeOptions.length > 0) process.exit(await (await import("./relaunch.js")).relaunch(nodeOptions).catch(report));

  handleSignals();
  guardFiles();
  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on("error", (error) =>
    process.exit(errorCode(error) === "EPIPE" ? 0 : report(explainFileError(error, "standard output", "written"))),
  );
  process.stderr.on("error", () => undefined);

  const program = new Command("ionoray")
    .description("3-D O and X ray tracing through the ionosphere with travelling disturbances")
    .version(PACKAGE_VERSION)
    .exitOverride()
    .showHelpAfterError("Add --help to see the usage.")
    .addHelpText("after", "\nTo begin:\n  ionoray init\n  ionoray ionogram scene.yaml --out ionogram.png");
  const names = Object.hasOwn(COMMANDS, argv[2]) ? [argv[2]] : Object.keys(COMMANDS);
  for (const name of names) (await COMMANDS[name]()).register(program);

  try {
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = report(error);
  }
}
