import { clamp, sum } from '../../base/collections';
import { inRow, isUpsideDown } from '../../base/isometry';
import { Random } from '../../base/random';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { type DatapathMatrix, datapathsOf, logicCells } from '../../db/queries';
import { addFloorplan, alternatingRows, floorplanAround } from '../floorplan/floorplan';
import type { PassOptions } from '../options';
import type { Metrics, Pass, PassContext } from '../pass';
import { anneal } from './anneal';
import { estimateCongestion, peakOf } from './congestion';
import { placeGlobally } from './global';
import { HpwlCost } from './hpwl-cost';
import { legalise } from './legalise';
import { evenPadding, inflatedPadding } from './padding';
import { type Arrangement, type Floor, type Problem, problemOf, sitesOf, totalSites } from './problem';
import { type AspectRange, placeSliced } from './sliced';
import { insertTaps, tapsFor } from './taps';

/** Refining a legalised placement has not been seen to shorten it to less than this. */
const BEST_REFINEMENT = 0.72;
/** The slices must win by this much, so that they still win once both are routed. */
export const WINNING_MARGIN = 0.98;
/** The most area that the slices may take beyond the general placement's, for their shorter wires. */
const MOST_EXTRA_AREA = 1.03;
/** The rows' spare length. Less is denser, but then the legaliser must more often widen them. */
const SLACK = 1.008;
/** Each inflation repeats global placement, which is still cheaper than a route that fails. */
export const MOST_INFLATIONS = 4;
/** Slices are refined cold and briefly, so that they stay slices: the first heat, and the moves a cell. */
export const SLICED_REFINEMENT = [0.06, 48] as const;
/** Warmer forgets more of the global placement, and needs more moves to gain by that. */
export const GENERAL_HEAT = 0.45;
export const TOLERATED_CONGESTION = 1.06;
/** A design smaller than this is placed before anyone would look at a draft. */
const LEAST_CELLS_FOR_A_DRAFT = 1000;
const DRAFT_EFFORT = 0.1;

/** A legal placement, not yet in the database. */
interface Candidate {
  problem: Problem;
  arrangement: Arrangement;
}

/**
 * Sizes the core and places the cells in its rows, both by their slices and as general logic, and keeps the placement
 * with the shorter wires. A large design first gets a draft, which has no effect on the result.
 */
export const placeCells: Pass = {
  name: 'place',
  step: 'place',
  needs: [],
  ensures: ['floorplanned', 'placed', 'legal'],
  run: (db, context) => new Placer(db, context).run(),
};

class Placer {
  private readonly cells: Instance[];
  private readonly datapaths: DatapathMatrix[];
  private readonly options: PassOptions;
  private readonly aspects: AspectRange;

  constructor(
    private readonly db: Database,
    private readonly context: PassContext,
  ) {
    this.options = context.options;
    this.cells = logicCells(db);
    this.datapaths = this.options.regularity ? datapathsOf(db, this.cells) : [];
    const { aspect } = this.options;
    this.aspects = aspect ? { least: aspect / 1.25, most: aspect * 1.25 } : { least: 0.5, most: 2 };
  }

  run(): void {
    const wantsDraft = this.context.onDraft !== undefined && this.cells.length >= LEAST_CELLS_FOR_A_DRAFT;
    const sliced = wantsDraft && this.slicedDraft();
    if (sliced) this.showDraft(sliced, 'slices');
    const random = new Random(this.options.seed);
    const general = this.placeAsGeneralLogic(random);
    if (wantsDraft && !sliced) this.showDraft(general, 'general');
    this.refineBoth(general, random);
  }

  private evenProblem(utilisation: number): Problem {
    const { db, cells } = this;
    return problemOf(db, cells, evenPadding(cells, db.process, utilisation));
  }

  private slicedDraft(): Candidate | undefined {
    const { options, context } = this;
    const problem = this.evenProblem(options.utilisation);
    const onStep = (): void => context.progress.report('Placing', 0);
    const work = { effort: DRAFT_EFFORT, random: new Random(options.seed), onStep };
    const arrangement = placeSliced(problem, this.datapaths, this.aspects, work);
    return arrangement && { problem, arrangement };
  }

  private showDraft(draft: Candidate, strategy: Metrics['strategy']): void {
    const mark = this.db.mark();
    this.commit(draft, strategy);
    this.context.onDraft?.();
    this.db.undo(mark);
  }

  /** Places globally, and again with the cells inflated wherever the wires would not fit. */
  private placeAsGeneralLogic(random: Random): Candidate {
    const { db, cells, options, context } = this;
    let pads = evenPadding(cells, db.process, options.utilisation);
    for (let round = 0; ; round++) {
      const problem = problemOf(db, cells, pads);
      const floor = floorFor(problem, options.aspect ?? 1);
      const centres = placeGlobally(problem, floor, random, context.progress);
      const congestion = estimateCongestion(problem, floor, centres, db.process, options);
      context.metrics.inflated = round > 0;
      if (round === MOST_INFLATIONS || peakOf(congestion) <= TOLERATED_CONGESTION)
        return { problem, arrangement: legalise(problem, floor, centres) };
      pads = inflatedPadding(pads, problem.widths, congestion);
    }
  }

  private refineBoth(general: Candidate, random: Random): void {
    const { db, cells, context } = this;
    const onStep = (done: number): void => context.progress.report('Placing', 0.4 + 0.6 * done);
    const refine = ({ problem, arrangement }: Candidate, heat: number, moves: number, own: Random): number =>
      anneal(problem, arrangement, { movesPerCell: moves, heat, reach: 2.5, onStep }, own);

    // Slices need like cells to be of like width, so here the same room is shared out evenly.
    const sites = sum(cells, ({ macro }) => sitesOf(macro, db.process));
    const problem = context.metrics.inflated ? this.evenProblem(sites / totalSites(general.problem)) : general.problem;
    const ownRandom = new Random(this.options.seed);
    const work = { effort: 1, random: ownRandom, onStep: () => onStep(0) };
    const arrangement = placeSliced(problem, this.datapaths, this.aspects, work);
    const area = ({ rows, sites: length }: Floor): number => rows * length;
    const slicedCost =
      arrangement && area(arrangement) <= MOST_EXTRA_AREA * area(general.arrangement)
        ? refine({ problem, arrangement }, ...SLICED_REFINEMENT, ownRandom)
        : Infinity;

    const hopeless = slicedCost < BEST_REFINEMENT * new HpwlCost(general.problem, general.arrangement).total();
    const generalCost = hopeless ? Infinity : refine(general, GENERAL_HEAT, movesPerCell(cells.length), random);
    if (arrangement && slicedCost < WINNING_MARGIN * generalCost) this.commit({ problem, arrangement }, 'slices');
    else this.commit(general, 'general');
  }

  private commit({ problem, arrangement }: Candidate, strategy: Metrics['strategy']): void {
    const { db } = this;
    const { process } = db;
    const { site, tap } = process;
    const taps = tapsFor(process, arrangement.sites * site.width);
    const width = (arrangement.sites + (tap ? taps.count * sitesOf(tap, process) : 0)) * site.width;
    const floorplan = floorplanAround(process, this.options.metalCount, width, arrangement.rows * site.height);
    const rows = addFloorplan(db, floorplan, alternatingRows(floorplan.core, site));
    this.cells.forEach(({ id, macro }, cell) => {
      const { x, y, orientation } = rows[arrangement.row[cell]];
      const inset = (problem.widths[cell] - sitesOf(macro, process)) >> 1;
      db.place(id, {
        x: x + (arrangement.site[cell] + inset) * site.width,
        y,
        orientation: inRow(arrangement.mirrored[cell] === 1, isUpsideDown(orientation)),
      });
    });
    insertTaps(
      db,
      rows.map(({ y, orientation }) => ({ x0: floorplan.core.x0, x1: floorplan.core.x1, y, orientation, ...taps })),
    );
    this.context.metrics.strategy = strategy;
  }
}

export function movesPerCell(count: number): number {
  return clamp(6e6 / count, 72, 360);
}

function floorFor(problem: Problem, aspect: number): Floor {
  const total = totalSites(problem);
  const rows = clamp(
    Math.round(Math.sqrt((total * problem.siteWidth) / (aspect * problem.rowHeight))),
    1,
    problem.widths.length,
  );
  return {
    rows,
    sites: problem.widths.reduce((least, width) => Math.max(least, width), Math.ceil((total * SLACK) / rows)),
  };
}
