import { moved, onLayer, type Point, polygonToRects, rect, type Shape, shape } from '../../base/geometry';
import { LIMITS } from '../../base/limits';
import { grouped } from '../../base/wording';
import type { LefSource } from './source';
import type { Tokens } from './tokens';
import { ViaArray } from './via-array';

const FIGURES = new Set(['RECT', 'POLYGON', 'PATH', 'VIA']);

export interface Repeats {
  columns: number;
  rows: number;
  step: Point;
}

/** `DO columns BY rows STEP dx dy`, or else just the once. */
export function readRepeats(source: { tokens: Tokens; length(): number }): Repeats {
  const { tokens } = source;
  if (!tokens.take('DO')) return { columns: 1, rows: 1, step: { x: 0, y: 0 } };
  const columns = tokens.count();
  tokens.expect('BY');
  const rows = tokens.count();
  return { columns, rows, step: tokens.take('STEP') ? { x: source.length(), y: source.length() } : { x: 0, y: 0 } };
}

/** The shapes of a PORT or an OBS, or those of the VIA of this name. */
export function readGeometry(source: LefSource, viaName?: string): Shape[] {
  const { tokens, lef } = source;
  const shapes: Shape[] = [];
  const array = viaName === undefined ? undefined : new ViaArray(source);
  let layer = -1;
  let width = 0;
  source.block(viaName, (keyword) => {
    if (keyword === 'LAYER') {
      layer = source.layer();
      width = lef.layers[layer].width;
      tokens.take('EXCEPTPGNET');
      if (tokens.take('SPACING') || tokens.take('DESIGNRULEWIDTH')) source.length();
    } else if (keyword === 'WIDTH') width = source.length();
    else if (FIGURES.has(keyword)) {
      if (layer < 0 && keyword !== 'VIA') throw tokens.fault(`${keyword} comes before any LAYER.`);
      const drawn = readFigure(source, keyword, layer, width >> 1);
      const { columns, rows, step } = readRepeats(source);
      source.count(columns * rows * Math.max(1, drawn.length));
      for (let k = 0; k < columns * rows; k++)
        for (const own of drawn) shapes.push(moved(own, (k % columns) * step.x, Math.floor(k / columns) * step.y));
    } else if (!array?.take(keyword)) return undefined;
    return 'statement';
  });
  return array ? shapes.concat(array.shapes()) : shapes;
}

function readFigure(source: LefSource, kind: string, layer: number, half: number): Shape[] {
  const { tokens } = source;
  tokens.take('ITERATE');
  if (tokens.take('MASK')) tokens.name();
  tokens.take('ITERATE');
  const first = source.point();
  if (kind === 'VIA') {
    const via = source.lef.drawnVias.get(tokens.word);
    // A cell LEF that is read without its technology knows no via at all.
    if (!via && source.lef.drawnVias.size > 0) throw tokens.expected('the name of a via that is defined before this');
    tokens.name();
    return via?.map((own) => moved(own, first.x, first.y)) ?? [];
  }
  if (kind === 'RECT') {
    const second = source.point();
    return [onLayer(layer, rect(first.x, first.y, second.x, second.y))];
  }
  const points = [first];
  while (tokens.atNumber() || tokens.word === '(' || (kind === 'POLYGON' && points.length < 3)) {
    if (points.push(source.point()) > LIMITS.polygonPoints)
      throw tokens.limit(`A polygon or a path may have ${grouped(LIMITS.polygonPoints)} points at most.`);
  }
  if (kind === 'POLYGON') return polygonToRects(points).map((part) => onLayer(layer, part));
  return points.map((to, k) => {
    const from = points[Math.max(0, k - 1)];
    const { x0, y0, x1, y1 } = rect(from.x, from.y, to.x, to.y);
    return shape(layer, x0 - half, y0 - half, x1 + half, y1 + half);
  });
}
