import type { Random } from '../../../base/random';
import { type Connections, INPUTS, PLACE_MASK } from './connections';
import type { Weights } from './options';

/** A unit or a register. */
export interface Block {
  pool: number;
  size: number;
  isCritical: boolean;
}

/** The units and registers in one line, and what their wires need beside it. Wires to ports are left out, as in the paper. */
export class Stack {
  /** The places, from the top. */
  readonly order: Int32Array;
  tracks = 0;
  longest = 0;
  /** Of all the nets, each from its first place to its last. */
  length = 0;
  /** The figures, weighted. */
  cost = 0;
  /** By place: its rank in the order, and the first and last rank that the net from its output reaches. */
  readonly ranks: Int32Array;
  private readonly tops: Int32Array;
  private readonly bottoms: Int32Array;
  /** By rank. */
  private readonly centres: Float64Array;
  private readonly openings: Int32Array;

  constructor(
    private readonly connections: Connections,
    readonly blocks: Block[],
    order: ArrayLike<number>,
  ) {
    [this.order, this.ranks, this.tops, this.bottoms, this.openings] = [0, 0, 0, 0, 1].map(
      (more) => new Int32Array(blocks.length + more),
    );
    this.centres = new Float64Array(blocks.length);
    this.arrange(order);
  }

  arrange(order: ArrayLike<number>): void {
    this.order.set(order);
    this.locate();
  }

  /** Takes the place at one rank out, and puts it in at another. */
  private lift(from: number, to: number): void {
    const { order } = this;
    const place = order[from];
    const way = Math.sign(to - from);
    for (let rank = from; rank !== to; rank += way) order[rank] = order[rank + way];
    order[to] = place;
    this.locate();
  }

  /**
   * Brings the figures and `cost` up to date, and returns a cost to search by. Tracks and the longest wire are maxima, which most
   * changes leave as they are, so this one is in part a mean of fourth powers.
   */
  measure(weights: Weights): number {
    const { blocks, ranks, tops, bottoms, centres, openings } = this;
    const count = blocks.length;
    let [longest, weighted, lengthPowers, trackPowers] = [0, 0, 0, 0];
    for (let place = 0; place < count; place++) {
      tops[place] = bottoms[place] = ranks[place];
      openings[place] = 0;
    }
    for (let sink = 0; sink < INPUTS * count; sink++) {
      const sources = this.connections.sources[sink];
      const end = (sink / INPUTS) | 0;
      const rank = ranks[end];
      for (let at = 0; at < sources.length; at++) {
        const start = sources[at] & PLACE_MASK;
        if (start >= count) continue;
        if (rank < tops[start]) tops[start] = rank;
        if (rank > bottoms[start]) bottoms[start] = rank;
        const length = Math.abs(centres[rank] - centres[ranks[start]]);
        const counted = blocks[start].isCritical || blocks[end].isCritical ? weights.critical * length : length;
        if (length > longest) longest = length;
        if (counted > weighted) weighted = counted;
        lengthPowers += counted * counted * counted * counted;
      }
    }
    this.length = 0;
    for (let place = 0; place < count; place++) {
      this.length += centres[bottoms[place]] - centres[tops[place]];
      openings[tops[place]]++;
      openings[bottoms[place]]--;
    }
    this.tracks = 0;
    for (let rank = 0, open = 0; rank < count; rank++) {
      open += openings[rank];
      if (open > this.tracks) this.tracks = open;
      trackPowers += open * open * open * open;
    }
    this.longest = longest;
    const [maxima, total] = [
      weights.tracks * this.tracks + weights.longestWire * weighted,
      weights.wireLength * this.length,
    ];
    this.cost = maxima + total;
    const mean = (powers: number): number => Math.sqrt(Math.sqrt(powers / count));
    return total + maxima / 4 + weights.tracks * mean(trackPowers) + weights.longestWire * mean(lengthPowers);
  }

  /** One step of annealing the order, from a search cost that it returns anew. */
  tryLift(before: number, weights: Weights, heat: number, random: Random): number {
    const [from, to] = [random.below(this.order.length), random.below(this.order.length)];
    const { cost } = this;
    this.lift(from, to);
    const after = this.measure(weights);
    if (random.accepts(after - before, heat * (weights.tracks + weights.longestWire + 4 * weights.wireLength)))
      return after;
    this.lift(to, from);
    this.cost = cost;
    return before;
  }

  private locate(): void {
    for (let rank = 0, top = 0; rank < this.order.length; rank++) {
      const { size } = this.blocks[this.order[rank]];
      this.ranks[this.order[rank]] = rank;
      this.centres[rank] = top + size / 2;
      top += size;
    }
  }
}

/** The places on the net from each place's output, itself first. */
export function netsOf({ sources, placeCount }: Connections): number[][] {
  const nets = Array.from({ length: placeCount }, (_, place) => new Set([place]));
  sources.forEach((all, sink) => {
    for (const source of all) nets.at(source & PLACE_MASK)?.add(Math.floor(sink / INPUTS));
  });
  return nets.map((net) => [...net]);
}
