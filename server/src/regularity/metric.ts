/**
 * Nijssen's relative local regularity: the range of the score vector times its third absolute central moment.
 * `counts` holds the slices that have any score; the rest of the `width` slices score 0. Zero is perfectly regular.
 */
export function irregularity(counts: number[], width: number): number {
  const absent = Math.max(0, width - counts.length);
  const size = counts.length + absent;
  let total = 0;
  let least = absent > 0 ? 0 : Infinity;
  let most = 0;
  for (const count of counts) {
    total += count;
    least = Math.min(least, count);
    most = Math.max(most, count);
  }
  const mean = total / size;
  let moment = absent * cube(mean);
  for (const count of counts) moment += cube(Math.abs(count - mean));
  return ((most - least) * moment) / size;
}

function cube(value: number): number {
  return value * value * value;
}
