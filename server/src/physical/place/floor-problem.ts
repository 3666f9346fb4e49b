import { clamp, indices, sum } from '../../base/collections';
import type { Random } from '../../base/random';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { FULLEST } from '../floorplan/fit';
import { capacityOf, type SiteFloor, takenSpans } from '../floorplan/spans';
import type { Centres, Given } from './global';
import { legaliseInSpans } from './legalise-spans';
import { type Arrangement, type Problem, problemOf, sitesOf } from './problem';

/** Fillers are this many times as wide as the mean cell. Wider ones are fewer, and so quicker, but leave coarser gaps. */
const FILLER_WIDTH = 1.5;

/**
 * A placement problem in a floor with fixed things on it. After the design's cells come fillers, which keep them from
 * spreading over room that they do not need, and then fixed cells: one of no width for each fixed pin, and the taken sites.
 */
export class FloorProblem {
  readonly problem: Problem;
  readonly count: number;
  /** Where the fillers end. */
  readonly evenCount: number;
  private readonly fixed: { row: number; site: number; width: number }[] = [];

  constructor(
    db: Database,
    cells: Instance[],
    pads: Int32Array,
    readonly floor: SiteFloor,
  ) {
    const { site } = db.process;
    const { core } = db.floorplan;
    this.count = cells.length;
    const used = sum(cells.entries(), ([k, { macro }]) => sitesOf(macro, db.process) + pads[k]);
    const width = Math.ceil((FILLER_WIDTH * used) / cells.length);
    const fillers = new Array<number>(Math.max(0, Math.floor((FULLEST * capacityOf(floor) - used) / width))).fill(
      width,
    );
    this.evenCount = this.count + fillers.length;
    const own = problemOf(db, cells, pads, ({ x, y }) => {
      const row = clamp(Math.floor((y - core.y0) / site.height), 0, floor.rows - 1);
      const column = clamp(Math.round((x - core.x0) / site.width), 0, floor.sites - 1);
      const cell = this.evenCount + this.fixed.push({ row, site: column, width: 0 }) - 1;
      return { cell, x: 0, low: site.height / 2, high: site.height / 2 };
    });
    for (const { row, from, to } of takenSpans(floor)) this.fixed.push({ row, site: from, width: to - from });
    this.problem = {
      ...own,
      widths: Int32Array.from([...own.widths, ...fillers, ...this.fixed.map((one) => one.width)]),
    };
  }

  given(random: Random): Given {
    const { problem, floor, count, evenCount } = this;
    const { siteWidth, rowHeight } = problem;
    const starts = indices(evenCount - count).map(() => ({
      x: random.next() * floor.sites * siteWidth,
      y: random.next() * floor.rows * rowHeight,
    }));
    const fixed = this.fixed.map(({ row, site, width }) => ({
      x: (site + width / 2) * siteWidth,
      y: (row + 0.5) * rowHeight,
    }));
    return { starts, fixed };
  }

  legalise(centres: Centres): Arrangement | undefined {
    return legaliseInSpans(this.problem, this.floor, centres, this.count, this.evenCount);
  }

  /** The problem and the arrangement as the annealer takes them: with no fillers in the way, and the fixed cells frozen. */
  withFixedCells(arrangement: Pick<Arrangement, 'row' | 'site' | 'mirrored'>): {
    problem: Problem;
    arrangement: Arrangement;
    frozen: Uint8Array;
  } {
    const { count, evenCount, floor } = this;
    const widths = this.problem.widths.slice().fill(0, count, evenCount);
    const [row, site, mirrored] = [
      new Int32Array(widths.length),
      new Int32Array(widths.length),
      new Uint8Array(widths.length),
    ];
    row.set(arrangement.row.subarray(0, count));
    site.set(arrangement.site.subarray(0, count));
    mirrored.set(arrangement.mirrored.subarray(0, count));
    this.fixed.forEach((one, k) => ([row[evenCount + k], site[evenCount + k]] = [one.row, one.site]));
    const frozen = new Uint8Array(widths.length).fill(1, count);
    return {
      problem: { ...this.problem, widths },
      arrangement: { rows: floor.rows, sites: floor.sites, row, site, mirrored },
      frozen,
    };
  }
}
