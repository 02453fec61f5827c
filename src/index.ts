// The library. What the manual shows of it is kept working; docs/reference.md is made from these exports.
export { InputError } from "./base/errors.js";
export type { Pool } from "./base/pool.js";
export type { Resources } from "./base/resources.js";
export type { Progress, RunOptions, Stats } from "./base/run.js";

export { parseScene } from "./scene/document.js";
export type { Disturbance } from "./disturbances/list.js";
export type { Radio } from "./scene/schema/radio.js";
export { withValues } from "./scene/paths.js";
export { type SceneInput, resolveScene } from "./scene/resolve.js";
export type { Antenna } from "./scene/schema/antenna.js";
export type { Site, Track } from "./geo/earth.js";
export type { Motion } from "./disturbances/waves/motion.js";
export type { Tid } from "./disturbances/list.js";
export type { Link, Mode, Scene } from "./scene/types.js";

export {
  type BackscatterGate,
  type BackscatterOptions,
  type BackscatterResult,
  type LeadingEdge,
  backscatter,
} from "./sounding/backscatter/backscatter.js";
export { type CoverageOptions, type CoveragePixel, type CoverageResult, coverage } from "./sounding/fan/coverage.js";
export type { Backend } from "./sounding/gpu-backend.js";
export { type Illumination, type IlluminationOptions, groundIllumination } from "./sounding/fan/illumination.js";
export { type IonogramOptions, ionogram, ionogramStream } from "./sounding/ionogram/ionogram.js";
export { type DopplerResult, type PairEvent, type TrackedEcho, doppler } from "./sounding/doppler.js";
export { type MufResult, type UsableBand, muf } from "./sounding/muf/muf.js";
export { type ProfileOptions, profile, profileSeries } from "./sounding/profile.js";
export type { Echo, IonogramResult, ProfileResult, Ray, RaySection, TraceResult } from "./sounding/results.js";
export { type SectionOptions, raySection } from "./sounding/section.js";
export { type TraceOptions, trace, traceStream } from "./sounding/fan/trace.js";

export { adapt } from "./inference/fit/adapt.js";
export { fit } from "./inference/fit/fit.js";
export type { AdaptOptions, AdaptResult, FitOptions, FitResult, FitSolution } from "./inference/fit/types.js";
export { adaptToMofs } from "./inference/mof/adapt.js";
export { readMofTable } from "./inference/mof/table.js";
export type { MofObservation, MofOptions, MofPrediction, MofResult } from "./inference/mof/types.js";

export { type CrescentsOptions, type CrescentsResult, crescents } from "./crescents/crescents.js";
export { type FindCrescentsOptions, findCrescents } from "./crescents/find.js";
export type { Crescent, CrescentKind, CrescentLife, FoundCrescents } from "./crescents/types.js";
export { crescentsFigure } from "./plot/figures/crescents.js";
export { type Sounder, type SounderOptions, type SounderResult, recordedIonogram } from "./observations/sounder.js";

export { type ProfileFile, type TimedProfile, readProfiles } from "./formats/profiles.js";
export { type SurveyFigureOptions, surveyFigure } from "./plot/figures/survey.js";
export { survey } from "./survey/survey.js";
export type { SurveyColumn, SurveyContour, SurveyDay, SurveyPeak, SurveyResult, SurveyWave } from "./survey/types.js";

export type { WaveRow } from "./sweep/waves.js";
export type { SummaryRow, SweepManifest } from "./sweep/format.js";
export { type StoredSweep, type SweepFileReader, openSweep } from "./sweep/open.js";

export { backscatterFigure } from "./plot/figures/backscatter.js";
export { coverageFigure } from "./plot/figures/coverage.js";
export { recordsFigure } from "./plot/figures/records.js";
export { type DopplerFigureOptions, dopplerFigure } from "./plot/figures/doppler.js";
export { fitFigure } from "./plot/figures/fit.js";
export { type IonogramFigureOptions, ionogramFigure } from "./plot/figures/ionogram.js";
export { mofFigure } from "./plot/figures/mof.js";
export { mufFigure } from "./plot/figures/muf.js";
export { profileSeriesFigure } from "./plot/figures/profile-series.js";
export { profileFigure } from "./plot/figures/profile.js";
export { sectionFigure } from "./plot/figures/section.js";
export { type SweepFigureOptions, sweepFigures } from "./plot/sweep/figures.js";

export { formatCalibration, parseCalibration } from "./observations/calibration.js";
export { readDoppler, readRecords } from "./observations/doppler/read.js";
export type {
  CarrierSpectrogram,
  DopplerReadOptions,
  DopplerRecords,
  DopplerSample,
  RecordRow,
  RecordSummary,
  RecordsResult,
} from "./observations/doppler/types.js";
export { readEchoes } from "./observations/read.js";
export type { Calibration, EchoesResult, ObservationFile, ObservedEcho, ReadOptions } from "./observations/types.js";
export { echoesFigure } from "./plot/figures/echoes.js";

export { chirpWav } from "./observations/chirp-wav.js";
export { chirpFigure } from "./plot/figures/chirp.js";
export { type ChirpOptions, type ChirpResult, chirp } from "./sounding/chirp/chirp.js";

export type { DriftAnswer } from "./inference/drift/answers.js";
export { type DriftInput, type DriftResult, drift } from "./inference/drift/drift.js";
export { driftFigure } from "./plot/figures/drift.js";

export { type RayStep, type ReplayResult, type ReplayedRow, replay } from "./sounding/replay.js";

// Types that the signatures above mention.
export type { NumberList } from "./base/lists.js";
export type { Place } from "./base/errors.js";
export type { Task } from "./base/pool.js";
export type { ModelNotes } from "./base/run.js";
export type { PathPoint } from "./engine/path.js";
export type { LatLon } from "./geo/earth.js";
export type {
  ComparedFrame,
  ComparedRecord,
  DisturbanceHistory,
  Freedom,
  Interval,
  Outcome,
  WaveMotion,
  WaveVelocity,
} from "./inference/fit/types.js";
export type { ParseOptions } from "./scene/document.js";
export type { Overrides } from "./scene/paths.js";
export type { Field, Ionosphere, Layer, Trend } from "./scene/types.js";
export type {
  Fate,
  ProfilePoint,
  ProfileSeriesResult,
  SeriesPoint,
  ResultHeader,
  ResultStream,
} from "./sounding/results.js";
