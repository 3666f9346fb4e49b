import { toMicrons } from '../base/arithmetic';
import { indices, minBy } from '../base/collections';
import type { CongestionMap } from '../physical/route/guides';

/** The map has at most this many places each way. */
const MOST_PLACES = 24;

/** Lengths are in microns. */
export interface CongestionFigures {
  /** The lower left corner of the map, and the size of each of its places. */
  x: number;
  y: number;
  width: number;
  height: number;
  /** Rows from the top: the percentage of the tracks that wires need. */
  percent: number[][];
}

export function congestionFigures({ origin, bin, columns, shares }: CongestionMap, units: number): CongestionFigures {
  const rows = shares.length / columns;
  const step = Math.ceil(Math.max(columns, rows) / MOST_PLACES);
  const percent = indices(Math.ceil(rows / step)).map(() => indices(Math.ceil(columns / step)).fill(0));
  shares.forEach((share, k) => {
    const [row, column] = [
      percent[percent.length - 1 - Math.floor(k / columns / step)],
      Math.floor((k % columns) / step),
    ];
    row[column] = Math.max(row[column], Math.round(100 * share));
  });
  const [x, y, width, height] = [origin.x, origin.y, step * bin.x, step * bin.y].map((one) => toMicrons(one, units, 2));
  return { x, y, width, height, percent };
}

export function congestionMessage({ x, y, width, height, percent }: CongestionFigures): string {
  const places = percent.flatMap((row, j) => row.map((need, i) => ({ need, i, j })));
  const { need, i, j } = minBy(places, (one) => -one.need)!;
  const at = [x + (i + 0.5) * width, y + (percent.length - j - 0.5) * height].map(Math.round);
  return `The design cannot be routed, and has no wires: near (${at.join(', ')}) µm they need ${need}% of the tracks, and no router can use all. Give it a larger die, or more layers.`;
}

/** For the terminal. */
export function congestionSummary({ percent }: CongestionFigures): string[] {
  const mark = (need: number): string => (need >= 100 ? '##' : need >= 70 ? ` ${Math.floor(need / 10)}` : ' .');
  return ['tracks needed, in tenths; ## is more than there are:', ...percent.map((row) => row.map(mark).join(''))];
}
