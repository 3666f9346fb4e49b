export function greatestDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestDivisor(b, a % b);
}

/** A length in database units as microns, rounded to `decimals` if given. For an area, square `unitsPerMicron`. */
export function toMicrons(length: number, unitsPerMicron: number, decimals?: number): number {
  if (decimals === undefined) return length / unitsPerMicron;
  return Math.round((10 ** decimals * length) / unitsPerMicron) / 10 ** decimals;
}

/** For a base of 0 or more. From Node 24 on, `**` is the system's own, and its last bit differs between machines. */
export function power(base: number, exponent: number): number {
  return exponent === 0 ? 1 : Math.exp(exponent * Math.log(base));
}
