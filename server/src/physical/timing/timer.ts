import { minBy } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Watcher } from '../../db/journal';
import { type Bound, LATE, type TimingLibrary } from '../../formats/liberty/timing';
import type { Constraints } from '../../formats/sdc/constraints';
import { findArrivals } from './arrivals';
import { endsAt, isEndPoint, type PathEnd } from './checks';
import { applyConstants } from './constants';
import { findDelays } from './delays';
import { DesignGraph } from './design-graph';
import type { Arrival, Link, Node } from './graph';
import { findLoads } from './loads';
import { orderNodes } from './order';
import type { Parasitics } from './parasitics';
import { Tags } from './tags';

/** Each sweep carries borrowed time through one more latch. */
const MOST_SWEEPS = 200;

/**
 * The static timing of a database at one corner. It is a view: `update` reads the edits since the last one, and times
 * again only the nets that those touched and what follows from them.
 */
export class Timer {
  readonly graph: DesignGraph;
  readonly tags: Tags;
  /** Each node follows those that drive it. */
  order: Node[] = [];
  /** The links that are left out to open loops. */
  cuts: Link[] = [];
  private readonly watcher: Watcher;
  private knownEnds?: PathEnd[];

  /** `wireScales` multiply the capacitance of wires, for late and for early signals. */
  constructor(
    readonly db: Database,
    readonly library: TimingLibrary,
    readonly constraints: Constraints,
    readonly parasitics: Parasitics,
    private readonly wireScales = [1, 1],
  ) {
    this.watcher = db.watch();
    this.graph = new DesignGraph(db, library, constraints);
    this.tags = new Tags(constraints);
    this.retime(this.graph.nodes.values(), true);
  }

  /** Returns how many nets were timed again. */
  update(): number {
    const changes = this.watcher.take();
    const areAllWiresNew = this.parasitics.update?.(changes);
    const { touched, isRewired } = this.graph.update(changes);
    return this.retime(areAllWiresNew ? this.graph.nodes.values() : touched, isRewired);
  }

  /** After the period of a clock has changed, which moves only the checks and what latches borrow. */
  updatePeriod(): void {
    for (const { drivers } of this.graph.gates.values())
      for (const { links, node } of drivers)
        if (node && links.some(({ set }) => set.kind === 'latch')) node.isStale = true;
    this.retime([], false);
  }

  /** Stops watching the database. */
  close(): void {
    this.watcher.stop();
  }

  /** Every check of the design, for each tag and edge. */
  get ends(): PathEnd[] {
    return (this.knownEnds ??= this.order.flatMap(({ sinks }) =>
      sinks.flatMap((sink) => (isEndPoint(sink) ? endsAt(this, sink) : [])),
    ));
  }

  worstEnd(bound: Bound = LATE): PathEnd | undefined {
    return minBy(
      this.ends.filter(({ capture }) => capture.bound === bound),
      ({ slack }) => slack,
    );
  }

  /** Infinite where nothing is checked. */
  worstSlack(bound: Bound = LATE): number {
    return this.worstEnd(bound)?.slack ?? Infinity;
  }

  private retime(touched: Iterable<Node>, isRewired: boolean): number {
    const { db, graph, constraints, library } = this;
    for (const node of touched) {
      const isWired = node.net >= 0 && !db.nets.get(node.net).supply;
      findLoads(node, isWired ? this.parasitics.of(node.net) : undefined, constraints, this.wireScales);
      this.staleAfter(node);
      node.isStale = true;
    }
    if (isRewired) {
      applyConstants(graph, db, constraints);
      ({ order: this.order, cuts: this.cuts } = orderNodes(graph));
    }
    let count = 0;
    for (let sweep = 0, before = -1; count > before && sweep < MOST_SWEEPS; sweep++) {
      before = count;
      for (const node of this.order) {
        if (!node.isStale) continue;
        const { arrivals, spread } = node;
        const slew = [...node.slew];
        node.isStale = false;
        findDelays(node, constraints, library);
        findArrivals(this, node);
        if (spread !== node.spread || !areClose(slew, node.slew) || !areSame(arrivals, node.arrivals))
          this.staleAfter(node);
        count++;
      }
    }
    this.knownEnds = undefined;
    return count;
  }

  private staleAfter({ sinks }: Node): void {
    for (const { links } of sinks) for (const { to } of links) if (to.node) to.node.isStale = true;
  }
}

/** A change below this, in ns, is not passed on. */
const NEGLIGIBLE = 1e-9;

function areClose(a: number[], b: number[]): boolean {
  return a.every((value, k) => value === b[k] || Math.abs(value - b[k]) < NEGLIGIBLE);
}

function areSame(before: Arrival[], after: Arrival[]): boolean {
  const isSame = ({ tag, time, common }: Arrival, other: Arrival): boolean =>
    tag === other.tag && areClose(time, other.time) && time.every((_, k) => common?.[k] === other.common?.[k]);
  return before.length === after.length && before.every((arrival, k) => isSame(arrival, after[k]));
}
