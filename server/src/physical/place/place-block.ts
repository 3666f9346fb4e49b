import { groupBy, indices, minBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { inRow, isUpsideDown } from '../../base/isometry';
import { Random } from '../../base/random';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { datapathsOf, logicCells } from '../../db/queries';
import { isFixed } from '../../db/shapes';
import { furtherSupplies } from '../../db/supplies';
import { sitsInRows } from '../../db/technology';
import { bandsOf, closeBand } from '../floorplan/bands';
import { fitFloorplan, FULLEST, givenFloor } from '../floorplan/fit';
import { placeBuses } from '../floorplan/ports';
import { capacityOf, type SiteFloor, siteFloorOf } from '../floorplan/spans';
import type { Pass, PassContext } from '../pass';
import type { Effort } from './band';
import { bitOrderOf } from './bit-order';
import { type Candidate, refineAndChoose } from './choose';
import { FloorProblem } from './floor-problem';
import { placeGlobally } from './global';
import { HpwlCost } from './hpwl-cost';
import { legaliseInstances } from './incremental';
import { evenPadding, paddingWithin, roomForPorts } from './padding';
import { type Arrangement, problemOf, sitesOf } from './problem';
import { placeSliced } from './sliced';
import { type Spread, spreadCells } from './spread';
import { insertTaps } from './taps';

/** How many places each way a sliced placement is tried at, in a floor that is larger than it. */
const OFFSETS = 5;

interface Padded extends Candidate {
  pads: Int32Array;
}

/**
 * Places the cells of a block, around its macros and toward its fixed ports. It keeps a floorplan that is given, and
 * otherwise makes the least one that the wires are expected to fit in.
 */
export const placeBlock: Pass = {
  name: 'place',
  step: 'place',
  needs: [],
  ensures: ['floorplanned', 'placed', 'legal'],
  run(db, context) {
    const isGiven = db.hasFloorplan;
    const mark = db.mark();
    // A few wide cells may not pack into short rows, however much room those have in all.
    for (let slack = 0; !new BlockPlacer(db, context, slack).run(); slack = 1.5 * slack + 0.01) {
      if (isGiven)
        throw new Refusal(
          'layout/fit',
          'The cells cannot be packed into the rows, though these have the area. Make the die a little wider.',
        );
      db.undo(mark);
    }
  },
};

class BlockPlacer {
  private readonly isGiven: boolean;
  private readonly random: Random;
  /** A cell several rows high counts as one that is as much wider, until it has its place. */
  private cells: Instance[];
  private readonly widest: number;

  constructor(
    private readonly db: Database,
    private readonly context: PassContext,
    /** The share of a floorplan of its own making that is left over. */
    private readonly slack: number,
  ) {
    this.isGiven = db.hasFloorplan;
    this.random = new Random(context.options.seed);
    this.cells = logicCells(db).filter((cell) => sitsInRows(cell.macro) && !isFixed(cell));
    this.widest = this.cells.reduce((most, { macro }) => Math.max(most, macro.width), 0);
  }

  /** Returns whether the cells fitted. */
  run(): boolean {
    const { db, context } = this;
    const { site } = db.process;
    const isTall = ({ macro }: Instance): boolean => macro.height !== site.height;
    const tall = this.cells.filter(isTall);
    const first = this.cells.length > 0 ? this.spread() : undefined;
    if (first && tall.length === 0 && furtherSupplies(db).length === 0) return this.settle(first);
    if (!first) {
      if (this.isGiven) givenFloor(db, [], 0);
      else fitFloorplan(db, 1, 0, context.options);
      placeBuses(db);
    }

    // What must have its place before the rest takes it from the first spread.
    const all = this.cells;
    const bands = bandsOf(
      db,
      all,
      siteFloorOf(db, this.widest),
      ({ macro }) => (1 + this.slack / 2) * sitesOf(macro, db.process),
    );
    if (!bands) return false;
    for (const band of bands) {
      const odd = band.cells.find(isTall);
      if (odd)
        throw new Refusal(
          'layout/unsupported',
          `${odd.name} is several rows high, and must be on the first power supply.`,
        );
      if (!this.fill(band.cells, band.floor)) return false;
      closeBand(db, band);
    }
    const { core } = db.floorplan;
    all.forEach((cell, k) => {
      const { xs, ys } = first!.centres;
      if (isTall(cell))
        db.place(cell.id, { x: Math.round(core.x0 + xs[k]), y: Math.round(core.y0 + ys[k]), orientation: 'N' });
    });
    if (tall.length > 0)
      legaliseInstances(
        db,
        tall.map(({ id }) => id),
      );
    for (const { id } of tall) db.setStatus(id, 'fixed');
    return this.fill(
      all.filter(({ id }) => !isFixed(db.instances.get(id))),
      siteFloorOf(db, this.widest),
    );
  }

  /** Places these cells in this floor. With none, it still gets its taps, for the fill and for cells that timing may add. */
  private fill(cells: Instance[], floor: SiteFloor): boolean {
    const { db } = this;
    this.cells = cells;
    if (sum(cells, ({ macro }) => sitesOf(macro, db.process)) > capacityOf(floor)) return false;
    if (cells.length > 0) return this.settle(this.spread(floor));
    insertTaps(
      db,
      floor.spans.map(({ taps }) => taps),
    );
    return true;
  }

  /** Legalises and refines a spread, and keeps that or the slices' own placement. */
  private settle(spread: Spread<FloorProblem>): boolean {
    const general = this.legalised(spread);
    if (!general) return false;
    const { floor } = spread.ground;
    const spare = sum(general.pads, (pad) => pad);
    const sliced = (work: Effort): Padded | undefined => this.sliced(floor, spare, work);
    const { arrangement, pads } = refineAndChoose(general, sliced, this.cells.length, this.context, this.random);
    this.commit(arrangement, pads, floor);
    return true;
  }

  private spread(given?: SiteFloor): Spread<FloorProblem> {
    const { db, cells, widest, context } = this;
    const { options } = context;
    const { process } = db;
    given ??= this.isGiven ? givenFloor(db, cells, widest) : undefined;
    const own = Int32Array.from(cells, ({ macro }) => sitesOf(macro, process));
    const height = own.map((width, k) => width * (Math.ceil(cells[k].macro.height / process.site.height) - 1));
    const bare = sum(own, (width) => width) + sum(height, (more) => more);
    const spare = given ? Math.max(0, FULLEST * capacityOf(given) - bare) : Infinity;
    const utilisation = given
      ? options.utilisation
      : Math.min(options.utilisation, roomForPorts(db, options.metalCount));
    const groundFor = (pads: Int32Array): FloorProblem => {
      const floor =
        given ?? fitFloorplan(db, ((1 + this.slack) * (bare + sum(pads, (pad) => pad))) / FULLEST, widest, options);
      placeBuses(db);
      const withHeight = pads.map((pad, k) => pad + height[k]);
      const ground = new FloorProblem(db, cells, withHeight, floor);
      if (options.regularity) ground.problem.startHeights = bitOrderOf(datapathsOf(db, cells), cells.length);
      return ground;
    };
    return spreadCells(db, cells, evenPadding(cells, process, utilisation), spare, groundFor, context, this.random);
  }

  /** Where the spans cannot take the cells with their padding, that gives way. */
  private legalised({ ground, centres, pads }: Spread<FloorProblem>): Padded | undefined {
    const { random, context } = this;
    for (let [whole, less] = [ground, pads]; ;) {
      const arrangement = whole.legalise(centres);
      if (arrangement) return { ...whole.withFixedCells(arrangement), pads: less };
      const total = sum(less, (pad) => pad);
      if (total === 0) return undefined;
      less = paddingWithin(Math.floor(total / 2), less);
      whole = new FloorProblem(this.db, this.cells, less, ground.floor);
      centres = placeGlobally(whole.problem, whole.floor, random, context.progress, whole.given(random));
    }
  }

  /** The slices' own placement, at its best place in the floor. Nothing, if it has none there. */
  private sliced(floor: SiteFloor, spare: number, work: Effort): Padded | undefined {
    const { db, cells, context } = this;
    const { site } = db.process;
    const datapaths = context.options.regularity ? datapathsOf(db, cells) : [];
    if (datapaths.length === 0) return undefined;
    const bare = sum(cells, ({ macro }) => sitesOf(macro, db.process));
    const pads = evenPadding(cells, db.process, bare / (bare + spare));
    const size = (bare + sum(pads, (pad) => pad)) * site.width * site.height;
    const aspects = { least: size / (floor.rows * site.height) ** 2, most: (floor.sites * site.width) ** 2 / size };
    const block = placeSliced(problemOf(db, cells, pads), datapaths, aspects, work);
    if (!block) return undefined;
    const whole = new FloorProblem(db, cells, pads, floor);
    const right = floor.spans.reduce((least, { to }) => (to >= block.sites ? Math.min(least, to) : least), floor.sites);
    const steps = (room: number, unit: number): number[] => [
      ...new Set(indices(OFFSETS).map((k) => unit * Math.floor((k * room) / (OFFSETS - 1) / unit))),
    ];
    // Rows go in pairs, so that each keeps its way up.
    const places = steps(floor.rows - block.rows, 2).flatMap((row) =>
      steps(right - block.sites, 1).map((from) => ({ row, from })),
    );
    const isFree = ({ row, from }: (typeof places)[number]): boolean =>
      floor.spans.filter(
        (span) => span.row >= row && span.row < row + block.rows && span.from <= from && span.to >= from + block.sites,
      ).length === block.rows;
    const candidates = places.filter(isFree).map(({ row, from }) =>
      whole.withFixedCells({
        ...block,
        row: block.row.map((own) => own + row),
        site: block.site.map((own) => own + from),
      }),
    );
    const candidate = minBy(candidates, ({ problem, arrangement }) => new HpwlCost(problem, arrangement).total());
    return candidate && { ...candidate, pads };
  }

  private commit({ row, site: sites, mirrored }: Arrangement, pads: Int32Array, { spans }: SiteFloor): void {
    const { db } = this;
    const { core } = db.floorplan;
    const inRows = groupBy(spans, (span) => span.row);
    this.cells.forEach(({ id }, cell) => {
      const { y, orientation } = inRows.get(row[cell])!.findLast(({ from }) => from <= sites[cell])!.taps;
      const x = core.x0 + (sites[cell] + (pads[cell] >> 1)) * db.process.site.width;
      db.place(id, { x, y, orientation: inRow(mirrored[cell] === 1, isUpsideDown(orientation)) });
    });
    insertTaps(
      db,
      spans.map(({ taps }) => taps),
    );
  }
}
