import { extent, greatest, group, median } from "d3-array";
import type { CrescentMeasures, Shape } from "./types.js";

/** So many crescents at one frequency are a split trace. */
const FEWEST_SPLIT = 3;
/** Specks that span less than this share of their frequency do not count toward it. */
const NARROWEST_IN_SPLIT = 0.012;

/** The word that most of the items have. */
export function commonest<Item, Word extends string>(items: readonly Item[], wordOf: (item: Item) => Word): Word {
  return greatest(group(items, wordOf), ([, alike]) => alike.length)![0];
}

export function bandOf({ echoes }: Pick<Shape, "echoes">): [number, number] {
  const [fromMHz = 0, toMHz = 0] = extent(echoes, (echo) => echo.frequencyMHz);
  return [fromMHz, toMHz];
}

/** Those of one ionogram and path, with the kind `split` where they crowd. */
export function withSplits(shapes: Shape[], modeCount = 1): Shape[] {
  const fewest = FEWEST_SPLIT + modeCount - 1;
  const bands = shapes.map(bandOf);
  const holds = ([fromMHz, toMHz]: number[], atMHz: number): boolean => fromMHz <= atMHz && atMHz <= toMHz;
  const wide = bands.filter(([fromMHz, toMHz]) => toMHz - fromMHz >= NARROWEST_IN_SPLIT * toMHz);
  const crowdedMHz = wide.map(([mhz]) => mhz).filter((mhz) => wide.filter((band) => holds(band, mhz)).length >= fewest);
  return shapes.map((shape, i) =>
    crowdedMHz.some((mhz) => holds(bands[i], mhz)) ? { ...shape, kind: "split" } : shape,
  );
}

export function measureShape(shape: Shape): CrescentMeasures {
  const { mode, kind, path, echoes, lowest, tip } = shape;
  const [fromMHz, toMHz] = bandOf(shape);
  return {
    ...{ mode, kind, label: path, fromMHz, toMHz },
    lowestGroupPathKm: lowest.groupPathKm,
    lowestAtMHz: lowest.frequencyMHz,
    highestGroupPathKm: shape.highestKm,
    tipMHz: tip.frequencyMHz,
    tipGroupPathKm: tip.groupPathKm,
    focusingDb: median(echoes, (echo) => echo.focusingDb),
    snrDb: median(echoes, (echo) => echo.snrDb),
    arrivalElevationDeg: lowest.arrivalElevationDeg,
    arrivalAzimuthDeg: lowest.arrivalAzimuthDeg,
    dopplerHz: lowest.dopplerHz,
  };
}
