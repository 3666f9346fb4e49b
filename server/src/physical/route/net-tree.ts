import { IntList } from '../../base/collections';
import { DOWN, EAST, NORTH, SOUTH, UP, WEST } from './graph';
import { ACCESS, afterAccess, TERMINAL } from './packing';
import { LINKS, ON_NET, opposite, type Pages } from './pages';
import type { Terrain } from './terrain';

/** The net that is being routed: its wires as flags on slots, the accesses in use, and the pieces that these form. */
export class NetTree {
  /** Every slot that the net has been on. */
  readonly slots = new IntList();
  /** By slot: a member of its piece. The first members are the terminals. */
  readonly members: Int32Array;
  /** The records of the accesses in use. One that is given up gets terminal -1. */
  readonly accesses = new IntList();
  /** By bin: a linked list of the net's slots, and of its terminals as numbers below zero. */
  readonly heads: Int32Array;
  readonly entries = new IntList();
  private readonly filledBins = new IntList();
  private readonly parents = new IntList();
  /** By slot: how many accesses in use are there. */
  private readonly holds: Uint8Array;
  private readonly stack = new IntList();
  private readonly packed = new IntList();

  constructor(
    private readonly terrain: Terrain,
    private readonly pages: Pages,
  ) {
    this.members = new Int32Array(pages.slotCount);
    this.holds = new Uint8Array(pages.slotCount);
    this.heads = new Int32Array(pages.bins).fill(-1);
  }

  load(route: Int32Array): void {
    const { pages, filledBins, accesses } = this;
    const { columns } = this.terrain;
    pages.clear();
    for (let k = 0; k < filledBins.length; k++) this.heads[filledBins.data[k]] = -1;
    filledBins.length = this.entries.length = this.slots.length = this.parents.length = accesses.length = 0;
    let at = 1;
    for (; at <= route[0]; at = afterAccess(route, at)) this.hold(route, at);
    for (; at < route.length; at += route[at] + 1) {
      let slot = this.take(pages.slotOf(route[at + 1]));
      for (let k = at + 2; k <= at + route[at]; k++) {
        const step = route[k] - route[k - 1];
        const size = Math.abs(step);
        const move = size === 1 ? EAST : size === columns ? NORTH : UP;
        slot = this.link(slot, step > 0 ? move : move === UP ? DOWN : move === EAST ? WEST : SOUTH);
      }
    }
  }

  /** Puts the net on a slot. */
  take(slot: number): number {
    const { flags } = this.pages;
    if (flags[slot] & ON_NET) return slot;
    flags[slot] |= ON_NET;
    this.members[slot] = -1;
    this.holds[slot] = 0;
    this.slots.push(slot);
    return slot;
  }

  /** Draws one step of wire from a slot of the net, and returns where it ends. */
  link(slot: number, move: number): number {
    const { flags } = this.pages;
    const next = this.take(this.pages.after(slot, move));
    flags[slot] |= move;
    flags[next] |= opposite(move);
    return next;
  }

  /** Takes an access into use. */
  hold(records: Int32Array, at: number): void {
    for (let k = at, end = afterAccess(records, at); k < end; k++) this.accesses.push(records[k]);
    this.holds[this.take(this.pages.slotOf(records[at + ACCESS.node]))]++;
  }

  /** Takes the net off a slot, and adds to `ends` where its wires now end. */
  drop(slot: number, ends: IntList): void {
    const { pages } = this;
    const { flags } = pages;
    for (let links = flags[slot] & LINKS; links; links &= links - 1) {
      const next = pages.after(slot, links & -links);
      flags[next] &= ~opposite(links & -links);
      ends.push(next);
    }
    flags[slot] = 0;
  }

  /** Numbers the pieces, and lists the net by bin. */
  findPieces(terminals: Int32Array): void {
    const { pages, slots, members, stack, parents, accesses } = this;
    const { flags } = pages;
    for (let terminal = 0; terminal < terminals[0]; terminal++) {
      const at = 1 + TERMINAL.size * terminal;
      parents.push(terminal);
      const [first, last] = [
        pages.binAt(terminals[at + TERMINAL.x0], terminals[at + TERMINAL.y0]),
        pages.binAt(terminals[at + TERMINAL.x1], terminals[at + TERMINAL.y1]),
      ];
      const across = (last - first) % pages.binColumns;
      for (let left = first; left <= last; left += pages.binColumns)
        for (let bin = left; bin <= left + across; bin++) this.list(bin, -1 - terminal);
    }
    for (let k = 0; k < slots.length; k++) {
      if (!(flags[slots.data[k]] & ON_NET) || members[slots.data[k]] >= 0) continue;
      const member = parents.length;
      parents.push(member);
      this.enrol(slots.data[k], member);
      for (stack.push(slots.data[k]); stack.length > 0;) {
        const slot = stack.data[--stack.length];
        for (let links = flags[slot] & LINKS; links; links &= links - 1) {
          const next = pages.after(slot, links & -links);
          if (members[next] >= 0) continue;
          this.enrol(next, member);
          stack.push(next);
        }
      }
    }
    for (let at = 0; at < accesses.length; at = afterAccess(accesses.data, at)) {
      const terminal = accesses.data[at + ACCESS.terminal];
      if (terminal >= 0) this.join(terminal, members[pages.slotOf(accesses.data[at + ACCESS.node])]);
    }
  }

  /** Makes a slot of the net part of a piece. */
  enrol(slot: number, member: number): void {
    const { pages } = this;
    this.members[slot] = member;
    this.list(pages.binAt(pages.xOf(slot), pages.yOf(slot)), slot);
  }

  pieceOf(member: number): number {
    const parents = this.parents.data;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }

  /** A piece goes by its least member, so by a terminal if it has one. */
  join(a: number, b: number): void {
    const [first, second] = [this.pieceOf(a), this.pieceOf(b)];
    this.parents.data[Math.max(first, second)] = Math.min(first, second);
  }

  /** Takes away what ends in the air, and the accesses that then lead nowhere. */
  prune(): void {
    const { pages, slots, stack, holds, accesses } = this;
    const { flags } = pages;
    for (let k = 0; k < slots.length; k++)
      for (stack.push(slots.data[k]); stack.length > 0;) {
        const slot = stack.data[--stack.length];
        const links = flags[slot] & LINKS;
        if (flags[slot] & ON_NET && (links & (links - 1)) === 0 && holds[slot] === 0) this.drop(slot, stack);
      }
    for (let at = 0; at < accesses.length; at = afterAccess(accesses.data, at)) {
      const slot = pages.slotOf(accesses.data[at + ACCESS.node]);
      if (!(flags[slot] & LINKS) && holds[slot] === 1) accesses.data[at + ACCESS.terminal] = -1;
    }
  }

  /** The route, packed. Its paths run from joint to joint. This uses the wires up. */
  pack(): Int32Array {
    const { pages, slots, holds, accesses, packed } = this;
    const { flags } = pages;
    packed.length = 0;
    packed.push(0);
    for (let at = 0, end; at < accesses.length; at = end) {
      end = afterAccess(accesses.data, at);
      if (accesses.data[at + ACCESS.terminal] >= 0) for (let k = at; k < end; k++) packed.push(accesses.data[k]);
    }
    packed.data[0] = packed.length - 1;
    for (let k = 0; k < slots.length; k++) if (!passesThrough(flags[slots.data[k]] & LINKS)) holds[slots.data[k]] = 1;
    for (let k = 0; k < slots.length; k++) {
      const joint = slots.data[k];
      while (holds[joint] && flags[joint] & LINKS) {
        const head = packed.length;
        packed.push(0);
        packed.push(pages.nodeOf(joint));
        for (let slot = joint; ;) {
          const move = flags[slot] & -flags[slot];
          flags[slot] &= ~move;
          slot = pages.after(slot, move);
          flags[slot] &= ~opposite(move);
          packed.push(pages.nodeOf(slot));
          if (holds[slot]) break;
        }
        packed.data[head] = packed.length - head - 1;
      }
    }
    return packed.toArray();
  }

  private list(bin: number, entry: number): void {
    if (this.heads[bin] < 0) this.filledBins.push(bin);
    this.entries.push(entry);
    this.entries.push(this.heads[bin]);
    this.heads[bin] = this.entries.length - 2;
  }
}

/** Whether exactly two wires meet. */
function passesThrough(links: number): boolean {
  const rest = links & (links - 1);
  return rest !== 0 && (rest & (rest - 1)) === 0;
}
