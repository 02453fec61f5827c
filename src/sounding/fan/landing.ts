// Where a fan's rays end and how they arrive. This is positionOf, localFrame and directionOf in one flat function with
// no arrays and no sines, since those cost a short fan a tenth of its time.
import { DEG_PER_RAD, wrap360 } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";
import { type Region, localPosition } from "../../geo/region.js";
import { OUTCOME } from "../../kernel/layout.js";

/** The end of the ray that was last read. */
export class Landing {
  latDeg = NaN;
  lonDeg = NaN;
  heightKm = NaN;
  arrivalElevationDeg = NaN;
  arrivalAzimuthDeg = NaN;
  /** From the transmitter, at the Earth's centre. */
  angleRad = NaN;
  private readonly axes: Float64Array;
  private readonly startKm: Float64Array;

  constructor(
    private readonly region: Region,
    transmitter: LatLon,
  ) {
    this.axes = Float64Array.from(region.axes.flat());
    this.startKm = Float64Array.from(localPosition(region, transmitter));
    this.startKm[2] += region.earth.equatorialRadiusKm;
  }

  read(outcomes: Float64Array, row: number): void {
    const { axes, startKm } = this;
    const a = this.region.earth.equatorialRadiusKm;
    const u = outcomes[row + OUTCOME.x];
    const v = outcomes[row + OUTCOME.y];
    const w = outcomes[row + OUTCOME.z] + a;
    const p = v * startKm[2] - w * startKm[1];
    const q = w * startKm[0] - u * startKm[2];
    const r = u * startKm[1] - v * startKm[0];
    this.angleRad = Math.atan2(Math.sqrt(p * p + q * q + r * r), u * startKm[0] + v * startKm[1] + w * startKm[2]);

    // Bowring (1976), as in toGeodetic.
    const x = axes[0] * u + axes[3] * v + axes[6] * w;
    const y = axes[1] * u + axes[4] * v + axes[7] * w;
    const z = axes[2] * u + axes[5] * v + axes[8] * w;
    const ratio = 1 - this.region.earth.flattening;
    const e2 = 1 - ratio * ratio;
    const axialKm = Math.sqrt(x * x + y * y);
    const reduced = 1 / Math.sqrt(z * z + ratio * ratio * axialKm * axialKm);
    const sine = z * reduced;
    const cosine = ratio * axialKm * reduced;
    const rise = z + ((e2 * a) / ratio) * sine * sine * sine;
    const run = axialKm - e2 * a * cosine * cosine * cosine;
    const length = Math.sqrt(rise * rise + run * run);
    const sinLat = rise / length;
    const cosLat = run / length;
    const lon = Math.atan2(y, x);
    this.latDeg = Math.atan2(rise, run) * DEG_PER_RAD;
    this.lonDeg = lon * DEG_PER_RAD;
    this.heightKm = axialKm * cosLat + z * sinLat - a * Math.sqrt(1 - e2 * sinLat * sinLat);

    const nu = outcomes[row + OUTCOME.nx];
    const nv = outcomes[row + OUTCOME.ny];
    const nw = outcomes[row + OUTCOME.nz];
    const backX = -(axes[0] * nu + axes[3] * nv + axes[6] * nw);
    const backY = -(axes[1] * nu + axes[4] * nv + axes[7] * nw);
    const backZ = -(axes[2] * nu + axes[5] * nv + axes[8] * nw);
    const cosLon = axialKm > 0 ? x / axialKm : Math.cos(lon);
    const sinLon = axialKm > 0 ? y / axialKm : 0;
    const east = cosLon * backY - sinLon * backX;
    const outward = cosLon * backX + sinLon * backY;
    const north = cosLat * backZ - sinLat * outward;
    const up = cosLat * outward + sinLat * backZ;
    this.arrivalElevationDeg = Math.atan2(up, Math.sqrt(east * east + north * north)) * DEG_PER_RAD;
    this.arrivalAzimuthDeg = wrap360(Math.atan2(east, north) * DEG_PER_RAD);
  }
}
