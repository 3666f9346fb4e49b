import { getOrMake, minBy } from '../../base/collections';
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import { area, onLayer, type Point, type Polygon, type Shape } from '../../base/geometry';
import { turnOf } from '../../base/isometry';
import { LIMITS } from '../../base/limits';
import { type SourceRange, wholeFile } from '../../base/source';
import { grouped } from '../../base/wording';
import {
  cellBounds,
  emptyCell,
  type Lettering,
  type MaskCall,
  type MaskCell,
  type MaskLabel,
  type MaskLayer,
  type Masks,
  topCells,
} from './masks';
import { uniqueNames } from './names';
import { asBox, corners, type WireEnds, wireOutlines, withoutRepeats } from './outlines';

/** What the copies for slanted and magnified calls may hold in all, and how many shapes a cell itself counts as. */
const MOST_COPIED = 1_000_000;
const COPY_COST = 50;

/** `[a, b, c, d]` takes (x, y) to (ax + by, cx + dy). */
export type Matrix = readonly [number, number, number, number];
export const UNIT: Matrix = [1, 0, 0, 1];

/** `inner` first, then `outer`. */
export function multiply([a, b, c, d]: Matrix, [e, f, g, h]: Matrix): Matrix {
  return [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h];
}

export function apply(matrix: Matrix, { x, y }: Point): Point {
  return { x: matrix[0] * x + matrix[1] * y, y: matrix[2] * x + matrix[3] * y };
}

export interface DraftCall extends Point {
  cell: Draft;
  matrix: Matrix;
  source?: SourceRange;
}

/** A cell as a file has it: off the grid, perhaps with another's name, and calling others at any angle and size. */
export interface Draft {
  name: string;
  shapes: Shape[];
  polygons: Polygon[];
  labels: MaskLabel[];
  calls: DraftCall[];
  source?: SourceRange;
}

export function emptyDraft(name: string): Draft {
  return { name, shapes: [], polygons: [], labels: [], calls: [] };
}

export function addOutline(draft: Draft, layer: number, points: Point[]): void {
  const box = asBox(points);
  if (box) draft.shapes.push(onLayer(layer, box));
  else draft.polygons.push({ layer, points });
}

export function addWire(draft: Draft, layer: number, path: Point[], width: number, ends: WireEnds): void {
  for (const outline of wireOutlines(path, width, ends)) addOutline(draft, layer, outline);
}

export interface Drawing {
  path: string;
  drafts: Draft[];
  /** Where the file does not say, the largest cell that no other calls is the top. */
  top?: Draft;
  layers: MaskLayer[];
  unitsPerMicron: number;
  /** Database units to one of the drafts' units. */
  scale: number;
}

/** Halves go away from zero, so that a shape and its mirror image round alike. */
function rounded(value: number): number {
  const size = Math.round(Math.abs(value) + 1e-7);
  if (!(size < LIMITS.coordinate)) throw new Refusal('file/limit', 'A coordinate is too large to be held exactly.');
  return value < 0 ? 0 - size : size;
}

/**
 * Puts drafts on the grid, each after those that it calls. A call that magnifies, or turns by other than quarters,
 * gets a copy of its cell that is drawn so. Throws a `Refusal` past a limit.
 */
export function assemble(drawing: Drawing, diagnostics: Diagnostics): Masks | undefined {
  const { drafts, top, layers, unitsPerMicron, scale } = drawing;
  const order = calleesFirst(drawing, diagnostics);
  if (!order) return undefined;
  const unique = uniqueNames('$');
  const names = new Map(drafts.map((draft) => [draft, unique(draft.name)]));
  const cells: MaskCell[] = [];
  const copies = new Map<string, string>();
  let copied = 0;

  const copyOf = (draft: Draft, matrix: Matrix): string =>
    getOrMake(copies, `${matrix.map((entry) => Math.round(entry * 1e9)).join()} ${names.get(draft)}`, () => {
      copied += COPY_COST + draft.shapes.length + draft.labels.length + draft.calls.length;
      for (const { points } of draft.polygons) copied += points.length / 4;
      if (copied > MOST_COPIED)
        throw new Refusal('file/limit', `Magnified and slanted calls expand to over ${grouped(MOST_COPIED)} shapes.`);
      return draw(draft, unique(draft.name), matrix);
    });

  function draw(draft: Draft, name: string, matrix: Matrix): string {
    const onGrid = (point: Point): Point => {
      const { x, y } = apply(matrix, point);
      return { x: rounded(x * scale), y: rounded(y * scale) };
    };
    const cell = emptyCell(name);
    const add = (layer: number, outline: Point[]): void => {
      const points = withoutRepeats(outline.map(onGrid));
      if (points.length > 1 && points[0].x === points.at(-1)!.x && points[0].y === points.at(-1)!.y) points.pop();
      const box = asBox(points);
      if (box) cell.shapes.push(onLayer(layer, box));
      else if (points.length > 2) (cell.polygons ??= []).push({ layer, points });
    };
    for (const shape of draft.shapes) add(shape.layer, corners(shape));
    for (const { layer, points } of draft.polygons) add(layer, points);
    cell.labels = draft.labels.map((label) => ({
      ...label,
      ...onGrid(label),
      ...(label.lettering && matrix !== UNIT && { lettering: mapLettering(matrix, label.lettering) }),
    }));
    cell.calls = draft.calls.map((call): MaskCall => {
      const whole = matrix === UNIT ? call.matrix : multiply(matrix, call.matrix);
      const orientation = turnOf(whole) ?? turnOf(whole.map((entry) => Math.round(entry * 1e9) / 1e9));
      const { x, y } = onGrid(call);
      const callee = orientation ? names.get(call.cell)! : copyOf(call.cell, whole);
      return { cell: callee, orientation: orientation ?? 'N', x, y, source: call.source };
    });
    cells.push({ ...cell, source: draft.source });
    return name;
  }

  for (const draft of order) draw(draft, names.get(draft)!, UNIT);
  const masks = { unitsPerMicron, layers, cells };
  const last = top ? cells.find(({ name }) => name === names.get(top)) : largestTop(masks);
  return { ...masks, cells: [...cells.filter((cell) => cell !== last), last!] };
}

function mapLettering([a, b, c, d]: Matrix, { presentation, size, isReflected, angle }: Lettering): Lettering {
  const flips = a * d < b * c;
  return {
    presentation,
    size: size && size * Math.hypot(a, c),
    isReflected: isReflected !== flips,
    angle: withinTurn((Math.atan2(c, a) * 180) / Math.PI + (flips ? -angle : angle)),
  };
}

export function withinTurn(degrees: number): number {
  return Number((((degrees % 360) + 360) % 360).toFixed(9)) % 360;
}

function largestTop(masks: Masks): MaskCell {
  const tops = topCells(masks);
  if (tops.length === 1) return tops[0];
  const boxes = cellBounds(masks);
  return minBy(tops.toReversed(), ({ name }) => (boxes.has(name) ? -area(boxes.get(name)!) : 1))!;
}

function calleesFirst({ drafts, path }: Drawing, diagnostics: Diagnostics): Draft[] | undefined {
  const heights = new Map<Draft, number>();
  const open: Draft[] = [];
  const visit = (draft: Draft): boolean => {
    if (heights.has(draft)) return true;
    let height = 0;
    open.push(draft);
    for (const { cell, source = wholeFile(path) } of open.length > LIMITS.nesting ? [] : draft.calls) {
      if (!heights.has(cell) && open.includes(cell)) {
        const chain = [...open.slice(open.indexOf(cell)), cell].map(({ name }) => name).join(' → ');
        diagnostics.add('masks/recursion', source, `${cell.name} calls itself: ${chain}.`);
        return false;
      }
      if (!visit(cell)) return false;
      height = Math.max(height, heights.get(cell)! + 1);
    }
    if (open.length + height > LIMITS.nesting)
      throw new Refusal('file/limit', `Cells are nested more than ${LIMITS.nesting} deep.`);
    heights.set(open.pop()!, height);
    return true;
  };
  return drafts.every(visit) ? [...heights.keys()] : undefined;
}
