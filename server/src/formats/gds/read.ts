import { getOrMake } from '../../base/collections';
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import type { Point } from '../../base/geometry';
import { LIMITS } from '../../base/limits';
import { wholeFile } from '../../base/source';
import { grouped, listed } from '../../base/wording';
import { addOutline, assemble, type Draft, emptyDraft, type Matrix, UNIT } from '../masks/assemble';
import { numberedLayer } from '../masks/layers';
import type { MaskLayer, Masks } from '../masks/masks';
import { type WireEnds, wireOutline } from '../masks/outlines';
import { RECORD, Records, REFLECTED } from './records';

const ELEMENTS = new Set<number>([
  RECORD.boundary,
  RECORD.path,
  RECORD.reference,
  RECORD.array,
  RECORD.text,
  RECORD.node,
  RECORD.box,
]);
const ABSOLUTE = 0x0006;
/** KLayout keeps its own bookkeeping in a structure of this name. */
const KLAYOUT_CONTEXT = '$$$CONTEXT_INFO$$$';

interface Element {
  kind: number;
  layer: number;
  dataType: number;
  points: Point[];
  /** A label's text, or the name of the structure referred to. */
  text: string;
  width: number;
  pathType: number;
  extensions: [number, number];
  flags: number;
  magnification: number;
  angle: number;
  columns: number;
  rows: number;
}

/** Reads a GDSII stream. Throws a `Refusal` if it is damaged or past a limit. */
export function readGds(path: string, bytes: Uint8Array, diagnostics: Diagnostics): Masks | undefined {
  const records = new Records(bytes);
  const drafts = new Map<string, Draft>();
  const defined = new Set<string>();
  const layers: MaskLayer[] = [];
  const layerIndexes = new Map<number, number>();
  let unitsPerMicron: number | undefined;
  let callCount = 0;
  let open: Draft | undefined;

  const draftOf = (name: string): Draft => getOrMake(drafts, name, () => emptyDraft(name));
  const layerOf = ({ layer, dataType }: Element): number =>
    getOrMake(layerIndexes, layer * 65536 + dataType, () => layers.push(numberedLayer(layer, dataType)) - 1);
  const ignore = (message: string): void => diagnostics.add('gds/ignored', wholeFile(path), message);

  function addCalls(draft: Draft, element: Element): void {
    const { kind, text, points, flags } = element;
    const [columns, rows] = kind === RECORD.array ? [element.columns, element.rows] : [1, 1];
    if (text === '') throw records.damage('a reference names no structure');
    if (kind === RECORD.array && points.length < 3) throw records.damage('an array lacks its three points');
    if (columns * rows === 0) throw records.damage('an array has no columns or no rows');
    if (!(element.magnification > 0)) throw records.damage('a magnification is not positive');
    if ((callCount += columns * rows) > LIMITS.instances)
      throw new Refusal(
        'file/limit',
        `With its arrays expanded, the file has over ${grouped(LIMITS.instances)} calls.`,
      );
    if (flags & ABSOLUTE)
      ignore(`${draft.name} places ${text} at an absolute angle or size, which is taken as relative.`);
    const [origin, across = origin, up = origin] = points;
    const [cell, matrix] = [draftOf(text), matrixOf(element)];
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const x = origin.x + ((across.x - origin.x) * column) / columns + ((up.x - origin.x) * row) / rows;
        const y = origin.y + ((across.y - origin.y) * column) / columns + ((up.y - origin.y) * row) / rows;
        draft.calls.push({ cell, matrix, x, y });
      }
    }
  }

  function add(draft: Draft, element: Element): void {
    const { kind, points, text, width } = element;
    if (kind === RECORD.node) return;
    if (points.length === 0) throw records.damage('an element has no points');
    if (kind === RECORD.reference || kind === RECORD.array) addCalls(draft, element);
    else if (element.layer < 0) throw records.damage('an element has no layer');
    else if (kind === RECORD.text) draft.labels.push({ layer: layerOf(element), text, ...points[0] });
    else if (kind === RECORD.path) addOutline(draft, layerOf(element), wireOutline(points, width, endsOf(element)));
    else {
      const closed = points[0].x === points.at(-1)!.x && points[0].y === points.at(-1)!.y;
      addOutline(draft, layerOf(element), closed ? points.slice(0, -1) : points);
    }
  }

  while (records.next()) {
    if (records.type === RECORD.units) unitsPerMicron = records.unitsPerMicron();
    else if (records.type === RECORD.endStructure) open = undefined;
    else if (records.type === RECORD.structureName) {
      const name = records.text();
      if (defined.has(name)) ignore(`There are two structures named ${name}; the first is used.`);
      open = defined.has(name) || name === KLAYOUT_CONTEXT ? emptyDraft(name) : draftOf(name);
      defined.add(name);
    } else if (ELEMENTS.has(records.type)) {
      if (!open) throw records.damage('an element is outside any structure');
      add(open, readElement(records));
    } else if (records.type === RECORD.endElement) throw records.damage('an element has no start');
  }
  if (drafts.size === 0) throw new Refusal('file/unreadable', 'The GDSII file holds no structure.');
  if (!unitsPerMicron) throw new Refusal('file/unreadable', 'The GDSII file does not give its database unit.');
  const missing = [...drafts.keys()].filter((name) => !defined.has(name));
  if (missing.length > 0)
    diagnostics.add(
      'gds/missing-structure',
      wholeFile(path),
      `The file places ${listed(missing)} but holds no such structure.`,
    );
  const units = Number.isInteger(unitsPerMicron)
    ? { unitsPerMicron, scale: 1 }
    : { unitsPerMicron: 1000, scale: 1000 / unitsPerMicron };
  return assemble({ path, drafts: [...drafts.values()], layers, ...units }, diagnostics);
}

function readElement(records: Records): Element {
  const element: Element = {
    kind: records.type,
    layer: -1,
    dataType: 0,
    points: [],
    text: '',
    width: 0,
    pathType: 0,
    extensions: [0, 0],
    flags: 0,
    magnification: 1,
    angle: 0,
    columns: 0,
    rows: 0,
  };
  while (records.next() && !ELEMENTS.has(records.type) && records.type !== RECORD.endStructure) {
    const { type } = records;
    if (type === RECORD.endElement) return element;
    if (type === RECORD.points) {
      for (let k = 0; k < records.size / 4; k += 2)
        element.points.push({ x: records.integer(k), y: records.integer(k + 1) });
    } else if (type === RECORD.layer) element.layer = records.short();
    else if (type === RECORD.dataType || type === RECORD.textType || type === RECORD.boxType)
      element.dataType = records.short();
    else if (type === RECORD.referenceName || type === RECORD.string) element.text = records.text();
    else if (type === RECORD.width) element.width = Math.abs(records.integer());
    else if (type === RECORD.pathType) element.pathType = records.short();
    else if (type === RECORD.beginExtension) element.extensions[0] = records.integer();
    else if (type === RECORD.endExtension) element.extensions[1] = records.integer();
    else if (type === RECORD.transform) element.flags = records.short();
    else if (type === RECORD.magnification) element.magnification = records.real();
    else if (type === RECORD.angle) element.angle = records.real();
    else if (type === RECORD.columnsAndRows) [element.columns, element.rows] = [records.short(0), records.short(1)];
  }
  throw records.damage('an element has no end');
}

function endsOf({ pathType, width, extensions }: Element): WireEnds {
  if (pathType === 1) return 'round';
  if (pathType === 2) return [width / 2, width / 2];
  return pathType === 4 ? extensions : [0, 0];
}

function matrixOf({ flags, angle, magnification }: Element): Matrix {
  if (flags === 0 && angle === 0 && magnification === 1) return UNIT;
  const flip = flags & REFLECTED ? -1 : 1;
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => {
    const value = part((angle * Math.PI) / 180);
    return magnification * (angle % 90 === 0 ? Math.round(value) : value);
  });
  return [cosine, -sine * flip, sine, cosine * flip];
}
