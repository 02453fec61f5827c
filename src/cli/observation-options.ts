// The options of every command that takes observations.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { ReadOptions, Window } from "../observations/types.js";
import { parseNumber } from "../text/numbers.js";
import { numberFrom } from "./options.js";

export interface ObservationOptions extends Pick<ReadOptions, "time" | "link" | "columns" | "frequencyUnit" | "binKm"> {
  calibration?: string;
  utcOffset?: number;
  rangeIs?: "group-path" | "virtual-height" | "delay";
  delayOffset?: number;
  sensitivity?: number;
  frequencies?: Window<number>;
  delays?: Window<number>;
  from?: string;
  to?: string;
  sweepStart?: number;
  sweepRate?: number;
  segment?: number;
  zeroBeatDelay?: number;
  strict?: boolean;
  carrier?: number;
  tone?: number;
  channel?: number[];
  mirrored?: true | string[];
}

export const OBSERVED_HELP = "observation files or folders of them; LINK=PATH names their link";

export const RECORDS_HELP = "Doppler records, or folders or zips of them; LINK=PATH names their link";

const commaList = (text: string): string[] => text.split(",").map((item) => item.trim());

const frequencyUnit = (): Option =>
  new Option("--frequency-unit <unit>", "for a table that names none").choices(["MHz", "kHz", "Hz"]);

function channelList(text: string): number[] {
  if (!/^[1-9]\d?(?:, ?[1-9]\d?)?$/.test(text))
    throw new InvalidArgumentError("Write a number from 1, or those of I and Q, such as 3,4.");
  return commaList(text).map(Number);
}

function numberWindow(text: string): Window<number> {
  const ends = text.split(":").map((end) => (end.trim() === "" ? undefined : (parseNumber(end) ?? NaN)));
  const [low, high] = ends;
  if (ends.length !== 2 || !((low ?? -Infinity) < (high ?? Infinity)))
    throw new InvalidArgumentError("Write LOW:HIGH, such as 4:9.5; either may be left out.");
  return [low, high];
}

/** Adds the options that describe a chirp sweep. */
export function withSweepOptions(command: Command): Command {
  return command
    .option("--sweep-rate <kHz/s>", "how fast the chirp's frequency rises", numberFrom(1, 100_000))
    .option("--segment <s>", "the length of each spectrum (default: 50 kHz of sweep)", numberFrom(0.001, 100))
    .option("--zero-beat-delay <ms>", "the delay that gives no beat (default: 0)", numberFrom(-1000, 1000));
}

/** Adds the options without which some files cannot be read, or have no time. */
export function withReadingOptions(command: Command): Command {
  return command
    .option("--time <time>", "the time of a file that holds none (default: from its name)")
    .option("--utc-offset <hours>", "how far the files' clock is ahead of UT", numberFrom(-14, 14))
    .option("--calibration <file>", "two ticks on each axis of the pictures (default: calibration.yaml beside them)")
    .option("--columns <headings>", "name a table's columns, such as frequency_MHz,groupPath_km", commaList)
    .addOption(
      new Option("--range-is <what>", 'what a table\'s "range", or the rows of a matrix, hold').choices([
        "group-path",
        "virtual-height",
        "delay",
      ]),
    );
}

/** Adds the options that Doppler records need besides. */
export function withCarrierOptions(command: Command): Command {
  return command
    .option(
      "--carrier <MHz>",
      "the transmitter's frequency, for a Doppler record that lacks it or has several",
      numberFrom(0.1, 200),
    )
    .option(
      "--tone <Hz>",
      "where an unshifted carrier lies in sound or a table of tones (default: found, to 10 Hz)",
      numberFrom(-5e6, 5e6),
    )
    .option("--channel <n[,m]>", "the channel of a recording, from 1, or those of I and Q", channelList)
    .option("--mirrored [links]", "the shifts have the wrong sign: all, or those of these links", commaList);
}

/** Adds all the options of a command that reads only Doppler records. */
export function withRecordOptions(command: Command): Command {
  command
    .optionsGroup("Reading records:")
    .option("--from <time>", "keep the readings from this time on")
    .option("--to <time>", "keep the readings up to this time")
    .option("--frequencies <low:high>", "keep the carriers between these MHz", numberWindow)
    .option("--link <name>", "the link of files that name none")
    .option("--time <time>", "the start of a recording, or the day of a table of clock times (default: from its name)")
    .option("--utc-offset <hours>", "how far the files' clock is ahead of UT", numberFrom(-14, 14))
    .option("--columns <headings>", "name a table's columns, such as time,doppler_Hz", commaList)
    .addOption(frequencyUnit());
  return withCarrierOptions(command);
}

/** Adds the options that `readObservations` takes. Call it last, since it opens a group in the help. */
export function withObservationOptions(command: Command): Command {
  command
    .optionsGroup("Reading observations:")
    .option("--frequencies <low:high>", "keep the echoes between these MHz", numberWindow)
    .option("--delays <low:high>", "keep the echoes between these ms", numberWindow)
    .option("--from <time>", "keep the ionograms from this time on")
    .option("--to <time>", "keep the ionograms up to this time")
    .option("--link <name>", "the link of files that name none");
  withReadingOptions(command)
    .option("--delay-offset <ms>", "add this to every delay", numberFrom(-1000, 1000))
    .option("--sensitivity <factor>", "above 1 picks fainter echoes, and more noise (default: 1)", numberFrom(0.1, 10))
    .addOption(frequencyUnit())
    .option("--bin-km <km>", "the true range step of an ISTP or CADI file", numberFrom(0.01, 1000))
    .option("--sweep-start <MHz>", "the frequency at the start of a WAV recording", numberFrom(0, 150));
  return withSweepOptions(command).option("--strict", "stop at a file that cannot be read, rather than go on");
}
