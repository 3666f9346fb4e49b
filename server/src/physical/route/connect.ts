import { IntList } from '../../base/collections';
import { grown, type Rect, rect } from '../../base/geometry';
import type { NetTree } from './net-tree';
import { ACCESS, afterAccess, NOTHING, TERMINAL } from './packing';
import { GOAL, ON_NET, opposite, type Pages } from './pages';
import type { Search } from './search';
import { BIN, BIN_BITS, binsOver, type Terrain, VIA_COST } from './terrain';

/** How much a search overrates its estimate: over a short way, and from `FAR` tracks on. */
const GREED = { near: 1.15, far: 1.5 };
const FAR = 120;
/** What a step costs more in a bin beside the guide. */
const TOLL = 0.25;
/** A connection over fewer bins finds its own way. */
const LEAST_GUIDED = 4;
/** How many tracks around the box of its ends a path may start or end. */
const PLAY = 6;

/** Joins two pieces of a net by one search. */
export class Connector {
  /** The packed terminals of the net, and for each whether an access of it is in use. */
  terminals = NOTHING;
  isHeld = new Uint8Array();
  moves: Uint8Array;
  margin = 0;
  /** Pairs of a slot and the access there, the cheaper after the dearer. */
  private readonly starts = new IntList();
  private readonly goals = new IntList();
  private readonly guided = new IntList();

  constructor(
    private readonly terrain: Terrain,
    private readonly pages: Pages,
    private readonly tree: NetTree,
    private readonly search: Search,
  ) {
    this.moves = terrain.moves;
  }

  /**
   * Joins the piece of `from`, which is at `x` and `y`, to that of `to`, which has something at `toX` and `toY`, or to
   * any other piece that lies on the way. `leg` holds the bins of a guide. Returns whether there is a path.
   */
  connect(from: number, x: number, y: number, to: number, toX: number, toY: number, leg: Int32Array): boolean {
    const { tree, pages, search } = this;
    const [source, target] = [tree.pieceOf(from), tree.pieceOf(to)];
    const isGuided = leg.length >= LEAST_GUIDED;
    const distance = Math.abs(x - toX) + this.terrain.aspect * Math.abs(y - toY);
    const near = this.boxOf(from, x, y);
    const aim = isGuided ? this.nearest(target, rect(toX, toY, toX, toY), BIN) : this.nearest(target, near, distance);
    if (aim < 0) return false;
    const [aimX, aimY] = [pages.xOf(aim), pages.yOf(aim)];
    const length = Math.abs(x - aimX) + this.terrain.aspect * Math.abs(y - aimY);
    const both = rect(
      Math.min(near.x0, aimX),
      Math.min(near.y0, aimY),
      Math.max(near.x1, aimX),
      Math.max(near.y1, aimY),
    );
    const greed = GREED.near + (GREED.far - GREED.near) * Math.min(1, length / FAR);
    for (let attempt = isGuided ? 0 : 1; attempt < 3; attempt++) {
      const margin = attempt === 1 ? this.margin : 1 << 24;
      search.window = grown(both, margin);
      search.isGuided = attempt === 0;
      if (search.isGuided) this.follow(leg);
      search.aimAt(aim, greed);
      this.markEnds(source, target, grown(both, attempt === 2 ? margin : PLAY));
      const end = search.run(source, this.moves);
      if (end >= 0) this.adopt(source, end);
      this.unmark();
      if (end >= 0) return true;
    }
    return false;
  }

  /** A terminal that has no access in use may be left from anywhere in its box. */
  private boxOf(member: number, x: number, y: number): Rect {
    const { terminals } = this;
    if (member >= terminals[0] || this.isHeld[member]) return rect(x, y, x, y);
    const at = 1 + TERMINAL.size * member + TERMINAL.x0;
    return rect(terminals[at], terminals[at + 1], terminals[at + 2], terminals[at + 3]);
  }

  /** The slot where a piece is cheapest to join from a box. The first `reach` is a guess. */
  private nearest(piece: number, { x0, y0, x1, y1 }: Rect, reach: number): number {
    const { tree, pages, terminals } = this;
    const { aspect, columns, rows } = this.terrain;
    let best = -1;
    let least = Infinity;
    const consider = (slot: number, extra: number): void => {
      const x = pages.xOf(slot);
      const y = pages.yOf(slot);
      const cost = Math.max(0, x0 - x, x - x1) + aspect * Math.max(0, y0 - y, y - y1) + extra;
      if (cost >= least) return;
      best = slot;
      least = cost;
    };
    const visit = (entry: number): void => {
      if (entry >= 0) return void (tree.pieceOf(tree.members[entry]) === piece && consider(entry, 0));
      if (!this.isOpen(-1 - entry, piece)) return;
      const record = 1 + TERMINAL.size * (-1 - entry);
      const dx = Math.max(0, terminals[record + TERMINAL.x0] - x1, x0 - terminals[record + TERMINAL.x1]);
      const dy = Math.max(0, terminals[record + TERMINAL.y0] - y1, y0 - terminals[record + TERMINAL.y1]);
      if (dx + aspect * dy + VIA_COST >= least) return;
      for (let at = terminals[record + TERMINAL.from]; at < terminals[record + TERMINAL.to];) {
        consider(pages.slotOf(terminals[at + ACCESS.node]), VIA_COST);
        at = afterAccess(terminals, at);
      }
    };
    for (let size = Math.ceil(reach) + 1; ; size *= 2) {
      const high = Math.ceil(size / aspect);
      this.within(x0 - size, y0 - high, x1 + size, y1 + high, visit);
      if (least <= size + VIA_COST || (size > columns && high > rows)) return best;
    }
  }

  /** Whether a terminal is of the piece, and may be given one more access. */
  private isOpen(terminal: number, piece: number): boolean {
    const isSingle = this.terminals[1 + TERMINAL.size * terminal + TERMINAL.single];
    return this.tree.pieceOf(terminal) === piece && !(isSingle && this.isHeld[terminal]);
  }

  private within(x0: number, y0: number, x1: number, y1: number, visit: (entry: number) => void): void {
    const { heads, entries } = this.tree;
    const { columns, rows } = this.terrain;
    const [left, right] = [Math.max(0, x0) >> BIN_BITS, Math.min(columns - 1, x1) >> BIN_BITS];
    for (let row = Math.max(0, y0) >> BIN_BITS; row <= Math.min(rows - 1, y1) >> BIN_BITS; row++)
      for (let bin = row * this.pages.binColumns + left, last = bin + right - left; bin <= last; bin++)
        for (let at = heads[bin]; at >= 0; at = entries.data[at + 1]) visit(entries.data[at]);
  }

  private markEnds(source: number, target: number, { x0, y0, x1, y1 }: Rect): void {
    const { tree, pages, search, terminals, starts, goals } = this;
    this.within(x0, y0, x1, y1, (entry) => {
      if (entry >= 0) return void (tree.pieceOf(tree.members[entry]) === source && search.addStart(entry, 0));
      const isStart = this.isOpen(-1 - entry, source);
      if (!isStart && !this.isOpen(-1 - entry, target)) return;
      const record = 1 + TERMINAL.size * (-1 - entry);
      if (terminals[record + TERMINAL.x0] > x1 || terminals[record + TERMINAL.x1] < x0) return;
      if (terminals[record + TERMINAL.y0] > y1 || terminals[record + TERMINAL.y1] < y0) return;
      for (let at = terminals[record + TERMINAL.from]; at < terminals[record + TERMINAL.to];) {
        const slot = pages.slotOf(terminals[at + ACCESS.node]);
        const price = search.accessPrice(terminals, at);
        if (isStart ? search.addStart(slot, price) : search.addGoal(slot, price)) {
          (isStart ? starts : goals).push(slot);
          (isStart ? starts : goals).push(at);
        }
        at = afterAccess(terminals, at);
      }
    });
  }

  /** Opens the bins of a leg to the search, and at a toll those beside them. */
  private follow(leg: Int32Array): void {
    const { tolls, detours } = this.search;
    const { binColumns } = this.pages;
    const binRows = binsOver(this.terrain.rows);
    const apart = (a: number, b: number): number =>
      Math.abs((a % binColumns) - (b % binColumns)) +
      this.terrain.aspect * Math.abs(((a / binColumns) | 0) - ((b / binColumns) | 0));
    for (let k = leg.length - 1, left = 0; k >= 0; k--) {
      if (k < leg.length - 1) left += apart(leg[k], leg[k + 1]);
      const detour = BIN * (left - apart(leg[k], leg[leg.length - 1]));
      const [column, row] = [leg[k] % binColumns, (leg[k] / binColumns) | 0];
      for (let j = Math.max(0, row - 1); j <= Math.min(binRows - 1, row + 1); j++)
        for (let i = Math.max(0, column - 1); i <= Math.min(binColumns - 1, column + 1); i++) {
          const bin = j * binColumns + i;
          if (tolls[bin] >= 0 && bin !== leg[k]) continue;
          this.guided.push(bin);
          tolls[bin] = bin === leg[k] ? 0 : TOLL;
          detours[bin] = detour;
        }
    }
  }

  /** Adds the path that the search found to the net, with the accesses at its ends. */
  private adopt(source: number, end: number): void {
    const { tree, pages, search, terminals } = this;
    const { flags } = pages;
    const isOn = (slot: number): boolean => (flags[slot] & ON_NET) !== 0;
    const isMet = isOn(end) && tree.pieceOf(tree.members[end]) !== source;
    const goal = isMet ? -1 : accessAt(this.goals, end);
    let isHome = isOn(end) && !isMet;
    let slot = end;
    if (!isOn(end)) tree.enrol(tree.take(end), source);
    // It stops at the first wire of its own piece, or it would close a loop.
    while (!isHome && search.arrivals[slot] !== 0) {
      const back = opposite(search.arrivals[slot]);
      isHome = isOn(pages.after(slot, back));
      slot = tree.link(slot, back);
      if (!isHome) tree.enrol(slot, source);
    }
    for (const at of [isHome ? -1 : accessAt(this.starts, slot), goal]) {
      if (at < 0) continue;
      tree.hold(terminals, at);
      this.isHeld[terminals[at + ACCESS.terminal]] = 1;
    }
    tree.join(source, isMet ? tree.members[end] : terminals[goal + ACCESS.terminal]);
  }

  private unmark(): void {
    const { goals, guided } = this;
    for (let k = 0; k < goals.length; k += 2) this.pages.flags[goals.data[k]] &= ~GOAL;
    for (let k = 0; k < guided.length; k++) this.search.tolls[guided.data[k]] = -1;
    this.starts.length = goals.length = guided.length = 0;
  }
}

function accessAt(ends: IntList, slot: number): number {
  let k = ends.length - 2;
  while (ends.data[k] !== slot) k -= 2;
  return ends.data[k + 1];
}
