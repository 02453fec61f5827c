// Import this first. From Node 24 on, V8 leaves `**` to the system's library, whose last digit differs from that of
// V8's own routine and may differ between machines. All its other functions are the same in Node 20, 22 and 24.
import { setFlagsFromString } from "node:v8";

/** Older ones do not know the flag, and would complain. */
const FIRST_V8 = 13;

if (parseInt(process.versions.v8) >= FIRST_V8) setFlagsFromString("--no-use-std-math-pow");
