import { getOrMake } from '../../base/collections';
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import { wholeFile } from '../../base/source';
import { grouped, listed } from '../../base/wording';
import {
  addOutline,
  addWire,
  assemble,
  type Draft,
  emptyDraft,
  type Matrix,
  UNIT,
  withinTurn,
} from '../masks/assemble';
import { numberedLayer } from '../masks/layers';
import type { Lettering, MaskLayer, Masks } from '../masks/masks';
import { type WireEnds } from '../masks/outlines';
import { type Element, ELEMENTS, readElement } from './element';
import { Omissions } from './omissions';
import { RECORD, Records, REFLECTED } from './records';

/** KLayout keeps its own bookkeeping in a structure of this name. */
const KLAYOUT_CONTEXT = '$$$CONTEXT_INFO$$$';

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
  const omissions = new Omissions(path, diagnostics);

  function addCalls(draft: Draft, element: Element): void {
    const { kind, text, points } = element;
    const [columns, rows] = kind === RECORD.array ? [element.columns, element.rows] : [1, 1];
    if (text === '') throw records.damage('a reference names no structure');
    if (kind === RECORD.array && points.length < 3) throw records.damage('an array lacks its three points');
    if (columns * rows === 0) throw records.damage('an array has no columns or no rows');
    if (!((element.magnification ?? 1) > 0)) throw records.damage('a magnification is not positive');
    if ((callCount += columns * rows) > LIMITS.instances)
      throw new Refusal(
        'file/limit',
        `With its arrays expanded, the file has over ${grouped(LIMITS.instances)} calls.`,
      );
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
    if (draft.name !== KLAYOUT_CONTEXT) omissions.note(draft.name, element);
    if (kind === RECORD.node) return;
    if (points.length === 0) throw records.damage('an element has no points');
    if (kind === RECORD.reference || kind === RECORD.array) addCalls(draft, element);
    else if (element.layer < 0) throw records.damage('an element has no layer');
    else if (kind === RECORD.text)
      draft.labels.push({ layer: layerOf(element), text, ...points[0], ...letteringOf(element) });
    else if (kind === RECORD.path) addWire(draft, layerOf(element), points, Math.abs(width), endsOf(element));
    else {
      const closed = points[0].x === points.at(-1)!.x && points[0].y === points.at(-1)!.y;
      addOutline(draft, layerOf(element), closed ? points.slice(0, -1) : points);
    }
  }

  while (records.next()) {
    if (records.type === RECORD.units) {
      if (unitsPerMicron && unitsPerMicron !== records.unitsPerMicron())
        throw records.damage('it has a second database unit');
      unitsPerMicron = records.unitsPerMicron();
    } else if (records.type === RECORD.endStructure) open = undefined;
    else if (records.type === RECORD.structureName) {
      const name = records.text();
      if (defined.has(name)) omissions.warn(`There are two structures named ${name}; the first is used.`);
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
  if (records.hasSecondLibrary) omissions.warn('Another library follows the end of the first, and is not read.');
  if (Math.abs(units.scale - Math.round(units.scale)) > 1e-6)
    omissions.warn(
      `The database unit is ${Number(units.scale.toPrecision(6))} nm; lengths are rounded to whole nanometres.`,
    );
  omissions.report();
  return assemble({ path, drafts: [...drafts.values()], layers, ...units }, diagnostics);
}

function endsOf({ pathType, width, extensions }: Element): WireEnds {
  if (pathType === 1) return 'round';
  if (pathType === 2) return [Math.abs(width) / 2, Math.abs(width) / 2];
  return pathType === 4 ? extensions : [0, 0];
}

function letteringOf({ presentation, magnification, flags, angle }: Element): { lettering?: Lettering } {
  const size = magnification !== undefined && magnification > 0 ? magnification : undefined;
  const isReflected = (flags & REFLECTED) !== 0;
  const isPlain = presentation === undefined && size === undefined && !isReflected && angle === 0;
  return isPlain ? {} : { lettering: { presentation, size, isReflected, angle: withinTurn(angle) } };
}

function matrixOf({ flags, angle, magnification = 1 }: Element): Matrix {
  if (flags === 0 && angle === 0 && magnification === 1) return UNIT;
  const flip = flags & REFLECTED ? -1 : 1;
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => {
    const value = part((angle * Math.PI) / 180);
    return magnification * (angle % 90 === 0 ? Math.round(value) : value);
  });
  return [cosine, -sine * flip, sine, cosine * flip];
}
