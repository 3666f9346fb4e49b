import { groupBy, indices, minBy, sum } from '../../../base/collections';
import { CONTROL } from '../netlist';
import type { Device, Spot, Target } from '../targets/target';
import { type Block, type Cell, fitsOneTile, type Packing } from './cells';

/** Control tiles start this full, which leaves room to move. */
const CONTROL_FILL = 0.75;
/** A folded datapath is this much wider than the square root of its tiles. */
const WIDTH_FACTOR = 1.5;
const NOBODY = -1;

/** A block at its place: a column of the floor and the row of its lowest tile. */
export interface Placed extends Block {
  index: number;
  column: number;
  row: number;
}

/** A grid of tiles, and the blocks on it. */
export class Floor {
  readonly blocks: Placed[] = [];
  private readonly owners: Int32Array;

  constructor(
    /** The x of each column. */
    readonly xs: number[],
    readonly rows: number,
    readonly firstRow: number,
    /** It is a real device, where modules may stand at any height. Otherwise each bit slice has one row. */
    readonly isDevice: boolean,
  ) {
    this.owners = new Int32Array(xs.length * rows).fill(NOBODY);
  }

  at(column: number, row: number): Placed | undefined {
    if (column < 0 || column >= this.xs.length || row < 0 || row >= this.rows) return undefined;
    const owner = this.owners[column * this.rows + row];
    return owner === NOBODY ? undefined : this.blocks[owner];
  }

  private isFree(column: number, row: number, height: number): boolean {
    if (column < 0 || column >= this.xs.length || row < 0 || row + height > this.rows) return false;
    for (let i = 0; i < height; i++) if (this.owners[column * this.rows + row + i] !== NOBODY) return false;
    return true;
  }

  add(block: Block, column: number, row: number): void {
    this.blocks.push({
      module: block.module,
      tiles: block.tiles,
      base: block.base,
      index: this.blocks.length,
      column,
      row,
    });
    this.put(this.blocks[this.blocks.length - 1], column, row);
  }

  lift({ column, row, tiles }: Placed): void {
    for (let i = 0; i < tiles.length; i++) this.owners[column * this.rows + row + i] = NOBODY;
  }

  put(block: Placed, column: number, row: number): void {
    block.column = column;
    block.row = row;
    for (let i = 0; i < block.tiles.length; i++) this.owners[column * this.rows + row + i] = block.index;
  }

  /** Whether a block may change its row. */
  slides({ module }: Block): boolean {
    return this.isDevice || module === CONTROL;
  }

  /** Shifts the first block one way and the rest the other way, if there is room for them all. */
  exchange(blocks: Placed[], dx: number, dy: number): boolean {
    let done = 0;
    for (let i = 0; i < blocks.length; i++) this.lift(blocks[i]);
    while (done < blocks.length && this.shift(blocks[done], done === 0 ? 1 : -1, dx, dy)) done++;
    if (done === blocks.length) return true;
    for (let i = 0; i < done; i++) this.lift(blocks[i]);
    for (let i = 0; i < blocks.length; i++) this.shift(blocks[i], i >= done ? 0 : i === 0 ? -1 : 1, dx, dy);
    return false;
  }

  /** Puts a lifted block down again, if there is room. */
  private shift(block: Placed, direction: number, dx: number, dy: number): boolean {
    const column = block.column + direction * dx;
    const row = block.row + (this.slides(block) ? direction * dy : 0);
    const isFree = this.isFree(column, row, block.tiles.length);
    if (isFree) this.put(block, column, row);
    return isFree;
  }

  /** Gives every cell the place of its tile. */
  settle(): void {
    for (const { column, row, tiles } of this.blocks) {
      tiles.forEach((tile, i) => {
        for (const cell of tile) {
          cell.x = this.xs[column];
          cell.y = this.firstRow + row + i;
        }
      });
    }
  }
}

/**
 * Stands the modules side by side in the order that the covering chose, with the control logic above them. On a device
 * the row of modules is folded back and forth; if it does not fit, the floor is as wide as it needs to be.
 */
export function layOut({ blocks, loose, hard }: Packing, moduleNear: (cell: Cell) => number, target: Target): Floor {
  const floor =
    (target.device &&
      seat(hard, target.device) &&
      [CONTROL_FILL, 1]
        .map((fill) => folded(blocks, controlTiles(loose, moduleNear, fill, target), target))
        .find(Boolean)) ||
    straight(blocks, controlTiles(loose, moduleNear, 1, target));
  floor.settle();
  return floor;
}

/** Where a hard block may stand. */
export function spotsFor({ hard }: Cell, { rams, multipliers }: Device): Spot[] {
  return (hard!.word.ram ? rams : multipliers!).spots;
}

/** Gives each hard block a spot: up one side of the device from its middle, and then the other. False if they run out. */
function seat(hard: Cell[], device: Device): boolean {
  const taken = new Set<Spot>();
  return hard.every((cell) => {
    const free = spotsFor(cell, device).filter((one) => !taken.has(one));
    const spot = minBy(free, ({ x, y }) => x + Math.abs(y - device.rows / 2));
    if (spot) taken.add(spot);
    return spot && Object.assign(cell, spot);
  });
}

/** A block of one tile, with the module that it should stand near. */
interface ControlTile {
  block: Block;
  near: number;
}

function controlTiles(loose: Cell[], moduleNear: (cell: Cell) => number, fill: number, target: Target): ControlTile[] {
  const sorted = loose.map((cell) => ({ cell, near: moduleNear(cell) })).sort((a, b) => a.near - b.near);
  return [...groupBy(sorted, ({ cell }) => cell.controlSet).values()].flatMap((group) => {
    const tiles: ControlTile[] = [];
    for (const { cell, near } of group) {
      const tile = tiles.at(-1)?.block.tiles[0];
      if (tile && tile.length < fill * target.cellsPerTile && fitsOneTile([...tile, cell], target)) tile.push(cell);
      else tiles.push({ block: { module: CONTROL, tiles: [[cell]], base: 0 }, near });
    }
    return tiles;
  });
}

function straight(blocks: Block[], control: ControlTile[]): Floor {
  const top = blocks.reduce((most, { base, tiles }) => Math.max(most, base + tiles.length), 0);
  const columns = Math.max(blocks.length, Math.ceil(Math.sqrt(control.length)), 1);
  const deep = Math.ceil(control.length / columns);
  const floor = new Floor(indices(columns), top + deep, 0, false);
  blocks.forEach((block, column) => floor.add(block, column, block.base));
  control
    .toSorted((a, b) => a.near - b.near)
    .forEach(({ block }, i) => {
      const slot = Math.floor((i * columns * deep) / control.length);
      floor.add(block, Math.floor(slot / deep), top + (slot % deep));
    });
  return floor;
}

function folded(blocks: Block[], control: ControlTile[], { device }: Target): Floor | undefined {
  const { columns, rows, firstRow } = device!;
  const tiles = control.length + sum(blocks, (block) => block.tiles.length);
  if (tiles > columns.length * rows) return undefined;
  const width = Math.min(columns.length, Math.ceil(WIDTH_FACTOR * Math.sqrt(tiles)));
  const heights = new Array<number>(width).fill(0);
  const places: { block: Block; column: number; row: number }[] = [];
  /** Puts a block on top of the cheapest column that has room. */
  const stack = (block: Block, cost: (column: number) => number): boolean => {
    const column = minBy(
      indices(width).filter((one) => heights[one] + block.tiles.length <= rows),
      cost,
    );
    if (column === undefined) return false;
    places.push({ block, column, row: heights[column] });
    heights[column] += block.tiles.length;
    return true;
  };
  const homes = new Map<number, number>();
  for (const [i, block] of blocks.entries()) {
    const turn = i % (2 * width);
    const wanted = turn < width ? turn : 2 * width - 1 - turn;
    if (!stack(block, (column) => Math.abs(column - wanted))) return undefined;
    homes.set(block.module, places[i].column);
  }
  for (const { block, near } of control)
    if (!stack(block, (column) => heights[column] + Math.abs(column - (homes.get(near) ?? 0)))) return undefined;

  const floor = new Floor(columns, rows, firstRow, true);
  const [left, bottom] = [(columns.length - width) >> 1, (rows - Math.max(0, ...heights)) >> 1];
  for (const { block, column, row } of places) floor.add(block, left + column, bottom + row);
  return floor;
}
