import { InputError } from "../../base/errors.js";
import { PLASMA_MHZ2_PER_M3 } from "../../base/units.js";
import { type Column, type Table, passedOverWarning, readTable } from "../../tables/table.js";
import { counted, quote } from "../../text/words.js";
import type { DensityGrid } from "./density-grid.js";

const DEGREES = { deg: 1, degree: 1, degrees: 1, град: 1 };
const perVolume = (unit: string, factor: number): Record<string, number> =>
  Object.fromEntries(["", "1/", "e/", "el/", "per ", "electrons/"].map((prefix) => [prefix + unit, factor]));

const COLUMNS = {
  lat: {
    kind: "number",
    names: ["lat", "latitude", "glat", "gdlat", "geodetic latitude", "широта"],
    units: { ...DEGREES, N: 1, degN: 1, degrees_north: 1 },
  },
  lon: {
    kind: "number",
    names: ["lon", "long", "lng", "longitude", "glon", "geodetic longitude", "долгота"],
    units: { ...DEGREES, E: 1, degE: 1, degrees_east: 1 },
  },
  height: {
    kind: "number",
    names: ["height", "h", "z", "alt", "altitude", "gdalt", "true height", "высота"],
    units: { km: 1, m: 1e-3, км: 1 },
    required: true,
  },
  density: {
    kind: "number",
    names: ["ne", "n", "density", "dens", "edens", "electron density"],
    units: { ...perVolume("m3", 1), ...perVolume("cm3", 1e6), cc: 1e6, "м-3": 1, "см-3": 1e6 },
  },
  plasma: {
    kind: "number",
    names: ["plasma", "fp", "fn", "fpe", "plasma frequency", "plasma freq"],
    units: { MHz: 1, kHz: 1e-3, Hz: 1e-6, МГц: 1 },
  },
} as const;

type GridTable = Table<typeof COLUMNS>;

/** A row for each point, in any order. With no latitude and longitude it is a height profile. */
export async function readCsvGrid(bytes: Uint8Array, file: string): Promise<DensityGrid> {
  const table = await readTable(bytes, COLUMNS, file);
  const { lines, columns } = table;
  if (!columns.lat !== !columns.lon) {
    const reason = `no column ${columns.lat ? "lon_deg" : "lat_deg"}: a grid has both coordinates, a height profile neither`;
    throw new InputError(reason, { file, line: table.headerLine });
  }

  function checkRange(column: Column<Float64Array> | undefined, low: number, high: number, advice: string): void {
    if (!column) return;
    for (let row = 0; row < lines.length; row++) {
      const value = column.values[row];
      if (value < low || value > high)
        throw new InputError(`${quote(column.heading)} ${advice}`, { file, line: lines[row] });
    }
  }
  checkRange(columns.lat, -90, 90, "must be from -90 to 90");
  checkRange(columns.lon, -360, 720, "must be from -180 to 180 or from 0 to 360");
  checkRange(columns.height, 0, 40_000, "must be from 0 to 40,000 km; for metres, name the column height_m");
  checkRange(columns.density ?? columns.plasma, 0, Infinity, "is negative");

  const densitiesM3 = densitiesOf(table, file);
  const coordinates = [columns.lat, columns.lon, columns.height].map((column) => column?.values);
  const axes = coordinates.map(toAxis);
  const [lats, lons, heights] = axes;
  const describe = (cell: number): string => {
    const [lat, lon, height] = indicesOf(cell, axes).map((index, k) => axes[k].nodes[index]);
    return `${columns.lat ? `latitude ${lat}, longitude ${lon}, ` : ""}height ${height} km`;
  };
  // A large table has no room for more columns: cells take the place of its heights, and the grid that of its latitudes.
  const cells = columns.height.values;
  for (let row = 0; row < cells.length; row++) {
    let cell = 0;
    for (let k = 0; k < axes.length; k++)
      cell = cell * axes[k].nodes.length + (axes[k].indexOf.get(coordinates[k]?.[row] ?? 0) ?? 0);
    cells[row] = cell;
  }

  const size = lats.nodes.length * lons.nodes.length * heights.nodes.length;
  if (size > cells.length) {
    const { cell, row } = findHole(cells, axes);
    const shape = `${axes.map(({ nodes }) => nodes.length).join(" × ")} latitudes, longitudes and heights`;
    const reason = `the grid is ragged: ${shape} need ${counted(size, "row")}, not ${cells.length}; none has ${describe(cell)}`;
    throw new InputError(reason, { file, line: lines[row] });
  }

  const neM3 = (columns.lat?.values.subarray(0, size) ?? new Float64Array(size)).fill(-1);
  for (let row = 0; row < cells.length; row++) {
    if (neM3[cells[row]] >= 0) {
      const reason = `duplicate of line ${lines[cells.indexOf(cells[row])]}: ${describe(cells[row])}`;
      throw new InputError(reason, { file, line: lines[row] });
    }
    neM3[cells[row]] = densitiesM3[row];
  }
  const spare = columns.density && columns.plasma ? [columns.plasma] : [];
  const unused = passedOverWarning([...table.passedOver, ...spare].map(({ heading }) => heading));
  const warnings = [...table.warnings, ...unused.map((text) => `${file}: ${text}`)];
  return { latsDeg: lats.nodes, lonsDeg: lons.nodes, heightsKm: heights.nodes, neM3, warnings };
}

/** A heading with no unit is accepted only where the values leave one possibility. */
function densitiesOf({ columns: { density, plasma }, headerLine: line }: GridTable, file: string): Float64Array {
  const column = density ?? plasma;
  if (!column) throw new InputError("no density column: name it ne_m3, ne_cm3 or plasma_MHz", { file, line });
  if (!column.hasUnit) {
    const greatest = column.values.reduce((a, b) => Math.max(a, b));
    const names = density ? "ne_m3 or ne_cm3" : "plasma_MHz or plasma_kHz";
    if (density ? greatest < 1e9 : greatest > 50)
      throw new InputError(`the unit of ${quote(column.heading)} is unclear: name the column ${names}`, { file, line });
  }
  const { values } = column;
  if (!density) for (let row = 0; row < values.length; row++) values[row] = values[row] ** 2 / PLASMA_MHZ2_PER_M3;
  return values;
}

interface Axis {
  nodes: Float64Array;
  /** The node of each value that the rows have. */
  indexOf: Map<number, number>;
}

function toAxis(values: Float64Array = Float64Array.of(0)): Axis {
  const nodes: number[] = [];
  const indexOf = new Map<number, number>();
  for (const value of Float64Array.from(new Set(values)).sort()) {
    // 0.3 and 0.30000000000000004 are one node.
    if (nodes.length === 0 || value - nodes[nodes.length - 1] > 1e-7) nodes.push(Number(value.toPrecision(14)));
    indexOf.set(value, nodes.length - 1);
  }
  return { nodes: Float64Array.from(nodes), indexOf };
}

function indicesOf(cell: number, [, lons, heights]: Axis[]): number[] {
  const column = Math.floor(cell / heights.nodes.length);
  return [Math.floor(column / lons.nodes.length), column % lons.nodes.length, cell % heights.nodes.length];
}

/** The first empty cell, and the row to look at: one with a stray coordinate, or else the hole's neighbour. */
function findHole(cells: Float64Array, axes: Axis[]): { cell: number; row: number } {
  let cell = 0;
  for (const filled of cells.toSorted()) if (filled === cell) cell++;
  for (const [k, { nodes }] of axes.entries()) {
    const indices = new Int32Array(cells.length).map((_, row) => indicesOf(cells[row], axes)[k]);
    const uses = new Int32Array(nodes.length);
    for (const index of indices) uses[index]++;
    const stray = cells.length > 2 * nodes.length ? uses.indexOf(1) : -1;
    if (stray >= 0) return { cell, row: indices.indexOf(stray) };
  }
  return { cell, row: Math.max(0, cells.indexOf(cell - 1)) };
}
