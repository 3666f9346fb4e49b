import { DisjointSets, getOrMake, groupBy, indices } from '../../base/collections';
import { centre, closerThan, type Rect, type Shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import { cellBox, pinShapes, sideOf } from '../../db/shapes';
import { NONE } from '../../db/table';
import { isTrack } from '../../db/tracks';
import { wireShape } from '../../db/wiring';
import { hardMacros } from '../floorplan/macros';
import { oneOfEach } from './access';
import type { Grid } from './grid';
import type { Way } from './nets';
import { lead } from './port-access';

/** The ways into the pins on the edges of hard macros, by the pin's id. */
export interface MacroAccess {
  ways: Map<number, Way[]>;
  /** Tiles that two fixed leads both reach into, and that nothing else may therefore use. */
  reserved: number[];
}

export function macroAccessOf(db: Database, grid: Grid): MacroAccess {
  const access: MacroAccess = { ways: new Map(), reserved: [] };
  for (const cell of hardMacros(db)) {
    const pins = db.pinsOf(cell.id).filter(({ net, special }) => !special && net !== NONE);
    const lists = pins.map((pin) =>
      pinShapes(db, pin)
        .flatMap((s) => leadsToMacro(s, cellBox(cell), grid))
        .filter(({ node }) => grid.moves[node] !== 0),
    );
    for (const crowd of crowdsOf(lists)) fanOut(crowd, lists, grid, access.reserved);
    pins.forEach(({ id }, k) => lists[k].length > 0 && access.ways.set(id, lists[k]));
  }
  return access;
}

function tilesOf({ node, claims }: Way): number[] {
  return claims.map((offset) => node + offset);
}

/** The runs of pins whose leads share a tile whichever they take, as those of close pins off the tracks do. */
function crowdsOf(lists: Way[][]): number[][] {
  const sets = new DisjointSets(lists.length);
  const owners = new Map<number, number>();
  lists.forEach((ways, pin) => {
    const [first = [], ...others] = ways.map(tilesOf);
    for (const tile of first.filter((one) => others.every((tiles) => tiles.includes(one))))
      sets.union(
        pin,
        getOrMake(owners, tile, () => pin),
      );
  });
  return [...groupBy(lists.keys(), (pin) => sets.find(pin)).values()].filter(({ length }) => length > 1);
}

/** Tiles are too coarse to tell that such leads fit, so this fixes one for each pin by exact geometry. */
function fanOut(crowd: number[], lists: Way[][], grid: Grid, reserved: number[]): void {
  const metalOf = ({ lead: own }: Way): Shape[] => own!.wires.map((one) => wireShape(one, false));
  const isNear = (a: Shape, b: Shape): boolean => closerThan(a, b, grid.technology.layers[a.layer].spacing);
  const chosen = oneOfEach(
    crowd.map((pin) => lists[pin].toSorted((a, b) => a.cost - b.cost)),
    (a, b) =>
      !tilesOf(a).includes(b.node) &&
      !tilesOf(b).includes(a.node) &&
      !metalOf(a).some((s) => metalOf(b).some((t) => isNear(s, t))),
  );
  if (!chosen) return;
  const uses = groupBy(chosen.flatMap(tilesOf), (tile) => tile);
  const isShared = (tile: number): boolean => uses.get(tile)!.length > 1;
  reserved.push(...[...uses.keys()].filter(isShared));
  chosen.forEach(
    (way, k) => (lists[crowd[k]] = [{ ...way, claims: way.claims.filter((offset) => !isShared(way.node + offset)) }]),
  );
}

/** A pin on the edge of a hard macro is met from outside, beyond what the macro's own metal blocks. */
function leadsToMacro(shape: Shape, box: Rect, grid: Grid): Way[] {
  const { origin, pitch, layers } = grid.tracks;
  const level = layers.findIndex(({ index }) => index === shape.layer);
  const side = sideOf(shape, box);
  const [out, along] = side === 'left' || side === 'right' ? (['x', 'y'] as const) : (['y', 'x'] as const);
  const [end, sign] = side === 'left' || side === 'bottom' ? ([`${out}0`, -1] as const) : ([`${out}1`, 1] as const);
  if (level < 0 || sign * (box[end] - shape[end]) > layers[level].rules.spacing) return [];
  const { rules, stride } = layers[level];
  const edge = (box[end] + sign * (rules.spacing + 2 * rules.width) - origin[out]) / pitch[out];
  const outward = indices(2 * stride + 1).map((k) => sign * (Math.ceil(sign * edge) + k));
  const across = (centre(shape)[along] - origin[along]) / pitch[along];
  const beside = indices(2 * stride + 1)
    .map((k) => Math.round(across) + k - stride)
    .filter((line) => Math.abs(line - across) < stride);
  return outward.flatMap((far) =>
    beside.flatMap((line) => {
      const [column, row] = out === 'x' ? [far, line] : [line, far];
      const isOnGrid = column >= 0 && column < grid.columns && row >= 0 && row < grid.rows;
      return isOnGrid && isTrack(layers[level], rules.horizontal ? row : column)
        ? lead(shape, grid.node(level, column, row), grid, out)
        : [];
    }),
  );
}
