// What some files cannot be read without: the command's options, as the page asks for them.
import type { DopplerReadOptions, ReadOptions } from "../../src/index.js";

interface Question {
  label: string;
  /** Present for a number. */
  unit?: string;
  choices?: Record<string, string>;
  example?: string;
}

/** By the command's name for each. */
const QUESTIONS = {
  time: { label: "Start or day", example: "2024-07-26 06:00" },
  "utc-offset": { label: "Clock ahead of UT", unit: "h" },
  carrier: { label: "Carrier", unit: "MHz" },
  tone: { label: "Unshifted tone", unit: "Hz" },
  channel: { label: "Channel", example: "1, or 3,4 for I and Q" },
  mirrored: { label: "Sign of the shifts", choices: { "": "As recorded", all: "Turned" } },
  columns: { label: "Columns", example: "time, doppler_Hz" },
  "frequency-unit": { label: "Unit of frequency", choices: { "": "As named", MHz: "MHz", kHz: "kHz", Hz: "Hz" } },
  "range-is": {
    label: "Meaning of range",
    choices: { "": "As named", groupPathKm: "Group path", virtualHeightKm: "Virtual height", delayMs: "Delay" },
  },
  "sweep-start": { label: "Start of a chirp’s sweep", unit: "MHz" },
  "sweep-rate": { label: "Rate of that sweep", unit: "kHz/s" },
} satisfies Record<string, Question>;

export type Reading = {
  [Name in keyof typeof QUESTIONS]?: (typeof QUESTIONS)[Name] extends { unit: string } ? number : string;
};

export const questionsOf = (): [keyof Reading, Question][] => Object.entries(QUESTIONS) as [keyof Reading, Question][];

/** Those that a reader's message asks for. */
export const askedIn = (message: string): (keyof Reading)[] =>
  questionsOf().flatMap(([name]) => (message.includes(`--${name}`) ? name : []));

/** Any text that is no table at all lacks its columns, so that alone says little. */
export const needsAnswers = (message: string): boolean => askedIn(message).some((name) => name !== "columns");

const listed = (text?: string): string[] | undefined => (text ? text.split(",").map((word) => word.trim()) : undefined);

function commonOptions(reading: Reading): ReadOptions & DopplerReadOptions {
  return {
    time: reading.time || undefined,
    utcOffsetHours: reading["utc-offset"],
    columns: listed(reading.columns),
    frequencyUnit: (reading["frequency-unit"] || undefined) as ReadOptions["frequencyUnit"],
  };
}

export const echoOptions = (reading: Reading): ReadOptions => ({
  ...commonOptions(reading),
  rangeIs: (reading["range-is"] || undefined) as ReadOptions["rangeIs"],
  sweep: { startMHz: reading["sweep-start"], rateKHzPerS: reading["sweep-rate"] },
});

export const recordOptions = (reading: Reading): DopplerReadOptions => ({
  ...commonOptions(reading),
  carrierMHz: reading.carrier,
  toneHz: reading.tone,
  channels: listed(reading.channel)?.map(Number),
  mirrored: Boolean(reading.mirrored),
});
