import type { Point } from '../../base/geometry';
import { RECORD, type Records } from './records';

export const ELEMENTS = new Set<number>([
  RECORD.boundary,
  RECORD.path,
  RECORD.reference,
  RECORD.array,
  RECORD.text,
  RECORD.node,
  RECORD.box,
]);

export interface Element {
  kind: number;
  layer: number;
  dataType: number;
  points: Point[];
  /** A label's text, or the name of the structure referred to. */
  text: string;
  /** Negative where no magnification is to change it. */
  width: number;
  pathType: number;
  extensions: [number, number];
  flags: number;
  magnification?: number;
  presentation?: number;
  hasProperties?: boolean;
  angle: number;
  columns: number;
  rows: number;
}

/** The element that begins at the present record. */
export function readElement(records: Records): Element {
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
    else if (type === RECORD.width) element.width = records.integer();
    else if (type === RECORD.pathType) element.pathType = records.short();
    else if (type === RECORD.beginExtension) element.extensions[0] = records.integer();
    else if (type === RECORD.endExtension) element.extensions[1] = records.integer();
    else if (type === RECORD.transform) element.flags = records.short();
    else if (type === RECORD.magnification) element.magnification = records.real();
    else if (type === RECORD.presentation) element.presentation = records.short();
    else if (type === RECORD.property) element.hasProperties = true;
    else if (type === RECORD.angle) element.angle = records.real();
    else if (type === RECORD.columnsAndRows) [element.columns, element.rows] = [records.short(0), records.short(1)];
  }
  throw records.damage('an element has no end');
}
