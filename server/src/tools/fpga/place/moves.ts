import { getOrMake, lastAtOrBelow, sum } from '../../../base/collections';
import { Random } from '../../../base/random';
import { CONTROL } from '../netlist';
import type { Spot, Target } from '../targets/target';
import { type Cell, fitsOneTile, type Packing } from './cells';
import { type Floor, type Placed, spotsFor } from './floor';
import type { Arc } from './timing';

const REACH = 2;
/** What has more wires than this stays where it is, so that no move costs more than a fixed time. */
const MOST_WIRES = 400;

/** Cells that always share a tile: those of one tile of a module, or one loose cell. */
interface Group {
  block: Placed;
  tile: number;
  /** The loose cell. */
  cell?: Cell;
  wires: Wire[];
  /** A hard block has this instead of a place on the floor. */
  spot?: Spot;
}

/** All connections between two groups. */
interface Wire {
  from: Group;
  to: Group;
  count: number;
  urgency: number;
  weight: number;
}

/** Tries moves of blocks and of loose cells on a floor, against the weights of their wires. */
export class Mover {
  readonly wires: Wire[];
  /** By arc. */
  readonly wireOf: (Wire | undefined)[];
  /** By block. */
  private readonly residents: Group[][];
  private readonly isFixed: boolean[];
  private readonly singles: Group[];
  private readonly hard: Group[];
  private readonly random: Random;

  constructor(
    private readonly floor: Floor,
    packing: Packing,
    arcs: Arc[],
    private readonly target: Target,
    seed: number,
    movesModules: boolean,
  ) {
    const groups: Group[] = [];
    const loose = new Set(packing.loose);
    const numbers = new Map<Cell, number>();
    this.residents = floor.blocks.map((block) => {
      const first = groups.length;
      block.tiles.forEach((cells, tile) => {
        const group = (cell?: Cell): number => groups.push({ block, tile, cell, wires: [], spot: undefined }) - 1;
        const shared = block.module === CONTROL ? -1 : group();
        for (const cell of cells) numbers.set(cell, loose.has(cell) ? group(cell) : shared);
      });
      return groups.slice(first);
    });
    const onFloor = groups.slice();
    this.hard = packing.hard.map((cell) => {
      const spot = spotsFor(cell, target.device!).find(({ x, y }) => x === cell.x && y === cell.y);
      numbers.set(cell, groups.push({ block: floor.blocks[0], tile: 0, cell, wires: [], spot }) - 1);
      return groups[groups.length - 1];
    });
    const wires = new Map<number, Wire>();
    this.wireOf = arcs.map(({ source, sink }) => {
      const a = source && numbers.get(source);
      const b = sink && numbers.get(sink);
      if (a === undefined || b === undefined || a === b) return undefined;
      const wire = getOrMake(wires, a * groups.length + b, () => {
        const made = { from: groups[a], to: groups[b], count: 0, urgency: 0, weight: 0 };
        groups[a].wires.push(made);
        groups[b].wires.push(made);
        return made;
      });
      wire.count++;
      return wire;
    });
    this.wires = [...wires.values()];
    this.singles = onFloor.filter(isMobile);
    this.isFixed = floor.blocks.map(
      ({ index, module }) =>
        (!movesModules && module !== CONTROL) || sum(this.residents[index], (group) => group.wires.length) > MOST_WIRES,
    );
    this.random = new Random(seed);
  }

  /** One move for each block, and for about every other loose cell. */
  sweep(temperature: number): void {
    for (const block of this.floor.blocks) if (!this.isFixed[block.index]) this.moveBlock(block, temperature);
    for (let i = this.random.below(2); i < this.singles.length; i += 2) this.moveCell(this.singles[i], temperature);
    for (const group of this.hard) this.moveHard(group, temperature);
  }

  /** Gives a way back to the present layout. */
  snapshot(): () => void {
    const { floor, singles } = this;
    const places = floor.blocks.map(({ column, row }) => ({ column, row }));
    const homes = singles.map(({ block, tile }) => ({ block, tile }));
    const spots = this.hard.map(({ spot }) => spot!);
    return () => {
      this.hard.forEach((group, i) => seat(group, spots[i]));
      for (const block of floor.blocks) floor.lift(block);
      floor.blocks.forEach((block, i) => floor.put(block, places[i].column, places[i].row));
      singles.forEach((group, i) => this.rehouse(group, homes[i].block, homes[i].tile));
    };
  }

  private xOf({ spot, block }: Group): number {
    return spot ? spot.x : this.floor.xs[block.column];
  }

  private rowOf({ spot, block, tile }: Group): number {
    return spot ? spot.y - this.floor.firstRow : block.row + tile;
  }

  private costOf(groups: Group[]): number {
    const { target } = this;
    let cost = 0;
    for (let g = 0; g < groups.length; g++) {
      const { wires } = groups[g];
      for (let w = 0; w < wires.length; w++) {
        const { from, to, weight } = wires[w];
        const dx = Math.abs(this.xOf(from) - this.xOf(to));
        const dy = Math.abs(this.rowOf(from) - this.rowOf(to));
        // Length breaks the ties between wires of one delay.
        cost += weight * (target.wire(dx, dy) + dx + dy);
      }
    }
    return cost;
  }

  /** Somewhere near a group, or near one that it is wired to. */
  private destination(group: Group): { column: number; row: number } {
    const { random } = this;
    const wire = random.below(2) ? group.wires.at(random.below(group.wires.length)) : undefined;
    const near = !wire ? group : wire.from === group ? wire.to : wire.from;
    const column = near.spot ? lastAtOrBelow(this.floor.xs, near.spot.x) : near.block.column;
    const dx = random.below(2 * REACH + 1) - REACH;
    return { column: column + dx, row: this.rowOf(near) + random.below(3) - 1 };
  }

  /** The blocks in its way go back the way that it came. */
  private moveBlock(block: Placed, temperature: number): void {
    const { floor, random, residents } = this;
    let moved = residents[block.index];
    if (moved.length === 0) return;
    const handle = moved[random.below(moved.length)];
    const wanted = this.destination(handle);
    const dx = wanted.column - block.column;
    const dy = random.below(3) === 0 || !floor.slides(block) ? 0 : wanted.row - handle.tile - block.row;
    if (dx === 0 && dy === 0) return;
    const blocks = [block];
    for (let i = 0; i < block.tiles.length; i++) {
      const other = floor.at(block.column + dx, block.row + dy + i);
      if (!other || blocks.includes(other)) continue;
      if (this.isFixed[other.index]) return;
      blocks.push(other);
      moved = moved.concat(residents[other.index]);
    }
    if (!floor.exchange(blocks, dx, dy)) return;
    const after = this.costOf(moved);
    floor.exchange(blocks, -dx, -dy);
    if (random.accepts(after - this.costOf(moved), temperature)) floor.exchange(blocks, dx, dy);
  }

  private moveCell(group: Group, temperature: number): void {
    const { floor, random, target } = this;
    const { column, row } = this.destination(group);
    const block = floor.at(column, row);
    const { block: home, tile: homeTile } = group;
    // In the paper's two models, control logic stays out of the modules' tiles.
    if (!block || !floor.slides(block)) return;
    const tile = row - block.row;
    if (block === home && tile === homeTile) return;
    const guests = this.residents[block.index].filter((other) => other.tile === tile && isMobile(other));
    const isFull = block.tiles[tile].length === target.cellsPerTile;
    const partner = isFull || random.below(2) ? guests.at(random.below(guests.length)) : undefined;
    if (isFull && !partner) return;
    const moved = partner ? [group, partner] : [group];
    const before = this.costOf(moved);
    this.rehouse(group, block, tile);
    if (partner) this.rehouse(partner, home, homeTile);
    const isBetter = random.accepts(this.costOf(moved) - before, temperature);
    if (isBetter && fitsOneTile(block.tiles[tile], target) && fitsOneTile(home.tiles[homeTile], target)) return;
    this.rehouse(group, home, homeTile);
    if (partner) this.rehouse(partner, block, tile);
  }

  private moveHard(group: Group, temperature: number): void {
    const spots = spotsFor(group.cell!, this.target.device!);
    const [home, wanted] = [group.spot!, spots[this.random.below(spots.length)]];
    const partner = this.hard.find((other) => other !== group && other.spot === wanted);
    const moved = partner ? [group, partner] : [group];
    const before = this.costOf(moved);
    moved.forEach((one, i) => seat(one, i === 0 ? wanted : home));
    if (!this.random.accepts(this.costOf(moved) - before, temperature))
      moved.forEach((one, i) => seat(one, i === 0 ? home : wanted));
  }

  private rehouse(group: Group, block: Placed, tile: number): void {
    const cells = group.block.tiles[group.tile];
    const neighbours = this.residents[group.block.index];
    cells.splice(cells.indexOf(group.cell!), 1);
    neighbours.splice(neighbours.indexOf(group), 1);
    group.block = block;
    group.tile = tile;
    block.tiles[tile].push(group.cell!);
    this.residents[block.index].push(group);
  }
}

function seat(group: Group, spot: Spot): void {
  Object.assign(group.cell!, (group.spot = spot));
}

function isMobile({ cell, wires }: Group): boolean {
  return cell !== undefined && wires.length <= MOST_WIRES;
}
