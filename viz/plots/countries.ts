/// <reference types="vite/client" />
// Natural Earth's countries, for the flat maps.
import { type GeoPermissibleObjects, type GeoProjection, geoPath } from "d3-geo";
import { feature } from "topojson-client";
import countriesUrl from "world-atlas/countries-110m.json?url";
import type { Pen } from "./canvas.js";

type Topology = Parameters<typeof feature>[0];
export type Countries = ReturnType<typeof feature>;
type Trace = (shape: GeoPermissibleObjects, color: string, widthPx: number, fill?: string) => void;

export async function loadCountries(): Promise<Countries> {
  const topology = (await (await fetch(countriesUrl)).json()) as Topology;
  return feature(topology, topology.objects.countries);
}

export function shapeTracer(pen: Pen, projection: GeoProjection): Trace {
  const outline = geoPath(projection, pen);
  return (shape, strokeStyle, lineWidth, fillStyle = "#0000") => {
    pen.beginPath();
    outline(shape);
    Object.assign(pen, { strokeStyle, lineWidth, fillStyle });
    pen.fill();
    pen.stroke();
  };
}
