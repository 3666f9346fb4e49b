import { bounds, grown, onLayer, type Shape } from '../../../base/geometry';
import type { Random } from '../../../base/random';
import type { RowSpec } from './fingers';
import { conflictsOf, flawsOf, patchesOf } from './flaws';
import type { Floor } from './floor';
import { Lattice } from './lattice';
import { Maze } from './maze';
import { netsOf, type RowNet } from './terminals';

const PRESSURE = { first: 0.3, growth: 1.12, most: 6, tidying: 1000 };
const HISTORY = 0.35;
/** How many rounds may pass with no fewer nets in trouble: at least, and for the last few nets. */
const PATIENCE = { least: 14, nearTheEnd: 100 };

export interface Route extends RowNet {
  pieces: number[];
  /** What is drawn, with the patches but not the fixed shapes. */
  shapes: Shape[];
  room: Shape[];
  flaws: Shape[];
}

/** Wires one floor. Nets first run through each other almost freely, and then pay more each round until none does. */
export class Wiring {
  readonly lattice: Lattice;
  readonly routes: Route[];
  /** Every place where there was trouble, for widening the cell there. */
  readonly troubles: Shape[] = [];
  /** The fewest nets that were in trouble at once. */
  fewest = Infinity;
  private readonly maze: Maze;
  private readonly diffusions: Shape[];

  /** Wires keep to the lowest `levels`. */
  constructor(
    spec: RowSpec,
    readonly floor: Floor,
    levels = spec.style.levels.length,
  ) {
    const { style } = spec;
    this.lattice = new Lattice(style, (floor.stems[0]?.x ?? 0) % style.step, floor.width);
    this.lattice.closeFrom(levels);
    this.maze = new Maze(this.lattice);
    this.routes = netsOf(spec, floor, this.lattice).map((net) => ({
      ...net,
      pieces: [],
      shapes: [],
      room: [],
      flaws: [],
    }));
    this.diffusions = [...floor.diffusions.n, ...floor.diffusions.p].map((one) => onLayer(style.active, one));
  }

  /** Returns whether every net is whole and keeps every rule. */
  run(random: Random, report: () => void): boolean {
    const { maze, routes, lattice } = this;
    if (routes.some((a, k) => routes.slice(0, k).some((b) => conflictsOf(lattice, a.fixed, b.fixed).length > 0)))
      return false;
    maze.pressure = PRESSURE.first;
    let open = routes;
    for (let round = 0, lastGain = 0; round - lastGain < PATIENCE.least + PATIENCE.nearTheEnd / this.fewest; round++) {
      report();
      const shuffled = open.map((route) => ({ route, rank: random.next() })).sort((a, b) => a.rank - b.rank);
      for (const { route } of shuffled) if (!this.reroute(route)) return false;
      open = routes.filter((route) => this.troublesOf(route).map((spot) => this.remember(spot)).length > 0);
      if (open.length < this.fewest) [this.fewest, lastGain] = [open.length, round];
      if (open.length === 0) break;
      maze.pressure = Math.min(PRESSURE.most, maze.pressure * PRESSURE.growth);
      // A net that is in no trouble may still hold the room that the others need.
      if (round % 8 === 7) open = routes;
    }
    if (this.fewest === 0) this.tidy();
    return this.fewest === 0;
  }

  /** How many nets have wires on the top metal. */
  netsOnTop(): number {
    const { lattice } = this;
    const isOnTop = (piece: number): boolean => lattice.kindOf(piece).level === lattice.style.levels.length - 1;
    return this.routes.filter(({ pieces }) => pieces.some(isOnTop)).length;
  }

  /** Gives a net other shapes, if they keep every rule. */
  tryShapes(route: Route, shapes: Shape[]): boolean {
    const before = { ...route };
    this.draw(route, shapes);
    if (this.troublesOf(route).length === 0) return true;
    Object.assign(route, before);
    return false;
  }

  /** Takes out the detours that past conflicts caused. */
  private tidy(): void {
    this.maze.history.fill(0);
    this.maze.pressure = PRESSURE.tidying;
    for (const route of [...this.routes, ...this.routes]) {
      const before = { ...route };
      if (this.reroute(route) && this.troublesOf(route).length === 0) continue;
      this.claim(route, -1);
      this.claim(Object.assign(route, before), 1);
    }
  }

  private reroute(route: Route): boolean {
    const { lattice } = this;
    this.claim(route, -1);
    const pieces = this.maze.route(route);
    const shapes: Shape[] = [];
    route.room = [];
    route.pieces = pieces ?? [];
    route.pieces.forEach((piece, k) => {
      const { role, undrawn } = lattice.kindOf(piece);
      const own = lattice.shapesOf(piece);
      route.room.push(...own.splice(own.length - undrawn));
      const stride = role === 'east' ? 1 : role === 'north' ? lattice.lines : undefined;
      if (Math.abs(piece - route.pieces[k - 1]) === stride)
        shapes.push(onLayer(own[0].layer, bounds([own[0], shapes.pop()!])));
      else shapes.push(...own);
    });
    this.draw(route, shapes);
    this.claim(route, 1);
    return pieces !== undefined;
  }

  private draw(route: Route, shapes: Shape[]): void {
    const { lattice } = this;
    const patches = patchesOf(lattice, [...route.fixed, ...shapes]);
    route.shapes = [...shapes, ...patches];
    route.flaws = [
      ...flawsOf(lattice, [...route.fixed, ...route.shapes]),
      ...conflictsOf(lattice, patches, this.diffusions),
    ];
  }

  private claim({ shapes, room }: Route, by: 1 | -1): void {
    for (const s of [...shapes, ...room]) this.lattice.claim(s, by);
  }

  private troublesOf(route: Route): Shape[] {
    const others = this.routes.flatMap((other) =>
      other === route ? [] : [...other.fixed, ...other.shapes, ...other.room],
    );
    return [...route.flaws, ...conflictsOf(this.lattice, [...route.shapes, ...route.room], others)];
  }

  /** Makes the nodes around a spot dearer. A cut's trouble is that of the first metal, which every cut meets. */
  private remember(spot: Shape): void {
    const { lattice, maze } = this;
    const { levels, tracks, step } = lattice.style;
    const found = levels.findIndex(({ layer }) => layer === spot.layer);
    const level = found < 0 ? 1 : found;
    const { x0, y0, x1, y1 } = grown(spot, levels[level].width);
    const from = Math.max(0, Math.ceil((x0 - lattice.origin) / step));
    const to = Math.min(lattice.lines - 1, Math.floor((x1 - lattice.origin) / step));
    tracks.forEach((y, track) => {
      for (let line = from; y >= y0 && y <= y1 && line <= to; line++)
        maze.history[level * lattice.points + track * lattice.lines + line] += HISTORY;
    });
    this.troubles.push(spot);
  }
}
