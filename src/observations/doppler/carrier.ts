// One carrier of a recording, from its samples to its readings and its spectrogram.
import { LineFinder } from "./lines.js";
import { type Signal, Spectra, type Spectrum, type Tuning } from "./spectra.js";
import type { CarrierSpectrogram, DopplerContext, DopplerFile, ReadRow } from "./types.js";

/** A little over six hours. Beyond that a spectrogram keeps every second spectrum, then every fourth. */
const MOST_DRAWN = 1450;
/** So that noise alone is drawn pale. */
const LEAST_RANGE = 1000;

const rounded = (value: number, perUnit: number): number => Math.round(value * perUnit) / perUnit || 0;

/** An even choice of the spectra, in dB. */
class Drawn {
  private timesMs: number[] = [];
  private readonly levelsDb: Float32Array;
  private seen = 0;
  private stride = 1;

  constructor(private readonly rows: number) {
    this.levelsDb = new Float32Array((MOST_DRAWN + 1) * rows);
  }

  add({ timeMs, powers }: Spectrum, noise: number): void {
    const { levelsDb, rows } = this;
    if (this.seen++ % this.stride !== 0) return;
    const top = powers.reduce((a, b) => Math.max(a, b), LEAST_RANGE * noise);
    for (let row = 0; row < rows; row++)
      levelsDb[this.timesMs.length * rows + row] = 10 * Math.log10(powers[row] / top);
    if (this.timesMs.push(timeMs) <= MOST_DRAWN) return;
    this.timesMs = this.timesMs.filter((_, column) => column % 2 === 0);
    this.timesMs.forEach((_, column) => levelsDb.copyWithin(column * rows, 2 * column * rows, (2 * column + 1) * rows));
    this.stride *= 2;
  }

  finish(): Pick<CarrierSpectrogram, "timesMs" | "rows" | "levelsDb"> {
    const { timesMs, rows } = this;
    const used = this.levelsDb.subarray(0, timesMs.length * rows);
    return { timesMs, rows, levelsDb: this.stride > 1 ? used : used.slice() };
  }
}

export class Carrier {
  private readonly spectra: Spectra;
  private readonly lines: LineFinder;
  private readonly drawn: Drawn;

  /** Sample 0 is at `originMs`, and an unshifted carrier lies at `toneHz`. */
  constructor(
    readonly frequencyMHz: number,
    sampleRateHz: number,
    originMs: number,
    private readonly tuning: Tuning & { toneHz: number },
  ) {
    this.spectra = new Spectra(sampleRateHz, originMs, tuning, (spectrum) =>
      this.drawn.add(spectrum, this.lines.add(spectrum)),
    );
    this.lines = new LineFinder(2 * this.spectra.reach + 1, this.spectra.stepHz);
    this.drawn = new Drawn(2 * this.spectra.reach + 1);
  }

  add(first: number, signal: Signal): void {
    this.spectra.add(first, signal);
  }

  finish(): { samples: ReadRow[]; spectrogram: CarrierSpectrogram; hadSpike: boolean } {
    const { frequencyMHz, spectra } = this;
    spectra.finish();
    const middleHz = this.tuning.centreHz - this.tuning.toneHz;
    const samples = this.lines.finish().flatMap(({ timeMs, lines }) => {
      const time = new Date(timeMs).toISOString().replace(".000", "");
      return lines.map(({ shiftHz, snrDb, powerFraction, levelDb }, i) => ({
        time,
        frequencyMHz,
        dopplerHz: rounded(middleHz + shiftHz, 1e4),
        snrDb: rounded(snrDb, 10),
        powerFraction: rounded(powerFraction, 1e3),
        line: i + 1,
        levelDb: rounded(levelDb, 10),
      }));
    });

    const { stepHz, reach, hadSpike } = spectra;
    const firstHz = middleHz - reach * stepHz;
    return { samples, spectrogram: { frequencyMHz, firstHz, stepHz, ...this.drawn.finish() }, hadSpike };
  }
}

/** The readings and spectrograms of a recording's carriers, with a word on those that gave none. */
export function finishCarriers(
  carriers: readonly Carrier[],
  { warn }: DopplerContext,
): Pick<DopplerFile, "samples" | "spectrograms"> {
  const all = carriers.map((carrier) => carrier.finish());
  const tell = (chosen: typeof all, text: (where: string) => string): void => {
    if (chosen.length > 0) warn(text(`${chosen.map(({ spectrogram }) => spectrogram.frequencyMHz).join(", ")} MHz`));
  };
  tell(
    all.filter(({ hadSpike }) => hadSpike),
    (where) => `a line that stands still at 0 Hz is the receiver's own or a ground wave, and was taken out at ${where}`,
  );
  tell(
    all.filter(({ samples }) => samples.length === 0),
    (where) => `no carrier stands above the noise at ${where}`,
  );
  return {
    samples: all.flatMap(({ samples }) => samples),
    spectrograms: all.map(({ spectrogram }) => spectrogram).filter(({ timesMs }) => timesMs.length > 0),
  };
}
