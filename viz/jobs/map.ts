/// <reference types="vite/client" />
// The ground's picture: Natural Earth's coastlines and a graticule, north up, at true distances from the centre.
import { geoAzimuthalEquidistant, geoGraticule, geoPath } from "d3-geo";
import { feature } from "topojson-client";
import landUrl from "world-atlas/land-50m.json?url";
import { DEG_PER_RAD } from "../../src/inner.js";
import { MAP_COLORS } from "../plots/palette.js";
import { type Chart, chartPlace } from "./chart.js";

type Topology = Parameters<typeof feature>[0];

const SIDE_PX = 1536;

let land: Promise<ReturnType<typeof feature>> | undefined;

async function loadLand(): Promise<ReturnType<typeof feature>> {
  const topology = (await (await fetch(landUrl)).json()) as Topology;
  return feature(topology, topology.objects.land);
}

export async function drawMap(chart: Chart): Promise<ImageBitmap> {
  const { latDeg, lonDeg } = chartPlace(chart, 0, 0);
  const radiusRad = chart.groundKm / chart.radiusKm;
  const radiusDeg = radiusRad * DEG_PER_RAD;
  const middle = SIDE_PX / 2;
  const projection = geoAzimuthalEquidistant()
    .rotate([-lonDeg, -latDeg])
    .clipAngle(Math.min(179, 1.02 * radiusDeg))
    .translate([middle, middle])
    .scale(middle / radiusRad);
  const canvas = new OffscreenCanvas(SIDE_PX, SIDE_PX);
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  if (!pen) throw new Error("this browser cannot draw in a worker");
  const outline = geoPath(projection, pen);

  pen.fillStyle = MAP_COLORS.sea;
  pen.fillRect(0, 0, SIDE_PX, SIDE_PX);
  outline(await (land ??= loadLand()));
  Object.assign(pen, { fillStyle: MAP_COLORS.land, strokeStyle: MAP_COLORS.coast, lineWidth: 1.5, lineJoin: "round" });
  pen.fill();
  pen.stroke();
  const stepDeg = [1, 2, 5, 10].find((deg) => deg >= radiusDeg / 6) ?? 15;
  pen.beginPath();
  outline(geoGraticule().step([stepDeg, stepDeg]).precision(1)());
  pen.strokeStyle = MAP_COLORS.graticule;
  pen.stroke();

  const fade = pen.createRadialGradient(middle, middle, 0.72 * middle, middle, middle, middle);
  fade.addColorStop(0, "#000");
  fade.addColorStop(1, "#0000");
  Object.assign(pen, { globalCompositeOperation: "destination-in", fillStyle: fade });
  pen.fillRect(0, 0, SIDE_PX, SIDE_PX);
  return createImageBitmap(canvas, { premultiplyAlpha: "none" });
}
