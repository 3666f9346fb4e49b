/** A faster cover that gains less than this, in picoseconds, is not worth its area: the estimates are no finer. */
const LEAST_GAIN = 120;
const MOST_POINTS = 8;

export interface Cost {
  area: number;
  delay: number;
  /** The most buses that pass any one place in its layout. */
  cut: number;
}

/** The covers that no other beats in both area and delay, from the smallest to the fastest. */
export function frontier<T extends Cost>(points: T[]): T[] {
  points.sort((a, b) => a.area - b.area || a.delay - b.delay || a.cut - b.cut);
  const kept = [points[0]];
  for (const point of points) if (point.delay < kept[kept.length - 1].delay - LEAST_GAIN) kept.push(point);
  if (kept.length <= MOST_POINTS) return kept;
  return Array.from({ length: MOST_POINTS }, (_, i) => kept[Math.round((i * (kept.length - 1)) / (MOST_POINTS - 1))]);
}

/** The smallest that is in time, or else the fastest. */
export function smallestWithin<T extends Cost>(curve: T[], required: number): T {
  return curve.find(({ delay }) => delay <= required) ?? curve[curve.length - 1];
}
