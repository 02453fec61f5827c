// The viewer's list of towns, cut down from that of the city-timezones package.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Town } from "../viz/link/places.js";
import { OTHER_NAMES, REGION_CODES } from "./town-names.js";

interface City {
  city: string;
  province?: string;
  country: string;
  iso2: string;
  state_ansi?: string;
  lat: number;
  lng: number;
  pop: number;
}

export function listTowns(): Town[] {
  const path = createRequire(import.meta.url).resolve("city-timezones/data/cityMap.json");
  const rounded = (deg: number): number => Number(deg.toFixed(2));
  return (JSON.parse(readFileSync(path, "utf8")) as City[])
    .sort((a, b) => b.pop - a.pop)
    .map(({ city, province = "", country, iso2, state_ansi: state, lat, lng }) => {
      const names = OTHER_NAMES[iso2]?.split("; ").map((one) => one.split("="));
      const others = names?.find((spellings) => spellings.includes(city))?.filter((name) => name !== city) ?? [];
      const codes = [state ?? REGION_CODES[province], iso2].filter(Boolean).join(" ");
      return [city, province ?? "", country, rounded(lat), rounded(lng), codes, ...others];
    });
}
