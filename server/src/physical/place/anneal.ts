import { type Cooling, coolingSteps, geometric } from '../../base/annealing';
import { power } from '../../base/arithmetic';
import { indices } from '../../base/collections';
import type { Random } from '../../base/random';
import { HpwlCost } from './hpwl-cost';
import type { Arrangement, Problem } from './problem';

export interface AnnealOptions {
  movesPerCell: number;
  /** The first temperature, in row heights of wire. */
  heat: number;
  /** How far a cell may jump at first, in row heights. */
  reach: number;
  /** Cells that stay where they are. */
  frozen?: Uint8Array;
  onStep?: (fraction: number) => void;
}

const TEMPERATURES = 24;
/** Large nets are spanned afresh this often, and after the last temperature. */
const STEPS_A_TREE = 3;
const LAST_HEAT = 0.03;
const LEAST_REACH = 1.2;
const MOST_CELLS_A_MOVE = 10;
const EMPTY = -1;

/**
 * Anneals an arrangement in place and returns its wire length. Every move keeps it legal, however full the rows are:
 * two stretches of equal width trade places, a cell hops over its neighbours, or a stretch is mirrored.
 */
export function anneal(problem: Problem, arrangement: Arrangement, options: AnnealOptions, random: Random): number {
  return new Annealer(problem, arrangement, options, random).run();
}

class Annealer {
  private readonly cost: HpwlCost;
  /** The cell on each site, row after row. */
  private readonly grid: Int32Array;
  private readonly frozen: Uint8Array;
  private readonly movable: Int32Array;
  /** The move on trial: its cells, and for each the new row, site and mirroring. */
  private readonly cells = new Int32Array(4 * MOST_CELLS_A_MOVE);
  private readonly targets = new Int32Array(12 * MOST_CELLS_A_MOVE);
  private count = 0;

  constructor(
    private readonly problem: Problem,
    private readonly arrangement: Arrangement,
    private readonly options: AnnealOptions,
    private readonly random: Random,
  ) {
    const count = problem.widths.length;
    this.cost = new HpwlCost(problem, arrangement);
    this.grid = new Int32Array(arrangement.rows * arrangement.sites).fill(EMPTY);
    this.frozen = options.frozen ?? new Uint8Array(count);
    this.movable = Int32Array.from(indices(count).filter((cell) => !this.frozen[cell]));
    for (let cell = 0; cell < count; cell++) this.mark(cell, cell);
  }

  run(): number {
    const { heat, reach, movesPerCell, onStep } = this.options;
    const { rowHeight } = this.problem;
    const heats = geometric(heat, LAST_HEAT);
    const reaches = geometric(reach, LEAST_REACH);
    // The run lingers where it is warm, and its last step takes gains alone.
    const cooling: Cooling = (fraction) => (fraction < 1 ? rowHeight * heats(power(fraction, 1.3)) : 0);
    for (const step of coolingSteps({ steps: TEMPERATURES, cooling, moves: movesPerCell }, onStep)) {
      const range = rowHeight * Math.max(LEAST_REACH, reaches(step.fraction));
      for (let sweep = 0; sweep < step.moves; sweep++) this.sweep(step.temperature, range);
      if (step.index % STEPS_A_TREE === STEPS_A_TREE - 1) this.cost.renewTrees();
    }
    return this.cost.total();
  }

  private sweep(temperature: number, range: number): void {
    const { random, movable } = this;
    for (let k = 0; k < movable.length; k++) {
      const cell = movable[k];
      const kind = random.next();
      this.count = 0;
      const proposed =
        kind < 0.7
          ? this.proposeTrade(cell, range, kind < 0.25)
          : kind < 0.9
            ? this.proposeHop(cell)
            : this.proposeMirror(cell);
      if (proposed) this.attempt(temperature);
    }
  }

  /** Trades with a place near the cell, or near a cell that it is wired to. */
  private proposeTrade(cell: number, range: number, towardNeighbour: boolean): boolean {
    const { random, grid } = this;
    const { row, site, rows, sites } = this.arrangement;
    const { widths, siteWidth, rowHeight } = this.problem;
    const neighbour = towardNeighbour ? this.cost.neighbour(cell, random.next()) : -1;
    const near = neighbour < 0 ? cell : neighbour;
    const spread = near === cell ? range : LEAST_REACH * rowHeight;
    const rowSpread = Math.min(rows - 1, (spread / rowHeight) | 0);
    const otherRow = row[near] + random.below(2 * rowSpread + 1) - rowSpread;
    const siteSpread = Math.min(sites, (spread / siteWidth) | 0) + widths[near];
    const aim = site[near] + (widths[near] >> 1) + random.below(2 * siteSpread) - siteSpread;
    if (otherRow < 0 || otherRow >= rows || aim < 0 || aim >= sites) return false;

    // The stretches start level at one end, and grow until their other ends fall between cells too.
    const other = grid[otherRow * sites + aim];
    const rightward = random.next() < 0.5;
    const here = rightward ? site[cell] : site[cell] + widths[cell];
    const there = other === EMPTY ? aim + Number(!rightward) : rightward ? site[other] : site[other] + widths[other];
    let length = widths[cell];
    let otherLength = 0;
    for (let cells = 1; length !== otherLength;) {
      const own = length < otherLength;
      const offset = own ? length : otherLength;
      const at = (own ? here : there) + (rightward ? offset : -1 - offset);
      if (at < 0 || at >= sites) return false;
      const next = grid[(own ? row[cell] : otherRow) * sites + at];
      if (next !== EMPTY && ++cells > MOST_CELLS_A_MOVE / 2 + 1) return false;
      if (own) length += next === EMPTY ? 1 : widths[next];
      else otherLength += next === EMPTY ? 1 : widths[next];
    }
    if (otherRow === row[cell] && Math.abs(here - there) < length) return false;
    const from = rightward ? here : here - length;
    const to = rightward ? there : there - length;
    const mirrors = random.below(8);
    return (
      this.carry(row[cell], from, length, otherRow, to, mirrors < 2 || mirrors === 7) &&
      this.carry(otherRow, to, length, row[cell], from, mirrors > 5)
    );
  }

  private proposeHop(cell: number): boolean {
    const { random } = this;
    const { row, site } = this.arrangement;
    const width = this.problem.widths[cell];
    const rightward = random.next() < 0.5;
    const pick = random.next();
    const length = this.stretch(
      row[cell],
      rightward ? site[cell] + width : site[cell],
      rightward,
      1 + ((pick * pick * pick * (MOST_CELLS_A_MOVE - 2)) | 0),
    );
    const from = rightward ? site[cell] + width : site[cell] - length;
    return (
      length > 0 &&
      this.carry(row[cell], from, length, row[cell], rightward ? from - width : from + width, false) &&
      this.carry(
        row[cell],
        site[cell],
        width,
        row[cell],
        site[cell] + (rightward ? length : -length),
        random.next() < 0.5,
      )
    );
  }

  private proposeMirror(cell: number): boolean {
    const { row, site } = this.arrangement;
    const pick = this.random.next();
    const length = this.stretch(row[cell], site[cell], true, 1 + ((pick * pick * pick * MOST_CELLS_A_MOVE) | 0));
    return this.carry(row[cell], site[cell], length, row[cell], site[cell], true);
  }

  /** How many sites the next `steps` cells or empty sites take, going from an edge between cells. */
  private stretch(row: number, edge: number, rightward: boolean, steps: number): number {
    const { sites } = this.arrangement;
    let length = 0;
    for (let step = 0; step < steps; step++) {
      const at = rightward ? edge + length : edge - length - 1;
      if (at < 0 || at >= sites) break;
      const cell = this.grid[row * sites + at];
      length += cell === EMPTY ? 1 : this.problem.widths[cell];
    }
    return length;
  }

  /** Adds the cells of a stretch to the move. */
  private carry(row: number, from: number, length: number, toRow: number, to: number, mirror: boolean): boolean {
    const { grid, cells, targets } = this;
    const { widths } = this.problem;
    const { sites, mirrored } = this.arrangement;
    for (let offset = 0; offset < length;) {
      const cell = grid[row * sites + from + offset];
      if (cell === EMPTY) {
        offset++;
        continue;
      }
      if (this.frozen[cell]) return false;
      const k = this.count++;
      cells[k] = cell;
      targets[3 * k] = toRow;
      targets[3 * k + 1] = mirror ? to + length - offset - widths[cell] : to + offset;
      targets[3 * k + 2] = mirror ? 1 - mirrored[cell] : mirrored[cell];
      offset += widths[cell];
    }
    return true;
  }

  private attempt(temperature: number): void {
    const { cost, cells, targets, count } = this;
    const { row, site, mirrored } = this.arrangement;
    for (let k = 0; k < count; k++) cost.put(cells[k], targets[3 * k], targets[3 * k + 1], targets[3 * k + 2]);
    if (!this.random.accepts(cost.change(cells, count), temperature)) {
      for (let k = 0; k < count; k++) cost.put(cells[k], row[cells[k]], site[cells[k]], mirrored[cells[k]]);
      return;
    }
    cost.keepChange();
    for (let k = 0; k < count; k++) this.mark(cells[k], EMPTY);
    for (let k = 0; k < count; k++) {
      const cell = cells[k];
      row[cell] = targets[3 * k];
      site[cell] = targets[3 * k + 1];
      mirrored[cell] = targets[3 * k + 2];
      this.mark(cell, cell);
    }
  }

  private mark(cell: number, value: number): void {
    const { row, site, sites } = this.arrangement;
    const from = row[cell] * sites + site[cell];
    for (let at = from, end = from + this.problem.widths[cell]; at < end; at++) this.grid[at] = value;
  }
}
