// Interfaces by example: Bamji, "A Design by Example Regular Structure Generator", sections 2.2 and 3.4.
// The thesis draws its labels and gives them no syntax; docs/rsg.md states ours.
import Flatbush from 'flatbush';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { pointBox, type Rect, rect } from '../../../base/geometry';
import { compose, inverse, type Isometry, mapRect } from '../../../base/isometry';
import { type SourceRange, wholeFile } from '../../../base/source';
import { listed, plural } from '../../../base/wording';
import { cellBounds, type MaskCall, type MaskCell, type MaskLabel, type Masks } from '../../../formats/masks/masks';

/** Of two instances of one cell, the reference is the one that alone holds this label. */
export const REFERENCE_LABEL = 'ref';

/** One numbered label of a sample, and the two calls that it lies on. */
export interface DeclaredInterface {
  index: number;
  parent: MaskCell;
  label: MaskLabel;
  reference: MaskCall;
  other: MaskCall;
  /** The label that made `reference` the reference, where both calls are of one cell. */
  referenceLabel?: MaskLabel;
  /** Where `other` is when `reference` stands upright at the origin: the interface's vector and orientation. */
  placement: Isometry;
  source: SourceRange;
}

/** The number that a label declares, if it is one. */
function interfaceNumber({ text }: MaskLabel): number | undefined {
  return /^[+-]?\d{1,15}$/.test(text.trim()) ? Number(text) : undefined;
}

/** Every declaration in the sample, in the order of its cells and labels. One interface may be declared twice. */
export function declaredInterfaces(sample: Masks, path: string, diagnostics: Diagnostics): DeclaredInterface[] {
  const boxes = cellBounds(sample);
  // A cell without shapes still has its point of call.
  const boxOf = (call: MaskCall): Rect => mapRect(call, boxes.get(call.cell) ?? rect(0, 0, 0, 0));
  return sample.cells.flatMap((parent) => declaredIn(parent, boxOf, path, diagnostics));
}

function declaredIn(
  parent: MaskCell,
  boxOf: (call: MaskCall) => Rect,
  path: string,
  diagnostics: Diagnostics,
): DeclaredInterface[] {
  const numbered = parent.labels.filter((label) => interfaceNumber(label) !== undefined);
  if (numbered.length === 0) return [];
  const callsUnder = finder(parent.calls, boxOf);
  const marksOn = finder(
    parent.labels.filter(({ text }) => text.trim() === REFERENCE_LABEL),
    pointBox,
  );
  const markOnlyOn = (call: MaskCall, rival: MaskCall): MaskLabel | undefined => {
    const shared = new Set(marksOn(boxOf(rival)));
    return marksOn(boxOf(call)).find((mark) => !shared.has(mark));
  };

  return numbered.flatMap((label) => {
    const index = interfaceNumber(label)!;
    const source = label.source ?? parent.source ?? wholeFile(path);
    const calls = callsUnder(pointBox(label));
    const what = `Label ${index} in ${parent.name}`;
    if (calls.length !== 2) {
      const names = calls.length > 0 ? ` (${listed(calls.map(({ cell }) => cell))})` : '';
      diagnostics.add(
        'rsg/stray-label',
        source,
        `${what} touches ${plural(calls.length, 'instance')}${names}, so it declares nothing. An interface needs exactly two.`,
        // In a leaf cell, a number is more likely the name of a net.
        parent.calls.length === 0 ? { severity: 'information' } : {},
      );
      return [];
    }
    let [reference, other] = calls;
    let referenceLabel: MaskLabel | undefined;
    if (reference.cell === other.cell) {
      const [onFirst, onSecond] = [markOnlyOn(reference, other), markOnlyOn(other, reference)];
      if (onSecond && !onFirst) [reference, other] = [other, reference];
      if (!onFirst !== !onSecond) referenceLabel = onFirst ?? onSecond;
      else
        diagnostics.add(
          'rsg/no-reference',
          source,
          `${what} joins two instances of ${other.cell}, and ${onFirst ? 'each' : 'neither alone'} holds a label ${REFERENCE_LABEL}. The one called first is the reference.`,
        );
    }
    const placement = compose(inverse(reference), other);
    return [{ index, parent, label, reference, other, referenceLabel, placement, source }];
  });
}

/** Finds the items whose boxes meet a box, edges included, in the order of the list. */
function finder<T>(items: T[], boxOf: (item: T) => Rect): (box: Rect) => T[] {
  if (items.length === 0) return () => [];
  const index = new Flatbush(items.length);
  for (const { x0, y0, x1, y1 } of items.map(boxOf)) index.add(x0, y0, x1, y1);
  index.finish();
  return ({ x0, y0, x1, y1 }) =>
    index
      .search(x0, y0, x1, y1)
      .sort((a, b) => a - b)
      .map((k) => items[k]);
}
