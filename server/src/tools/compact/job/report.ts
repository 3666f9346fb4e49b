import { basename } from 'node:path';
import { toMicrons } from '../../../base/arithmetic';
import { centre } from '../../../base/geometry';
import { mapRect } from '../../../base/isometry';
import { listed, plural } from '../../../base/wording';
import { boxesIn, type Library } from '../engine/library';
import { jointName } from './options';

/** An x and a y in microns, in the sample and in the result. */
interface Change {
  before: [number, number];
  after: [number, number];
}

export interface CompactReport {
  rules: string;
  /** Those whose layouts keep the rules. */
  designs: string[];
  /** Widths and heights. */
  cells: (Change & { name: string })[];
  /** The pitch runs from the centre of one cell's box to that of the other's. */
  interfaces: (Change & { from: string; to: string; index: number; weight: number })[];
  constraints: number;
}

export function changes(
  sample: Library,
  result: Library,
  weights: number[],
): Pick<CompactReport, 'cells' | 'interfaces'> {
  const [before, after] = [sample, result].map((library) => {
    const boxes = boxesIn(library);
    const pair = (x: number, y: number): [number, number] => [
      toMicrons(x, library.unitsPerMicron),
      toMicrons(y, library.unitsPerMicron),
    ];
    return {
      sizes: [...boxes.values()].map(({ x0, y0, x1, y1 }) => pair(x1 - x0, y1 - y0)),
      pitches: library.joints.map(({ from, to, placement }) => {
        const [a, b] = [centre(boxes.get(from)!), centre(mapRect(placement, boxes.get(to)!))];
        return pair(b.x - a.x, b.y - a.y);
      }),
    };
  });
  return {
    cells: sample.cells.map(({ name }, k) => ({ name, before: before.sizes[k], after: after.sizes[k] })),
    interfaces: sample.joints.map(({ from, to, index }, k) => ({
      from,
      to,
      index,
      weight: weights[k],
      before: before.pitches[k],
      after: after.pitches[k],
    })),
  };
}

export function compactSummary({ rules, designs, cells, interfaces }: CompactReport): string[] {
  const rows = [
    ...cells.map(({ name, before, after }) => [`cell ${name}`, before.join(' × '), after.join(' × ')]),
    ...interfaces
      .filter(({ from, to }) => from === to)
      .map((joint) => [`pitch ${jointName(joint)}`, joint.before.join(', '), joint.after.join(', ')]),
  ];
  const widths = [0, 1].map((column) => Math.max(...rows.map((row) => row[column].length)));
  return [
    `${plural(cells.length, 'cell')} and ${plural(interfaces.length, 'interface')} compacted under the rules ${rules}, in µm:`,
    ...rows.map(([name, before, after]) => `  ${name.padEnd(widths[0])}  ${before.padStart(widths[1])} → ${after}`),
    designs.length > 0
      ? `fitted to the layout of ${listed(designs.map((path) => basename(path)))}`
      : 'fitted to no design: which cells meet is guessed',
  ];
}
