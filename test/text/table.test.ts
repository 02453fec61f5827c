import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { csvHeader, csvRows } from "../../src/tables/csv.js";
import { readTable } from "../../src/tables/table.js";
import { parseTime } from "../../src/text/times.js";

const SPECS = {
  link: { kind: "text", names: ["link"], gaps: true },
  time: { kind: "time", names: ["time"] },
  frequency: { kind: "number", names: ["frequency", "f"], units: { MHz: 1, kHz: 1e-3 }, required: true },
  path: { kind: "number", names: ["group path"], units: { km: 1 }, gaps: true },
} as const;
const read = (input: string | Uint8Array) => readTable(input, SPECS, "t.csv");
const CLEAN = "frequencyMHz,groupPathKm\n5.5,1489.25\n6,500\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("tables", () => {
  test.each<[string, string | Uint8Array]>([
    ["clean", CLEAN],
    ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", utf16(`\uFEFF${CLEAN}`)],
    ["big-endian UTF-16 with no mark", utf16(CLEAN).swap16()],
    ["semicolons and decimal commas", "sep=;\nFrequency (MHz);Group path [km]\n5,5;1 489,25\n6;500\n"],
    ["quoted cells and grouped thousands", '"f, MHz","group_path_km"\n"5.5","1,489.25"\n"6","500"'],
    ["aligned columns under a comment", "# f (MHz)  Group path (km)\n  5.5   1.48925D+03\n\n  6.0   500\n"],
    [
      "a title, comments and empty rows",
      "Frequency, delay\n2015-03-10\n,\nF_KHZ,GROUP PATH\n5500,1489.25,\n,\n# x\n6000,500\n",
    ],
    ["a row of units", "frequency\tgroup path\nkHz\tkm\n5500\t1489.25\n6000\t500\n"],
    ["units given twice", "f_kHz,group path\nkHz,\n5500,1489.25\n6000,500\n"],
    ["units in the cells", "f,group path_km\n5500 kHz,1489.25 km\n6000kHz,500\n"],
    ["full-width digits, in a fence", "```csv\nf,group path\n５．５,1489.25\n6,500\n```\n"],
    ["two files joined", "f,group path\n5.5,1489.25\nf,group path\n6,500\n"],
  ])("with %s", async (_, input) => {
    const { columns } = await read(input);
    expect([...columns.frequency.values]).toEqual([5.5, 6]);
    expect([...columns.path!.values]).toEqual([1489.25, 500]);
  });

  test.each([
    ["Sodankylä", [0x53, 0x6f, 0x64, 0x61, 0x6e, 0x6b, 0x79, 0x6c, 0xe4]],
    ["Казань", [0xca, 0xe0, 0xe7, 0xe0, 0xed, 0xfc]],
    ["Нижний Новгород", [205, 232, 230, 237, 232, 233, 32, 205, 238, 226, 227, 238, 240, 238, 228]],
  ])("%s in a Windows code page", async (name, bytes) => {
    const { columns, warnings } = await read(Buffer.concat([Buffer.from("f,link\n5,"), Buffer.from(bytes)]));
    expect(warnings).toEqual([expect.stringMatching(/read as windows-125/)]);
    expect(columns.link!.values).toEqual([name]);
  });

  test("1,250 follows the decimal mark of its column", async () => {
    const second = async (text: string) => (await read(text)).columns.frequency.values[1];
    expect(await second("f\tlink\n2,5\ta\n1,250\tb")).toBe(1.25);
    expect(await second("f\tlink\n2.5\ta\n1,250\tb")).toBe(1250);
    expect(await second("f;link\n2;a\n1,250;b")).toBe(1.25);
  });

  test("one date settles the order of day and month for its column", async () => {
    const { columns } = await read("time,f\n03/04/2015 10:00,5\n03/25/2015 10:00,5");
    expect(columns.time!.values[0]).toBe("2015-03-04T10:00:00Z");
  });

  test.each([
    ["f\tlink\n2\ta\n1,250\tb", /t.csv:3: "1,250".*1.25 or 1250/],
    ["f;link\n2,5;a\n1.250;b", /t.csv:3: "1.250".*1.25 or 1250/],
    ["time,f\n\n03/04/2015,5", /t.csv:3: .*day or the month/],
    ["f,group path\n5,5,489,4", /t.csv:2: 4 values under 2 headings.*decimal commas/],
    ["f,link\n5 MHz,a\n6 kHz,b", /t.csv:3: "6 kHz".*not a number/],
    ["f,link\n0x10,a", /t.csv:2: "0x10".*not a number/],
    ["link,f\na, \n", /t.csv:2: "f" has no value/],
    ['link,f\n"two\nlines",5\nb,x', /t.csv:4: "x"/],
    ['link,f\n"open,5\nb,6', /t.csv:2: a quotation mark/],
    ["link,f_GHz\na,5", /t.csv:1: no column frequency_MHz.*MHz or kHz/],
    ["f,frequency\n1,2", /name the same thing/],
    ["f,link\n#REF!,a\n5,b", /t.csv:2: "#REF!"/],
    ["5,489\n", /no header/],
    ["f,link\n", /no rows/],
    ["", /empty/],
    ["\x89PNG\0\0", /not a text file/],
  ])("refuses %j", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test("quoted line breaks keep their rows and line numbers throughout a long table, and timers run meanwhile", async () => {
    const rows = Array.from({ length: 200_000 }, (_, i) => `"a\n""${i}""",${i}\n`);
    let hasTicked = false;
    setTimeout(() => (hasTicked = true));
    const { columns, lines } = await read(`link,f\n${rows.join("")}`);
    expect([lines.length, hasTicked]).toEqual([rows.length, true]);
    const isRight = (line: number, i: number) =>
      line === 2 + 2 * i && columns.frequency.values[i] === i && columns.link!.values[i] === `a\n"${i}"`;
    expect(lines.every(isRight)).toBe(true);
  });

  test("any text is read or refused with our own error", async () => {
    const pieces = fc.constantFrom(...'1 25 , ; . " \n \t # - e f link'.split(" "), " ");
    const property = fc.asyncProperty(fc.array(pieces, { maxLength: 30 }), async (body) => {
      const outcome = await read(`f,link\n${body.join("")}`).catch((error: unknown) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe("CSV writing", () => {
  test("formulas are disarmed, negative numbers are not, and gaps are empty", () => {
    expect(csvRows(["a", "b", "c"], [{ a: "=1+1", b: -0.1 - 0.2, c: undefined }])).toBe("'=1+1,-0.3,\n");
  });

  test("text and numbers come back unchanged", async () => {
    const link = fc
      .string({ unit: fc.constantFrom(..."='+-@#%\",;/aя "), minLength: 1 })
      .filter((text) => text === text.trim());
    const rows = fc.array(fc.record({ link, f: fc.double({ min: -1e7, max: 1e7, noNaN: true }) }), { minLength: 1 });
    const property = fc.asyncProperty(rows, async (written) => {
      const { columns } = await read(csvHeader(["link", "f"]) + csvRows(["link", "f"], written));
      expect(columns.link!.values).toEqual(written.map((row) => row.link));
      written.forEach(({ f }, i) => expect(Math.abs(columns.frequency.values[i] - f)).toBeLessThan(1e-9));
    });
    await fc.assert(property, { seed: 2, numRuns: 300 });
  });
});

describe("times", () => {
  test.each([
    "2015-03-10T10:34:00.000Z",
    "2015-03-10 10:34",
    "2015/3/10 10:34:00 UT",
    "2015-03-10T13:34:00+03:00",
    "2015-03-10 05:34 UTC-5",
    "10.03.2015 10:34",
    "10-Mar-2015 10:34:00",
    "March 10th, 2015, 10:34 AM",
    "Tue, 10 Mar 2015 10:34:00 GMT",
    "20150310T103400Z",
    "20150310_1034",
    "2015-069T10:34",
  ])("%s", (text) => expect(parseTime(text)).toBe("2015-03-10T10:34:00Z"));

  test("midnight", () => {
    for (const text of ["2016-01-01", "2015-12-31 24:00", "12/31/2015 11:00 PM -01:00", "1/1/2016 12:00 am"])
      expect(parseTime(text)).toBe("2016-01-01T00:00:00Z");
  });

  test.each([
    "2015-02-29",
    "2015-13-01",
    "2015-03-10 25:00",
    "2015-366",
    "10/03/2015",
    "10.03.15",
    "2015-03-10 10:34 MSK",
    "42073.44",
  ])("refuses %s", (text) => expect(() => parseTime(text)).toThrow(InputError));
});

test.for([
  ["\r\n", "utf8"],
  ["\r", "utf8"],
  ["\n", "utf16le"],
] as const)("a table of many pieces, with %j in %s, keeps its rows and their lines", async ([ending, encoding]) => {
  // Every row spans two lines, so that a piece would end inside a cell as often as not.
  const name = `${"я".repeat(1000)}${ending}${"b".repeat(1000)}`;
  const rows = Array.from({ length: 3500 }, (_, i) => `${i},"${name}"`);
  const bytes = Buffer.from(`\uFEFF${["n,name", ...rows].join(ending)}`, encoding);
  const { columns, lines } = await readTable(bytes, {
    n: { kind: "number", names: ["n"], required: true },
    name: { kind: "text", names: ["name"], required: true },
  });
  expect([...columns.n.values]).toEqual([...rows.keys()]);
  expect([...lines]).toEqual(rows.map((_, i) => 2 + 2 * i));
  expect([...new Set(columns.name.values)]).toEqual([name.replace(ending, "\n")]);
});
