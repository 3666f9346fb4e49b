import { BucketQueue } from './bucket-queue';
import { Estimates } from './estimates';
import { DOWN, EAST, NORTH, SOUTH, UP, WEST } from './graph';
import type { NetTree } from './net-tree';
import { ACCESS, afterAccess, FIXED } from './packing';
import { GOAL, ON_NET, opposite, PAGE_BITS, type Pages } from './pages';
import { BIN, BIN_BITS, type Terrain, VIA_COST } from './terrain';

/** A* over the grid, from several slots at once to another piece of the net, or to whichever goal is cheapest. */
export class Search {
  /** By slot: the move that reached it, or 0 at a start. */
  readonly arrivals: Uint8Array;
  /** By resource: how many of its users are the net itself. */
  readonly own: Uint8Array;
  /** The box of grid lines that it keeps to. */
  window = { x0: 0, y0: 0, x1: 0, y1: 0 };
  /** By bin, while it is guided: what each step there costs more, or below zero where it may not go. */
  readonly tolls: Float32Array;
  /** By bin: how much further the guide has to go than the way straight to the aim. */
  readonly detours: Float32Array;
  isGuided = false;
  pressure = 0;
  /** The share of the prices that the net pays. */
  share = 1;
  private readonly costs: Float32Array;
  /** The search that last reached the slot, doubled; odd once it is expanded. */
  private readonly visits: Int32Array;
  private readonly goalCosts: Float32Array;
  /** An item is four times a slot, plus 1 or 2 for the via above or below it. Those are priced only if their turn comes. */
  private readonly queue = new BucketQueue();
  private readonly estimates: Estimates;
  private visit = 0;
  private aimX = 0;
  private aimY = 0;
  private aimTable = 0;
  private greed = 1;
  /** The least that ending costs, beyond getting there. */
  private lead = 0;

  constructor(
    private readonly terrain: Terrain,
    private readonly pages: Pages,
    private readonly tree: NetTree,
  ) {
    this.estimates = new Estimates(terrain);
    this.costs = new Float32Array(pages.slotCount);
    this.visits = new Int32Array(pages.slotCount);
    this.goalCosts = new Float32Array(pages.slotCount);
    this.arrivals = new Uint8Array(pages.slotCount);
    this.own = new Uint8Array(terrain.users.length);
    this.tolls = new Float32Array(pages.bins).fill(-1);
    this.detours = new Float32Array(pages.bins);
  }

  /** Starts a search that is steered toward one slot. `greed` overrates the estimate: more is faster and less exact. */
  aimAt(slot: number, greed: number): void {
    const { pages } = this;
    this.visit += 2;
    this.queue.clear();
    this.aimX = pages.xOf(slot);
    this.aimY = pages.yOf(slot);
    this.aimTable = this.estimates.toward(pages.levels[slot >> PAGE_BITS]);
    this.greed = greed;
    this.lead = pages.flags[slot] & ON_NET ? 0 : VIA_COST;
  }

  /** Returns whether this is now the cheapest start at the slot. */
  addStart(slot: number, cost: number): boolean {
    const { pages } = this;
    if (this.visits[slot] === this.visit && this.costs[slot] <= cost) return false;
    this.reach(slot, 0, cost, pages.xOf(slot), pages.yOf(slot), pages.levels[slot >> PAGE_BITS]);
    return true;
  }

  /** Returns whether this is now the cheapest end at the slot. The caller takes the flag off again. */
  addGoal(slot: number, cost: number): boolean {
    const { flags } = this.pages;
    const extra = cost - this.wirePrice(this.pages.nodeOf(slot));
    if (flags[slot] & GOAL && this.goalCosts[slot] <= extra) return false;
    flags[slot] |= GOAL;
    this.goalCosts[slot] = extra;
    return true;
  }

  accessPrice(records: Int32Array, at: number): number {
    const node = records[at + ACCESS.node];
    let price = 0;
    for (let k = at + ACCESS.size, end = afterAccess(records, at); k < end; k++) price += this.price(node + records[k]);
    return records[at + ACCESS.cost] / FIXED + price;
  }

  /** The slot where the cheapest path from the piece `source` ends, or -1. */
  run(source: number, moves: Uint8Array): number {
    const { queue, visits, costs, visit, pages, tree } = this;
    const { flags, lefts, bottoms, levels } = pages;
    const { columns, rows, stepX, stepY } = this.terrain;
    const { x0, y0, x1, y1 } = this.window;
    const area = columns * rows;
    let best = Infinity;
    let end = -1;
    while (queue.size > 0 && queue.least() + this.lead < best) {
      const item = queue.pop();
      const slot = item >> 2;
      if (!(item & 3) && visits[slot] !== visit) continue;
      const column = slot & (BIN - 1);
      const row = (slot >> BIN_BITS) & (BIN - 1);
      const x = lefts[slot >> PAGE_BITS] + column;
      const y = bottoms[slot >> PAGE_BITS] + row;
      const level = levels[slot >> PAGE_BITS];
      const node = level * area + y * columns + x;
      let cost = costs[slot];
      if (item & 3) {
        this.climb(node, item & 1 ? 1 : -1, cost, x, y, level);
        continue;
      }
      visits[slot] = visit + 1;
      if (flags[slot] >= ON_NET) {
        if (flags[slot] & ON_NET && tree.pieceOf(tree.members[slot]) !== source) return cost < best ? slot : end;
        if (flags[slot] & GOAL && cost + this.goalCosts[slot] < best) {
          best = cost + this.goalCosts[slot];
          end = slot;
        }
      }
      const open = moves[node] & ~opposite(this.arrivals[slot]);
      if (open & UP) queue.push(item + 1, cost + VIA_COST + this.estimate(x, y, level + 1));
      if (open & DOWN) queue.push(item + 2, cost + VIA_COST + this.estimate(x, y, level - 1));
      if (this.isGuided) cost += Math.max(0, this.tolls[pages.binAt(x, y)]);
      for (let left = open & (EAST | NORTH | WEST | SOUTH); left; left &= left - 1) {
        const move = left & -left;
        const dx = move === EAST ? 1 : move === WEST ? -1 : 0;
        const dy = move === NORTH ? 1 : move === SOUTH ? -1 : 0;
        if (x + dx < x0 || x + dx > x1 || y + dy < y0 || y + dy > y1) continue;
        let to = slot + dx + dy * BIN;
        if (((column + dx) | (row + dy)) & BIN) {
          if (this.isGuided && this.tolls[pages.binAt(x + dx, y + dy)] < 0) continue;
          to = pages.slotAt(x + dx, y + dy, level);
        }
        const seen = visits[to] - visit;
        if (seen === 1) continue;
        const total = cost + (dx ? stepX[level] : stepY[level]) + this.wirePrice(node + dx + dy * columns);
        if (seen !== 0 || total < costs[to] - 1e-3) this.reach(to, move, total, x + dx, y + dy, level);
      }
    }
    return end;
  }

  private price(resource: number): number {
    const { users, history } = this.terrain;
    const others = users[resource] === 0 ? 0 : users[resource] - this.own[resource];
    return this.share * (history[resource] + this.pressure * others);
  }

  private wirePrice(node: number): number {
    const { wireClaims } = this.terrain;
    let price = this.price(node);
    for (let k = 0; k < wireClaims.length; k++) price += this.price(node + wireClaims[k]);
    return price;
  }

  /** Takes the via from a node, one level up or down. */
  private climb(node: number, rise: number, cost: number, x: number, y: number, level: number): void {
    const { columns, rows, viaClaims } = this.terrain;
    const to = this.pages.slotAt(x, y, level + rise);
    const seen = this.visits[to] - this.visit;
    if (seen === 1 || (seen === 0 && cost + VIA_COST >= this.costs[to])) return;
    const next = node + rise * columns * rows;
    const below = Math.min(node, next);
    const offsets = viaClaims[Math.min(level, level + rise)];
    let total = cost + VIA_COST + this.wirePrice(next);
    for (let k = 0; k < offsets.length; k++) total += this.price(below + offsets[k]);
    if (seen !== 0 || total < this.costs[to] - 1e-3) this.reach(to, rise > 0 ? UP : DOWN, total, x, y, level + rise);
  }

  private reach(slot: number, move: number, cost: number, x: number, y: number, level: number): void {
    this.visits[slot] = this.visit;
    this.costs[slot] = cost;
    this.arrivals[slot] = move;
    this.queue.push(4 * slot, cost + this.estimate(x, y, level));
  }

  private estimate(x: number, y: number, level: number): number {
    const straight = this.estimates.of(this.aimTable, level, Math.abs(x - this.aimX), Math.abs(y - this.aimY));
    return this.greed * (this.isGuided ? straight + this.detours[this.pages.binAt(x, y)] : straight);
  }
}
