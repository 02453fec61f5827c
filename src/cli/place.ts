import { InvalidArgumentError } from "commander";
import type { LatLon } from "../geo/earth.js";
import { numberFrom } from "./options.js";

export function splitList(text: string): string[] {
  return text.trim().split(text.includes(";") ? ";" : /\s*,\s*|\s+/);
}

export function parsePlace(text: string): LatLon {
  const parts = splitList(text);
  if (parts.length !== 2) throw new InvalidArgumentError("Give latitude and longitude in degrees, such as 56.1,45.");
  return { latDeg: numberFrom(-90, 90)(parts[0]), lonDeg: numberFrom(-360, 360)(parts[1]) };
}
