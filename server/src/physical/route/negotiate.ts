import { clamp } from '../../base/collections';
import { bounds, type Rect } from '../../base/geometry';
import type { Progress } from '../../base/progress';
import { mix } from '../../base/random';
import type { Threads } from '../../base/threads';
import { Congestion } from './congestion';
import { Crew, LARGEST_BATCH } from './crew';
import { behindFences, isInside } from './fences';
import type { Graph } from './graph';
import type { Route, RouteNet } from './nets';
import { FIXED, NO_ROUTE, NOTHING, type Outcome, packRoute, packTerminals, type Task, unpackRoute } from './packing';
import { terrainOf } from './terrain';

const MOST_ROUNDS = 600;
const FEW_CONFLICTS = 60;
const POLITE_ROUNDS = 5;
const MOST_BURSTS = 12;
/** What sharing a resource costs. A quick rise ends sooner, and a slow one finds shorter wires. */
const FIRST_PRESSURE = 3;
const MENDING_PRESSURE = 12;
const PRESSURE_GROWTH = 1.35;
const MOST_PRESSURE = 40;
/** A conflict must soon cost as much as another would, or two nets that each have no free way never give way. */
const HISTORY_SHARE = 0.3;
/** What it costs to pass over the only way into a pin. */
const ACCESS_POINT_PENALTY = 6;
/** How many tracks a path may stray from the box of its ends: at first, and more each time that its net gives way. */
const MARGIN = { first: 8, growth: 2, most: 58 };
/** How many tracks around a conflict are routed again, likewise. */
const RADIUS = { first: 10, growth: 1, most: 48 };
/** How often a net is routed behind its fences before they count as the cause of its conflicts. */
const MOST_FENCED_ROUTES = 25;
/** A batch has one net in this many, so that its nets, which do not see each other's new wires, seldom meet. */
const NETS_A_SEAT = 160;
/** Nor are its new nets longer in all than one line for this many nodes of a level. */
const NODES_A_LINE = 600;

/**
 * Draws a routed net. If the drawing has a flaw that only another route mends, it makes the cause dearer and says so.
 * `kept` is what may then stay of the route, by default nothing.
 */
export type Drafter<Drawing> = (
  net: RouteNet,
  congestion: Congestion,
) => { drawing: Drawing; flawed: boolean; kept?: Route };

/** A net as negotiation holds it. Its own lists are brought up to date only when it is drawn. */
interface Entry {
  net: RouteNet;
  terminals?: Int32Array;
  route: Int32Array;
  claims: Int32Array;
  /** A box around those, in grid lines. */
  extent?: Rect;
  /** Those of its resources that had other users when the round began. None, if it must be routed in any case. */
  contested?: number[];
  /** Of a route whose drawing has a flaw: what may stay. */
  kept?: Route;
  /** The half-perimeter of its terminals, in grid lines. */
  span: number;
  repairs: number;
  fencedRoutes: number;
  isWhole: boolean;
  isDrawn: boolean;
}

/** Nets first share resources almost freely, then pay more each round until none is shared. */
export class Negotiation<Drawing> {
  readonly drawings = new Map<RouteNet, Drawing>();
  /** How many conflicts and flaws each round began with. */
  readonly record: number[] = [];
  readonly congestion: Congestion;
  private readonly entries: Entry[];
  private readonly seats: number;
  /** The rounds in which many nets were found flawed at once. The record jumps there, which is no sign of being stuck. */
  private readonly bursts: number[] = [];
  private crew!: Crew;

  constructor(
    private readonly grid: Graph,
    nets: RouteNet[],
    reserved: Iterable<number>,
    private readonly draft: Drafter<Drawing>,
    private readonly progress: Progress,
    private readonly threads?: Threads,
  ) {
    this.congestion = new Congestion(grid);
    this.congestion.pressure = FIRST_PRESSURE;
    for (const resource of reserved) this.congestion.users[resource] = 1;
    this.seats = clamp(Math.floor(nets.length / NETS_A_SEAT), 1, LARGEST_BATCH);
    this.entries = nets.map((net) => {
      const { x0, y0, x1, y1 } = bounds(net.terminals);
      const claims = this.congestion.claimsOf(net);
      this.congestion.add(claims, 1);
      return {
        net,
        terminals: undefined,
        route: packRoute(net, net.terminals),
        claims,
        extent: undefined,
        contested: undefined,
        kept: undefined,
        span: x1 - x0 + y1 - y0,
        repairs: 0,
        fencedRoutes: 0,
        isWhole: true,
        isDrawn: net.isSettled ?? false,
      };
    });
    // Short nets go first, since they have the least choice, and so do those whose length counts for more.
    const rank = ({ span, net }: Entry): number => span / (net.weight ?? 1) ** 2;
    this.entries.sort((a, b) => rank(a) - rank(b));
  }

  /** Fixed shapes can wall a terminal in, which is then left out. */
  get isWhole(): boolean {
    return this.entries.every(({ isWhole }) => isWhole);
  }

  /** Ends when nothing is shared or flawed, or when `givesUp` says so of the record. */
  run(givesUp = (record: number[]): boolean => isStuck(record.slice(this.bursts.at(-1)), this.entries.length)): void {
    this.crew = new Crew(terrainOf(this.grid, this.congestion), this.seats > 1 ? this.threads : undefined);
    try {
      this.routeAll();
      this.settle(givesUp);
    } finally {
      this.crew.close();
    }
    for (const entry of this.entries) if (!entry.isDrawn) this.draw(entry);
  }

  private routeAll(): void {
    const { history } = this.congestion;
    for (const { net } of this.entries)
      for (const { accesses } of net.terminals)
        if (accesses.length <= 2)
          for (const { node } of accesses) history[node] += ACCESS_POINT_PENALTY / accesses.length ** 2;
    const open = this.entries.filter(({ isDrawn }) => !isDrawn);
    // Among wires that are settled, it is cheaper to go round than to move them.
    if (open.length < this.entries.length) this.congestion.pressure = MENDING_PRESSURE;
    this.reroute(open, (done) => this.progress.report('Routing', 0.4 * done));
  }

  private settle(givesUp: (record: number[]) => boolean): void {
    const { congestion, record, entries } = this;
    for (let round = 1; ; round++) {
      const count = congestion.shared.size;
      const spots =
        count <= 4 * FEW_CONFLICTS ? Array.from(congestion.shared, (one) => this.grid.spot(one)) : undefined;
      const conflicting = entries.filter((entry) => this.isContested(entry, spots));
      // A net is drawn when it is likely to stay as it is.
      const isCalm = count < entries.length / 200 + 20;
      const flawed = entries.filter((entry) => isCalm && !entry.isDrawn && !entry.contested && this.draw(entry));
      if (flawed.length > FEW_CONFLICTS / 4 && this.bursts.length < MOST_BURSTS) this.bursts.push(round - 1);
      record.push(count + flawed.length);
      if (record[round - 1] === 0 || round > MOST_ROUNDS || givesUp(record)) return;
      const share = 1 - (0.6 * Math.log(count + 1)) / Math.log(Math.max(...record) + 2);
      for (const resource of congestion.shared) congestion.history[resource] += 1 + HISTORY_SHARE * congestion.pressure;
      congestion.pressure = Math.min(MOST_PRESSURE, congestion.pressure * PRESSURE_GROWTH);
      // In a fixed order, the same net would always dodge into another, which would never have to move.
      if (round > 2 && mix(0, round) & 1) conflicting.reverse();
      // At first, a net that is short of time or still as it was gives way only if the other could not.
      const standing = ({ net, repairs }: Entry): number =>
        Math.floor(net.weight ?? 1) + (net.isSettled && !repairs ? 100 : 0);
      if (round <= POLITE_ROUNDS) conflicting.sort((a, b) => standing(a) - standing(b));
      for (const entry of flawed) this.ripUp(entry);
      this.reroute([...flawed, ...conflicting], () => this.progress.report('Routing', share));
    }
  }

  /** When few conflicts are left, at `spots`, only the nets that pass near one are looked into. */
  private isContested(entry: Entry, spots: Rect[] | undefined): boolean {
    const { users } = this.congestion;
    const { claims } = entry;
    entry.contested = undefined;
    if (spots && claims.length < 4 * spots.length) spots = undefined;
    if (spots) {
      const extent = (entry.extent ??= this.extentOf(claims));
      if (!spots.some((spot) => isInside(extent, spot))) return false;
    }
    for (let k = 0; k < claims.length; k++) if (users[claims[k]] > 1) (entry.contested ??= []).push(claims[k]);
    return entry.contested !== undefined;
  }

  private extentOf(claims: Int32Array): Rect {
    const { columns, area } = this.grid;
    const extent = { x0: columns, y0: area, x1: 0, y1: 0 };
    for (let k = 0; k < claims.length; k++) {
      const y = ((claims[k] % area) / columns) | 0;
      const x = claims[k] % columns;
      extent.x0 = Math.min(extent.x0, x);
      extent.y0 = Math.min(extent.y0, y);
      extent.x1 = Math.max(extent.x1, x);
      extent.y1 = Math.max(extent.y1, y);
    }
    return extent;
  }

  /** In batches, of which none has two nets of one conflict: each would give way to the other. */
  private reroute(entries: Entry[], report: (fraction: number) => void): void {
    const { users } = this.congestion;
    let [waiting, later, batch] = [entries, [] as Entry[], [] as Entry[]];
    let length = 0;
    const taken = new Set<number>();
    const flush = (): void => {
      const outcomes = this.crew.route(batch.map((entry) => this.taskOf(entry)));
      batch.forEach((entry, k) => {
        // A repair that has run into another of its batch is made again.
        const { gained, met } = outcomes[k];
        let surprises = -met;
        for (let at = 0; at < gained.length; at++) surprises += users[gained[at]];
        if (surprises > 0 && entry.contested) later.push(entry);
        else this.adopt(entry, outcomes[k]);
      });
      [batch, length] = [[], 0];
      taken.clear();
    };
    for (; waiting.length > 0; [waiting, later] = [later, []]) {
      waiting.forEach((entry, k) => {
        if (k % 64 === 0) report(waiting === entries ? k / entries.length : 1);
        const contested = entry.contested?.filter((resource) => users[resource] > 1);
        if (contested?.length === 0) return;
        if (contested?.some((resource) => taken.has(resource))) return void later.push(entry);
        if (entry.net.fences || entry.net.moves) return this.routeAlone(entry);
        for (const resource of contested ?? []) taken.add(resource);
        length += contested ? 0 : entry.span;
        if (batch.push(entry) === this.seats || length > this.grid.area / NODES_A_LINE) flush();
      });
      flush();
    }
  }

  /** For a net with moves of its own. */
  private routeAlone(entry: Entry): void {
    const { net } = entry;
    const route = (): Outcome => this.crew.router.route(this.taskOf(entry), net.moves);
    if (!net.fences) return this.adopt(entry, route());
    const fenced = ++entry.fencedRoutes > MOST_FENCED_ROUTES ? undefined : behindFences(net.fences, this.grid, route);
    if (!fenced?.isWhole) [entry.fencedRoutes, net.fences] = [0, undefined];
    this.adopt(entry, fenced?.isWhole ? fenced : route());
  }

  private taskOf(entry: Entry): Task {
    const { net, route, repairs, contested } = entry;
    const grown = ({ first, growth, most }: typeof MARGIN): number => Math.min(most, first + growth * repairs);
    return {
      terminals: (entry.terminals ??= packTerminals(net.terminals)),
      route,
      guide: (route === NO_ROUTE && !net.fences && net.guide) || NOTHING,
      pressure: Math.round(FIXED * this.congestion.pressure),
      weight: Math.round(FIXED * Math.sqrt(net.weight ?? 1)),
      radius: contested ? grown(RADIUS) : -1,
      margin: grown(MARGIN),
    };
  }

  private adopt(entry: Entry, { route, claims, gained, lost, isWhole }: Outcome): void {
    this.congestion.add(lost, -1);
    this.congestion.add(gained, 1);
    if (entry.route !== NO_ROUTE) entry.repairs++;
    entry.route = route;
    entry.claims = claims;
    entry.extent = undefined;
    entry.contested = undefined;
    entry.isWhole = isWhole === 1;
    entry.isDrawn = false;
  }

  /** Returns whether the drawing has a flaw. */
  private draw(entry: Entry): boolean {
    const { congestion } = this;
    const { net } = entry;
    const { accessPoints } = Object.assign(net, unpackRoute(entry.route, net.terminals));
    const { drawing, flawed, kept = { accessPoints: [], paths: [] } } = this.draft(net, congestion);
    this.drawings.set(net, drawing);
    entry.isDrawn = true;
    if (net.accessPoints !== accessPoints) {
      entry.route = packRoute(net, net.terminals);
      entry.claims = congestion.claimsOf(net);
      entry.extent = undefined;
    }
    entry.kept = flawed ? kept : undefined;
    return flawed;
  }

  /** The draft may have made accesses dearer, or added a terminal. */
  private ripUp(entry: Entry): void {
    const { congestion } = this;
    const { net, kept } = entry;
    congestion.add(entry.claims, -1);
    entry.terminals = undefined;
    entry.route = packRoute(kept!, net.terminals);
    entry.claims = congestion.claimsOf(kept!);
    entry.contested = undefined;
    congestion.add(entry.claims, 1);
  }
}

/** Many conflicts that hardly fall will not go away; a last few get more patience. */
function isStuck(record: number[], nets: number): boolean {
  // One long net that is routed afresh makes the count jump for a round or two.
  const now = Math.min(...record.slice(-3));
  const patience = now > nets / 4 + 100 ? 3 : now > nets / 50 + FEW_CONFLICTS ? 8 : now > FEW_CONFLICTS ? 30 : 120;
  if (record.length < patience + 3) return false;
  return now > 0.75 * Math.min(...record.slice(-patience - 2, -patience));
}
