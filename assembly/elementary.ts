// The elementary functions as Node rounds them, which is by the method and constants of Sun's fdlibm ("Permission to use,
// copy, modify, and distribute this software is freely granted, provided that this notice is preserved", © 1993 Sun
// Microsystems). AssemblyScript's own are from a later branch, and only those written out here differ, in the last bit.

const LN2_HIGH = 6.9314718036912381649e-1;
const LN2_LOW = 1.90821492927058770002e-10;

const highWordOf = (x: f64): i32 => (<i32>(reinterpret<u64>(x) >> 32)) & 0x7fffffff;

export function exp(x: f64): f64 {
  const size = highWordOf(x);
  if (x == 1) return Math.E;
  if (size < 0x3e300000) return 1 + x;
  if (!(abs(x) < 700)) return Math.exp(x);
  const k = size > 0x3fd62e42 ? trunc(x * Math.LOG2E + copysign(0.5, x)) : 0.0;
  const twos = size > 0x3fd62e42 && size < 0x3ff0a2b2 ? copysign(1.0, x) : k;
  const high = x - twos * LN2_HIGH,
    low = twos * LN2_LOW,
    r = high - low,
    t = r * r;
  const tail = 6.61375632143793436117e-5 + t * (-1.6533902205465251539e-6 + t * 4.13813679705723846039e-8);
  const c = r - t * (1.66666666666666019037e-1 + t * (-2.77777777770155933842e-3 + t * tail));
  if (twos == 0) return 1 - ((r * c) / (c - 2) - r);
  return NativeMath.scalbn(1 - (low - (r * c) / (2 - c) - high), <i32>twos);
}

export function log(x: f64): f64 {
  if (!(x > 1e-300 && x < Infinity)) return Math.log(x);
  const top = highWordOf(x) & 0xfffff;
  const k = (highWordOf(x) >> 20) - 1023 + ((top + 0x95f64) >> 20);
  const f = NativeMath.scalbn(x, -k) - 1,
    high = k * LN2_HIGH,
    low = k * LN2_LOW;
  if ((0xfffff & (2 + top)) < 3) return high - (f * f * (0.5 - f * (1.0 / 3)) - low - f);
  const s = f / (2 + f),
    z = s * s,
    w = z * z;
  const even = w * (3.999999999940941908e-1 + w * (2.222219843214978396e-1 + w * 1.531383769920937332e-1));
  const odd = 2.857142874366239149e-1 + w * (1.818357216161805012e-1 + w * 1.479819860511658591e-1);
  const r = z * (6.66666666666673513e-1 + w * odd) + even;
  const half = 0.5 * f * f;
  return high - ((top >= 0x6147a && top <= 0x6b851 ? half - (s * (half + r) + low) : s * (f - r) - low) - f);
}

/** Of x + y, within an eighth of a turn. */
function nearSine(x: f64, y: f64, isExact: bool): f64 {
  const z = x * x,
    v = z * x;
  const tail = 2.75573137070700676789e-6 + z * (-2.50507602534068634195e-8 + z * 1.58969099521155010221e-10);
  const r = 8.33333333332248946124e-3 + z * (-1.98412698298579493134e-4 + z * tail);
  const first = -1.66666666666666324348e-1;
  if (highWordOf(x) < 0x3e400000) return x;
  return isExact ? x + v * (first + z * r) : x - (z * (0.5 * y - v * r) - y - v * first);
}

function nearCosine(x: f64, y: f64): f64 {
  const z = x * x,
    size = highWordOf(x);
  const tail = -2.75573143513906633035e-7 + z * (2.0875723212981748279e-9 + z * -1.13596475577881948265e-11);
  const r =
    z * (4.16666666666666019037e-2 + z * (-1.38888888888741095749e-3 + z * (2.48015872894767294178e-5 + z * tail)));
  const part = size < 0x3fd33333 ? 0.0 : size > 0x3fe90000 ? 0.28125 : reinterpret<f64>((<u64>(size - 0x200000)) << 32);
  return 1 - part - (0.5 * z - part - (z * r - x * y));
}

/** π/2 in three ever finer parts, each with what is left after it. */
const QUARTER: StaticArray<f64> = [
  1.57079632673412561417, 6.07710050650619224932e-11, 6.0771005063039659766e-11, 2.02226624879595063154e-21,
  2.0222662487111664558e-21, 8.47842766036889956997e-32,
];
/** Beyond this the parts are too few. */
const LARGEST_ANGLE = 8e5;

/** The sine of x and so many quarter turns. */
function turnedSine(x: f64, quarters: i32): f64 {
  const size = highWordOf(x);
  if (size <= 0x3fe921fb) return quarters == 0 ? nearSine(x, 0, true) : nearCosine(x, 0);
  const n = copysign(trunc(abs(x) * 6.36619772367581382433e-1 + 0.5), x);
  let rest = x - n * QUARTER[0],
    w = n * QUARTER[1];
  for (let part = 2; part <= 4 && (size >> 20) - (highWordOf(rest - w) >> 20) > (part == 2 ? 16 : 49); part += 2) {
    const before = rest;
    rest -= n * QUARTER[part];
    w = n * QUARTER[part + 1] - (before - rest - n * QUARTER[part]);
  }
  const high = rest - w,
    low = rest - high - w,
    turn = <i32>n + quarters;
  const value = turn & 1 ? nearCosine(high, low) : nearSine(high, low, false);
  return turn & 2 ? -value : value;
}

export function sin(x: f64): f64 {
  return abs(x) < LARGEST_ANGLE ? turnedSine(x, 0) : Math.sin(x);
}

export function cos(x: f64): f64 {
  return abs(x) < LARGEST_ANGLE ? turnedSine(x, 1) : Math.cos(x);
}

export function tan(x: f64): f64 {
  return Math.tan(x);
}

export function asin(x: f64): f64 {
  return Math.asin(x);
}

export function acos(x: f64): f64 {
  return Math.acos(x);
}

export function atan(x: f64): f64 {
  return Math.atan(x);
}

export function cbrt(x: f64): f64 {
  return Math.cbrt(x);
}

export function atan2(y: f64, x: f64): f64 {
  return Math.atan2(y, x);
}

export function log10(x: f64): f64 {
  if (!(x > 1e-300 && x < Infinity)) return Math.log10(x);
  const k = (highWordOf(x) >> 20) - (x < 1 ? 1022 : 1023);
  const rest = k * 3.69423907715893078616e-13 + Math.LOG10E * log(NativeMath.scalbn(x, -k));
  return rest + k * 3.01029995663611771306e-1;
}
