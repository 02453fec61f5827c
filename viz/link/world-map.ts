// A map of the world on which a click gives a place.
import { type ReadonlySignal, signal } from "@preact/signals-core";
import { type GeoProjection, geoEquirectangular, geoGraticule10 } from "d3-geo";
import type { LatLon, Site } from "../../src/index.js";
import { MODE_STYLES, clamp, wrap180 } from "../../src/inner.js";
import { type Pen, type Point, livePlot, mark, onGesture, write } from "../plots/canvas.js";
import { type Countries, shapeTracer } from "../plots/countries.js";
import { COLORS, MAP_COLORS } from "../plots/palette.js";
import { roundedPlace } from "../state/stations.js";
import { button, h } from "../ui/dom.js";

const MOST_ZOOM = 32;

function drawWorld(pen: Pen, projection: GeoProjection, countries: Countries, ends: (Site | undefined)[]): void {
  const trace = shapeTracer(pen, projection);
  trace({ type: "Sphere" }, MAP_COLORS.sea, 1, MAP_COLORS.sea);
  trace(countries, MAP_COLORS.coast, 0.5, MAP_COLORS.land);
  trace(geoGraticule10(), MAP_COLORS.graticule, 0.5);
  const coordinates = ends.flatMap((site): [number, number][] => (site ? [[site.lonDeg, site.latDeg]] : []));
  if (coordinates.length === 2) trace({ type: "LineString", coordinates }, MODE_STYLES.O.color, 2);
  ends.forEach((site, i) => {
    const at = site && projection([site.lonDeg, site.latDeg]);
    if (!at) return;
    mark(pen, "O", at, 5, "#fff");
    mark(pen, "O", at, 3.5, COLORS.ink);
    write(pen, ["From", "To"][i], [at[0], at[1] + (i === 0 ? -12 : 13)], {
      color: COLORS.ink,
      isBold: true,
      hasRim: true,
    });
  });
}

export function worldMap(
  countries: Countries,
  ends: ReadonlySignal<Site | undefined>[],
  choose: (place: LatLon) => void,
): HTMLElement {
  const canvas = h("canvas", { id: "world", role: "img", "aria-label": "Map of the world. A click gives a place." });
  const look = signal({ zoom: 1, latDeg: 0, lonDeg: 0 });
  let projection = geoEquirectangular();
  livePlot(
    canvas,
    () => [look.value, ends.map((end) => end.value)] as const,
    (pen, [{ zoom, latDeg, lonDeg }, sites], [width, height]) => {
      const mostDeg = Math.max(0, 90 - (180 * height) / (width * zoom));
      projection = geoEquirectangular()
        .rotate([-lonDeg, 0])
        .center([0, clamp(latDeg, -mostDeg, mostDeg)])
        .scale((zoom * width) / (2 * Math.PI))
        .translate([width / 2, height / 2]);
      drawWorld(pen, projection, countries, sites);
    },
  );

  let held: { at: Point; from: typeof look.value; isDrag: boolean } | undefined;
  onGesture(canvas, {
    press: (at) => (held = { at, from: look.peek(), isDrag: false }),
    drag([x, y], [fromX, fromY]) {
      if (!held) return;
      held.isDrag = true;
      const { zoom, latDeg, lonDeg } = held.from;
      const degPerPx = 180 / Math.PI / projection.scale();
      look.value = {
        zoom,
        latDeg: clamp(latDeg + (y - fromY) * degPerPx, -85, 85),
        lonDeg: wrap180(lonDeg - (x - fromX) * degPerPx),
      };
    },
    release() {
      const [lonDeg = NaN, latDeg = NaN] = (held && !held.isDrag && projection.invert?.([...held.at])) || [];
      if (Math.abs(latDeg) <= 90) choose(roundedPlace({ latDeg, lonDeg }, look.peek().zoom < 8 ? 1 : 2));
    },
  });
  function zoomBy(factor: number): void {
    const now = look.peek();
    // From the whole world it closes in on the first end.
    const { latDeg, lonDeg } = (now.zoom === 1 && factor > 1 && ends[0].peek()) || now;
    look.value = { latDeg, lonDeg, zoom: clamp(now.zoom * factor, 1, MOST_ZOOM) };
  }
  const zooms = [
    button("+", () => zoomBy(2), { "aria-label": "Zoom in" }),
    button("−", () => zoomBy(0.5), { "aria-label": "Zoom out" }),
  ];
  return h("div", { class: "plot world" }, canvas, h("div", { class: "segments" }, ...zooms));
}
