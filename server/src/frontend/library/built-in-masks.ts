import { chunks } from '../../base/collections';
import { shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import { macrosInUse } from '../../db/queries';
import { type Macro, macroShapes } from '../../db/technology';
import { masksOf } from '../../formats/masks/from-database';
import type { Masks } from '../../formats/masks/masks';
import { BUILT_IN } from './built-in-views';

/** A LEF may give a built-in cell's name to another cell, so only the same metal tells that it is ours. */
function metalOf(macro: Macro): string {
  return macroShapes(macro)
    .map(({ layer, x0, y0, x1, y1 }) => [layer, x0, y0, x1, y1].join())
    .sort()
    .join(' ');
}

/**
 * A design as masks, with the transistors of its built-in cells, whose names are `real`. If it has any, its metals take
 * their layers too, unless `numbers` has others.
 */
export function masksWithBuiltInCells(
  db: Database,
  numbers: Record<string, [number, number]> = {},
): { masks: Masks; real: Set<string> } {
  const masks = masksOf(db, numbers);
  const inUse = new Map(macrosInUse(db).map((macro) => [macro.name, macro]));
  const own = BUILT_IN.cells.filter(
    ({ macro }) => inUse.has(macro.name) && metalOf(inUse.get(macro.name)!) === metalOf(macro),
  );
  const real = new Set(own.map(({ macro }) => macro.name));
  if (own.length === 0) return { masks, real };
  const layers = [...masks.layers];
  const places = BUILT_IN.layers.map(({ name, numbers: usual, lef }) => {
    const at = layers.findIndex((layer) => layer.name === lef);
    if (at < 0) return layers.push({ name, numbers: usual }) - 1;
    layers[at] = { name, numbers: numbers[layers[at].name] ?? usual };
    return at;
  });
  const cells = masks.cells.map((cell) => {
    const { shapes, labels } = own.find(({ macro }) => macro.name === cell.name) ?? {};
    if (!shapes || !labels) return cell;
    return {
      ...cell,
      shapes: chunks(shapes, 5).map(([layer, x0, y0, x1, y1]) => shape(places[layer], x0, y0, x1, y1)),
      labels: labels.map((label) => ({ ...label, layer: places[label.layer] })),
    };
  });
  return { masks: { ...masks, layers, cells }, real };
}
