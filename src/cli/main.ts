#!/usr/bin/env node
import "../node/arithmetic.js";
import { run } from "./program.js";

await run();
