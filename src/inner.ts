// The inner door: all that the viewer takes from the library besides its public face. Nothing here is promised to users.
export { countOf, valuesOf } from "./base/lists.js";
export { Recent } from "./base/recent.js";
export { defaultResources, setDefaultResources } from "./base/resources.js";
export {
  DEG_PER_RAD,
  LIGHT_KM_PER_MS,
  PLASMA_MHZ2_PER_M3,
  RAD_PER_DEG,
  clamp,
  wrap180,
  wrap360,
} from "./base/units.js";
export { shapeOf } from "./disturbances/list.js";
export type { Control } from "./disturbances/types.js";
export { MOTION_CONTROLS, motionOf } from "./disturbances/waves/motion.js";
export { placesOf } from "./engine/outcome.js";
export { Tracer } from "./engine/tracer.js";
export { SPHERE, WGS84, directionOf, localAxes } from "./geo/earth.js";
export { type Course, courseBetween, courseOf, destination, distanceBetween } from "./geo/geodesic.js";
export { locatorOf, placeOfLocator } from "./geo/locator.js";
export { fanRegion, hopRangeKm, localFrame, localPosition, positionOf, regionHolds } from "./geo/region.js";
export {
  type Axes,
  type Vector,
  add,
  cross,
  dot,
  intoAxes,
  norm,
  outOfAxes,
  scale,
  subtract,
  unit,
} from "./geo/vector.js";
export { DENSITY, PROBE } from "./kernel/layout.js";
export { wantsDRegion } from "./medium/d-region.js";
export { densityM3 } from "./medium/iri/column.js";
export { loadIriModel } from "./medium/iri/model.js";
export { type RegionMedia, mediaFrom, mediaOver } from "./medium/media.js";
export type { Medium } from "./medium/medium.js";
export type { QuietMedium } from "./medium/quiet.js";
export { type Sources, loadSources, sceneCentre } from "./medium/sources.js";
export { drifts, trendsOf } from "./medium/trends.js";
export { checkCalibration } from "./observations/calibration.js";
export { linkFor } from "./observations/doppler/links.js";
export { isDopplerFile } from "./observations/doppler/read.js";
export { recordsTableOf } from "./observations/doppler/records-table.js";
export { MAX_RECORDING_MB } from "./observations/doppler/sources.js";
export { isSameCarrier } from "./observations/doppler/time-stations.js";
export { ionogramTime } from "./observations/frames.js";
export { type Picture, decodePicture } from "./observations/picture/decode.js";
export { MAX_OBSERVATION_MB } from "./observations/read.js";
export { isInside } from "./observations/select.js";
export { type Known, startingScene } from "./observations/starting-scene.js";
export { sceneMismatches } from "./observations/station.js";
export { baseName } from "./observations/times.js";
export type { AmplitudeMap, RangeQuantity, Window } from "./observations/types.js";
export { type Axis, type Domain, domainOf, linearScale, niceTicks } from "./plot/kit/axis.js";
export { type ColorScale, MODE_STYLES, RAMPS, colorOf, fractionOf, plasmaScale } from "./plot/kit/colors.js";
export { thinEvenly } from "./plot/kit/layout.js";
export { type PanelOptions, frameOf, gridOf, rulersOf } from "./plot/kit/panel.js";
export { timeAxis } from "./plot/kit/time-axis.js";
export { greyScaleOf } from "./plot/parts/amplitude-map.js";
export { describeModels, describePlace, describeTime } from "./plot/parts/captions.js";
export { KIND_COLORS } from "./plot/parts/crescent-marks.js";
export { echoColoring } from "./plot/parts/echo-coloring.js";
export { type IonogramDomains, groupPathDomain, ionogramAxes } from "./plot/parts/ionogram-panel.js";
export {
  DOUBTED,
  LEAST_HZ,
  POWER,
  isDoubted,
  readingsDomain,
  recordTitle,
  recordedLevels,
} from "./plot/parts/recorded.js";
export { describeEntry, mapAxes, percentAt, rasterOfColumns, styleOf } from "./plot/parts/survey-map.js";
export { MOST_HOPS, earthOf, firstTransmitter, frequenciesOf, linksOf, maxHopsOf, timeAt } from "./scene/access.js";
export { parseSceneDocument, sceneToYaml } from "./scene/document.js";
export { filesOf } from "./scene/files.js";
export { formatPath } from "./scene/key-path.js";
export { getValue } from "./scene/paths.js";
export { type Lesson, type LessonControl, type SceneView, viewKeys } from "./scene/schema/lesson.js";
export { highestStationKm, requireStill } from "./scene/stations.js";
export { checkSteps } from "./scene/steps.js";
export { asComputed } from "./scene/upgrade.js";
export { type Fan, fanSize, fanTask, raysOf } from "./sounding/fan/fan.js";
export { type Surroundings, surroundingsOf } from "./sounding/fan/illumination.js";
export { fanOf } from "./sounding/fan/trace.js";
export { fanMedia } from "./sounding/fan/zones.js";
export { collectRows } from "./sounding/header.js";
export { preparedIonogramStream } from "./sounding/ionogram/ionogram.js";
export { linkNamed } from "./sounding/link-names.js";
export { type PreparedLink, prepareLinks } from "./sounding/links.js";
export { launchToward } from "./sounding/retrace.js";
export { sectionStation } from "./sounding/section.js";
export { LONGEST_LINK_KM } from "./survey/survey.js";
export { FEWEST_FRAMES } from "./survey/waves.js";
export type { SweepValue } from "./sweep/design.js";
export { MANIFEST_FILE, type Measures } from "./sweep/format.js";
export { csvHeader, csvRows } from "./tables/csv.js";
export { SURVEY_TABLES, echoTableOf, rayTableOf } from "./tables/result-tables.js";
export { runTask } from "./tasks.js";
export { decodeText } from "./text/decode.js";
export { formatNumber, parseNumber } from "./text/numbers.js";
export { parseTime } from "./text/times.js";
export { alternatives, counted, nearest, quote } from "./text/words.js";
export { isRecord } from "./validation/parts.js";
