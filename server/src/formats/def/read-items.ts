import { bounds, pointBox, type Rect } from '../../base/geometry';
import { IDENTITY, type Isometry } from '../../base/isometry';
import type { New } from '../../db/database';
import type { Blockage, DesignVia, Drawing, PortPart, Status } from '../../db/objects';
import { drawingOf, mapPart } from '../../db/shapes';
import { NONE } from '../../db/table';
import { noWiring } from '../../db/wiring';
import { ViaArray } from '../lef/via-array';
import type { DefComponent, DefDesign, DefGroup, DefPort } from './design';
import type { DefSource } from './source';

/** The items of DEF's sections, nets aside. Each reader starts after the `-`, and stops before the semicolon. */
const PLACINGS = new Set(['PLACED', 'FIXED', 'COVER']);
const UNPLACED = { ...IDENTITY, status: 'unplaced' } as const;

function placing(source: DefSource, keyword: string): Isometry & { status: Status } {
  const { x, y } = source.point();
  const orientation = source.turn();
  if (!orientation) throw source.tokens.expected('an orientation, such as N or FS');
  return { orientation, x, y, status: keyword.toLowerCase() as Status };
}

export function readComponent(source: DefSource): DefComponent {
  const name = source.named();
  const macro = source.reference('cell', source.lef?.macros);
  const component: DefComponent = { ...name, macro, physical: false, ...UNPLACED };
  component.options = source.options((keyword) => {
    if (PLACINGS.has(keyword)) Object.assign(component, placing(source, keyword));
    else if (keyword === 'SOURCE' && source.tokens.take('DIST')) component.physical = true;
    else if (keyword !== 'UNPLACED') return 'kept';
    return 'read';
  });
  return component;
}

export function readPort(source: DefSource): DefPort {
  const { tokens } = source;
  const port: DefPort = { ...source.named(), special: false, parts: [] };
  const addPart = (): PortPart =>
    port.parts[port.parts.push({ status: 'unplaced', anchor: IDENTITY, shapes: [], polygons: [], vias: [] }) - 1];
  const part = (): PortPart => port.parts.at(-1) ?? addPart();
  port.options = source.options((keyword) => {
    if (keyword === 'NET') port.net = tokens.name();
    else if (keyword === 'SPECIAL') port.special = true;
    else if (keyword === 'PORT') addPart();
    else if (keyword === 'LAYER' || keyword === 'POLYGON') readPortFigure(source, part());
    else if (keyword === 'VIA') part().vias = part().vias.concat(source.viasAt());
    else if (PLACINGS.has(keyword)) {
      const { status, ...anchor } = placing(source, keyword);
      Object.assign(part(), { status, anchor });
    } else if (keyword === 'DIRECTION') {
      const word = tokens.name().toLowerCase();
      port.direction = word === 'input' || word === 'output' ? word : 'inout';
      if (word !== port.direction) return 'kept';
    } else {
      if (keyword === 'USE') port.supply = source.supply();
      return 'kept';
    }
    return 'read';
  });
  return { ...port, parts: port.parts.map((one) => mapPart(one.anchor, one)) };
}

function readPortFigure(source: DefSource, part: PortPart): void {
  const layer = source.layer();
  const { start } = source.tokens;
  source.skipToPoint();
  const written = source.wordsFrom(start);
  const [boxes, polygons] = [part.shapes.length, part.polygons.length];
  source.figure(part, layer);
  (part.options ??= []).splice(part.shapes.length > boxes ? boxes : boxes + polygons, 0, written);
}

export function readViaDefinition(source: DefSource): New<DesignVia> {
  const { tokens } = source;
  const name = tokens.name();
  const { start } = tokens;
  const drawing: Drawing = { shapes: [], polygons: [] };
  const array = new ViaArray(source);
  source.options((keyword) => {
    if (keyword === 'RECT' || keyword === 'POLYGON') source.figure(drawing, source.layer());
    else array.take(keyword);
    return 'read';
  });
  const via = { name, shapes: drawing.shapes.concat(array.shapes()), polygons: drawing.polygons };
  source.vias.set(name, via);
  return { via, def: { options: source.wordsFrom(start) } };
}

/** Those of a non-default rule, by layer. */
export function readWidths(source: DefSource): Map<number, number> {
  const widths = new Map<number, number>();
  source.options((keyword) => {
    if (keyword === 'LAYER') {
      const layer = source.layer();
      source.tokens.expect('WIDTH');
      widths.set(layer, source.length());
    }
    return 'read';
  });
  return widths;
}

export function readFill(source: DefSource): New<Blockage> {
  const { tokens } = source;
  const { start } = tokens;
  let drawing: Drawing = { shapes: [], polygons: [] };
  if (tokens.take('VIA')) drawing = drawingOf({ ...noWiring(), vias: source.viasAt() });
  else {
    tokens.expect('LAYER');
    const layer = source.layer();
    while (tokens.word !== ';') source.figure(drawing, layer);
  }
  return { kind: 'fill', ...drawing, def: { options: source.wordsFrom(start) } };
}

export function readBlockage(source: DefSource): New<Blockage> {
  const { tokens } = source;
  const { start } = tokens;
  const kind = tokens.name().toUpperCase() === 'LAYER' ? 'routing' : 'placement';
  const layer = kind === 'routing' ? source.layer() : NONE;
  const drawing: Drawing = { shapes: [], polygons: [] };
  while (tokens.word !== ';') {
    if (tokens.word === '(') source.figure(drawing, layer);
    else source.skip();
  }
  const options = source.wordsFrom(start);
  return { kind, ...drawing, advisory: /\+ (SOFT|PARTIAL|SLOTS|FILLS)\b/i.test(options), def: { options } };
}

export function readRegion(source: DefSource): DefDesign['regions'][number] {
  const name = source.named();
  const boxes: Rect[] = [];
  while (source.tokens.word === '(') boxes.push(bounds([source.point(), source.point()].map(pointBox)));
  return { ...name, boxes, options: source.options(() => 'kept') };
}

export function readGroup(source: DefSource): DefGroup {
  const { tokens } = source;
  const group: DefGroup = { ...source.named(), members: [] };
  while (!['+', '-', ';'].includes(tokens.word)) group.members.push(tokens.name());
  group.options = source.options((keyword) => {
    if (keyword !== 'REGION' || tokens.word === '(') return 'kept';
    group.region = tokens.name();
    return 'read';
  });
  return group;
}
