// A worker imports this first, since some modules compute tables as they load.
import { nodeArithmetic } from "./arithmetic.js";

Object.assign(Math, nodeArithmetic());
