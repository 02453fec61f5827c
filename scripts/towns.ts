// The viewer's list of towns, cut down from that of the city-timezones package.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Town } from "../viz/link/places.js";

interface City {
  city: string;
  province?: string;
  country: string;
  lat: number;
  lng: number;
  pop: number;
}

export function listTowns(): Town[] {
  const path = createRequire(import.meta.url).resolve("city-timezones/data/cityMap.json");
  const rounded = (deg: number): number => Number(deg.toFixed(2));
  return (JSON.parse(readFileSync(path, "utf8")) as City[])
    .sort((a, b) => b.pop - a.pop)
    .map(({ city, province, country, lat, lng }) => [city, province ?? "", country, rounded(lat), rounded(lng)]);
}
