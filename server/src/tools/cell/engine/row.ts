import { DisjointSets, getOrMake, groupBy } from '../../../base/collections';
import type { Random } from '../../../base/random';
import type { Polarity } from '../../../formats/spice/circuit';
import { type Finger, tilesOf } from './fold';
import { type CellSpec, isSupply } from './spec';
import { RAIL_MARGIN } from './template';

/** What it costs to end a chain on a net, whose diffusion then serves one gate instead of two. */
const BARE_END = 0.5;
const BARE_DYNAMIC_END = 16;

/** Fingers that can stand in for each other. */
export interface Kind {
  fingers: Finger[];
  gate: number;
  ends: [number, number];
  /** It reaches past the well column, and so cannot lie at the cell's edge. */
  crosses: boolean;
  /** Breaks ties, differently for each seed. */
  whim: number;
}

/** What is left of one row. */
export interface Rest {
  id: number;
  /** By kind. */
  counts: number[];
  /** The net that the chain so far ends on, or -1 after a break. */
  end: number;
  /** By net, how many terminals are left. */
  pins: Uint16Array;
  /** The fewest steps that can take them all. */
  steps: number;
  moves?: Move[];
}

export interface Move {
  kind?: Kind;
  from: number;
  to: number;
  rest: Rest;
  cost: number;
}

/** The ways to chain the fingers of one polarity, a step at a time. */
export class Row {
  readonly start: Rest;
  private readonly kinds: Kind[];
  private readonly known = new Map<string, Rest>();

  constructor(
    private readonly spec: CellSpec,
    polarity: Polarity,
    fingers: Finger[],
    random: Random,
  ) {
    const { frame } = spec;
    const ownSide =
      (polarity === 'n' ? frame.wellColumn : frame.lastColumn - frame.wellColumn) - frame.wellReach - RAIL_MARGIN + 1;
    const alike = groupBy(fingers, ({ device: { transistor, length }, width }) =>
      [transistor.gate, [transistor.drain, transistor.source].sort(), tilesOf(frame, width), length].join(),
    );
    this.kinds = Array.from(alike.values(), (same) => {
      const { gate, drain, source } = same[0].device.transistor;
      return {
        fingers: same,
        gate,
        ends: [drain, source],
        crosses: tilesOf(frame, same[0].width) > ownSide,
        whim: random.next() / 100,
      };
    });
    this.start = this.rest(
      this.kinds.map((kind) => kind.fingers.length),
      -1,
    );
  }

  moves(rest: Rest): Move[] {
    if (rest.moves) return rest.moves;
    const { counts, end } = rest;
    const bare = (net: number): number =>
      net < 0 || isSupply(this.spec, net) ? 0 : this.spec.dynamic.has(net) ? BARE_DYNAMIC_END : BARE_END;
    const moves: Move[] = [{ from: -1, to: -1, rest: this.rest(counts, -1), cost: bare(end) }];
    this.kinds.forEach((kind, k) => {
      for (const from of counts[k] > 0 ? new Set(kind.ends) : []) {
        if (end >= 0 && from !== end) continue;
        const to = kind.ends[0] + kind.ends[1] - from;
        const after = this.rest(counts.with(k, counts[k] - 1), to);
        const cost = (end < 0 ? bare(from) : 0) + (after.steps === 0 ? bare(to) : 0) + kind.whim * after.steps;
        moves.push({ kind, from, to, rest: after.steps === 0 ? this.rest(after.counts, -1) : after, cost });
      }
    });
    return (rest.moves = moves);
  }

  /** A connected graph is covered by half as many trails as it has nodes of odd degree, and each further trail costs a step. */
  private rest(counts: number[], end: number): Rest {
    return getOrMake(this.known, String.fromCharCode(end + 1, ...counts), () => {
      const netCount = this.spec.circuit.nets.length;
      const [pins, degrees] = [new Uint16Array(netCount), new Uint16Array(netCount + 1)];
      const sets = new DisjointSets(netCount + 1);
      const join = (a: number, b: number, count: number): void => {
        degrees[a] += count;
        degrees[b] += count;
        sets.union(a, b);
      };
      let steps = 0;
      this.kinds.forEach(({ gate, ends: [a, b] }, k) => {
        if (counts[k] === 0) return;
        for (const net of [gate, a, b]) pins[net] += counts[k];
        join(a, b, counts[k]);
        steps += counts[k];
      });
      // The chain so far is an edge that one trail must begin with.
      if (end >= 0) join(end, netCount, 1);
      const odd = new Map<number, number>();
      degrees.forEach(
        (degree, net) => degree > 0 && odd.set(sets.find(net), (odd.get(sets.find(net)) ?? 0) + (degree % 2)),
      );
      let trails = 0;
      for (const count of odd.values()) trails += Math.max(1, count / 2);
      return { id: this.known.size, counts, end, pins, steps: steps + Math.max(0, trails - 1) };
    });
  }
}
