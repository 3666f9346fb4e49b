import { groupBy } from '../../base/collections';
import { isPlaced } from '../../db/shapes';
import type { Macro } from '../../db/technology';
import type { DefDesign } from './design';

/** Sizes for what no LEF describes, from where a DEF puts it. */

/** The widest that a cell of unknown size is drawn, in rows. */
const MOST_ASPECT = 8;

/** How close two rows, or else two cells, lie above one another. */
export function guessedRowHeight({ rows, components }: DefDesign, unitsPerMicron: number): number {
  const places = rows.length > 1 ? rows : components.filter(isPlaced);
  const levels = [...new Set(places.map(({ y }) => y))].sort((a, b) => a - b);
  return levels.length < 2
    ? unitsPerMicron
    : levels.slice(1).reduce((least, y, k) => Math.min(least, y - levels[k]), Infinity);
}

/** A macro for each cell that is not `known`: a row high, and as wide as the least room that any instance of it has. */
export function guessedMacros(
  { components }: DefDesign,
  known: Map<string, Macro>,
  height: number,
): Map<string, Macro> {
  const unknown = new Set(components.map(({ macro }) => macro).filter((name) => !known.has(name)));
  const rooms = new Map<string, number>();
  for (const row of groupBy(unknown.size > 0 ? components.filter(isPlaced) : [], ({ y }) => y).values()) {
    row.sort((a, b) => a.x - b.x);
    row.slice(1).forEach(({ x }, k) => {
      if (x > row[k].x)
        rooms.set(row[k].macro, Math.min(x - row[k].x, rooms.get(row[k].macro) ?? MOST_ASPECT * height));
    });
  }
  return new Map(
    Array.from(unknown, (name) => [
      name,
      { name, kind: '', width: rooms.get(name) ?? height, height, pins: [], obstructions: [], guessed: true },
    ]),
  );
}
