import { clamp, minBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { area } from '../../base/geometry';
import type { Progress } from '../../base/progress';
import { Random } from '../../base/random';
import type { CellLibrary } from '../../db/cell-type';
import type { Database } from '../../db/database';
import { logicCells } from '../../db/queries';
import { cellBox, placementBlockages, rowBox } from '../../db/shapes';
import { EARLY, LATE, type TimingLibrary } from '../../formats/liberty/timing';
import type { Constraints } from '../../formats/sdc/constraints';
import { buildClockTrees, removeClockTrees } from '../clock/tree';
import { type Metrics, type PassContext, runPass } from '../pass';
import { fillRows } from '../place/fill';
import { legaliseInstances } from '../place/incremental';
import { setPeriod, settleOnLeastPeriod } from '../timing/least-period';
import { limitViolations } from '../timing/limits';
import { LayoutParasitics } from '../timing/parasitics';
import { Timer } from '../timing/timer';
import { makeStagesAlike } from './alike';
import { Choices } from './choices';
import { Editor, purposeOf } from './editor';
import { unproved } from './equivalence';
import { buildFanoutTrees } from './fanout-trees';
import { Forms } from './forms';
import { repairHold } from './hold';
import { type Logic, logicOf } from './logic';
import { mendWires } from './mend-wires';
import { Multipliers } from './multipliers';
import { weighNets } from './net-weights';
import type { Prices } from './prices';
import { refinePlacement } from './refine-placement';
import { type Effort, periodOf, relax } from './relax';
import type { Workshop } from './workshop';

export interface Goal {
  /** One for each corner. */
  libraries: TimingLibrary[];
  catalogue: CellLibrary;
  constraints: Constraints;
  seeksLeastPeriod: boolean;
  /** Whether gates may be replaced by other logic. */
  mayRewrite: boolean;
}

/**
 * What is kept in hand: factors on the capacitance of wires for late and for early signals, the share of limits that
 * is used, and slack as a share of the period. Before routing it is for detours; after, for other extractors.
 */
const MARGINS = {
  placed: { wires: [1.12, 0.9], limits: 0.8, setup: 0.012, hold: 0.004 },
  routed: { wires: [1.05, 0.95], limits: 0.97, setup: 0.002, hold: 0.001 },
};
/** The slack that is taken if the area grows by no more than this, and the share of it that the next placement must keep. */
const WIDE_MARGIN = { slack: 0.06, growth: 1.015, kept: 0.8 };
/** Before routing, the wires are far less sure than this share of a slew. */
const SLEW_TOLERANCE = 0.01;
/** A design with more cells gets fewer sweeps, and one round of them on the placement that is kept. */
const LARGE = 3500;
/** As a share of the period. A placement by the nets' weights may make up for less. */
const WIDE_MISS = 0.025;
/** Wires run longer by this much of the share that the cells had to be inflated by, up to a limit. */
const DETOURS = 0.4;
const MOST_DETOURS = 0.25;
/** In ns: a slow clock asks for no more hold slack than a fast one. */
const MOST_HOLD_MARGIN = 0.02;
/** The share of the free rows that cells may take before and after routing. Fuller rows have no room for a repair. */
const FULLEST = { placed: 0.98, routed: 0.993 };
/** Each round reroutes, which may take as long as routing did. */
const MOST_REPAIRS = 5;
/** The slack that each further round aims at, as a share of the period. More settles sooner, and changes more cells. */
const REPAIR_MARGIN = 0.007;

/** The steps of closing one design's timing. The multipliers are carried from each to the next. */
export class Closer {
  multipliers = new Multipliers();
  hasSettledPeriod = false;
  /** After the repairs on the wires. */
  isWidelyMissed = false;
  /** The netlist before any change. */
  readonly given: Logic;
  /** The slack that is aimed at before routing, as a share of the period. */
  private margin = MARGINS.placed.setup;
  /** The share by which wires are expected to run longer still, in a design that is short of tracks. */
  private detours = 0;
  private choices?: Choices;
  private forms?: Forms;

  constructor(
    private readonly db: Database,
    private readonly goal: Goal,
  ) {
    this.given = logicOf(db);
  }

  get constraints(): Constraints {
    return this.goal.constraints;
  }

  /** On a placement that is thrown away: changes the netlist freely, and weighs the nets for the next one. */
  rehearse({ progress, metrics }: PassContext, mostArea: number): void {
    this.expectDetours(metrics);
    this.hasSettledPeriod = false;
    this.within('placed', (shop) => {
      shop.room = mostArea;
      buildFanoutTrees(shop);
      buildClockTrees(shop);
      this.margin = MARGINS.placed.setup;
      const prices = this.relaxFromScratch(shop, progress);
      weighNets(shop, this.goal.seeksLeastPeriod ? prices : this.widenMargin(shop, prices, progress));
      this.repairHold(shop, 'placed');
    });
  }

  /** On the placement that is kept. Each round changes less than the last, and ends with the cells legal. */
  closeOnPlacement({ progress, options, metrics }: PassContext): void {
    const { db, multipliers } = this;
    const random = new Random(options.seed);
    this.expectDetours(metrics);
    const movesPerCell = clamp(1.5e6 / db.instances.size, 24, 120);
    this.within('placed', (shop) => {
      const keepsGaps = metrics.inflation.size > 0 || options.utilisation < 0.9;
      const heats = db.instances.size > 2 * LARGE ? [0.2] : [0.2, 0.1];
      for (const [round, heat] of heats.entries()) {
        this.legally(() => {
          if (round === 0) removeClockTrees(shop);
          if (round === 0) buildClockTrees(shop);
          weighNets(shop, this.relaxProvably(shop, this.effort(15, round === 0 ? 0.1 : 0.3), progress));
          if (round === heats.length - 1) makeStagesAlike(shop, this.margin * periodOf(shop));
          this.repairHold(shop, 'placed');
        }, shop);
        refinePlacement(db, { movesPerCell, heat, reach: 2 }, keepsGaps, metrics.sideways, random);
      }
      this.legally(() => {
        relax(shop, multipliers, { ...this.effort(9, 1.5), enough: undefined, onlyRepairs: true }, progress);
        this.repairHold(shop, 'placed');
      }, shop);
    });
  }

  /**
   * Repairs what the real wires have spoilt, and reroutes what that touched. New wires bring new faults, so each round
   * aims at more slack than the last, and the best state of all is kept.
   */
  closeOnWires(context: PassContext): void {
    const { db, goal } = this;
    this.within('routed', (shop) => {
      let best = { left: this.shortfall(shop), mark: db.mark() };
      for (let round = 1; round <= MOST_REPAIRS && best.left > 0; round++) {
        const [mark, watcher] = [db.mark(), db.watch()];
        // The least period follows the wires, so there only limits and hold are repaired.
        const margin = goal.seeksLeastPeriod ? -REPAIR_MARGIN : round * REPAIR_MARGIN;
        const isLegal = this.legally(() => {
          const effort = { sweeps: 10, leastGain: 1, margin, seeksLeastPeriod: false, onlyRepairs: true };
          relax({ ...shop, limitShare: shop.limitShare - 0.03 * round }, this.multipliers, effort, context.progress);
          this.repairHold(shop, 'placed');
        }, shop);
        runPass(fillRows, db, context);
        watcher.stop();
        if (!isLegal || !mendWires(db, watcher.take(), context)) db.undo(mark);
        shop.editor.recount();
        const left = this.shortfall(shop);
        if (left < best.left) best = { left, mark: db.mark() };
      }
      db.undo(best.mark);
      this.shortfall(shop);
      this.hasSettledPeriod = true;
      this.isWidelyMissed = shop.timers.some((timer) => timer.worstSlack(LATE) < -WIDE_MISS * periodOf(shop));
    });
  }

  /** How far the design is from its goal, in ns. What is really missed counts for far more than a margin that is. */
  private shortfall(shop: Workshop): number {
    const { timers } = shop;
    for (const timer of timers) timer.update();
    if (this.goal.seeksLeastPeriod) settleOnLeastPeriod(timers, MARGINS.routed.setup);
    const period = periodOf(shop);
    const missed = (slack: number, margin: number): number =>
      Math.max(0, margin - slack - 1e-6) + 10 * Math.max(0, -slack);
    const of = (timer: Timer): number =>
      missed(timer.worstSlack(LATE), this.goal.seeksLeastPeriod ? 0 : MARGINS.routed.setup * period) +
      missed(timer.worstSlack(EARLY), holdMargin(shop, 'routed')) +
      sum(limitViolations(timer), ({ value, limit }) => period * (value / limit - 1));
    return sum(timers, of);
  }

  /**
   * The logic that is rebuilt first decides how fast the rest can get. So where the period stays widely missed, the design
   * is made as fast as it will go instead, and then gives back what it does not need.
   */
  private relaxFromScratch(shop: Workshop, progress: Progress): Prices {
    const { db, editor, timer } = shop;
    const [clock, start] = [timer.constraints.clocks.at(0), db.mark()];
    const aimed = (): Prices => this.relaxProvably(shop, this.effort(45, 0.05), progress);
    const again = (): void => {
      db.undo(start);
      editor.recount();
      this.multipliers = new Multipliers();
    };
    const prices = aimed();
    const slack = timer.worstSlack(LATE);
    if (this.goal.seeksLeastPeriod || !clock || !shop.forms || slack > -WIDE_MISS * periodOf(shop)) return prices;
    const { period } = clock;
    again();
    this.relaxProvably(shop, { ...this.effort(25, 0.05), seeksLeastPeriod: true }, progress);
    setPeriod(shop.timers, period);
    const other = aimed();
    if (timer.worstSlack(LATE) >= slack) return other;
    again();
    return aimed();
  }

  /** Where more slack is cheap it is taken, since a repair after routing is dear, and less sure. */
  private widenMargin(shop: Workshop, prices: Prices, progress: Progress): Prices {
    const { editor, timer } = shop;
    const reached = (): number => timer.worstSlack(LATE) / periodOf(shop);
    if (reached() < this.margin || this.db.instances.size > 2 * LARGE) return prices;
    const room = Math.min(shop.room, WIDE_MARGIN.growth * editor.area);
    const wider =
      reached() < WIDE_MARGIN.slack
        ? this.relaxProvably({ ...shop, room }, { ...this.effort(15, 0.05), margin: WIDE_MARGIN.slack }, progress)
        : prices;
    this.margin = clamp(WIDE_MARGIN.kept * reached(), this.margin, WIDE_MARGIN.slack);
    return wider;
  }

  /** Logic that was rewritten past what the proof can follow is put back, rather than lose the layout at the end. */
  private relaxProvably(shop: Workshop, effort: Effort, progress: Progress): Prices {
    const [mark, limit] = [this.db.mark(), this.db.instances.idLimit];
    const prices = relax(shop, this.multipliers, effort, progress);
    const isRewritten = logicCells(this.db).some((cell) => cell.id >= limit && purposeOf(cell) === 'logic');
    if (!isRewritten || unproved(this.given, this.db).length === 0) return prices;
    this.db.undo(mark);
    shop.editor.recount();
    return relax({ ...shop, forms: undefined }, this.multipliers, effort, progress);
  }

  private expectDetours({ inflation }: Metrics): void {
    const mean = sum(inflation.values(), (share) => share) / (logicCells(this.db).length || 1);
    this.detours = Math.min(MOST_DETOURS, DETOURS * mean);
  }

  private effort(sweeps: number, leastGain: number): Effort {
    const enough = Math.ceil(sweeps * clamp(LARGE / this.db.instances.size, 0.22, 1));
    return { sweeps, enough, leastGain, margin: this.margin, seeksLeastPeriod: this.goal.seeksLeastPeriod };
  }

  private repairHold(shop: Workshop, state: keyof typeof MARGINS): void {
    // Hold may take the last of the room.
    repairHold({ ...shop, room: shop.room / FULLEST.routed }, holdMargin(shop, state));
  }

  /** Makes some edits, and finds room for the cells that they added or grew. If there is none, they are undone. */
  private legally(edit: () => void, { editor }: Workshop): boolean {
    const { db } = this;
    const [mark, watcher] = [db.mark(), db.watch()];
    try {
      edit();
      const changed = watcher.take()(db.instances);
      legaliseInstances(
        db,
        changed.flatMap(({ before, after }) =>
          after && after.macro.width > (before?.macro.width ?? 0) ? after.id : [],
        ),
      );
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      db.undo(mark);
      editor.recount();
      return false;
    } finally {
      watcher.stop();
    }
  }

  private within(state: keyof typeof MARGINS, work: (shop: Workshop) => void): void {
    const { db, goal } = this;
    const { constraints, libraries } = goal;
    const { limits, wires: usual } = MARGINS[state];
    const wires = [usual[0] + (state === 'placed' ? this.detours : 0), usual[1]];
    for (const clock of constraints.clocks) clock.propagated = clock.sources.length > 0;
    // Each timer tells its parasitics of the edits that it has seen.
    const timers = libraries.map((library) => new Timer(db, library, constraints, new LayoutParasitics(db), wires));
    if (state === 'placed') for (const timer of timers) timer.slewTolerance = SLEW_TOLERANCE;
    try {
      const timer = minBy(timers, (one) => -sum(one.order, ({ slew }) => slew[LATE] + slew[LATE + 1]))!;
      const choices = (this.choices ??= new Choices(db, goal.catalogue, timer.library, libraries, constraints));
      const forms = goal.mayRewrite ? (this.forms ??= new Forms(choices)) : undefined;
      const { estimator } = timer.parasitics as LayoutParasitics;
      const editor = new Editor(db, choices, constraints, new Set(this.given.others.keys()));
      const wireCapacitance = wires[0] * estimator.model.typical.capacitance;
      work({
        db,
        timer,
        timers,
        choices,
        forms,
        editor,
        estimator,
        wireCapacitance,
        limitShare: limits,
        room: FULLEST[state] * freeSites(db),
      });
    } finally {
      for (const timer of timers) timer.close();
    }
  }
}

function holdMargin(shop: Workshop, state: keyof typeof MARGINS): number {
  return MARGINS[state].hold * Math.min(periodOf(shop), MOST_HOLD_MARGIN / MARGINS.placed.hold);
}

/** The sites of the rows that the netlist's cells may have. */
export function freeSites(db: Database): number {
  const { site, fillers } = db.process;
  const others = db.instances.all().filter(({ physical, macro }) => physical && !fillers.includes(macro));
  const taken = sum([...others.map(cellBox), ...placementBlockages(db)], area);
  return (sum(db.rows, (row) => area(rowBox(row))) - taken) / (site.width * site.height);
}
