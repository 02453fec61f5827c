/** For a base that is not negative. Browsers and Node round `**` apart, and a fit can hang on a last bit. */
export const power = (base: number, exponent: number): number =>
  exponent === 0 ? 1 : Math.exp(exponent * Math.log(base));
