import { getOrMake, groupBy } from '../../base/collections';
import { type Point, type Rect, rect, type Shape } from '../../base/geometry';
import type { Technology } from '../../db/technology';
import type { DefDesign } from '../../formats/def/design';
import { scaledShape } from '../../formats/def/source';

/** A kind of cell in the design's units, with its lower left corner at the origin. */
export interface Footprint {
  name: string;
  box: Rect;
  pins: Map<string, Shape[]>;
  /** Its pins and obstructions. */
  shapes: Shape[];
  origin: Point;
  isFill: boolean;
  /** No LEF has it. */
  guessed: boolean;
}

/** The widest that a cell of unknown size is drawn, in rows. */
const MOST_ASPECT = 8;

/** The height of a row where no LEF tells it: how close two rows, or else two cells, lie above one another. */
export function guessedRowHeight({ rows, components, unitsPerMicron }: DefDesign): number {
  const places = rows.length > 1 ? rows : components.flatMap(({ place }) => place ?? []);
  const levels = [...new Set(places.map(({ y }) => y))].sort((a, b) => a - b);
  return levels.length < 2
    ? unitsPerMicron
    : levels.slice(1).reduce((least, y, k) => Math.min(least, y - levels[k]), Infinity);
}

/** By macro. One that no LEF has is a row high, and as wide as the least room that any instance of it has. */
export function footprintsOf(design: DefDesign, lef: Technology | undefined): Map<string, Footprint> {
  const rowHeight = guessedRowHeight(design);
  const placed = design.components.flatMap(({ macro, place }) => (place ? [{ macro, ...place }] : []));
  const rooms = new Map<string, number>();
  for (const row of groupBy(placed, ({ y }) => y).values()) {
    row.sort((a, b) => a.x - b.x);
    row.slice(1).forEach(({ x }, k) => {
      if (x > row[k].x)
        rooms.set(row[k].macro, Math.min(x - row[k].x, rooms.get(row[k].macro) ?? MOST_ASPECT * rowHeight));
    });
  }
  const by = design.unitsPerMicron / (lef?.unitsPerMicron ?? 1);
  const scaled = (shapes: Shape[]): Shape[] => shapes.map((own) => scaledShape(own, by));
  const footprints = new Map<string, Footprint>();
  for (const { macro: name } of placed) {
    getOrMake(footprints, name, () => {
      const macro = lef?.macros.get(name);
      const { pins = [], obstructions = [], origin = { x: 0, y: 0 }, kind = '' } = macro ?? {};
      return {
        name,
        box: macro
          ? rect(0, 0, macro.width * by, macro.height * by)
          : rect(0, 0, rooms.get(name) ?? rowHeight, rowHeight),
        pins: new Map(pins.map((pin) => [pin.name, scaled(pin.shapes)])),
        shapes: scaled([...pins.flatMap(({ shapes }) => shapes), ...obstructions]),
        origin: { x: origin.x * by, y: origin.y * by },
        isFill: macro
          ? kind.includes('SPACER') || (!kind.startsWith('BLOCK') && pins.every(({ supply }) => supply))
          : /fill/i.test(name),
        guessed: !macro,
      };
    });
  }
  return footprints;
}
