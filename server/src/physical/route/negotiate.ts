import { getOrMake, sum, tally } from '../../base/collections';
import { bounds, closerThan, type Rect } from '../../base/geometry';
import type { Progress } from '../../base/progress';
import { mix } from '../../base/random';
import { Congestion } from './congestion';
import { Connector } from './connect';
import { behindFences } from './fences';
import type { Graph } from './graph';
import type { Route, RouteNet } from './nets';
import { ripUp } from './rip-up';
import { Search } from './search';

const MOST_ROUNDS = 600;
const FEW_CONFLICTS = 60;
/** Most designs are done by now; only a longer end game repays knowing where each net runs. */
const QUICK_ROUNDS = 8;
/** What sharing a resource costs. A quick rise ends sooner, and a slow one finds shorter wires. */
const FIRST_PRESSURE = 3;
const PRESSURE_GROWTH = 1.35;
const MOST_PRESSURE = 40;
/** A conflict must soon cost as much as another would, or two nets that each have no free way never give way. */
const HISTORY_SHARE = 0.3;
/** What it costs to pass over the only way into a pin. */
const ACCESS_POINT_PENALTY = 6;
/** How many tracks a path may stray from the box of its ends: at first, and more in later rounds. */
const MARGIN = 8;
const MOST_MARGIN = 50;
/** How often a net is routed behind its fences before they count as the cause of its conflicts. */
const MOST_FENCED_ROUTES = 25;

/**
 * Draws a routed net. If the drawing has a flaw that only another route mends, it makes the cause dearer and says so.
 * `kept` is what may then stay of the route, by default nothing.
 */
export type Drafter<Drawing> = (
  net: RouteNet,
  congestion: Congestion,
) => { drawing: Drawing; flawed: boolean; kept?: Route };

/** Nets first share resources almost freely, then pay more each round until none is shared. */
export class Negotiation<Drawing> {
  readonly drawings = new Map<RouteNet, Drawing>();
  /** How many conflicts and flaws each round began with. */
  readonly record: number[] = [];
  private readonly extents = new Map<RouteNet, Rect>();
  private readonly fencedRoutes = new Map<RouteNet, number>();
  readonly congestion: Congestion;
  private readonly connector: Connector;

  constructor(
    private readonly grid: Graph,
    private readonly nets: RouteNet[],
    reserved: number[],
    private readonly draft: Drafter<Drawing>,
    private readonly progress: Progress,
  ) {
    this.congestion = new Congestion(grid);
    for (const resource of reserved) this.congestion.users[resource] = 1;
    this.connector = new Connector(grid, this.congestion, new Search(grid, this.congestion));
  }

  /** Ends when nothing is shared or flawed, or when `givesUp` says so of the record. */
  run(givesUp = (record: number[]): boolean => isStuck(record, this.nets.length)): void {
    const { congestion, record } = this;
    this.routeAll();
    for (let round = 1; ; round++) {
      const contested = new Set(congestion.shared);
      const conflicting = (contested.size > 0 ? this.suspects() : []).filter(({ accessPoints, paths }) =>
        congestion.contested(accessPoints, paths),
      );
      const flawed = contested.size < this.nets.length / 10 + 20 ? this.drawChanged() : [];
      record.push(contested.size + flawed.length);

      if (record[round - 1] === 0 || round > MOST_ROUNDS || givesUp(record)) break;
      const share = 1 - (0.6 * Math.log(contested.size + 1)) / Math.log(Math.max(...record) + 2);
      const report = (): void => this.progress.report('Routing', share);
      for (const resource of contested) congestion.history[resource] += 1 + HISTORY_SHARE * congestion.pressure;
      congestion.pressure = Math.min(MOST_PRESSURE, congestion.pressure * PRESSURE_GROWTH);
      flawed.forEach(([net, kept], k) => {
        if (k % 64 === 0) report();
        this.reroute(net, kept, round);
      });
      // In a fixed order, the same net would always dodge into another, which would never have to move.
      if (round > 2 && mix(0, round) & 1) conflicting.reverse();
      conflicting.forEach((net, k) => {
        if (k % 64 === 0) report();
        if (congestion.contested(net.accessPoints, net.paths))
          this.reroute(
            net,
            ripUp(net, (accessPoints, paths) => congestion.contested(accessPoints, paths)),
            round,
          );
      });
    }
    this.drawChanged();
  }

  /** Short nets go first: they have the least choice. */
  private routeAll(): void {
    const { congestion, nets } = this;
    const span = ({ x0, y0, x1, y1 }: Rect): number => x1 - x0 + y1 - y0;
    const spans = new Map(nets.map((net) => [net, span(bounds(net.terminals))]));
    nets.sort((a, b) => spans.get(a)! - spans.get(b)!);
    for (const { terminals } of nets) {
      for (const { accesses } of terminals) {
        if (accesses.length <= 2)
          for (const { node } of accesses) congestion.history[node] += ACCESS_POINT_PENALTY / accesses.length ** 2;
      }
    }
    congestion.pressure = FIRST_PRESSURE;
    nets.forEach((net, k) => {
      if (k % 128 === 0) this.progress.report('Routing', (0.4 * k) / nets.length);
      this.reroute(net, net, 0);
    });
  }

  private reroute(net: RouteNet, { accessPoints, paths }: Route, round: number): void {
    this.congestion.count(net, -1);
    net.accessPoints = accessPoints;
    net.paths = paths;
    const connect = (): boolean => this.connector.connect(net, MARGIN + Math.min(2 * round, MOST_MARGIN));
    if (!net.fences) connect();
    else {
      tally(this.fencedRoutes, net);
      if (this.fencedRoutes.get(net)! > MOST_FENCED_ROUTES || !behindFences(net.fences, this.grid, connect)) {
        this.fencedRoutes.delete(net);
        net.fences = undefined;
        Object.assign(
          net,
          ripUp(net, () => false),
        );
        connect();
      }
    }
    this.congestion.count(net, 1);
    this.drawings.delete(net);
    this.extents.delete(net);
  }

  /** The nets that may be in a conflict. When few conflicts are left, only those that pass near one are looked at. */
  private suspects(): RouteNet[] {
    const { grid, congestion } = this;
    if (congestion.shared.size > FEW_CONFLICTS || this.record.length < QUICK_ROUNDS) return this.nets;
    const spot = (node: number): Rect => grid.spot(node);
    const spots = Array.from(congestion.shared, spot);
    return this.nets.filter((net) => {
      const extent = getOrMake(this.extents, net, () => bounds([...net.terminals, ...net.paths.flat().map(spot)]));
      return spots.some((one) => closerThan(one, extent, MARGIN));
    });
  }

  /** Draws the nets that have been routed since they were last drawn, and returns those with a flaw. */
  private drawChanged(): [RouteNet, Route][] {
    return this.nets.flatMap((net): [RouteNet, Route][] => {
      if (this.drawings.has(net)) return [];
      const { drawing, flawed, kept = { accessPoints: [], paths: [] } } = this.draft(net, this.congestion);
      this.drawings.set(net, drawing);
      return flawed ? [[net, kept]] : [];
    });
  }
}

/** Many conflicts that hardly fall will not go away; a last few get more patience. */
function isStuck(record: number[], nets: number): boolean {
  const now = record[record.length - 1];
  const patience = now > nets / 4 + 100 ? 3 : now > nets / 50 + FEW_CONFLICTS ? 8 : now > FEW_CONFLICTS ? 30 : 120;
  if (record.length < patience + 3) return false;
  const mean = (from: number): number => sum(record.slice(from, from + 2), (count) => count) / 2;
  return mean(record.length - 2) > 0.75 * mean(record.length - patience - 2);
}
