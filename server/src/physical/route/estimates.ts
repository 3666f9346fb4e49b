import { type Terrain, VIA_COST } from './terrain';

/** Ways up to this many lines each way are in the table. What is further runs on the cheapest layer. */
const BITS = 5;
const LAST = (1 << BITS) - 1;

/** What a way would cost on an empty grid, with the vias that it needs and the layers that suit its length. */
export class Estimates {
  private readonly table: Float32Array;
  private readonly leastX: number;
  private readonly leastY: number;

  constructor(private readonly terrain: Terrain) {
    const { levels, stepX, stepY } = terrain;
    this.table = new Float32Array((levels * levels) << (2 * BITS)).fill(NaN);
    this.leastX = Math.min(...stepX);
    this.leastY = Math.min(...stepY);
  }

  /** Readies the table for ways that end on a level, and returns where that part of it starts. */
  toward(aim: number): number {
    const { table } = this;
    const { levels, stepX, stepY } = this.terrain;
    const first = (aim * levels) << (2 * BITS);
    if (!Number.isNaN(table[first])) return first;
    table.fill(Infinity, first, first + (levels << (2 * BITS)));
    for (let level = 0; level < levels; level++)
      for (let sideways = 0; sideways < levels; sideways++)
        for (let upright = 0; upright < levels; upright++) {
          const ends = (a: number, b: number): number => Math.abs(level - a) + Math.abs(b - aim);
          const vias = Math.abs(sideways - upright) + Math.min(ends(sideways, upright), ends(upright, sideways));
          for (let k = 0, at = first + (level << (2 * BITS)); k < 1 << (2 * BITS); k++, at++)
            table[at] = Math.min(
              table[at],
              VIA_COST * vias + (k & LAST) * stepX[sideways] + (k >> BITS) * stepY[upright],
            );
        }
    return first;
  }

  of(first: number, level: number, dx: number, dy: number): number {
    const x = dx < LAST ? dx : LAST;
    const y = dy < LAST ? dy : LAST;
    return (
      this.table[first + (level << (2 * BITS)) + (y << BITS) + x] + (dx - x) * this.leastX + (dy - y) * this.leastY
    );
  }
}
