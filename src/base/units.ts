export const RAD_PER_DEG = Math.PI / 180;
export const DEG_PER_RAD = 180 / Math.PI;
export const LIGHT_KM_PER_S = 299792.458;
export const LIGHT_KM_PER_MS = LIGHT_KM_PER_S / 1000;
/** Plasma frequency squared for one electron a cubic metre: e²/(4π²ε₀m). */
export const PLASMA_MHZ2_PER_M3 = 80.6164e-12;
/** Electron gyrofrequency for one nanotesla: e/(2πm). */
export const GYRO_MHZ_PER_NT = 2.799249e-5;

/** Into [0, 360). */
export function wrap360(angleDeg: number): number {
  const wrapped = angleDeg - 360 * Math.floor(angleDeg / 360);
  return wrapped < 360 ? wrapped : 0;
}

/** Into [−180, 180). */
export function wrap180(angleDeg: number): number {
  return wrap360(angleDeg + 180) - 180;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
