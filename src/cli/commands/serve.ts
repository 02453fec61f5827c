import type { Command } from "commander";
import { serve } from "../bridge/serve.js";

/** The Python package starts it. It is of no use in a terminal, so the help leaves it out. */
export function register(program: Command): void {
  program.command("serve", { hidden: true }).action(serve);
}
