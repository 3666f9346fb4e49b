import { getOrMake, tally } from '../../base/collections';
import { closerThan, moved, type Point, type Shape } from '../../base/geometry';
import { ORIENTATIONS } from '../../base/isometry';
import type { Process } from '../../db/process';
import { inCell, type PlacedCell } from '../../db/shapes';
import { type Macro, macroShapes, signalPins } from '../../db/technology';
import type { Grid } from './grid';
import { type Landing, LandingFinder } from './landings';
import { mendLayer } from './mend';

/** A landing, and its node's number less that of the cell's corner. */
export interface PinAccess {
  nodeOffset: number;
  landing: Landing;
}

interface CellAccess {
  pins: Map<string, PinAccess[]>;
  /** Tiles that two fixed landings both reach into, and that nothing else may therefore use. */
  reserved: number[];
}

const MOST_TRIALS = 20_000;

/** The ways into each pin of each cell. Cells that lie alike on the grid share the answer. */
export class AccessFinder {
  private readonly known = new Map<Macro, Map<number, CellAccess>>();
  private readonly period: Point;
  private readonly landings: LandingFinder;

  constructor(
    private readonly grid: Grid,
    process: Process,
  ) {
    const { pitch, layers } = grid.tracks;
    const stride = (horizontal: boolean): number =>
      layers.slice(0, 2).find(({ rules }) => rules.horizontal === horizontal)?.stride ?? 1;
    this.period = { x: pitch.x * stride(false), y: pitch.y * stride(true) };
    this.landings = new LandingFinder(grid, process);
  }

  /** The node that a cell's accesses are counted from. */
  corner({ x, y }: PlacedCell): number {
    const { origin, pitch } = this.grid.tracks;
    return this.grid.node(0, Math.floor((x - origin.x) / pitch.x), Math.floor((y - origin.y) / pitch.y));
  }

  of(cell: PlacedCell, pin: string): PinAccess[] {
    return getOrMake(this.ofCell(cell).pins, pin, () => this.find(cell, pin, false));
  }

  reserved(cell: PlacedCell): number[] {
    return this.ofCell(cell).reserved.map((offset) => this.corner(cell) + offset);
  }

  private find(cell: PlacedCell, pin: string, far: boolean): PinAccess[] {
    return Array.from(this.landings.find(cell, pin, far), ([node, landing]) => ({
      nodeOffset: node - this.corner(cell),
      landing,
    }));
  }

  private ofCell(cell: PlacedCell): CellAccess {
    const { period } = this;
    const key = ((cell.x % period.x) * period.y + (cell.y % period.y)) * 8 + ORIENTATIONS.indexOf(cell.orientation);
    return getOrMake(
      getOrMake(this.known, cell.macro, () => new Map<number, CellAccess>()),
      key,
      () => {
        const pins = new Map(signalPins(cell.macro).map(({ name }) => [name, this.find(cell, name, false)]));
        const apart = (a: PinAccess, b: PinAccess): boolean => !tilesOf(a).some((tile) => tilesOf(b).includes(tile));
        return (!oneOfEach([...pins.values()], apart) && this.fanOut(cell, pins)) || { pins, reserved: [] };
      },
    );
  }

  /**
   * Where pins lie off the grid and close together, tiles are too coarse to tell that their vias fit. This fixes a
   * landing for each by exact geometry, leading to a node where a via has its tiles to itself.
   */
  private fanOut(cell: PlacedCell, pins: Map<string, PinAccess[]>): CellAccess | undefined {
    const { grid } = this;
    const corner = this.corner(cell);
    const fixed = macroShapes(cell.macro).map((s) => inCell(s, cell));
    const isNear = (a: Shape, b: Shape): boolean =>
      a.layer === b.layer && closerThan(a, b, grid.technology.layers[a.layer].spacing);
    const options = [...pins.keys()].map((name) =>
      this.find(cell, name, true)
        .sort((a, b) => a.landing.cost - b.landing.cost)
        .flatMap((access) => {
          const { x, y } = grid.point(corner + access.nodeOffset);
          const via = grid.tracks.layers[grid.levelOf(corner + access.nodeOffset)].viaUp;
          const pad = via && moved(via.bottom, x, y);
          if (!pad || fixed.some((s) => isNear(s, pad))) return [];
          const shapes = access.landing.shapes.map((s) => moved(s, x, y));
          const metal = shapes.filter(({ layer }) => layer === pad.layer);
          if (mendLayer([...metal, pad], grid.technology.layers[pad.layer]).flaws.length > 0) return [];
          const exit = grid.claims(pad).map((tile) => tile - corner);
          return [{ access, exit, tiles: [...exit, ...tilesOf(access)], shapes }];
        }),
    );
    const chosen = oneOfEach(
      options,
      (a, b) =>
        !a.exit.some((tile) => b.tiles.includes(tile)) &&
        !b.exit.some((tile) => a.tiles.includes(tile)) &&
        !a.shapes.some((s) => b.shapes.some((t) => isNear(s, t))),
    );
    if (!chosen) return undefined;
    const uses = new Map<number, number>();
    for (const { access } of chosen) for (const tile of tilesOf(access)) tally(uses, tile);
    const reserved = [...uses].flatMap(([tile, count]) => (count > 1 ? [tile] : []));
    const names = [...pins.keys()];
    chosen.forEach(({ access }, k) => {
      const { nodeOffset, landing } = access;
      const claims = landing.claims.filter((offset) => !reserved.includes(nodeOffset + offset));
      const others =
        claims.length < landing.claims.length
          ? []
          : pins.get(names[k])!.filter((other) => other.nodeOffset !== nodeOffset);
      pins.set(names[k], [{ nodeOffset, landing: { ...landing, claims } }, ...others]);
    });
    return { pins, reserved };
  }
}

function tilesOf({ nodeOffset, landing }: PinAccess): number[] {
  return landing.claims.map((offset) => nodeOffset + offset);
}

/** One option from each list such that every two agree, if a bounded search finds that. */
export function oneOfEach<T>(lists: T[][], agree: (a: T, b: T) => boolean): T[] | undefined {
  const order = [...lists.keys()].sort((a, b) => lists[a].length - lists[b].length);
  const chosen: T[] = [];
  let trials = 0;
  const extend = (depth: number): boolean =>
    depth === order.length ||
    lists[order[depth]].some((option) => {
      if (++trials > MOST_TRIALS || !order.slice(0, depth).every((list) => agree(chosen[list], option))) return false;
      chosen[order[depth]] = option;
      return extend(depth + 1);
    });
  return extend(0) ? chosen : undefined;
}
