import { area, covered, moved, rect, type Shape, unionArea } from '../../base/geometry';
import { wire, wireShape } from '../../db/wiring';
import type { Congestion } from './congestion';
import { EAST, NORTH, SOUTH, WEST } from './graph';
import type { Grid } from './grid';
import { piecesOf } from './mend';
import type { RouteNet } from './nets';

/**
 * Brings each piece of a net on one level up to the layer's least area, adding the patches to `shapes`. A piece that
 * has no room to grow is a flaw.
 */
export function enlargePieces(
  net: RouteNet,
  level: number,
  shapes: Shape[],
  grid: Grid,
  congestion: Congestion,
): { patches: Shape[]; flaws: Shape[] } {
  const layer = grid.tracks.layers[level];
  const least = layer.rules.area;
  // A pad on a pin of this layer has the pin's area too.
  const onPins = net.accessPoints.flatMap(({ node, landing }) => {
    if (landing?.via.bottom.layer !== layer.index) return [];
    const { x, y } = grid.point(node);
    return moved(landing.via.bottom, x + landing.offset.x, y + landing.offset.y);
  });
  const small = piecesOf(shapes).filter(
    (piece) =>
      piece.every((s) => area(s) < least) && unionArea(piece) < least && !onPins.some((pad) => covered(pad, piece)),
  );
  const found = { patches: [] as Shape[], flaws: [] as Shape[] };
  if (small.length === 0) return found;

  const viaNodes = net.paths.flatMap((path) =>
    path.filter(
      (node, k) => grid.levelOf(node) === level && [k - 1, k + 1].some((j) => Math.abs(path[j] - node) === grid.area),
    ),
  );
  const standard = grid.areaPatch(layer);
  for (const piece of small) {
    // A via on the grid has claimed the room for its patch already; one down to a pin has not.
    const via = viaNodes.find((node) => holds(piece, node, grid));
    const at = via === undefined ? undefined : grid.point(via);
    const patch = standard && at ? moved(standard, at.x, at.y) : lengthen(net, level, piece, grid, congestion);
    if (!patch) found.flaws.push(piece[0]);
    else {
      shapes.push(patch);
      found.patches.push(patch);
    }
  }
  return found;
}

function holds(piece: Shape[], node: number, grid: Grid): boolean {
  const { x, y } = grid.point(node);
  return covered(rect(x, y, x, y), piece);
}

/** The shortest run of free track through one of the piece's landings that makes up its area. The landing claims it. */
function lengthen(net: RouteNet, level: number, piece: Shape[], grid: Grid, congestion: Congestion): Shape | undefined {
  const accessPoint = net.accessPoints.find(({ node }) => grid.levelOf(node) === level && holds(piece, node, grid));
  if (!accessPoint) return undefined;
  const { index, rules } = grid.tracks.layers[level];
  const { pitch } = grid.tracks;
  const [step, back, forth] = rules.horizontal ? [1, WEST, EAST] : [grid.columns, SOUTH, NORTH];
  const longest = Math.ceil(rules.area / rules.width / (rules.horizontal ? pitch.x : pitch.y));
  const openSteps = (move: number, by: number): number => {
    let count = 0;
    while (count < longest && grid.moves[accessPoint.node + count * by] & move) count++;
    return count;
  };
  const [behind, ahead] = [openSteps(back, -step), openSteps(forth, step)];
  const runs: Shape[] = [];
  for (let length = 1; length <= longest; length++) {
    for (let first = Math.max(0, length - ahead); first <= Math.min(behind, length); first++) {
      const from = accessPoint.node - first * step;
      runs.push(wireShape(wire(index, rules.width, grid.point(from), grid.point(from + length * step)), false));
    }
  }

  congestion.count(net, -1);
  const run = runs.find(
    (one) => unionArea([...piece, one]) >= rules.area && grid.claims(one).every((tile) => congestion.users[tile] === 0),
  );
  if (run) {
    const claims = [...new Set([...accessPoint.claims, ...grid.claims(run).map((tile) => tile - accessPoint.node)])];
    net.accessPoints = net.accessPoints.map((one) => (one === accessPoint ? { ...accessPoint, claims } : one));
  }
  congestion.count(net, 1);
  return run;
}
