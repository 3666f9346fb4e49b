import { groupBy } from '../../base/collections';
import type { Orientation } from '../../base/isometry';
import type { Masks } from '../masks/masks';
import { uniqueNames } from '../masks/names';

const STEPS: Record<Orientation, string> = {
  N: '',
  FN: ' M X',
  FS: ' M Y',
  S: ' M X M Y',
  W: ' R 0 1',
  E: ' R 0 -1',
  FW: ' R 0 1 M X',
  FE: ' R 0 -1 M X',
};

/** Lines are joined in batches, so that a million of them are never alive at once. */
const BATCH = 4096;

/** Blanks and semicolons would end the text, and quotes would hide its end from some readers. */
function word(text: string): string {
  return text.replace(/[\s;"'\0]/g, '_') || '_';
}

/** Writes CIF 2.0, with the usual extensions for cell names (9) and labels (94). */
export function writeCif({ unitsPerMicron, layers, cells }: Masks): string {
  const numbers = new Map(cells.map(({ name }, k) => [name, k + 1]));
  const [uniqueLayer, uniqueCell] = [uniqueNames('X'), uniqueNames('$')];
  // CIF takes small letters for blanks, so a layer's name is in capitals.
  const layerNames = layers.map(({ name }) => uniqueLayer(name.toUpperCase().replace(/\W/g, '') || 'X'));
  const batches: string[] = [];
  const lines: string[] = [];
  const put = (line: string): void => {
    if (lines.length === BATCH) batches.push(lines.splice(0).join(';\n'));
    lines.push(line);
  };
  function putByLayer<T extends { layer: number }>(items: T[], line: (item: T) => string): void {
    for (const [layer, group] of groupBy(items, (item) => item.layer)) {
      put(`L ${layerNames[layer]}`);
      for (const item of group) put(line(item));
    }
  }
  for (const [k, { name, shapes, polygons = [], labels, calls }] of cells.entries()) {
    // Lengths are doubled where the centre of a box would not be a whole number.
    const by = shapes.some(({ x0, y0, x1, y1 }) => (x0 + x1) % 2 !== 0 || (y0 + y1) % 2 !== 0) ? 2 : 1;
    put(`DS ${k + 1} ${100 / by} ${unitsPerMicron}`);
    put(`9 ${uniqueCell(word(name))}`);
    putByLayer(
      shapes,
      ({ x0, y0, x1, y1 }) => `B ${by * (x1 - x0)} ${by * (y1 - y0)} ${(by * (x0 + x1)) / 2} ${(by * (y0 + y1)) / 2}`,
    );
    putByLayer(polygons, ({ points }) => `P ${points.map(({ x, y }) => `${by * x} ${by * y}`).join(' ')}`);
    putByLayer(labels, ({ text, x, y }) => `94 ${word(text)} ${by * x} ${by * y}`);
    for (const { cell, orientation, x, y } of calls)
      put(`C ${numbers.get(cell)}${STEPS[orientation]} T ${by * x} ${by * y}`);
    put('DF');
  }
  return [...batches, ...lines, `C ${cells.length}`, 'E\n'].join(';\n');
}
