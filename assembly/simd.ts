// Lane-wise arithmetic. The kernel is compiled twice from one source: four f32 lanes a vector, or two f64.

export const DOUBLE: bool = ASC_DOUBLE != 0;
export const REAL_BYTES: usize = DOUBLE ? 8 : 4;
export const WIDTH: i32 = DOUBLE ? 2 : 4;


@inline export function splat(x: f64): v128 {
  return DOUBLE ? f64x2.splat(x) : f32x4.splat(<f32>x);
}


@inline export function add(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.add(a, b) : f32x4.add(a, b);
}


@inline export function sub(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.sub(a, b) : f32x4.sub(a, b);
}


@inline export function mul(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.mul(a, b) : f32x4.mul(a, b);
}


@inline export function div(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.div(a, b) : f32x4.div(a, b);
}


@inline export function root(a: v128): v128 {
  return DOUBLE ? f64x2.sqrt(a) : f32x4.sqrt(a);
}


@inline export function magnitude(a: v128): v128 {
  return DOUBLE ? f64x2.abs(a) : f32x4.abs(a);
}


@inline export function below(a: v128, b: v128): v128 {
  return DOUBLE ? f64x2.lt(a, b) : f32x4.lt(a, b);
}


@inline export function lanesOf(mask: v128): i32 {
  return DOUBLE ? i64x2.bitmask(mask) : i32x4.bitmask(mask);
}


@inline export function choose(mask: v128, yes: v128, no: v128): v128 {
  return v128.bitselect(yes, no, mask);
}


@inline export function twice(a: v128): v128 {
  return add(a, a);
}


@inline export function square(a: v128): v128 {
  return mul(a, a);
}

/** a × b + c */
@inline export function madd(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}

/** NaN gives the limit, which keeps table look-ups in bounds. */
@inline export function atLeast(a: v128, limit: v128): v128 {
  return DOUBLE ? f64x2.pmax(limit, a) : f32x4.pmax(limit, a);
}

/** NaN gives the limit. */
@inline export function atMost(a: v128, limit: v128): v128 {
  return DOUBLE ? f64x2.pmin(limit, a) : f32x4.pmin(limit, a);
}


@inline export function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return madd(az, bz, madd(ay, by, mul(ax, bx)));
}


@inline export function loadSplat(address: usize): v128 {
  return DOUBLE ? v128.load64_splat(address) : v128.load32_splat(address);
}


@inline export function loadReal(address: usize): f64 {
  return DOUBLE ? load<f64>(address) : <f64>load<f32>(address);
}


@inline export function storeReal(address: usize, x: f64): void {
  if (DOUBLE) store<f64>(address, x);
  else store<f32>(address, <f32>x);
}

/** The least lane, in every lane. */
@inline export function least(a: v128): v128 {
  const halves = atMost(a, v128.shuffle<f64>(a, a, 1, 0));
  return DOUBLE ? halves : atMost(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}
