import { append, groupBy, mode, tally } from '../base/collections';
import { mix } from '../base/random';
import { isSignal } from '../frontend/netlist';
import type { Labels, Member } from './labels';

/** Cells or nets that adjoin a known stage in the same way. A slice may hold several until they are told apart. */
export interface Candidate {
  kind: 'cells' | 'nets';
  members: Member[];
  /** How many slices the known stage has. */
  vantageWidth: number;
}

/** How far out surroundings are compared to tell like cells apart. */
const DEEPEST_COLOUR = 5;

/** Looks out from known stages by Nijssen's four criteria, and tells apart the like entities that one slice holds. */
export class Neighbourhood {
  /** The wire stage of each net, counted from 1. */
  readonly wireStages: Int32Array;
  private readonly wireSlices: Int32Array;
  private wireStageCount = 0;
  /** Wire stages up to this one belong to waves that have ended. */
  private forgotten = 0;
  private readonly stamps: Int32Array;
  private readonly lastSlices: Int32Array;
  private readonly spreads: Int32Array;
  private stamp = 0;

  constructor(private readonly labels: Labels) {
    const { netCount } = labels.graph.netlist;
    this.wireStages = new Int32Array(netCount);
    this.wireSlices = new Int32Array(netCount);
    this.stamps = new Int32Array(2 * netCount);
    this.lastSlices = new Int32Array(2 * netCount);
    this.spreads = new Int32Array(2 * netCount);
  }

  forgetWires(): void {
    this.forgotten = this.wireStageCount;
  }

  addWireStage(members: Member[]): void {
    this.wireStageCount++;
    for (const { id, slice } of members) {
      this.wireStages[id] = this.wireStageCount;
      this.wireSlices[id] = slice;
    }
  }

  isFree(kind: Candidate['kind'], id: number): boolean {
    return kind === 'cells' ? this.labels.cellStages[id] < 0 : this.wireStages[id] <= this.forgotten;
  }

  /** W-T: the cells on a wire stage, by type and terminal. W-I: a cell on several of its slices counts to the first. */
  cellsAround(nets: Member[], loadsOnly = false): Candidate[] {
    const { graph, cellStages } = this.labels;
    const { netPins, pinCells, firstPins, pinNets } = graph.netlist;
    const groups = new Map<number, Member[]>();
    for (const { id: net, slice } of nets) {
      for (let at = netPins.start[net]; at < netPins.start[net + 1]; at++) {
        const pin = netPins.items[at];
        const cell = pinCells[pin];
        if (cellStages[cell] >= 0 || (loadsOnly && graph.drives[pin]) || graph.isBlock(cell)) continue;
        let counted = true;
        for (let other = firstPins[cell]; other < firstPins[cell + 1] && counted; other++) {
          const sibling = pinNets[other];
          if (other === pin || sibling < 0 || graph.roles[other] !== graph.roles[pin]) continue;
          if (this.wireStages[sibling] !== this.wireStages[net]) continue;
          counted = sibling === net ? pin < other : slice < this.wireSlices[sibling];
        }
        if (counted) append(groups, graph.terminals[pin], { id: cell, slice });
      }
    }
    return Array.from(groups.values(), (members) => ({ kind: 'cells', members, vantageWidth: nets.length }));
  }

  /** I-T: the nets on an instance stage, by terminal. I-W: a net that several slices share is a control, and no stage. */
  netsAround(cells: Member[], outputsOnly = false): Candidate[] {
    const { graph } = this.labels;
    const { firstPins, pinNets } = graph.netlist;
    const groups = new Map<number, Member[]>();
    for (const { id: cell, slice } of cells) {
      for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
        const net = pinNets[pin];
        if (!isSignal(net) || !this.isFree('nets', net) || (outputsOnly && !graph.drives[pin])) continue;
        append(groups, graph.terminals[pin], { id: net, slice });
      }
    }
    return Array.from(groups.values(), (all) => {
      this.stamp++;
      const once = all.filter(({ id, slice }) => this.note(id, slice));
      // A net on two neighbouring slices, as under a gate that compares them, still belongs to one.
      const members = once.filter(({ id }) => this.spreads[id] <= (all.length > 1.5 * cells.length ? 2 : 1));
      return { kind: 'nets', members, vantageWidth: cells.length };
    });
  }

  /**
   * Splits a candidate until no class has two members in most of its slices. Evidence is weighed from the firmest:
   * shared controls, then known neighbours, then ever wider surroundings. Classes that nothing splits come back too.
   */
  separate(candidate: Candidate, leastWidth: number, level = 0): Candidate[] {
    const counts = sliceCounts(candidate.members);
    if (counts.size < leastWidth) return [];
    if ((level > 0 && isSingular(counts)) || level > 2 + DEEPEST_COLOUR) return [candidate];
    const classes = [...groupBy(candidate.members, this.evidence(candidate, level)).values()];
    const wide = classes.filter((members) => members.length >= leastWidth && sliceCounts(members).size >= leastWidth);
    if (wide.length === 0) return this.separate(candidate, leastWidth, level + 1);
    return wide.flatMap((members) => this.separate({ ...candidate, members }, leastWidth, level + 1));
  }

  /** The members that agree with a clear majority on their controls and known neighbours. */
  conforming(candidate: Candidate): Member[] {
    const { members } = candidate;
    if (candidate.kind === 'nets') return members;
    const [controls, neighbours] = [this.evidence(candidate, 0), this.evidence(candidate, 1)];
    const keys = members.map((member) => mix(controls(member), neighbours(member)));
    if (keys.every((key) => key === keys[0])) return members;
    const [usual, count] = mode(keys)!;
    return count < 0.7 * members.length ? members : members.filter((_, i) => keys[i] === usual);
  }

  private evidence({ kind, members }: Candidate, level: number): (member: Member) => number {
    const { graph, cellStages, cellSlices } = this.labels;
    const { firstPins, pinNets, netPins, pinCells } = graph.netlist;
    if (level === 0) return this.sharedControls(kind, members);
    if (level > 1)
      return kind === 'cells' ? ({ id }) => graph.colour(id, level - 1) : ({ id }) => graph.netColour(id, level - 2);
    return ({ id, slice }) => {
      let hash = 0;
      if (kind === 'cells') {
        for (let pin = firstPins[id]; pin < firstPins[id + 1]; pin++) {
          const net = pinNets[pin];
          if (net >= 0 && this.wireStages[net] > this.forgotten)
            hash += mix(mix(graph.roles[pin], this.wireStages[net]), this.wireSlices[net] - slice);
        }
      } else {
        hash = graph.drivers[id] < 0 ? this.labels.netSources[id] : graph.terminals[graph.drivers[id]];
        for (let at = netPins.start[id]; at < netPins.start[id + 1]; at++) {
          const cell = pinCells[netPins.items[at]];
          if (cellStages[cell] >= 0) hash += mix(cellStages[cell], cellSlices[cell] - slice);
        }
      }
      return hash | 0;
    };
  }

  /** Controls are known by the root of their buffer tree. */
  private sharedControls(kind: Candidate['kind'], members: Member[]): (member: Member) => number {
    const { graph } = this.labels;
    const { firstPins, pinNets } = graph.netlist;
    const fold = (id: number, visit: (root: number, role: number) => number): number => {
      if (kind === 'nets') return visit(graph.roots[id], 0);
      let hash = 0;
      for (let pin = firstPins[id]; pin < firstPins[id + 1]; pin++) {
        if (pinNets[pin] >= 0 && !graph.drives[pin]) hash += visit(graph.roots[pinNets[pin]], graph.roles[pin]);
      }
      return hash | 0;
    };
    this.stamp++;
    for (const { id, slice } of members) fold(id, (root) => Number(this.note(root, slice)));
    const wide = Math.max(2, new Set(members.map(({ slice }) => slice)).size / 2);
    const keys = new Map(
      members.map((member) => [
        member,
        fold(member.id, (root, role) => (this.spreads[root] > wide ? mix(root, role) : 0)),
      ]),
    );
    return (member) => keys.get(member)!;
  }

  /** Counts the slices in which `key` turns up since the last stamp, and tells whether this is its first time. */
  private note(key: number, slice: number): boolean {
    const fresh = this.stamps[key] !== this.stamp;
    if (fresh) this.spreads[key] = 0;
    if (fresh || this.lastSlices[key] !== slice) this.spreads[key]++;
    this.stamps[key] = this.stamp;
    this.lastSlices[key] = slice;
    return fresh;
  }
}

export function sliceCounts(members: Member[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { slice } of members) tally(counts, slice);
  return counts;
}

/** Whether nearly every slice that has a member has just one. */
export function isSingular(counts: Map<number, number>): boolean {
  let several = 0;
  for (const count of counts.values()) if (count > 1) several++;
  return several <= Math.max(counts.size / 4, Math.min(2, counts.size - 3));
}
