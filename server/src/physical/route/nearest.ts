/** What a growing tree asks again and again: which terminal to join next, and where to join it. */
import { append } from '../../base/collections';
import type { Rect } from '../../base/geometry';
import type { Graph } from './graph';

/** The side of a bucket of nodes, in tracks. */
const BUCKET = 32;
/** So few nodes are quicker to scan than to put in buckets. */
const FEW_NODES = 2000;

/** The rectilinear distance, where a step in y is as long as `aspect` steps in x. */
export function gapBetween(a: Rect, b: Rect, aspect: number): number {
  return Math.max(0, a.x0 - b.x1, b.x0 - a.x1) + aspect * Math.max(0, a.y0 - b.y1, b.y0 - a.y1);
}

/** The terminals that are not yet on the tree, each with its distance from the nearest that is. */
export class LooseTerminals {
  private readonly order: number[] = [];
  private readonly distances: Float64Array;
  private readonly leaving: Uint8Array;
  /** Four numbers a terminal. A clock has many thousands, so the inner loop reads no objects. */
  private readonly boxes: Int32Array;

  constructor(
    private readonly terminals: Rect[],
    private readonly aspect: number,
  ) {
    this.distances = new Float64Array(terminals.length).fill(Infinity);
    this.leaving = new Uint8Array(terminals.length);
    this.boxes = new Int32Array(4 * terminals.length);
    terminals.forEach(({ x0, y0, x1, y1 }, k) => this.boxes.set([x0, y0, x1, y1], 4 * k));
  }

  add(some: number[]): void {
    for (const index of some) this.order.push(index);
  }

  remove(some: number[]): void {
    const { order, leaving } = this;
    if (some.length === 1) return void order.splice(order.indexOf(some[0]), 1);
    for (const index of some) leaving[index] = 1;
    let kept = 0;
    for (const index of order) if (!leaving[index]) order[kept++] = index;
    order.length = kept;
    for (const index of some) leaving[index] = 0;
  }

  /** Takes note of a terminal that the tree has reached. */
  approach(joined: number): void {
    const { order, distances, boxes, aspect } = this;
    const { x0, y0, x1, y1 } = this.terminals[joined];
    for (let k = 0; k < order.length; k++) {
      const at = 4 * order[k];
      const across = Math.max(0, x0 - boxes[at + 2], boxes[at] - x1);
      if (across >= distances[order[k]]) continue;
      const gap = across + aspect * Math.max(0, y0 - boxes[at + 3], boxes[at + 1] - y1);
      if (gap < distances[order[k]]) distances[order[k]] = gap;
    }
  }

  /** The earliest added wins a tie. */
  nearest(): number {
    const { order, distances } = this;
    let nearest = order[0];
    for (let k = 1; k < order.length; k++) if (distances[order[k]] < distances[nearest]) nearest = order[k];
    return nearest;
  }
}

/** The nodes where a path may join the tree. */
export class TreeNodes {
  private readonly nodes: number[] = [];
  /** Places in `nodes`, of which the first `sorted` have been put here. */
  private readonly buckets = new Map<number, number[]>();
  private sorted = 0;

  /** `extraCost` is what it costs to join at a node, beyond getting there. */
  constructor(
    private readonly grid: Graph,
    private readonly extraCost: (node: number) => number,
  ) {}

  add(node: number): void {
    this.nodes.push(node);
  }

  /** The earliest added wins a tie. */
  nearest(box: Rect): number {
    const { nodes } = this;
    const { columns, rows, area, aspect } = this.grid;
    let best = 0;
    let least = Infinity;
    const consider = (place: number): void => {
      const x = nodes[place] % columns;
      const y = ((nodes[place] % area) / columns) | 0;
      const gap = Math.max(0, box.x0 - x, x - box.x1) + aspect * Math.max(0, box.y0 - y, y - box.y1);
      const cost = gap + this.extraCost(nodes[place]);
      if (cost > least || (cost === least && place > best)) return;
      best = place;
      least = cost;
    };
    if (nodes.length <= FEW_NODES) {
      for (let place = 0; place < nodes.length; place++) consider(place);
      return nodes[best];
    }
    this.fillBuckets();
    const bucketOf = (line: number, count: number): number => Math.floor(Math.max(0, Math.min(count, line)) / BUCKET);
    // All that is within `reach` has been seen, so once the best is, nothing further off can match it.
    for (let reach = BUCKET / 2; ; reach *= 2) {
      for (let j = bucketOf(box.y0 - reach / aspect, rows); j <= bucketOf(box.y1 + reach / aspect, rows); j++)
        for (let i = bucketOf(box.x0 - reach, columns); i <= bucketOf(box.x1 + reach, columns); i++)
          this.buckets.get(j * columns + i)?.forEach(consider);
      if (least <= reach) return nodes[best];
    }
  }

  private fillBuckets(): void {
    for (; this.sorted < this.nodes.length; this.sorted++) {
      const { x0, y0 } = this.grid.spot(this.nodes[this.sorted]);
      append(this.buckets, Math.floor(y0 / BUCKET) * this.grid.columns + Math.floor(x0 / BUCKET), this.sorted);
    }
  }
}
