import { moved, movedPolygon, type Point, type Shape } from '../../base/geometry';
import { IDENTITY, ORIENTATIONS } from '../../base/isometry';
import type { Drawing } from '../../db/objects';
import { supplyNamed } from '../../db/pin-names';
import { merged } from '../../db/shapes';
import type { Direction, Macro, MacroPin, Supply } from '../../db/technology';
import { plainName } from './names';
import { readGeometry } from './read-geometry';
import { coveringBoxes, innerBoxes } from './slanted';
import type { LefSource } from './source';
import { BadStatement } from './tokens';

const DIRECTIONS = new Map<string, Direction>([
  ['INPUT', 'input'],
  ['OUTPUT', 'output'],
  ['INOUT', 'inout'],
  ['FEEDTHRU', 'inout'],
]);
const SUPPLIES = new Map<string, Supply>([
  ['POWER', 'power'],
  ['GROUND', 'ground'],
]);

/** A later macro replaces an earlier one of its name. */
export function readMacro(source: LefSource): void {
  const { tokens } = source;
  const range = tokens.range();
  const macro: Macro = { name: tokens.name(), kind: '', width: 0, height: 0, pins: [], obstructions: [], range };
  const obstructions: Drawing[] = [];
  let origin: Point = { x: 0, y: 0 };
  let foreign: Macro['foreign'];
  const innerBlock = (keyword: string): 'block' | undefined => {
    if (keyword === 'PIN') macro.pins.push(readPin(source));
    else if (keyword === 'OBS') obstructions.push(readGeometry(source, 'OBS'));
    else if (keyword === 'DENSITY') source.block(undefined, () => undefined);
    else if (keyword === 'TIMING') tokens.skipPast('END', 'TIMING');
    else return undefined;
    return 'block';
  };
  const read = (keyword: string): 'statement' | 'block' | undefined => {
    if (keyword === 'SIZE') Object.assign(macro, source.size());
    else if (keyword === 'ORIGIN') origin = source.point();
    else if (keyword === 'FOREIGN' && !foreign) foreign = readForeign(source);
    else if (keyword === 'CLASS')
      macro.kind = [tokens.keyword(), ...(tokens.word === ';' ? [] : [tokens.keyword()])].join(' ');
    else {
      if (keyword === 'SITE') macro.site = tokens.name();
      return innerBlock(keyword);
    }
    return 'statement';
  };
  source.block(macro.name, read, (macro.statements = []));
  if (!(macro.width > 0 && macro.height > 0)) throw new BadStatement(`Macro ${macro.name} has no SIZE.`, range);
  const shift = (shapes: Shape[]): Shape[] => shapes.map((s) => moved(s, origin.x, origin.y));
  for (const pin of macro.pins) {
    pin.shapes = shift(pin.shapes);
    if (!pin.slanted) continue;
    const { polygons, cover } = pin.slanted;
    pin.slanted = { polygons: polygons.map((one) => movedPolygon(one, origin.x, origin.y)), cover: shift(cover) };
  }
  const { shapes, polygons } = merged(obstructions);
  macro.obstructions = shift(shapes.concat(polygons.flatMap((polygon) => coveringBoxes(polygon, source.lef.grid))));
  const isMoved = origin.x !== 0 || origin.y !== 0;
  if (foreign?.inDoubt && !isMoved) delete foreign.inDoubt;
  foreign ??= { name: macro.name, orientation: 'N', ...origin };
  source.lef.macros.set(macro.name, { ...macro, foreign });
}

/** The point is where the macro's lower left corner lies in the cell of masks, once that is turned. */
function readForeign(source: LefSource): NonNullable<Macro['foreign']> {
  const { tokens } = source;
  const name = tokens.name();
  if (tokens.word === ';') return { name, ...IDENTITY, inDoubt: true };
  const { x, y } = source.point();
  return { name, orientation: ORIENTATIONS.find((turn) => tokens.take(turn)) ?? 'N', x: 0 - x, y: 0 - y };
}

function readPin(source: LefSource): MacroPin {
  const { tokens } = source;
  const range = tokens.range();
  const written = tokens.name();
  const name = plainName(written, source.busBits);
  // Magic writes USE only for the labels that were given one.
  const pin: MacroPin = { name, direction: 'input', threeState: false, supply: supplyNamed(name), shapes: [], range };
  const ports: Drawing[] = [];
  const read = (keyword: string): 'statement' | 'block' | undefined => {
    if (keyword === 'PORT') {
      ports.push(readGeometry(source, 'PORT'));
      return 'block';
    }
    if (keyword === 'USE') pin.supply = SUPPLIES.get(tokens.name().toUpperCase());
    else if (keyword === 'DIRECTION') {
      if (!DIRECTIONS.has(tokens.word.toUpperCase())) throw tokens.expected('INPUT, OUTPUT, INOUT or FEEDTHRU');
      pin.direction = DIRECTIONS.get(tokens.keyword())!;
      pin.threeState = tokens.take('TRISTATE');
    } else return undefined;
    return 'statement';
  };
  source.block(written, read, (pin.statements = []));
  const { shapes, polygons } = merged(ports);
  if (polygons.length === 0) return { ...pin, shapes };
  const { grid } = source.lef;
  const slanted = { polygons, cover: polygons.flatMap((polygon) => coveringBoxes(polygon, grid)) };
  return { ...pin, shapes: shapes.concat(polygons.flatMap((polygon) => innerBoxes(polygon, grid))), slanted };
}
