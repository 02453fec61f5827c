// What the names, attributes and units of an array file say that each array is.
import { PLASMA_MHZ2_PER_M3 } from "../../base/units.js";
import type { GridAxis } from "../../scene/types.js";
import { type NamedArray, textAttribute } from "./arrays.js";

type Role = GridAxis | "density";

const UNIT_SUFFIX = /(?<=.)[_ ]?(km|cm3|m3|cc|mhz|deg|degs|degrees)$|[_ ](m|cm)$/i;

/** After case, punctuation and a unit at the end are dropped. */
const NAMES: Record<Role, RegExp> = {
  lat: /^(n|g|gd|geo|geodetic|geographic|grid)?(lat|latitude)s?$/,
  lon: /^(n|g|gd|geo|geodetic|geographic|grid)?(lon|long|longitude)s?$/,
  height: /^(n|g|gd|geo|geodetic|geometric|geopotential|grid)?(alt|altitude|height|ht|hgt|h|z)s?$|^(zg|z3|z3gm|zgmid)$/,
  time: /^(n|valid)?(time|t|ut|utc|epoch)s?$/,
  density: /^(ne|n|nel|e?dens?|dene|(e|electron|plasma)?(number)?density|iono(en|pf)grid|fp|plasma(freq|frequency)?)$/,
};

/** What stands before "lat" or "lon" in the name of a magnetic coordinate. */
const MAGNETIC =
  /(?:(?:geo)?magnetic|(?<![a-z])(?:m|mag|gm|geomag|cgm|aacgm|qd|apex|dip|dipole))[\W_]*(?=(?:co)?l(?:at|on))/i;
const STANDARD_GRAVITY_M_PER_S2 = 9.80665;

const leafOf = (name: string): string => name.slice(name.lastIndexOf("/") + 1);

export function roleOfName(name = ""): Role | undefined {
  const bare = leafOf(name)
    .replace(UNIT_SUFFIX, "")
    .toLowerCase()
    .replace(/[^a-z0-9]/g, "");
  return (Object.keys(NAMES) as Role[]).find((role) => NAMES[role].test(bare));
}

/** The `units` attribute, or else the end of the name, as in `ne_cm3`. */
export function unitOf(array: NamedArray): string | undefined {
  const stated = ["units", "unit", "Units", "UNITS"].map((name) => textAttribute(array, name)).find(Boolean);
  return stated ?? UNIT_SUFFIX.exec(leafOf(array.name))?.slice(1).find(Boolean);
}

export function roleOf(array: NamedArray): Role | undefined {
  const unit = unitOf(array) ?? "";
  if (/^degrees?[_ ]?n(orth)?$/i.test(unit)) return "lat";
  if (/^degrees?[_ ]?e(ast)?$/i.test(unit)) return "lon";
  if (/ since | as %Y/i.test(unit)) return "time";
  return namesOf(array)
    .map((name) => roleOfName(name.replace(/\s*\(.*\)$/, "").replace(MAGNETIC, "")))
    .find(Boolean);
}

function namesOf(array: NamedArray): string[] {
  return [leafOf(array.name), ...["standard_name", "long_name"].flatMap((name) => textAttribute(array, name) ?? [])];
}

/** Latitudes and longitudes of this kind, and those about a rotated pole, carry the same units as geographic ones. */
export function isMagnetic(array: NamedArray): boolean {
  const isRotated = /^grid_l(at|ong)itude$/.test(textAttribute(array, "standard_name") ?? "");
  return (
    isRotated ||
    namesOf(array).some(
      (name) => MAGNETIC.test(name) || /^(?!.*geo(?:graphic|detic)).*(?:rotated|magnetic)/i.test(name),
    )
  );
}

export function isGeopotential(array: NamedArray): boolean {
  const names = namesOf(array).join(" ");
  return /geopotential|^Z3\b/i.test(names) && !/geometric/i.test(names);
}

/** For a geopotential itself, in m²/s². */
export function geopotentialKmPerUnit(unit: string): number | undefined {
  if (/^gpm$/i.test(unit)) return 1e-3;
  return /^m2\/?s-?2$/.test(unit.replace(/[\s*^.]/g, "")) ? 1e-3 / STANDARD_GRAVITY_M_PER_S2 : undefined;
}

export function kmPerUnit(unit: string): number | undefined {
  const match = /^(k|kilo|c|centi)?(m|met(er|re)s?)$/.exec(unit.toLowerCase());
  return match ? ({ k: 1, c: 1e-5 }[match[1]?.[0]] ?? 1e-3) : undefined;
}

export function degPerUnit(unit: string): number | undefined {
  return /^(deg|°)/i.test(unit) ? 1 : /^rad/i.test(unit) ? 180 / Math.PI : undefined;
}

const PER_VOLUME =
  /^(?:(?:1e\+?|10\^|10\*\*)(\d+)[*x]?|1)?(?:#|n|e|el|electrons?)?(?:\/|per)?(?:(c?m)(?:\^|\*\*)?-?3|(cc)|cubic(centi)?met(?:er|re))$/;

/** From a density, or a plasma frequency, in the given unit to electrons per m³. */
export function densityConverter(unit: string): ((value: number) => number) | undefined {
  const plain = unit
    .normalize("NFKC")
    .toLowerCase()
    .replaceAll("−", "-")
    .replace(/[\s_.·(){}[\]]/g, "");
  const megahertz = new Map([
    ["mhz", 1],
    ["khz", 1e-3],
    ["hz", 1e-6],
  ]).get(plain);
  if (megahertz) return (value) => (megahertz * value) ** 2 / PLASMA_MHZ2_PER_M3;
  const match = PER_VOLUME.exec(plain);
  if (!match) return undefined;
  const [, power = "0", length, cc, centi] = match;
  const factor = Number(`1e${Number(power) + (length === "cm" || cc || centi ? 6 : 0)}`);
  return (value) => factor * value;
}
