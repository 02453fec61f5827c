// What is seen of a ray. Its first four parts are in km, so that distances among them mean something.

/** 1 % of frequency counts as 8 km of group path: about what one step of each amounts to on a chirp sounder. */
export const KM_PER_LOG_FREQUENCY = 800;

export const xOf = (frequencyMHz: number): number => KM_PER_LOG_FREQUENCY * Math.log(frequencyMHz);
export const frequencyAt = (x: number): number => Math.exp(x / KM_PER_LOG_FREQUENCY);

/** Of the direction of arrival. */
export const KM_PER_RAD = 400;

/** Frequency; group path; the level parts of the arrival, along the link and to its left; the shift in Hz; the focusing in dB. */
export const SEEN = { x: 0, y: 1, along: 2, across: 3, doppler: 4, level: 5, length: 6 } as const;
