import { getOrMake } from '../../model/collections';
import type { Progress } from '../../model/progress';
import { Random } from '../../model/random';
import { CONTROL } from '../netlist';
import type { Target } from '../targets/target';
import { type Cell, fitsOneTile } from './cells';
import type { Floor, Placed } from './floor';
import { type Arc, slackOf, type Timing } from './timing';

const ROUNDS = 12;
const MOVES_A_ROUND = 12;
/** What a wire weighs for its length alone, against 1 for a critical one. */
const BASE_WEIGHT = 0.003;
const SHARPNESS = 8;
/** In neighbouring wires' delays. */
const FIRST_TEMPERATURE = 0.15;
const REACH = 2;

/** Cells that always share a tile: those of one tile of a module, or one loose cell. */
interface Group {
  block: Placed;
  tile: number;
  /** The loose cell. */
  cell?: Cell;
  wires: Wire[];
}

/** All connections between two groups. */
interface Wire {
  from: Group;
  to: Group;
  count: number;
  urgency: number;
  weight: number;
}

/**
 * The paper's rearrangement pass (section 4.2.1): whole modules move, so that those of different trees can mingle, and
 * the mapping stays as it is. The paper clusters greedily. This takes a fixed number of seeded moves a module, weighs
 * wires by their slack, places the control logic too, and keeps the fastest layout that it sees.
 */
export function rearrange(
  floor: Floor,
  loose: Cell[],
  arcs: Arc[],
  time: () => Timing,
  { target, seed, movesModules }: { target: Target; seed: number; movesModules: boolean },
  progress: Progress,
): void {
  const { xs, blocks } = floor;
  const random = new Random(seed);
  const { groups, wireOf, wires, residents } = connect(floor, new Set(loose), arcs);
  const singles = groups.filter(({ cell }) => cell);
  const movable = blocks.filter(({ module }) => movesModules || module === CONTROL);
  const costOf = (moved: Group[]): number => {
    let cost = 0;
    for (let g = 0; g < moved.length; g++) {
      const list = moved[g].wires;
      for (let w = 0; w < list.length; w++) {
        const { from, to, weight } = list[w];
        const dx = Math.abs(xs[from.block.column] - xs[to.block.column]);
        const dy = Math.abs(from.block.row + from.tile - to.block.row - to.tile);
        cost += weight * (target.wire(dx, dy) + dx + dy);
      }
    }
    return cost;
  };
  const near = (): number => random.below(2 * REACH + 1) - REACH;
  /** Somewhere near a group, or near one that it is wired to. */
  const destination = (group: Group): [number, number] => {
    const wire = group.wires.length > 0 && random.below(2) ? group.wires[random.below(group.wires.length)] : undefined;
    const { block, tile } = !wire ? group : wire.from === group ? wire.to : wire.from;
    return [block.column + near(), block.row + tile + (near() >> random.below(2))];
  };

  const moveBlock = (block: Placed, temperature: number): void => {
    const own = residents[block.index];
    if (own.length === 0) return;
    const handle = own[random.below(own.length)];
    const [column, wanted] = destination(handle);
    const isAligned = (one: Placed): boolean => !floor.isDevice && one.module !== CONTROL;
    const row = isAligned(block) || random.below(3) === 0 ? block.row : wanted - handle.tile;
    const moves = [{ block, column, row }];
    for (let i = 0; i < block.tiles.length; i++) {
      const other = floor.at(column, row + i);
      if (!other || moves.some((move) => move.block === other)) continue;
      if (!movesModules && other.module !== CONTROL) return;
      moves.push({ block: other, column: block.column, row: other.row + (isAligned(other) ? 0 : block.row - row) });
    }
    const undo = moves.map(({ block: one }) => ({ block: one, column: one.column, row: one.row }));
    const moved = moves.length === 1 ? own : moves.flatMap((move) => residents[move.block.index]);
    const before = costOf(moved);
    for (const move of moves) floor.lift(move.block);
    let done = 0;
    for (
      ;
      done < moves.length && floor.isFree(moves[done].column, moves[done].row, moves[done].block.tiles.length);
      done++
    )
      floor.put(moves[done].block, moves[done].column, moves[done].row);
    if (done === moves.length && random.accepts(costOf(moved) - before, temperature)) return;
    for (let i = 0; i < done; i++) floor.lift(moves[i].block);
    for (const move of undo) floor.put(move.block, move.column, move.row);
  };

  const rehouse = (group: Group, block: Placed, tile: number): void => {
    const [cells, neighbours] = [group.block.tiles[group.tile], residents[group.block.index]];
    cells.splice(cells.indexOf(group.cell!), 1);
    neighbours.splice(neighbours.indexOf(group), 1);
    group.block = block;
    group.tile = tile;
    block.tiles[tile].push(group.cell!);
    residents[block.index].push(group);
  };
  const moveCell = (group: Group, temperature: number): void => {
    const [column, row] = destination(group);
    const block = floor.at(column, row);
    const { block: home, tile: homeTile } = group;
    // In the paper's two models, control logic stays out of the modules' tiles.
    if (!block || (!floor.isDevice && block.module !== CONTROL)) return;
    const tile = row - block.row;
    const guests = residents[block.index].filter((other) => other.cell && other.tile === tile && other !== group);
    const isFull = block.tiles[tile].length === target.cellsPerTile;
    const partner = isFull || random.below(2) ? guests.at(random.below(guests.length)) : undefined;
    const moved = partner ? [group, partner] : [group];
    const before = costOf(moved);
    rehouse(group, block, tile);
    if (partner) rehouse(partner, home, homeTile);
    if (
      random.accepts(costOf(moved) - before, temperature) &&
      fitsOneTile(block.tiles[tile], target) &&
      fitsOneTile(home.tiles[homeTile], target)
    )
      return;
    rehouse(group, home, homeTile);
    if (partner) rehouse(partner, block, tile);
  };

  let best = { delay: Infinity, restore: (): void => undefined };
  for (let round = 0; round <= ROUNDS; round++) {
    progress.report('Rearranging modules', round / ROUNDS);
    floor.settle();
    const timing = time();
    if (timing.delay <= best.delay) {
      const places = blocks.map(({ column, row }) => ({ column, row }));
      const homes = singles.map(({ block, tile }) => ({ block, tile }));
      const restore = (): void => {
        for (const block of blocks) floor.lift(block);
        blocks.forEach((block, i) => floor.put(block, places[i].column, places[i].row));
        singles.forEach((group, i) => rehouse(group, homes[i].block, homes[i].tile));
      };
      best = { delay: timing.delay, restore };
    }
    if (round === ROUNDS) break;
    for (const wire of wires) wire.urgency = 0;
    wireOf.forEach((wire, i) => {
      if (wire) wire.urgency = Math.max(wire.urgency, 1 - slackOf(arcs, i, timing) / (timing.delay || 1));
    });
    for (const wire of wires) {
      // Repeated products, since `**` may round differently from machine to machine.
      let weight = wire.urgency;
      for (let power = 1; power < SHARPNESS; power *= 2) weight *= weight;
      weight += BASE_WEIGHT * wire.count;
      wire.weight = round === 0 ? weight : (wire.weight + weight) / 2;
    }
    const left = Math.max(0, 1 - round / (ROUNDS - 2));
    const temperature = FIRST_TEMPERATURE * target.wire(1, 0) * left * left;
    for (let move = 0; move < MOVES_A_ROUND; move++) {
      for (const block of movable) moveBlock(block, temperature);
      if (move % 2) for (const group of singles) moveCell(group, temperature);
    }
  }
  best.restore();
  floor.settle();
}

function connect(
  { blocks }: Floor,
  loose: Set<Cell>,
  arcs: Arc[],
): { groups: Group[]; residents: Group[][]; wires: Wire[]; wireOf: (Wire | undefined)[] } {
  const groups: Group[] = [];
  const numbers = new Map<Cell, number>();
  const residents = blocks.map((block) => {
    const first = groups.length;
    block.tiles.forEach((cells, tile) => {
      const shared = block.module === CONTROL ? -1 : groups.push({ block, tile, cell: undefined, wires: [] }) - 1;
      for (const cell of cells)
        numbers.set(cell, loose.has(cell) ? groups.push({ block, tile, cell, wires: [] }) - 1 : shared);
    });
    return groups.slice(first);
  });
  const wires = new Map<number, Wire>();
  const wireOf = arcs.map(({ source, sink }) => {
    if (!source || !sink) return undefined;
    const [a, b] = [numbers.get(source)!, numbers.get(sink)!];
    if (a === b) return undefined;
    const wire = getOrMake(wires, a * groups.length + b, () => {
      const made = { from: groups[a], to: groups[b], count: 0, urgency: 0, weight: 0 };
      groups[a].wires.push(made);
      groups[b].wires.push(made);
      return made;
    });
    wire.count++;
    return wire;
  });
  return { groups, residents, wires: [...wires.values()], wireOf };
}
