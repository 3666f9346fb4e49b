/**
 * The global router. It finds each net a way through the bins, at prices that rise as the tracks between two bins fill,
 * and routes the nets in crowded places again until the load has evened out.
 */

import { IntList } from '../../base/collections';
import { spanningTree } from '../../base/spanning-tree';
import { BucketQueue } from './bucket-queue';
import { BIN, binsOver } from './terrain';

/** How many tracks' worth of length the vias of one pin take from each direction. */
const PIN_TRACKS = 2.5;
/** Tracks are free up to this share of them. At `RAMP` more, a step costs twice its length, and on with the square. */
const FREE_SHARE = 0.55;
const RAMP = 0.25;
const MOST_PRICE = 30;
/** A net that passes where more than this share is taken is routed again, in each of the further passes. */
const CROWDED = 0.7;
const PASSES = 3;
/** In bins of length: a bend takes a via. */
const BEND = 0.2;
/** How many bins a way may stray from the box of its ends. */
const MARGIN = 8;
const GREED = 1.1;

export interface GlobalNet {
  /** Of its terminals, in grid lines. */
  xs: ArrayLike<number>;
  ys: ArrayLike<number>;
  weight: number;
}

export class GlobalRouter {
  readonly columns: number;
  readonly rows: number;
  /** In tracks, by twice the bin: across its right edge, and then across its top. */
  readonly capacities: Float32Array;
  private readonly uses: Float32Array;
  private readonly costs: Float32Array;
  private readonly visits: Int32Array;
  private readonly parents: Int32Array;
  /** By bin: the last tree that reached it. */
  private readonly trees: Int32Array;
  private readonly queue = new BucketQueue();
  private readonly legs = new IntList();
  private visit = 0;
  private tree = 0;

  /** Over a grid of so many lines, whose rows are `aspect` times as far apart as its columns. */
  constructor(
    lineColumns: number,
    lineRows: number,
    private readonly aspect: number,
  ) {
    this.columns = binsOver(lineColumns);
    this.rows = binsOver(lineRows);
    const bins = this.columns * this.rows;
    this.capacities = new Float32Array(2 * bins);
    this.uses = new Float32Array(2 * bins);
    this.costs = new Float32Array(bins);
    this.visits = new Int32Array(bins);
    this.parents = new Int32Array(bins);
    this.trees = new Int32Array(bins);
  }

  binAt(x: number, y: number): number {
    const within = (line: number, count: number): number => Math.max(0, Math.min(count - 1, Math.floor(line / BIN)));
    return within(y, this.rows) * this.columns + within(x, this.columns);
  }

  /** Returns each net's guide: for each terminal but the first, its number, a count of bins, and those up to the tree. */
  route(nets: GlobalNet[], onStep: () => void): Int32Array[] {
    const { uses } = this;
    for (const { xs, ys } of nets)
      for (let k = 0; k < xs.length; k++) {
        const bin = this.binAt(xs[k], ys[k]);
        uses[2 * bin] += PIN_TRACKS / BIN;
        uses[2 * bin + 1] += PIN_TRACKS / BIN;
      }
    const guides = new Array<Int32Array>(nets.length);
    for (let pass = 0; pass < PASSES; pass++)
      nets.forEach((net, k) => {
        if (k % 1024 === 0) onStep();
        if (pass > 0 && this.walk(guides[k], 0) <= CROWDED) return;
        if (pass > 0) this.walk(guides[k], -1);
        this.walk((guides[k] = this.routeNet(net)), 1);
      });
    return guides;
  }

  /** For each bin, the share of the tracks within `reach` bins that is taken: sideways (0) or upright (1). */
  shares(upright: 0 | 1, reach: number): Float32Array {
    const { columns, rows, uses, capacities } = this;
    return this.costs.map((_, bin) => {
      const [column, row] = [bin % columns, (bin / columns) | 0];
      let [use, room] = [0, 0];
      for (let j = Math.max(0, row - reach - upright); j <= Math.min(rows - 1 - upright, row + reach); j++)
        for (
          let i = Math.max(0, column - reach - 1 + upright);
          i <= Math.min(columns - 2 + upright, column + reach);
          i++
        ) {
          use += uses[2 * (j * columns + i) + upright];
          room += capacities[2 * (j * columns + i) + upright];
        }
      return room > 0 ? use / room : 0;
    });
  }

  /** Adds to the use of a guide's edges, and returns the highest share that is taken on any. */
  private walk(guide: Int32Array, change: number): number {
    const { uses, capacities } = this;
    let worst = 0;
    for (let at = 0; at < guide.length; at += guide[at + 1] + 2)
      for (let k = at + 3; k < at + 2 + guide[at + 1]; k++) {
        const edge = this.edgeBetween(guide[k - 1], guide[k]);
        worst = Math.max(worst, (uses[edge] += change) / capacities[edge]);
      }
    return worst;
  }

  private edgeBetween(a: number, b: number): number {
    return 2 * Math.min(a, b) + Number(Math.abs(a - b) === this.columns);
  }

  private routeNet({ xs, ys, weight }: GlobalNet): Int32Array {
    const { legs, trees, columns, aspect } = this;
    const tree = ++this.tree;
    const bins = [this.binAt(xs[0], ys[0])];
    trees[bins[0]] = tree;
    legs.length = 0;
    spanningTree(
      xs,
      Float64Array.from(ys, (y) => aspect * y),
      0,
      xs.length,
      (terminal, parent) => {
        const from = this.binAt(xs[terminal], ys[terminal]);
        const apart = (bin: number): number =>
          Math.abs((bin % columns) - (from % columns)) +
          aspect * Math.abs(((bin / columns) | 0) - ((from / columns) | 0));
        // A branch may be nearer than the terminal, and the newest ones are the likeliest.
        let aim = this.binAt(xs[parent], ys[parent]);
        for (let k = bins.length - 1, least = apart(aim); k >= Math.max(0, bins.length - 256) && least > 1; k--)
          if (apart(bins[k]) < least) least = apart((aim = bins[k]));
        const path = trees[from] === tree ? [from] : this.search(from, aim, 1 / Math.sqrt(weight));
        legs.push(terminal);
        legs.push(path.length);
        for (const bin of path) {
          legs.push(bin);
          if (trees[bin] !== tree) bins.push(bin);
          trees[bin] = tree;
        }
      },
    );
    return legs.toArray();
  }

  /** A* to any bin of the tree. The net pays `share` of the prices. */
  private search(from: number, aim: number, share: number): number[] {
    const { queue, visits, costs, parents, columns, rows, aspect, uses, capacities } = this;
    const visit = (this.visit += 2);
    const [fromX, fromY, aimX, aimY] = [from % columns, (from / columns) | 0, aim % columns, (aim / columns) | 0];
    const [x0, x1] = [
      Math.max(0, Math.min(fromX, aimX) - MARGIN),
      Math.min(columns - 1, Math.max(fromX, aimX) + MARGIN),
    ];
    const [y0, y1] = [Math.max(0, Math.min(fromY, aimY) - MARGIN), Math.min(rows - 1, Math.max(fromY, aimY) + MARGIN)];
    queue.clear();
    queue.push(from, 0);
    visits[from] = visit;
    costs[from] = 0;
    parents[from] = -1;
    for (;;) {
      queue.least();
      const bin = queue.pop();
      if (visits[bin] !== visit) continue;
      visits[bin] = visit + 1;
      if (this.trees[bin] === this.tree) {
        const path: number[] = [];
        for (let at = bin; at >= 0; at = parents[at]) path.push(at);
        return path.reverse();
      }
      const y = (bin / columns) | 0;
      const x = bin - y * columns;
      for (let way = 0; way < 4; way++) {
        const toX = way === 0 ? x + 1 : way === 2 ? x - 1 : x;
        const toY = way === 1 ? y + 1 : way === 3 ? y - 1 : y;
        if (toX < x0 || toX > x1 || toY < y0 || toY > y1) continue;
        const to = toY * columns + toX;
        if (visits[to] === visit + 1) continue;
        const edge = 2 * (way < 2 ? bin : to) + (way & 1);
        const over = Math.max(0, (uses[edge] + 1) / capacities[edge] - FREE_SHARE) / RAMP;
        const bend = parents[bin] >= 0 && bin - parents[bin] !== to - bin ? BEND : 0;
        const cost = costs[bin] + bend + (way & 1 ? aspect : 1) * (1 + share * Math.min(MOST_PRICE, over * over));
        if (visits[to] === visit && cost >= costs[to]) continue;
        visits[to] = visit;
        costs[to] = cost;
        parents[to] = bin;
        queue.push(to, 4 * (cost + GREED * (Math.abs(toX - aimX) + aspect * Math.abs(toY - aimY))));
      }
    }
  }
}
