import { groupBy } from '../../model/collections';
import type { Masks } from '../../model/masks';

const TURNS = {
  N: '',
  FN: ' M X',
  FS: ' M Y',
  S: ' M X M Y',
  W: ' R 0 1',
  E: ' R 0 -1',
  FW: ' R 0 1 M X',
  FE: ' R 0 -1 M X',
};

/** CIF takes lower-case letters for blanks, so a layer's name is in capitals. */
function cifLayerName(name: string): string {
  return name.toUpperCase().replace(/[^A-Z\d]/g, '');
}

/** Writes CIF 2.0, with the usual extensions for cell names (9) and labels (94). */
export function writeCif({ unitsPerMicron, layers, cells }: Masks): string {
  const numbers = new Map(cells.map(({ name }, k) => [name, k + 1]));
  const word = (text: string): string => text.replace(/[\s;()"']/g, '_');
  // Lengths are doubled, so that the centre of every box is a whole number.
  const definitions = cells.flatMap(({ name, shapes, labels, calls }, k) => [
    `DS ${k + 1} 50 ${unitsPerMicron};`,
    `9 ${word(name)};`,
    ...[...groupBy(shapes, ({ layer }) => layer)].flatMap(([layer, boxes]) => [
      `L ${cifLayerName(layers[layer].name)};`,
      ...boxes.map(({ x0, y0, x1, y1 }) => `B ${2 * (x1 - x0)} ${2 * (y1 - y0)} ${x0 + x1} ${y0 + y1};`),
    ]),
    ...labels.map(
      ({ layer, text, x, y }) => `L ${cifLayerName(layers[layer].name)};\n94 ${word(text)} ${2 * x} ${2 * y};`,
    ),
    ...calls.map(({ cell, orientation, x, y }) => `C ${numbers.get(cell)}${TURNS[orientation]} T ${2 * x} ${2 * y};`),
    'DF;',
  ]);
  return `${definitions.join('\n')}\nC ${cells.length};\nE\n`;
}
