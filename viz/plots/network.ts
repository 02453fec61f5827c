// A map of the scene's links, with the wave as it crosses them. A click shows a link.
import { computed, signal } from "@preact/signals-core";
import { max, range } from "d3-array";
import { type GeoProjection, geoAzimuthalEquidistant, geoCentroid, geoInterpolate } from "d3-geo";
import type { LatLon, Link, Scene } from "../../src/index.js";
import { type ColorScale, RAD_PER_DEG, RAMPS, earthOf, linksOf, motionOf, timeAt } from "../../src/inner.js";
import type { MapSheet, WaveMap, WaveMapOrder } from "../jobs/wave-map.js";
import type { Records } from "../observe/records.js";
import { isSame } from "../state/edits.js";
import type { Store } from "../state/store.js";
import { isDisturbed } from "../state/view.js";
import { plainMessage } from "../state/words.js";
import { fill, h, sizeOf, watch } from "../ui/dom.js";
import { colorBar } from "../ui/legend.js";
import { Latest } from "../work/latest.js";
import type { Studio } from "../work/studio.js";
import { type Pen, type Point, line, livePlot, mark, nearestTo, pointerOn, rasterOf, write } from "./canvas.js";
import { type Countries, loadCountries, shapeTracer } from "./countries.js";
import { waveHeight } from "./in-time.js";
import { COLORS, MAP_COLORS } from "./palette.js";

const MARGIN = { share: 1.2, leastKm: 150 };
const LINK_POINTS = 40;
/** The first map builds its medium, which is not to be thrown away. */
const PATIENCE_MS = 60_000;

const lonLat = ({ latDeg, lonDeg }: LatLon): [number, number] => [lonDeg, latDeg];
const endsOf = (links: Link[]): Link["receiver"][] =>
  links.flatMap(({ transmitter, receiver }) => [transmitter, receiver]);

/** One unit is a km. */
const projectionAbout = (scene: Scene, { latDeg, lonDeg }: LatLon): GeoProjection =>
  geoAzimuthalEquidistant().rotate([-lonDeg, -latDeg]).translate([0, 0]).scale(earthOf(scene).equatorialRadiusKm);

/** Holds every station, and is `aspect` times as wide as high. */
function sheetOf(scene: Scene, aspect: number): MapSheet {
  const coordinates = endsOf(linksOf(scene)).map(lonLat);
  const [meanLonDeg, meanLatDeg] = geoCentroid({ type: "MultiPoint", coordinates });
  const rough = projectionAbout(scene, { latDeg: meanLatDeg, lonDeg: meanLonDeg });
  const middle = [0, 1].map((axis) => {
    const kms = coordinates.map((place) => rough(place)![axis]);
    return (Math.min(...kms) + Math.max(...kms)) / 2;
  });
  const [lonDeg, latDeg] = rough.invert!(middle as [number, number])!;
  const projection = projectionAbout(scene, { latDeg, lonDeg });
  const [acrossKm, upKm] = [0, 1].map(
    (axis) => MARGIN.leastKm + MARGIN.share * (max(coordinates, (place) => Math.abs(projection(place)![axis])) ?? 0),
  );
  const halfHeightKm = Math.max(upKm, acrossKm / aspect);
  return { centre: { latDeg, lonDeg }, halfWidthKm: aspect * halfHeightKm, halfHeightKm };
}

const scaleOf = ({ most }: WaveMap): ColorScale => {
  const percent = Math.max(0.1, 100 * most);
  return { label: "Density change (%)", domain: [-percent, percent], ramp: RAMPS.paleDiverging };
};

/** Each wave's heading and its speed along the ground, in the lower left corner. */
function drawHeadings(pen: Pen, { tids }: Scene, heightPx: number): void {
  tids
    .filter(({ amplitude, shape }) => amplitude !== 0 && shape !== "ring")
    .forEach((tid, i) => {
      const { azimuthDeg } = tid;
      const [x, y] = [18, heightPx - 16 - 26 * i];
      const at = (turnDeg: number, px: number, [u, v]: Point = [x, y]): Point => [
        u + px * Math.sin((azimuthDeg + turnDeg) * RAD_PER_DEG),
        v - px * Math.cos((azimuthDeg + turnDeg) * RAD_PER_DEG),
      ];
      const tip = at(0, 11);
      line(pen, [at(180, 11), tip, at(150, 8, tip), tip, at(-150, 8, tip)], COLORS.field, 2);
      const { speedMPerS } = motionOf(tid);
      write(pen, `${speedMPerS.toFixed(0)} m/s`, [x + 16, y], {
        align: "left",
        color: COLORS.field,
        isBold: true,
        hasRim: true,
      });
    });
}

/** Returns points along each link. */
function drawLinks(pen: Pen, projection: GeoProjection, links: Link[], shown: number): Point[][] {
  const courses = links.map(({ transmitter, receiver }) => {
    const between = geoInterpolate(lonLat(transmitter), lonLat(receiver));
    return range(LINK_POINTS + 1).map((i): Point => projection(between(i / LINK_POINTS))!);
  });
  courses.forEach((course, i) => {
    if (i === shown) line(pen, course, COLORS.pick, 5);
    line(pen, course, `${COLORS.ink}b0`, 1);
    mark(pen, "X", course[LINK_POINTS / 2], 2.4, COLORS.ink);
  });
  const named: Point[] = [];
  for (const site of endsOf(links.toSorted((a, b) => Number(b === links[shown]) - Number(a === links[shown])))) {
    const [x, y] = projection(lonLat(site))!;
    mark(pen, "O", [x, y], 2.5, COLORS.ink);
    if (!site.name || named.some(([u, v]) => Math.abs(x - u) < 44 && Math.abs(y - v) < 11)) continue;
    named.push([x, y]);
    write(pen, site.name, [x, y - 9], { color: COLORS.ink, sizePx: 10.5, hasRim: true });
  }
  return courses;
}

export function networkPanel(store: Store, { lighting, revision }: Studio, records: Records): HTMLElement[] {
  const canvas = h("canvas", { id: "network", role: "img", "aria-label": "Map of the links and the wave" });
  const countries = signal<Countries | undefined>(undefined);
  store.attempt("The map cannot be drawn", async () => (countries.value = await loadCountries()));
  const [size, heightKm, link, offset] = [
    sizeOf(canvas),
    waveHeight(store),
    store.select("link"),
    store.select("offsetS"),
  ];
  // In steps, so that a small change of the page does not build the medium again.
  const aspect = computed(() => Math.min(6, Math.ceil((2 * size.value[0]) / size.value[1]) / 2));
  const sheet = computed(() =>
    linksOf(store.scene.value).length > 0 ? sheetOf(store.scene.value, aspect.value) : undefined,
  );
  const wave = signal<{ map?: WaveMap; order: WaveMapOrder; fault?: string } | undefined>(undefined);
  const maps = new Latest<WaveMapOrder>(
    PATIENCE_MS,
    async (order, signal) => void (wave.value = { map: await lighting.call("waveMap", order, { signal }), order }),
    (error, order) => (wave.value = { order, fault: plainMessage(error) }),
  );
  const order = computed((): WaveMapOrder | undefined => {
    void revision.value;
    const scene = store.scene.value;
    const isWanted = sheet.value !== undefined && isDisturbed(scene) && size.value[0] > 1;
    return isWanted ? { scene, offsetS: offset.value, heightKm: heightKm.value, sheet: sheet.value } : undefined;
  });
  watch(() => {
    if (order.value) maps.submit(order.value);
  });
  const shown = computed(() => (order.value && isSame(wave.value?.order.sheet, sheet.value) ? wave.value : undefined));
  watch(() => void (canvas.dataset.done = String(countries.value !== undefined && order.value === shown.value?.order)));

  let courses: Point[][] = [];
  livePlot(
    canvas,
    () => [store.scene.value, sheet.value, link.value, shown.value?.map, countries.value] as const,
    (pen, [scene, area, index, map, land], [width, height]) => {
      if (!area) return;
      const pxPerKm = Math.max(width / area.halfWidthKm, height / area.halfHeightKm) / 2;
      const projection = projectionAbout(scene, area.centre).translate([width / 2, height / 2]);
      projection.scale(projection.scale() * pxPerKm);
      const trace = shapeTracer(
        pen,
        projection.clipExtent([
          [-9, -9],
          [width + 9, height + 9],
        ]),
      );
      pen.fillStyle = map ? "#fff" : MAP_COLORS.sea;
      pen.fillRect(0, 0, width, height);
      if (map) {
        const [acrossPx, upPx] = [area.halfWidthKm * pxPerKm, area.halfHeightKm * pxPerKm];
        const image = rasterOf(
          map.changes.map((change) => 100 * change),
          map.columns,
          scaleOf(map),
        );
        pen.drawImage(image, width / 2 - acrossPx, height / 2 - upPx, 2 * acrossPx, 2 * upPx);
      }
      if (land) trace(land, MAP_COLORS.coast, 0.7, map ? undefined : MAP_COLORS.land);
      courses = drawLinks(pen, projection, linksOf(scene), index);
      if (map) drawHeadings(pen, scene, height);
    },
  );
  canvas.addEventListener("click", (event) => {
    const points = courses.flatMap((course, index) => course.map((point) => ({ point, index })));
    const index = nearestTo(pointerOn(event), points, ({ point }) => point)?.index;
    const [record] =
      [...records.links.peek()].find(([, recordLink]) => recordLink !== undefined && recordLink === index) ?? [];
    if (record) records.choose(record);
    else if (index !== undefined) store.look({ link: index });
  });
  const legend = fill(h("div", { class: "legend", id: "remark" }), () => {
    const { map, fault, order: done } = shown.value ?? {};
    if (map && done)
      return [colorBar(scaleOf(map)), `at ${done.heightKm} km, ${timeAt(done.scene, done.offsetS).slice(11, 16)} UT`];
    return [
      fault
        ? `No wave is drawn: ${fault}.`
        : order.value
          ? "Drawing the wave…"
          : "Diamonds mark the links’ middles. Click a link to show it.",
    ];
  });
  return [h("div", { class: "plot" }, canvas), legend];
}
