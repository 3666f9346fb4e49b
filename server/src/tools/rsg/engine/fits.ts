// `compact` keeps the rules only where it expects cells to meet. It lists those places in the sample that it writes, as
// the labels of a cell of their own, so that a design which puts two cells together in any other way can be told so.
import { getOrMake } from '../../../base/collections';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { rect } from '../../../base/geometry';
import { mapRect } from '../../../base/isometry';
import { LIMITS } from '../../../base/limits';
import { wholeFile } from '../../../base/source';
import { grouped } from '../../../base/wording';
import { cellBounds, emptyCell, type MaskCell, type MaskLabel, type Masks } from '../../../formats/masks/masks';
import type { InterfaceTable } from './interfaces';
import { eachNearPair, leavesOf, type Placed, seenFrom } from './meetings';

export const FITS_CELL = 'compact$fits';

export interface Fits {
  /** How close the boxes of two cells must come for a rule to apply between them. */
  reaches: { cells: [string, string]; distance: number }[];
  /** The ways in which two cells may lie within that reach. */
  pairs: [Placed, Placed][];
}

function reachText(a: string, b: string): string {
  return `reach:${a}:${b}`;
}

function fitLabel(a: Placed, b: Placed): MaskLabel {
  const { orientation, x, y } = seenFrom(a, b);
  return { layer: 0, text: `fit:${a.cell}:${b.cell}:${orientation}`, x, y };
}

function keyOf({ text, x, y }: MaskLabel): string {
  return `${text} ${x} ${y}`;
}

/** Lengths are the labels' coordinates, so they outlast a change of format or of database unit. */
export function fitsCell({ reaches, pairs }: Fits): MaskCell {
  const labels = new Map<string, MaskLabel>();
  for (const [a, b] of pairs) if (!labels.has(keyOf(fitLabel(b, a)))) labels.set(keyOf(fitLabel(a, b)), fitLabel(a, b));
  const distances = reaches.map(({ cells, distance }) => ({ layer: 0, text: reachText(...cells), x: distance, y: 0 }));
  return { ...emptyCell(FITS_CELL), labels: [...distances, ...labels.values()] };
}

/** If `compact` wrote the sample, warns of each two cells that meet in the layout in a way that it did not allow for. */
export function checkFits(
  layout: Masks,
  sample: Masks,
  table: InterfaceTable,
  designPath: string,
  diagnostics: Diagnostics,
): void {
  const labels = sample.cells.find(({ name }) => name === FITS_CELL)?.labels;
  if (!labels) return;
  const leaves = leavesOf(layout, new Set(sample.cells.map(({ name }) => name)), LIMITS.checkedInstances);
  if (!leaves) {
    const message = `The layout has over ${grouped(LIMITS.checkedInstances)} instances, too many to check that its cells meet only as compact allowed for. Generate a smaller one to check that.`;
    return diagnostics.add('rsg/unfitted', wholeFile(designPath), message, { severity: 'information' });
  }
  const allowed = new Set(labels.map(keyOf));
  const distances = new Map(labels.filter(({ text }) => text.startsWith('reach:')).map(({ text, x }) => [text, x]));
  const reaches = new Map<string, Map<string, number>>();
  const reach = (a: string, b: string): number =>
    getOrMake(
      getOrMake(reaches, a, () => new Map<string, number>()),
      b,
      () => distances.get(reachText(a, b)) ?? distances.get(reachText(b, a)) ?? 0,
    );
  const boxes = cellBounds(sample);
  const reported = new Set<string>();
  eachNearPair(
    leaves.map(({ cell, at }) => mapRect(at, boxes.get(cell) ?? rect(0, 0, 0, 0))),
    [...distances.values()].reduce((a, b) => Math.max(a, b), 0),
    (a, b) => reach(leaves[a].cell, leaves[b].cell),
    (first, second) => {
      const [a, b] = [leaves[first], leaves[second]];
      if (allowed.has(keyOf(fitLabel(a, b))) || allowed.has(keyOf(fitLabel(b, a)))) return;
      const cells = [a.cell, b.cell].sort().join('\n');
      if (reported.has(cells)) return;
      reported.add(cells);
      diagnostics.add(
        'rsg/unfitted',
        b.source ?? wholeFile(designPath),
        `This ${b.cell} lies at ${table.placeText(seenFrom(a, b))} from an instance of ${a.cell}. compact did not allow for that, so the two may break a rule or short. Compact the original sample again, with this design as --design.`,
        a.source && { related: [{ range: a.source, message: `The ${a.cell} is made here.` }] },
      );
    },
  );
}
