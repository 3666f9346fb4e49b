import { toMicrons } from '../../base/arithmetic';
import { sum } from '../../base/collections';
import { area } from '../../base/geometry';
import { plural } from '../../base/wording';
import type { Database } from '../../db/database';
import { signalNets } from '../../db/queries';
import { dieAreaOf, isPlaced, topDrawing } from '../../db/shapes';
import { macroDrawing, macroShapes } from '../../db/technology';
import { hasMetal, lengthOf } from '../../db/wiring';
import { databaseScene } from '../../view/database-scene';
import type { Figure, Scene } from '../../view/scene';

/** The picture of a design that was read from DEF. `hasLef` is false if all its sizes are guesses. */
export function defScene(db: Database, hasLef: boolean): Scene {
  const { layers } = db.technology;
  const macros = [
    ...new Set(
      db.instances
        .all()
        .filter(isPlaced)
        .map(({ macro }) => macro),
    ),
  ];
  const { shapes, polygons } = topDrawing(db);
  const used = new Set([...macros.flatMap(macroShapes), ...shapes, ...polygons].map(({ layer }) => layer));
  // With no LEF the layers come as the file mentions them, and their names are the best guide to their order.
  const level = (layer: number): number =>
    hasLef ? layer : 2 * Number(/\d+/.exec(layers[layer].name)?.[0] ?? 0) + Number(layers[layer].kind === 'cut');
  const order = [...layers.keys()].filter((layer) => used.has(layer)).sort((a, b) => level(a) - level(b));
  const scene = databaseScene(db, { layers: order, drawingOf: macroDrawing });
  const guesses = sum(macros, ({ guessed }) => Number(guessed ?? false));
  const unplaced = sum(db.instances, (instance) => Number(!isPlaced(instance)));
  return { ...scene, figures: figuresOf(db, scene, guesses === 0), notes: notesOn(hasLef, guesses, unplaced) };
}

function figuresOf(db: Database, { bounds, rows = [], objects }: Scene, sizesAreKnown: boolean): Figure[] {
  const { unitsPerMicron } = db.technology;
  const signals = signalNets(db).filter(({ def }) => def?.regular);
  const wirings = signals.map(({ id }) => db.wiringOf(id));
  const dieArea = db.hasFloorplan ? dieAreaOf(db.floorplan) : area(bounds);
  const figures: Figure[] = [
    { name: 'Area', value: Math.round(dieArea / unitsPerMicron ** 2), unit: 'µm²' },
    { name: 'Cells', value: db.instances.size, unit: '' },
    { name: 'Nets', value: signals.length, unit: '' },
  ];
  if (sizesAreKnown && rows.length > 0) {
    const share = sum(objects, ({ kind, box }) => (kind === 'cell' ? area(box) : 0)) / sum(rows, area);
    figures.push({ name: 'Utilisation', value: Math.round(1000 * share) / 10 || 0, unit: '%' });
  }
  if (wirings.some(hasMetal))
    figures.push(
      { name: 'Wire', value: toMicrons(sum(wirings, lengthOf), unitsPerMicron, 0), unit: 'µm' },
      { name: 'Vias', value: sum(wirings, ({ vias }) => vias.length), unit: '' },
    );
  return figures;
}

function notesOn(hasLef: boolean, guesses: number, unplaced: number): string[] {
  const notes: string[] = [];
  if (!hasLef)
    notes.push(
      'No LEF is given: the sizes of cells and the widths of wires are guesses, and pins and most vias are left out.',
    );
  else if (guesses > 0) notes.push(`No LEF has ${plural(guesses, 'kind')} of cell, whose sizes are guesses.`);
  if (unplaced > 0) notes.push(`Unplaced, and so not drawn: ${plural(unplaced, 'cell')}.`);
  return notes;
}
