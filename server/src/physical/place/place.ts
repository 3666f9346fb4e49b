import { clamp, sum } from '../../base/collections';
import { Random } from '../../base/random';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { type DatapathMatrix, datapathsOf, logicCells } from '../../db/queries';
import type { PassOptions } from '../options';
import type { Metrics, Pass, PassContext } from '../pass';
import type { Effort } from './band';
import { bitOrderOf } from './bit-order';
import { type Candidate, refineAndChoose } from './choose';
import { commitInOwnDie } from './commit';
import { legalise } from './legalise';
import { evenPadding } from './padding';
import { type Floor, type Problem, problemOf, sitesOf, totalSites } from './problem';
import { type AspectRange, placeSliced } from './sliced';
import { type Ground, spreadCells } from './spread';

/** The most area that the slices may take beyond the general placement's, for their shorter wires. */
const MOST_EXTRA_AREA = 1.03;
/** The rows' spare length. Less is denser, but then the legaliser must more often widen them. */
const SLACK = 1.008;
/** A design smaller than this is placed before anyone would look at a draft. */
const LEAST_CELLS_FOR_A_DRAFT = 1000;
const DRAFT_EFFORT = 0.1;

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
    this.commit(
      refineAndChoose(general, (work) => this.sliced(general, work), this.cells.length, this.context, random),
    );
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
    this.commit(draft);
    this.context.metrics.strategy = strategy;
    this.context.onDraft?.();
    this.db.undo(mark);
  }

  private placeAsGeneralLogic(random: Random): Candidate {
    const { db, cells, context } = this;
    const groundFor = (pads: Int32Array): Ground => {
      const problem = { ...problemOf(db, cells, pads), startHeights: bitOrderOf(this.datapaths, cells.length) };
      return { problem, floor: floorFor(problem, this.options.aspect ?? 1) };
    };
    const pads = evenPadding(cells, db.process, this.options.utilisation);
    const { ground, centres } = spreadCells(db, cells, pads, Infinity, groundFor, context, random);
    return { problem: ground.problem, arrangement: legalise(ground.problem, ground.floor, centres) };
  }

  private sliced(general: Candidate, work: Effort): Candidate | undefined {
    const { db, cells, context } = this;
    if (this.datapaths.length === 0) return undefined;
    // Slices need like cells to be of like width, so here the same room is shared out evenly.
    const sites = sum(cells, ({ macro }) => sitesOf(macro, db.process));
    const problem =
      context.metrics.inflation.size > 0 ? this.evenProblem(sites / totalSites(general.problem)) : general.problem;
    const arrangement = placeSliced(problem, this.datapaths, this.aspects, work);
    const area = ({ rows, sites: length }: Floor): number => rows * length;
    const isCompact = arrangement && area(arrangement) <= MOST_EXTRA_AREA * area(general.arrangement);
    return isCompact ? { problem, arrangement } : undefined;
  }

  private commit(candidate: Candidate): void {
    commitInOwnDie(this.db, this.cells, candidate, this.options.metalCount);
  }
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
