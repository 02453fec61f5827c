import { InputError, type Place } from "../base/errors.js";
import { DEG_PER_RAD } from "../base/units.js";
import { quote } from "../text/words.js";
import type { Column } from "./table.js";

export const DEGREES = { deg: 1, degrees: 1, град: 1, rad: DEG_PER_RAD, radians: DEG_PER_RAD, рад: DEG_PER_RAD };

type Angles = Column<Float64Array> | undefined;

/** An elevation or latitude, and an azimuth or longitude, are in degrees if they name no unit: unless radians suit them too. */
export function requireAngleUnit([upward, round]: [Angles, Angles], place: Place): void {
  const bare = [upward, round].find((column) => column && !isStated(column) && column.values.some(Boolean));
  const rulesOutRadians = (column: Angles, mostRad: number): boolean =>
    !!column && (isStated(column) ? column.factor === 1 : column.values.some((value) => Math.abs(value) > mostRad));
  if (!bare || rulesOutRadians(upward, 1.571) || rulesOutRadians(round, 6.284)) return;
  const { heading } = bare;
  throw new InputError(
    `${quote(heading)} may be in degrees or radians: call it ${heading}_deg or ${heading}_rad`,
    place,
  );
}

const isStated = ({ hasUnit, heading }: Column<Float64Array>): boolean => hasUnit || heading.includes("°");
