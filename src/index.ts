// The library. Whatever is exported here is kept working in every later release, so add to it sparingly.
export { InputError } from "./base/errors.js";
export type { Pool } from "./base/pool.js";
export type { Resources } from "./base/resources.js";
export type { Progress, RunOptions, Stats } from "./base/run.js";

export { parseScene } from "./scene/document.js";
export type { Disturbance, Radio } from "./scene/long-link-types.js";
export { withValues } from "./scene/paths.js";
export { type SceneInput, resolveScene } from "./scene/resolve.js";
export type { Link, Mode, Scene, Site, Tid } from "./scene/types.js";

export type { Backend } from "./sounding/gpu-backend.js";
export { type Illumination, type IlluminationOptions, groundIllumination } from "./sounding/illumination.js";
export { type IonogramOptions, ionogram, ionogramStream } from "./sounding/ionogram.js";
export { type MufOptions, type MufResult, type UsableBand, muf } from "./sounding/muf.js";
export { type ProfileOptions, profile } from "./sounding/profile.js";
export type { Echo, IonogramResult, ProfileResult, Ray, RaySection, TraceResult } from "./sounding/results.js";
export { type SectionOptions, raySection } from "./sounding/section.js";
export { type TraceOptions, trace, traceStream } from "./sounding/trace.js";

export { adapt } from "./inference/adapt.js";
export { fit } from "./inference/fit.js";
export type { AdaptOptions, AdaptResult, FitOptions, FitResult, FitSolution } from "./inference/types.js";
export { adaptToMofs } from "./inference/mof/adapt.js";
export { readMofTable } from "./inference/mof/table.js";
export type { MofObservation, MofOptions, MofPrediction, MofResult } from "./inference/mof/types.js";

export type { SummaryRow, SweepManifest } from "./sweep/format.js";
export { type StoredSweep, type SweepFileReader, openSweep } from "./sweep/open.js";

export { fitFigure } from "./plot/fit.js";
export { ionogramFigure } from "./plot/ionogram.js";
export { mofFigure } from "./plot/mof.js";
export { mufFigure } from "./plot/muf.js";
export { profileFigure } from "./plot/profile.js";
export { sectionFigure } from "./plot/section.js";
export { type SweepFigureOptions, sweepFigures } from "./plot/sweep.js";

export { formatCalibration, parseCalibration } from "./observations/calibration.js";
export { readEchoes } from "./observations/read.js";
export type { Calibration, EchoesResult, ObservationFile, ObservedEcho, ReadOptions } from "./observations/types.js";
export { echoesFigure } from "./plot/echoes.js";

export { chirpWav } from "./observations/chirp-wav.js";
export { chirpFigure } from "./plot/chirp.js";
export { type ChirpOptions, type ChirpResult, chirp } from "./sounding/chirp.js";

export { type DriftInput, type DriftResult, drift } from "./inference/drift/drift.js";
export { driftFigure } from "./plot/drift.js";
