import FlatQueue from 'flatqueue';
import { indices } from '../../base/collections';
import type { Rect } from '../../base/geometry';
import type { Congestion } from './congestion';
import { DOWN, EAST, type Graph, NORTH, SOUTH, UP, WEST } from './graph';

/** Costs are in horizontal track pitches of wire. */
export const VIA_COST = 2;
/** How much the estimate is overrated: more is faster and less exact. */
const HEURISTIC_WEIGHT = 1.15;

/** Tells what it costs to end at a marked node; Infinity if the search must go on. */
export type Finish = (node: number) => number;

/** A* over the grid, from several nodes at once to whichever marked node is cheapest. */
export class Search {
  private readonly stepX: number[];
  private readonly stepY: number[];
  private readonly aspect: number;
  private readonly costs: Float32Array;
  /** The search that last reached the node, doubled; odd once it is expanded. */
  private readonly visits: Int32Array;
  private readonly parents: Int32Array;
  private readonly marks: Int32Array;
  private readonly queue = new FlatQueue<number>();
  private visit = 0;
  private mark = 0;
  private aimX = 0;
  private aimY = 0;
  private aimLevel = 0;

  constructor(
    private readonly grid: Graph,
    private readonly congestion: Congestion,
  ) {
    this.aspect = grid.aspect;
    this.stepX = indices(grid.levels).map((level) => grid.wireCost(level, true));
    this.stepY = indices(grid.levels).map((level) => grid.wireCost(level, false) * this.aspect);
    this.costs = new Float32Array(grid.nodeCount);
    this.visits = new Int32Array(grid.nodeCount);
    this.parents = new Int32Array(grid.nodeCount);
    this.marks = new Int32Array(grid.nodeCount);
  }

  clearMarks(): void {
    this.mark++;
  }

  markGoal(node: number): void {
    this.marks[node] = this.mark;
  }

  /** Starts a search that is steered toward one node. */
  aimAt(node: number): void {
    const { columns, area } = this.grid;
    this.visit += 2;
    this.queue.clear();
    this.aimLevel = (node / area) | 0;
    this.aimX = node % columns;
    this.aimY = ((node % area) / columns) | 0;
  }

  /** Returns whether this is now the cheapest start at the node. */
  addStart(node: number, cost: number): boolean {
    if (this.visits[node] === this.visit && this.costs[node] <= cost) return false;
    const { columns, area } = this.grid;
    this.reach(node, -1, cost, node % columns, ((node % area) / columns) | 0, (node / area) | 0);
    return true;
  }

  /** The cheapest path within `window`, from its start to its end. */
  run(window: Rect, finish: Finish, moves: Uint8Array): number[] | undefined {
    const { queue, visits, costs, visit, marks, mark } = this;
    const { columns, area } = this.grid;
    let best = Infinity;
    let end = -1;
    while (queue.length > 0 && queue.peekValue()! < best) {
      const node = queue.pop()!;
      if (visits[node] !== visit) continue;
      visits[node] = visit + 1;
      const cost = costs[node];
      if (marks[node] === mark) {
        const extra = finish(node);
        if (cost + extra < best) {
          best = cost + extra;
          end = node;
        }
        if (extra === 0) break;
      }
      const level = (node / area) | 0;
      const y = ((node - level * area) / columns) | 0;
      const x = node - level * area - y * columns;
      const open = moves[node];
      if (open & EAST && x < window.x1) this.step(node + 1, node, cost + this.stepX[level], x + 1, y, level);
      if (open & WEST && x > window.x0) this.step(node - 1, node, cost + this.stepX[level], x - 1, y, level);
      if (open & NORTH && y < window.y1) this.step(node + columns, node, cost + this.stepY[level], x, y + 1, level);
      if (open & SOUTH && y > window.y0) this.step(node - columns, node, cost + this.stepY[level], x, y - 1, level);
      if (open & UP && visits[node + area] !== visit + 1)
        this.step(node + area, node, cost + this.viaCost(node, level), x, y, level + 1);
      if (open & DOWN && visits[node - area] !== visit + 1)
        this.step(node - area, node, cost + this.viaCost(node - area, level - 1), x, y, level - 1);
    }
    if (end < 0) return undefined;
    const path: number[] = [];
    for (let node = end; node >= 0; node = this.parents[node]) path.push(node);
    return path.reverse();
  }

  private viaCost(below: number, level: number): number {
    const { history, users, pressure } = this.congestion;
    const offsets = this.grid.viaClaims[level];
    let cost = VIA_COST;
    for (let k = 0; k < offsets.length; k++) cost += history[below + offsets[k]] + pressure * users[below + offsets[k]];
    return cost;
  }

  private step(node: number, parent: number, base: number, x: number, y: number, level: number): void {
    const seen = this.visits[node] - this.visit;
    if (seen === 1) return;
    const cost = this.congestion.withWire(base, node);
    if (seen !== 0 || cost < this.costs[node] - 1e-3) this.reach(node, parent, cost, x, y, level);
  }

  private reach(node: number, parent: number, cost: number, x: number, y: number, level: number): void {
    this.visits[node] = this.visit;
    this.costs[node] = cost;
    this.parents[node] = parent;
    const distance = Math.abs(x - this.aimX) + this.aspect * Math.abs(y - this.aimY);
    this.queue.push(node, cost + HEURISTIC_WEIGHT * distance + VIA_COST * Math.abs(level - this.aimLevel));
  }
}
