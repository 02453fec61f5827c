import fc from "fast-check";
import h5wasm from "h5wasm";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { densityConverter } from "../../src/medium/grid/array-names.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { profile } from "../../src/sounding/profile.js";
import { type Variable, hdf5, netcdf3 } from "./array-files.js";

const NODES = { time: [10, 11], lat: [50, 54, 58, 62], lon: [40, 44, 48, 52], alt: [80, 140, 200, 260, 320, 380] };
type Nodes = Record<string, number[]>;
const SHAPE = { 80: 0, 140: 0.1, 200: 0.5, 260: 1, 320: 0.8, 380: 0.4 };
/** In m⁻³, and different along every axis. */
const truth = ({ lat = 58, lon = 44, alt, time = 10.25 }: Record<string, number>) =>
  8e11 * SHAPE[alt] * (1 + 0.02 * (lat - 58)) * (1 - 0.01 * (lon - 44)) * (1 + 0.4 * (time - 10.25));

function valuesOn(order: string[], nodes: Nodes = NODES, point = {}): number[] {
  if (order.length === 0) return [truth(point)];
  return nodes[order[0]].flatMap((value) => valuesOn(order.slice(1), nodes, { ...point, [order[0]]: value }));
}

const LENGTHS = { time: 2, lat: 4, lon: 4, alt: 6, nine: 9, one: 1 };
const UNITS = { time: "hours since 2015-03-10 00:00:00", lat: "degrees_north", lon: "degrees_east", alt: "km" };

function variablesOn(order: string[], nodes: Nodes = NODES): Record<string, Variable> {
  const axes = order.map((name) => [
    name,
    { dimensions: [name], values: nodes[name], attributes: { units: UNITS[name] } },
  ]);
  return {
    ...Object.fromEntries(axes),
    ne: { dimensions: order, values: valuesOn(order, nodes), attributes: { units: "m-3" } },
  };
}

function read(bytes: Uint8Array, keys: object = {}, time = "2015-03-10T10:15:00Z") {
  const ionosphere = { model: "grid", file: "grid.nc", ...keys };
  const scene = resolveScene({ time, transmitter: { latDeg: 56, lonDeg: 46 }, field: "none", ionosphere });
  const resources = { readFile: async () => bytes, readData: async () => undefined };
  return profile(scene, { at: { latDeg: 54, lonDeg: 52 }, heightsKm: [80, 200, 320], raw: true, resources });
}

async function expectTruth(result: ReturnType<typeof read>, point: object = { lat: 54, lon: 52 }, digits = 6) {
  const rows = (await result).profile;
  for (const { heightKm, neM3 } of rows)
    expect(neM3 / 8e11).toBeCloseTo(truth({ ...point, alt: heightKm }) / 8e11, digits);
}

const SPACE = ["lat", "lon", "alt"];

describe.each([
  ["NetCDF-3", async (variables) => netcdf3(LENGTHS, variables)],
  ["NetCDF-4", (variables) => hdf5(LENGTHS, variables, true)],
])("%s", (_, write) => {
  test("any order and direction of the axes gives the same grid, interpolated to the scene's time", async () => {
    const orders = fc.shuffledSubarray(SPACE, { minLength: 3 });
    const property = fc.asyncProperty(orders, fc.subarray(["time", ...SPACE]), async (order, descending) => {
      const nodes = { ...NODES, ...Object.fromEntries(descending.map((name) => [name, NODES[name].toReversed()])) };
      await expectTruth(read(await write(variablesOn(["time", ...order], nodes))));
    });
    await fc.assert(property, { seed: 6, numRuns: 12 });
  });

  test("packed integers, fill values under the layer, cm⁻³ and metres", async () => {
    const { ne, alt, ...rest } = variablesOn(SPACE);
    const attributes = { units: "cm^-3", scale_factor: 20, add_offset: 5e5, _FillValue: 32767 };
    const values = ne.values.map((value) => (value === 0 ? 32767 : Math.round((value / 1e6 - 5e5) / 20)));
    const metres = { ...alt, values: alt.values.map((km) => 1000 * km), attributes: { units: "m" } };
    await expectTruth(
      read(await write({ ...rest, alt: metres, ne: { ...ne, type: "short", values, attributes } })),
      undefined,
      4,
    );
  });

  test("a height profile alone holds everywhere", async () => {
    await expectTruth(read(await write(variablesOn(["alt"]))), {});
  });

  test("the instant is chosen by index, and a time outside the file is refused", async () => {
    const bytes = await write(variablesOn(["time", ...SPACE]));
    await expectTruth(read(bytes, { timeIndex: 1 }), { lat: 54, lon: 52, time: 11 });
    await expect(read(bytes, { timeIndex: 2 })).rejects.toThrow(/ionosphere.timeIndex: .*2 instants/);
    await expect(read(bytes, {}, "2015-03-10T12:00Z")).rejects.toThrow(
      /runs from 2015-03-10T10:00:00Z to 2015-03-10T11:00:00Z/,
    );
  });

  test("gaps at the top crop the grid; one inside it is named", async () => {
    const variables = variablesOn(SPACE);
    variables.ne.values = variables.ne.values.map((value, i) => (i % 6 === 5 ? NaN : value));
    await expectTruth(read(await write(variables)));
    variables.ne.values[6 + 3] = 9.97e36;
    await expect(read(await write(variables))).rejects.toThrow(
      /missing or negative at latitude 50, longitude 44, height 260 km/,
    );
  });

  test("an order in the scene that contradicts the file is refused", async () => {
    const failure = read(await write(variablesOn(SPACE)), { axes: ["lon", "lat", "height"] });
    await expect(failure).rejects.toThrow(/ionosphere.axes: .*"lat" is lat, not lon/);
  });

  test("pressure levels with no heights are refused", async () => {
    const variables = variablesOn(SPACE);
    const pressures = { ...variables, alt: { ...variables.alt, attributes: { units: "hPa" } } };
    await expect(read(await write(pressures))).rejects.toThrow(/"alt" is in "hPa": levels need an array of the height/);
    const failure = read(await write({ ...variables, zg: variables.ne }), { variables: { height: "zg" } });
    await expect(failure).rejects.toThrow(/"zg" is in "m-3"/);
  });

  test("a file cut short anywhere is refused as bad input", async () => {
    const bytes = await write(variablesOn(SPACE));
    const property = fc.asyncProperty(fc.integer({ min: 8, max: bytes.length - 1 }), async (length) => {
      await expect(read(bytes.subarray(0, length))).rejects.toThrow(InputError);
    });
    await fc.assert(property, { seed: 6, numRuns: 20 });
  });
});

describe("HDF5 with no names on its axes", () => {
  const inCm3 = (order: string[]) => ({ dimensions: order, values: valuesOn(order).map((value) => value / 1e6) });
  const parms = [50, 4, 4, 40, 4, 4, 80, 60, 6];

  test("lengths tell the axes apart only if they differ", async () => {
    await expectTruth(read(await hdf5(LENGTHS, variablesOn(["alt", "lat"]))), { lat: 54 });
    const bytes = await hdf5(LENGTHS, variablesOn(["lon", "alt", "lat"]));
    await expect(read(bytes)).rejects.toThrow(/order of the axes of "ne" \(4 × 6 × 4\) is unclear/);
    await expectTruth(read(bytes, { axes: ["lon", "height", "lat"] }));
  });

  test("the scene can say everything, and is asked for what is missing", async () => {
    const bytes = await hdf5(LENGTHS, { cube: inCm3(SPACE) });
    const steps = [
      [/unclear which of "cube"/, { variables: { density: "cube" } }],
      [/order of the axes/, { axes: ["lat", "lon", "height"] }],
      [/no values for the lat axis/, { latDeg: { from: 50, to: 62, step: 4 }, lonDeg: NODES.lon, heightKm: [1, 2] }],
      [/6 points along height, but there are 2 values/, { heightKm: NODES.alt }],
      [/states no unit/, { densityUnit: "cm-3" }],
    ] as const;
    const keys = {};
    for (const [message, remedy] of steps) {
      await expect(read(bytes, keys)).rejects.toThrow(message);
      Object.assign(keys, remedy);
    }
    await expectTruth(read(bytes, keys));
  });

  test("PHaRLAP's two arrays need no keys, from Python or, reversed and after a 512-byte header, from MATLAB", async () => {
    const iono_grid_parms = { dimensions: ["nine", "one"], values: parms };
    const python = await hdf5(LENGTHS, { iono_en_grid: inCm3(SPACE), iono_grid_parms });
    const reversed = { ...inCm3(SPACE.toReversed()), attributes: { MATLAB_class: "double" } };
    const matlab = Buffer.concat([
      Buffer.from("MATLAB 7.3 MAT-file".padEnd(512)),
      await hdf5(LENGTHS, { iono_en_grid: reversed, iono_grid_parms }),
    ]);
    for (const bytes of [python, matlab]) {
      for (const keys of [{}, { axes: ["lat", "lon", "height"] }]) await expectTruth(read(bytes, keys));
    }
  });

  test("a small file that declares a huge grid is refused unread", async () => {
    const { FS } = await h5wasm.ready;
    const file = new h5wasm.File("huge.h5", "w");
    const dataset = file.create_dataset({
      name: "ne",
      data: new Float32Array(1),
      shape: [1, 1, 1],
      maxshape: [null, null, null],
      chunks: [8, 8, 8],
    });
    (dataset as InstanceType<typeof h5wasm.Dataset>).resize([1001, 2001, 3001]);
    file.close();
    const keys = {
      latDeg: { from: 0, to: 10, step: 0.01 },
      lonDeg: { from: 0, to: 20, step: 0.01 },
      heightKm: { from: 0, to: 3000, step: 1 },
    };
    await expect(read(FS.readFile("huge.h5"), keys)).rejects.toThrow(/6,011,006,001 points; the limit is 30,000,000/);
  });
});

test("a lone instant far from the scene's time draws a warning", async () => {
  const bytes = netcdf3({ ...LENGTHS, time: 1 }, variablesOn(["time", ...SPACE], { ...NODES, time: [9] }));
  expect((await read(bytes)).warnings).toContain("grid.nc: the grid is for 2015-03-10T09:00:00Z, not the scene's time");
});

test("other files get advice, and their keys for arrays are not ignored", async () => {
  await expect(read(Buffer.from("MATLAB 5.0 MAT-file"))).rejects.toThrow(/MATLAB file, but is damaged/);
  await expect(read(Buffer.from("CDF\x05\0\0\0\0"))).rejects.toThrow(/nccopy/);
  await expect(read(Buffer.from("h,ne\n"), { densityUnit: "cm-3" })).rejects.toThrow(
    /densityUnit: is for NetCDF and HDF5/,
  );
});

test.each([
  [1, ["m-3", "m^-3", "m**-3", "1/m3", "/m^3", "el/m3", "m⁻³", "electrons per cubic metre", "N/m^{3}"]],
  [1e6, ["cm-3", "#/cm3", "electrons/cm^3", "1/cc", "el.cm-3", "CM^(-3)"]],
  [1e11, ["1e11 m-3", "10^11 el/m3", "10^5 cm^-3"]],
  [undefined, ["kg/m3", "g/cm3", "log10(m-3)", "TECU", "m-2", "km", "1"]],
])("units worth %s per m³", (factor, units) => {
  expect(units.map((unit) => densityConverter(unit)?.(1))).toEqual(units.map(() => factor));
});
