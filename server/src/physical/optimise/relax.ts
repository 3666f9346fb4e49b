/**
 * Closes setup by Lagrangian relaxation, after Chen, Chu and Wong, in the discrete form of Ozdal, Burns and Hu: every
 * delay has a price, each gate in turn takes the form that costs least in area and priced delay, and the prices follow
 * the slacks. Buffers, copies, pin swaps and rewritten logic are weighed at the same prices as sizes.
 */
import { groupBy, mode, sum } from '../../base/collections';
import type { Progress } from '../../base/progress';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';
import { LATE } from '../../formats/liberty/timing';
import { settleOnLeastPeriod } from '../timing/least-period';
import { split, unbuffer } from './buffering';
import type { Multipliers } from './multipliers';
import { Prices } from './prices';
import { regroup } from './regrouping';
import { rewrite } from './rewriting';
import { resize, swapPins } from './sizing';
import { excessAt, type Stage } from './stage';
import { settleLag, type Sweep } from './sweep';
import type { Workshop } from './workshop';

export interface Effort {
  sweeps: number;
  /** After so many, a state that is nearly met will do. The repair that follows is quicker than more sweeps. */
  enough?: number;
  /** The slack to reach, as a share of the period. */
  margin: number;
  /** Whether the period is to be made least, and not merely met. */
  seeksLeastPeriod: boolean;
  /** In sites. It is high where a move costs wires that are already routed. */
  leastGain: number;
  /** Whether to stop as soon as timing is met, and leave the area as it is. */
  onlyRepairs?: boolean;
}

/** The share of area that is given for each share of the period: to meet a period at most, and to shorten one. */
const MOST_RATE = 12;
const LEAST_PERIOD_RATE = 3;
/** Where a multiplier starts, as such a rate. */
const SEED_RATE = { first: 0.3, later: 0.05 };
/** A repair has few sweeps, so the price of a path that is missed grows this much in each, however slight the miss. */
const REPAIR_PUSH = 2;
/** Once timing is met, the search ends after this many sweeps that gain less than this share of the area. */
const PATIENCE = 5;
const LEAST_PROGRESS = 1.5e-3;

/** As a share of the period. */
const NEARLY = 0.015;
/** Every sweep sizes, and makes one other kind of move. */
const TURNS = ['unbuffer', 'split', 'rewrite', 'regroup', 'rewrite'] as const;
const REPAIR_TURNS = ['unbuffer', 'split'] as const;

/** Leaves the database in the best state that it came through, and returns the prices there. */
export function relax(shop: Workshop, multipliers: Multipliers, effort: Effort, progress: Progress): Prices {
  const { db, timer, editor } = shop;
  const { seeksLeastPeriod, leastGain, margin } = effort;
  let best = { score: Infinity, mark: db.mark(), isMet: false, miss: Infinity };
  let milestone = { score: Infinity, sweep: 0 };
  let rate = seeksLeastPeriod ? LEAST_PERIOD_RATE : MOST_RATE;
  const priced = (tolerance: number): { prices: Prices; period: number; miss: number } => {
    timer.update();
    if (seeksLeastPeriod) settleOnLeastPeriod([timer]);
    const period = periodOf(shop);
    const goal = seeksLeastPeriod ? 0 : margin * period;
    const unit = editor.area / period;
    multipliers.update(timer, goal, period, {
      least: seeksLeastPeriod ? rate * unit : 0,
      most: rate * unit,
      seed: (multipliers.total > 0 ? SEED_RATE.later : SEED_RATE.first) * unit,
      push: effort.onlyRepairs ? REPAIR_PUSH : 1,
    });
    const worst = Math.min(goal, timer.worstSlack(LATE));
    // Were paths free to sink to the worst one, area would be won back from them as fast as that one is cured.
    const floor = seeksLeastPeriod ? worst - tolerance * period : goal;
    return { prices: new Prices(shop, multipliers, period, floor), period, miss: goal - worst };
  };
  for (let count = 0; ; count++) {
    progress.report('Closing timing', count / (effort.sweeps + 1));
    const { prices, period, miss } = priced(0.02 * (1 - count / effort.sweeps) ** 2 + 0.001);
    const excess = sum(prices.stages, excessAt);
    const slowness = (4 * MOST_RATE * miss) / period + (seeksLeastPeriod ? LEAST_PERIOD_RATE * Math.log(period) : 0);
    const score = Math.log(editor.area + excess) + slowness;
    const isMet = miss === 0 && !seeksLeastPeriod;
    if (score < best.score - 1e-5) best = { score, mark: db.mark(), isMet, miss };
    if (score < milestone.score - LEAST_PROGRESS) milestone = { score, sweep: count };
    const isStalled = count - milestone.sweep >= (effort.onlyRepairs ? REPAIR_TURNS.length : PATIENCE);
    const isEnough = count >= (effort.enough ?? Infinity) && best.miss <= NEARLY * period && !seeksLeastPeriod;
    if (
      count === effort.sweeps ||
      isEnough ||
      (best.isMet && isStalled) ||
      (isMet && effort.onlyRepairs && excess === 0)
    ) {
      if (best.score === score) return prices;
      break;
    }
    // Where the rows are full, area is worth more.
    if (editor.area > shop.room - 8) rate = 0.8 * Math.min(rate, (multipliers.total * period) / editor.area);
    runSweep(
      {
        shop,
        prices,
        guard: (2 * editor.area) / period + multipliers.total,
        leastGain,
        urgentBelow: margin * period,
      },
      multipliers,
      count,
      effort.onlyRepairs ?? false,
    );
  }
  db.undo(best.mark);
  editor.recount();
  return priced(0).prices;
}

/** What slacks are measured against: the shortest clock, or without one, the longest path. */
export function periodOf({ timer: { constraints, ends } }: Workshop): number {
  const longest = (): number => ends.reduce((most, { time }) => Math.max(most, time), 1);
  return constraints.clocks.length > 0 ? Math.min(...constraints.clocks.map(({ period }) => period)) : longest();
}

/** Sweeps take turns, since a move that changes a net hides that net from the others until the timer has seen it. */
function runSweep(sweep: Sweep, multipliers: Multipliers, count: number, onlyRepairs: boolean): void {
  const { shop, prices } = sweep;
  const { db } = shop;
  const stages = groupBy(
    logicCells(db).filter(({ stage }) => stage !== NONE),
    ({ stage }) => stage,
  );
  const usual = new Map(
    Array.from(stages, ([stage, cells]) => [stage, mode(cells.map(({ macro }) => macro.name))![0]]),
  );
  const turns = onlyRepairs ? REPAIR_TURNS : TURNS;
  const turn = turns[count % turns.length];
  const isPastLimits = (stage?: Stage): boolean => stage !== undefined && excessAt(stage) > 0;
  const isUrgent = (stage: Stage): boolean =>
    stage.slack < sweep.urgentBelow ||
    excessAt(stage) > 0 ||
    (stage.driver?.links.some(({ from }) => isPastLimits(prices.stageOf(from.node))) ?? false);
  if (turn === 'regroup') regroup(sweep);
  for (const node of shop.timer.order) {
    const stage = prices.stageOf(node);
    if (!stage || (onlyRepairs && !isUrgent(stage))) continue;
    const gate = stage.driver?.gate;
    if (gate && gate.drivers.find((driver) => driver.node) === stage.driver && db.instances.has(gate.instance)) {
      const isChanged =
        (turn === 'unbuffer' && unbuffer(sweep, gate)) ||
        resize(sweep, gate, usual.get(db.instances.get(gate.instance).stage));
      const mayTurn =
        !isChanged &&
        (turn === 'unbuffer' || turn === 'regroup') &&
        gate.sinks.every((sink) => !prices.stageOf(sink.node)?.isRewired);
      for (const [a, b] of (mayTurn && swapPins(sweep, gate)) || []) multipliers.exchange(a.terminal, b.terminal);
    }
    if (turn === 'split') split(sweep, stage);
    if (turn === 'rewrite') rewrite(sweep, stage);
    settleLag(sweep, stage);
  }
}
