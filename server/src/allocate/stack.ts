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
  /** Of all the nets. */
  length = 0;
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
  lift(from: number, to: number): void {
    const { order } = this;
    const place = order[from];
    const way = Math.sign(to - from);
    for (let rank = from; rank !== to; rank += way) order[rank] = order[rank + way];
    order[to] = place;
    this.locate();
  }

  /** Brings the figures up to date, and returns their weighted cost. */
  measure(weights: Weights): number {
    const { blocks, ranks, tops, bottoms, centres, openings } = this;
    const count = blocks.length;
    let longest = 0;
    let critical = 0;
    for (let place = 0; place < count; place++) {
      tops[place] = bottoms[place] = ranks[place];
      openings[place] = 0;
    }
    for (let end = 0; end < count; end++) {
      const rank = ranks[end];
      for (let sink = INPUTS * end; sink < INPUTS * (end + 1); sink++) {
        const sources = this.connections.sources[sink];
        for (let at = 0; at < sources.length; at++) {
          const start = sources[at] & PLACE_MASK;
          if (start >= count) continue;
          if (rank < tops[start]) tops[start] = rank;
          if (rank > bottoms[start]) bottoms[start] = rank;
          const length = Math.abs(centres[rank] - centres[ranks[start]]);
          if (length > longest) longest = length;
          if (length > critical && (blocks[start].isCritical || blocks[end].isCritical)) critical = length;
        }
      }
    }
    this.length = this.tracks = 0;
    for (let place = 0; place < count; place++) {
      openings[tops[place]]++;
      openings[bottoms[place]]--;
      this.length += centres[bottoms[place]] - centres[tops[place]];
    }
    for (let rank = 0, open = 0; rank < count; rank++) if ((open += openings[rank]) > this.tracks) this.tracks = open;
    this.longest = longest;
    return weights.tracks * this.tracks + weights.longestWire * Math.max(longest, weights.critical * critical);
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
