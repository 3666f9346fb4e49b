import FlatQueue from 'flatqueue';
import { indices, minBy } from '../../../base/collections';
import { between, type Rect } from '../../../base/geometry';
import { FREE, type Lattice } from './lattice';
import { NO_PIECE, type RowNet, type Terminal } from './terminals';

/** In steps of wire. */
const COSTS = { via: [5, 10], bend: 1, polyBetweenJunctions: 4 };
/** A contact is in the way of more than one step of wire is. */
const VIA_BULK = 3;
const START = -1;

/** Finds the cheapest tree for one net at a time, among the others' shapes. */
export class Maze {
  /** What it costs to draw in another net's way. */
  pressure = 0;
  /** By node, what past conflicts add to its cost. */
  readonly history: Float32Array;
  private readonly cost: Float64Array;
  private readonly from: Int32Array;
  private readonly by: Int32Array;
  private readonly goal: Float64Array;
  private readonly goalPiece: Int32Array;
  private readonly queue = new FlatQueue<number>();
  private readonly isDone: Uint8Array;
  /** By level, the kinds that lead up from it. */
  private readonly vias: number[][];

  constructor(private readonly lattice: Lattice) {
    const { kinds, points, style } = lattice;
    const nodes = points * style.levels.length;
    this.history = new Float32Array(nodes);
    [this.cost, this.goal] = [new Float64Array(nodes), new Float64Array(nodes)];
    [this.from, this.by, this.goalPiece] = [new Int32Array(nodes), new Int32Array(nodes), new Int32Array(nodes)];
    this.isDone = new Uint8Array(nodes);
    this.vias = style.levels.map((_, level) =>
      indices(kinds.length).filter((k) => kinds[k].role === 'via' && kinds[k].level === level),
    );
  }

  /** The pieces of a net, in order along each path; or nothing, if fixed shapes wall a terminal in. */
  route({ net, terminals, isStrong }: RowNet): number[] | undefined {
    const { lattice } = this;
    if (terminals.length === 0) return [];
    if (terminals.some(({ ways }) => ways.length === 0)) return undefined;
    if (terminals.length === 1) return [minBy(terminals[0].ways, (way) => this.priceOf(way))!.piece];
    const pieces: number[] = [];
    const [joined, open] = [terminals.slice(0, 1), terminals.slice(1)];
    let tree = terminals[0].ways;
    const cuts = [];
    while (open.length > 0) {
      const distance = ({ box }: Terminal): number => Math.min(...joined.map((one) => lengthOf(between(one.box, box))));
      const next = minBy(
        open.filter(({ role }) => role === open[0].role),
        distance,
      )!;
      const polyCost = next.role !== 'junction' ? 1 : isStrong ? Infinity : COSTS.polyBetweenJunctions;
      const path = this.search(net, tree, next, polyCost);
      if (!path) break;
      const nodes = path.nodes.map((node) => ({ node, piece: NO_PIECE }));
      tree = [...tree, ...nodes, ...next.ways].filter(({ piece }) => piece === NO_PIECE);
      pieces.push(...path.pieces);
      joined.push(...open.splice(open.indexOf(next), 1));
      // Even one net's cuts must keep apart.
      for (const piece of path.pieces)
        if (lattice.kindOf(piece).shapes.length > 1) {
          cuts.push(lattice.shapesOf(piece)[0]);
          lattice.claim(cuts[cuts.length - 1], 1);
        }
    }
    for (const cut of cuts) lattice.claim(cut, -1);
    return open.length === 0 ? pieces : undefined;
  }

  private priceOf({ node, piece }: Terminal['ways'][0]): number {
    if (piece === NO_PIECE) return 0;
    const { points, crowd } = this.lattice;
    const above = this.lattice.kindOf(piece).role === 'landing' ? (this.history[node + points] ?? 0) : 0;
    return VIA_BULK * (this.pressure * crowd[piece] + this.history[node] + above);
  }

  private search(
    net: number,
    sources: Terminal['ways'],
    target: Terminal,
    polyCost: number,
  ): { nodes: number[]; pieces: number[] } | undefined {
    const { lattice, cost, from, by, goal, goalPiece, queue, history, pressure, isDone, vias } = this;
    const { points, lines, owner, crowd, origin } = lattice;
    const { tracks, step, levels } = lattice.style;
    const { x0, x1, y0, y1 } = target.box;
    const aheadX = indices(lines).map(
      (line) => Math.max(0, x0 - origin - line * step, origin + line * step - x1) / step,
    );
    const aheadY = tracks.map((y) => Math.max(0, y0 - y, y - y1) / step);
    cost.fill(Infinity);
    goal.fill(Infinity);
    isDone.fill(0);
    queue.clear();
    const reach = (node: number, total: number, parent: number, piece: number): void => {
      if (total >= cost[node]) return;
      cost[node] = total;
      from[node] = parent;
      by[node] = piece;
      queue.push(node, total + aheadX[node % lines] + aheadY[((node % points) / lines) | 0]);
    };
    const move = (node: number, next: number, piece: number, price: number, bulk: number): void => {
      if ((owner[piece] !== FREE && owner[piece] !== net) || isDone[next]) return;
      const bend = from[node] === START || next - node === node - from[node] ? 0 : COSTS.bend;
      reach(next, cost[node] + price + bend + bulk * (pressure * crowd[piece] + history[next]), node, piece);
    };
    for (const way of target.ways) {
      const price = this.priceOf(way);
      if (price < goal[way.node]) [goal[way.node], goalPiece[way.node]] = [price, way.piece];
    }
    for (const way of sources) reach(way.node, this.priceOf(way), START, way.piece);

    let [end, least] = [START, Infinity];
    while (queue.length > 0 && queue.peekValue()! < least) {
      const node = queue.pop()!;
      if (isDone[node]) continue;
      isDone[node] = 1;
      if (cost[node] + goal[node] < least) [end, least] = [node, cost[node] + goal[node]];
      const level = (node / points) | 0;
      const point = node - level * points;
      const track = (point / lines) | 0;
      const dearer = level === 0 ? polyCost : 1;
      const along = dearer * levels[level].costs[0];
      const across = dearer * levels[level].costs[1];
      const east = 2 * level * points + point;
      move(node, node + 1, east, along, 1);
      if (point % lines > 0) move(node, node - 1, east - 1, along, 1);
      if (track + 1 < tracks.length) {
        const length = (tracks[track + 1] - tracks[track]) / step;
        move(node, node + lines, east + points, across * length, length);
      }
      if (track > 0) {
        const length = (tracks[track] - tracks[track - 1]) / step;
        move(node, node - lines, east + points - lines, across * length, length);
      }
      const here = VIA_BULK * history[node];
      for (const k of vias[level]) move(node, node + points, k * points + point, COSTS.via[level] + here, VIA_BULK);
      if (level > 0)
        for (const k of vias[level - 1])
          move(node, node - points, k * points + point, COSTS.via[level - 1] + here, VIA_BULK);
    }
    if (end === START) return undefined;
    const path = { nodes: [] as number[], pieces: [goalPiece[end]] };
    for (let node = end; node !== START; node = from[node]) {
      path.nodes.push(node);
      path.pieces.push(by[node]);
    }
    return { nodes: path.nodes, pieces: path.pieces.filter((piece) => piece !== NO_PIECE) };
  }
}

function lengthOf({ x0, y0, x1, y1 }: Rect): number {
  return x1 - x0 + y1 - y0;
}
