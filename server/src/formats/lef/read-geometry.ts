import { sum } from '../../base/collections';
import { grown, moved, movedPolygon, onLayer, type Point, polygonToRects, rect } from '../../base/geometry';
import { LIMITS } from '../../base/limits';
import { grouped } from '../../base/wording';
import type { Drawing } from '../../db/objects';
import { drawingOf } from '../../db/shapes';
import { noWiring } from '../../db/wiring';
import { wireOutline } from '../masks/outlines';
import { isUpright } from './slanted';
import type { LefSource } from './source';
import type { Tokens } from './tokens';
import { ViaArray } from './via-array';

const FIGURES = new Set(['RECT', 'POLYGON', 'PATH', 'VIA']);

/** About how many boxes each corner of a slanted polygon becomes. */
const POLYGON_SHAPES = 12;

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

/** The metal of a PORT or an OBS, or that of the VIA of this name. Only what has a slanted edge stays a polygon. */
export function readGeometry(source: LefSource, kind: 'PORT' | 'OBS' | 'VIA', viaName?: string): Drawing {
  const { tokens, lef } = source;
  const drawing: Drawing = { shapes: [], polygons: [] };
  const array = viaName === undefined ? undefined : new ViaArray(source);
  let layer = -1;
  let width = 0;
  /** How much further than usual others must keep away. */
  let margin = 0;
  source.block(viaName, (keyword) => {
    if (keyword === 'LAYER') {
      layer = source.layer();
      const { spacing, rules } = lef.layers[layer];
      const wideSpacing = (wide: number): number => rules?.spacing(wide, Infinity) ?? 0;
      width = lef.layers[layer].width;
      tokens.take('EXCEPTPGNET');
      const own = tokens.take('SPACING')
        ? source.length()
        : tokens.take('DESIGNRULEWIDTH')
          ? wideSpacing(source.length())
          : 0;
      margin = kind === 'OBS' && spacing > 0 ? Math.max(0, own - spacing) : 0;
    } else if (keyword === 'WIDTH') width = source.length();
    else if (FIGURES.has(keyword)) {
      if (layer < 0 && keyword !== 'VIA') throw tokens.fault(`${keyword} comes before any LAYER.`);
      const { shapes, polygons } = readFigure(source, keyword, layer, width);
      const { columns, rows, step } = readRepeats(source);
      source.count(
        columns * rows * Math.max(1, shapes.length + POLYGON_SHAPES * sum(polygons, ({ points }) => points.length)),
      );
      for (let k = 0; k < columns * rows; k++) {
        const [dx, dy] = [(k % columns) * step.x, Math.floor(k / columns) * step.y];
        for (const own of shapes)
          drawing.shapes.push(moved(margin ? onLayer(own.layer, grown(own, margin)) : own, dx, dy));
        for (const own of polygons) drawing.polygons.push(movedPolygon(own, dx, dy));
      }
    } else if (!array?.take(keyword)) return undefined;
    return 'statement';
  });
  return { ...drawing, shapes: drawing.shapes.concat(array?.shapes() ?? []) };
}

function readFigure(source: LefSource, kind: string, layer: number, width: number): Drawing {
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
    return via ? drawingOf({ ...noWiring(), vias: [{ via, ...first }] }) : { shapes: [], polygons: [] };
  }
  if (kind === 'RECT') {
    const second = source.point();
    return { shapes: [onLayer(layer, rect(first.x, first.y, second.x, second.y))], polygons: [] };
  }
  const points = [first];
  while (tokens.atNumber() || tokens.word === '(' || (kind === 'POLYGON' && points.length < 3)) {
    if (points.push(source.point()) > LIMITS.polygonPoints)
      throw tokens.limit(`A polygon or a path may have ${grouped(LIMITS.polygonPoints)} points at most.`);
  }
  const half = width >> 1;
  const segment = (to: Point, k: number): Point[] =>
    wireOutline([points[Math.max(0, k - 1)], to], 2 * half, [half, half]).map(({ x, y }) => ({
      x: Math.round(x),
      y: Math.round(y),
    }));
  const outlines = kind === 'POLYGON' ? [points] : points.map(segment).slice(Number(points.length > 1));
  return {
    shapes: outlines
      .filter(isUpright)
      .flatMap(polygonToRects)
      .map((part) => onLayer(layer, part)),
    polygons: outlines.filter((outline) => !isUpright(outline)).map((outline) => ({ layer, points: outline })),
  };
}
