// WWV on 5 MHz at WA5FRF on 2019-10-01, as measured and ray-traced by S. Cerwin and K. Collins.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ionogram } from "../../src/node/index.js";
import { dataResources } from "../support/data.js";
import { needData, needObservations, observationsFolder, parseCsv } from "../support/shared.js";

test("the Doppler shift at sunrise is near that of another ray trace through IRI", async (context) => {
  needData(context);
  needObservations(context);
  const hours = [10, 11, 12, 12.5];
  const theirsHz = [0.015, 0.094, 0.193, 0.252];
  const { echoes } = await ionogram(
    {
      ...{
        version: 2,
        time: "2019-10-01T00:00Z",
        offsetsS: hours.map((hour) => 3600 * hour),
        ionosphere: { model: "iri" },
      },
      ...{ transmitter: { latDeg: 40.678, lonDeg: -105.047 }, receiver: { latDeg: 29.55, lonDeg: -98.9 } },
      ...{ frequenciesMHz: [5], modes: ["X"] },
    },
    { resources: dataResources() },
  );
  const measured = parseCsv(
    readFileSync(join(observationsFolder, "doppler/sunrise-2019-10-01/WA5FRF-FFM.csv"), "utf8"),
  );
  for (const [i, hour] of hours.entries()) {
    const [low] = echoes
      .filter((echo) => echo.offsetS === 3600 * hour && echo.label === "1F2")
      .sort((a, b) => a.groupPathKm - b.groupPathKm);
    const near = measured.filter((row) => String(row.Mode) === "1F" && Math.abs(row["Time UTC"] - hour) < 0.17);
    const meanHz = near.reduce((sum, row) => sum + row["Freq Hz"] / near.length, 0);
    await context.annotate(
      `${hour} h: ours ${low.dopplerHz.toFixed(3)}, theirs ${theirsHz[i]}, measured ${meanHz.toFixed(2)} Hz`,
    );
    expect(Math.abs(low.dopplerHz - theirsHz[i])).toBeLessThan(0.1);
  }
});
