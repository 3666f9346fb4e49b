import { between, bounds, centre, type Point, type Rect } from '../../../base/geometry';
import { compose, IDENTITY, type Isometry, mapPoint, mapRect } from '../../../base/isometry';
import { emptyCell, type Masks } from '../../../formats/masks/masks';
import { type Fits, fitsCell } from '../../rsg/engine/fits';
import { REFERENCE_LABEL } from '../../rsg/engine/sample';
import { boxesIn, type Library } from './library';

/** Clear of any rule, in lambdas. */
const GUTTER = 24;

/** The cells under a top cell that shows each interface as a labelled pair, in rows. */
export function newSample(library: Library, topName: string, lambda: number, fits?: Fits): Masks {
  const { unitsPerMicron, layers, cells, joints } = library;
  const boxes = boxesIn(library);
  const used = new Set([
    ...joints.flatMap(({ from, to }) => [from, to]),
    ...cells.flatMap(({ calls }) => calls.map(({ cell }) => cell)),
  ]);
  const groups = [
    ...joints.map((joint) => ({
      joint,
      cell: joint.from,
      box: bounds([boxes.get(joint.from)!, mapRect(joint.placement, boxes.get(joint.to)!)]),
    })),
    ...cells
      .filter(({ name }) => !used.has(name))
      .map(({ name }) => ({ joint: undefined, cell: name, box: boxes.get(name)! })),
  ];
  const gutter = GUTTER * lambda;
  const rowWidth = Math.sqrt(
    groups.reduce((total, { box }) => total + (box.x1 - box.x0 + gutter) * (box.y1 - box.y0 + gutter), 0),
  );
  const top = emptyCell(topName);
  let [x, y, rowHeight] = [0, 0, 0];
  for (const { joint, cell, box } of groups) {
    if (x > rowWidth) [x, y, rowHeight] = [0, y - rowHeight - gutter, 0];
    const at: Isometry = { orientation: 'N', x: x - box.x0, y: y - box.y1 };
    x += box.x1 - box.x0 + gutter;
    rowHeight = Math.max(rowHeight, box.y1 - box.y0);
    top.calls.push({ cell, ...at });
    if (!joint) continue;
    top.calls.push({ cell: joint.to, ...compose(at, joint.placement) });
    const [own, other] = [boxes.get(cell)!, mapRect(joint.placement, boxes.get(joint.to)!)];
    const label = (text: string, point: Point): void =>
      void top.labels.push({ layer: 0, text, ...mapPoint(at, { x: Math.floor(point.x), y: Math.floor(point.y) }) });
    label(String(joint.index), centre(between(own, other)));
    // Where the two boxes coincide no label can tell them apart, and the first called is the reference.
    const alone = cell === joint.to ? pointOutside(own, other) : undefined;
    if (alone) label(REFERENCE_LABEL, alone);
  }
  // The list is called, clear of every label, since some tools want a file to have one top cell.
  const lists = fits && joints.length > 0 ? [fitsCell(fits)] : [];
  for (const { name } of lists) top.calls.push({ ...IDENTITY, cell: name, x: -gutter, y: gutter });
  return { unitsPerMicron, layers, cells: [...cells, ...lists, top] };
}

function pointOutside(own: Rect, other: Rect): Point | undefined {
  return [centre(own), { x: own.x0, y: own.y0 }, { x: own.x1, y: own.y1 }].find(
    ({ x, y }) => x <= other.x0 - 1 || x >= other.x1 + 1 || y <= other.y0 - 1 || y >= other.y1 + 1,
  );
}
