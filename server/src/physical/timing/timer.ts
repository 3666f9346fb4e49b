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
  /** A change of slew by less than this share is not passed on. An optimiser, which times again and again, may raise it. */
  slewTolerance = 0;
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
    if (this.knownEnds) return this.knownEnds;
    const ends: PathEnd[] = [];
    for (const { sinks } of this.order)
      for (const sink of sinks) if (isEndPoint(sink)) ends.push(...endsAt(this, sink));
    return (this.knownEnds = ends);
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
        if (!node.isStale && !node.hasStaleArrivals) continue;
        const { arrivals, spread, isStale } = node;
        node.isStale = node.hasStaleArrivals = false;
        // An ideal clock has a slew of its own, which must go again if the node stops being one.
        if (isStale || node.isClock) findDelays(node, constraints, library);
        findArrivals(this, node);
        if (!areClose(node.toldSlew, node.slew, this.slewTolerance)) this.staleAfter(node);
        // A change of slew that is not passed on still moves the delays of the node's own wires.
        else if ((isStale && this.slewTolerance > 0) || spread !== node.spread || !areSame(arrivals, node.arrivals))
          staleArrivalsAfter(node);
        count++;
      }
    }
    this.knownEnds = undefined;
    return count;
  }

  private staleAfter({ sinks, slew, toldSlew }: Node): void {
    for (let k = 0; k < 4; k++) toldSlew[k] = slew[k];
    for (const { links } of sinks) for (const { to } of links) if (to.node) to.node.isStale = true;
  }
}

/** A change below this, in ns, is not passed on. */
const NEGLIGIBLE = 1e-9;

function staleArrivalsAfter({ sinks }: Node): void {
  for (const { links } of sinks) for (const { to } of links) if (to.node) to.node.hasStaleArrivals = true;
}

function areClose(a: number[], b: number[], share: number): boolean {
  for (let k = 0; k < 4; k++)
    if (a[k] !== b[k] && !(Math.abs(a[k] - b[k]) < NEGLIGIBLE + (share && share * a[k]))) return false;
  return true;
}

function areSame(before: Arrival[], after: Arrival[]): boolean {
  if (before.length !== after.length) return false;
  for (let at = 0; at < before.length; at++) {
    const { tag, time, common } = before[at];
    if (tag !== after[at].tag || !areClose(time, after[at].time, 0)) return false;
    for (let k = 0; k < 4; k++) if (common?.[k] !== after[at].common?.[k]) return false;
  }
  return true;
}
