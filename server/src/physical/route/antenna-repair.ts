import { tally } from '../../base/collections';
import { grown, type Rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Pin } from '../../db/objects';
import { asBoxes, pinBox, type PlacedCell, portDrawing } from '../../db/shapes';
import { shapesOf, type Wiring } from '../../db/wiring';
import { DiodePlacer } from '../antenna/diodes';
import { type Antenna, AntennaGauge } from '../antenna/gauge';
import type { AccessFinder } from './access';
import { crosses, type Fence, isInside } from './fences';
import type { Grid } from './grid';
import { type Route, type RouteNet, terminal, waysOnPin } from './nets';
import { ripUp } from './rip-up';

/** How many tracks from its gate a jumper may lie, at each try. More gives the router more choice, and the gate more metal. */
const JUMPER_REACH = [10, 6, 3];
/** After this many tries for one gate on one layer, its antenna is left for the checker to report. */
const MOST_TRIES = 12;

/** Breaks the antennas of nets as they are routed: by a jumper to a higher layer, and failing that by a diode. */
export class AntennaRepair {
  private readonly gauge: AntennaGauge;
  private readonly diodes: DiodePlacer;
  /** By the gate's pin and the level. */
  private readonly tries = new Map<number, number>();

  constructor(
    private readonly db: Database,
    private readonly grid: Grid,
    private readonly finder: AccessFinder,
  ) {
    this.gauge = new AntennaGauge(db, db.process.kit);
    this.diodes = new DiodePlacer(db);
  }

  /** If the net is an antenna that there is a remedy for, this applies it, and returns what may stay of the route. */
  repair(net: RouteNet, wiring: Wiring): Route | undefined {
    const { grid, gauge } = this;
    if (!gauge.hasRules) return undefined;
    const ports = net.accessPoints.flatMap(({ slot, terminal: k }) => {
      const { port } = net.terminals[k];
      return slot?.shape ?? (port ? asBoxes(portDrawing(port)) : []);
    });
    const treated = new Set<number>();
    const fences: Fence[] = [];
    let isChanged = false;
    // The highest come first, since what is done there may cure the lower ones too.
    for (const antenna of gauge.antennasOf(net.net, shapesOf(wiring).concat(ports)).reverse()) {
      const { gates } = antenna;
      const level = grid.tracks.layers.findLastIndex(({ index }) => index <= antenna.layer);
      const keys = gates.map(({ id }) => id * grid.levels + level);
      const tries = keys.reduce((least, key) => Math.min(least, this.tries.get(key) ?? 0), MOST_TRIES);
      if (level < 0 || tries === MOST_TRIES || gates.some(({ id }) => treated.has(id))) continue;
      for (const { id } of gates) treated.add(id);
      for (const key of keys) tally(this.tries, key);
      const canJump = level < grid.levels - 1;
      // A diode that lies far off may be joined too high up to help, so jumpers get a turn after each.
      const wantsDiode = !canJump || tries % (JUMPER_REACH.length + 1) === JUMPER_REACH.length;
      if (wantsDiode && this.addDiode(net, antenna, level)) isChanged = true;
      else if (canJump) this.fenceIn(gates, level, JUMPER_REACH.at(tries % (JUMPER_REACH.length + 1)) ?? 1, fences);
    }
    if (fences.length === 0) return isChanged ? net : undefined;
    const isReplaced = (old: Fence): boolean => fences.some((one) => one.level >= old.level && isInside(old, one));
    net.fences = [...(net.fences ?? []).filter((old) => !isReplaced(old)), ...fences];
    return ripUp(net, (_, paths) => paths.some((path) => fences.some((fence) => crosses(path, fence, grid))));
  }

  /** Gates that lie together share a fence. */
  private fenceIn(gates: Pin[], level: number, reach: number, fences: Fence[]): void {
    for (const spot of gates.map((gate) => this.spotOf(gate)))
      if (!fences.some((one) => one.level >= level && isInside(one, grown(spot, 1))))
        fences.push({ ...grown(spot, reach), level });
  }

  /** In grid lines. */
  private spotOf(pin: Pin): Rect {
    const { origin, pitch } = this.grid.tracks;
    const line = (at: number, axis: 'x' | 'y'): number => Math.round((at - origin[axis]) / pitch[axis]);
    const { x0, y0, x1, y1 } = pinBox(this.db, pin);
    return { x0: line(x0, 'x'), y0: line(y0, 'y'), x1: line(x1, 'x'), y1: line(y1, 'y') };
  }

  private addDiode(net: RouteNet, antenna: Antenna, level: number): boolean {
    const { grid, finder } = this;
    const isReachable = (cell: PlacedCell, name: string): boolean =>
      waysOnPin(finder, cell, name).some(({ node }) => grid.moves[node] !== 0);
    const pin = this.diodes.add(antenna, isReachable);
    if (!pin) return false;
    const ways = waysOnPin(finder, this.db.instances.get(pin.instance), pin.name);
    net.terminals.push(terminal(grid, ways, net.terminals.length, false));
    // The fences of jumpers that failed would keep the diode from the gates.
    const spots = antenna.gates.map((gate) => this.spotOf(gate));
    net.fences &&= net.fences.filter((fence) => fence.level < level || !spots.some((spot) => isInside(fence, spot)));
    return true;
  }
}
