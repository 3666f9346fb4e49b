import { indices, sum } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { ALLOCATION_LIMITS } from '../../../base/limits';
import type { Progress } from '../../../base/progress';
import { allocate } from '../engine/allocate';
import { ACTIONS } from '../engine/behaviour';
import type { Datapath, Figures } from '../engine/datapath';
import type { Price, Prices } from '../engine/prices';
import type { Plan } from './plan';
import { keyOf } from './sweep';

export interface TradePoint {
  steps: number;
  figures: Figures;
  price: Price;
  isChosen: boolean;
}

const MOST_SCREENED = 12;
const MOST_POINTS = 6;

/** Picking a point runs the job again, and only the mark on the chosen point changes. */
let latest = { design: '', offered: [] as number[], points: new Map<number, TradePoint>() };

/** Steps from the critical path up to where one unit of each kind must do: every count at first, and then ever fewer. */
export function stepCounts({ behaviour, options, critical }: Plan): number[] {
  const delays = sum(behaviour.operations, ({ action }) => options.units[ACTIONS[action].unit].delay);
  const serial = Math.min(ALLOCATION_LIMITS.steps, delays);
  const counts = indices(30).map((k) => Math.min(serial, critical.steps + Math.max(k, Math.round(1.25 ** k) - 1)));
  return [...new Set([critical.steps, ...counts])].filter((steps) => steps > 0);
}

/**
 * The area at the fewest steps, and at each count that saves a unit. Those counts are found without annealing. Each
 * point is then a whole allocation with the same seed, so picking it gives just its figures.
 */
export function trade(plan: Plan, datapath: Datapath, prices: Prices, progress: Progress): TradePoint[] {
  const { behaviour, options } = plan;
  const within = (share: number): Progress => ({ report: () => progress.report('Trading steps for area', share) });
  const allocated = (steps: number, effort: number, share: number): Datapath | undefined => {
    try {
      return allocate(behaviour, { ...options, steps, effort }, within(share));
    } catch (error) {
      // Too few registers are allowed for this count.
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  };
  const pointOf = (one: Datapath): TradePoint => ({
    steps: one.options.steps,
    figures: one.figures,
    price: prices.of(one),
    isChosen: false,
  });

  const design = keyOf([behaviour, { ...options, steps: 0 }, prices]);
  if (latest.design !== design) {
    const counts = spread(stepCounts(plan), MOST_SCREENED);
    const seen = new Set<string>();
    const offered: number[] = [];
    for (const [k, steps] of counts.entries()) {
      const units = allocated(steps, 0, k / counts.length / 4)?.figures.units;
      if (units && seen.size < seen.add(JSON.stringify(units)).size) offered.push(steps);
      if (units && Object.values(units).every((count) => count === 1)) break;
    }
    latest = { design, offered: spread(offered, MOST_POINTS), points: new Map() };
  }
  const { offered, points } = latest;
  points.set(options.steps, pointOf(datapath));
  offered.forEach((steps, k) => {
    const one = points.has(steps) ? undefined : allocated(steps, options.effort, (1 + (3 * k) / offered.length) / 4);
    if (one) points.set(steps, pointOf(one));
  });
  return [...new Set([...offered, options.steps])]
    .sort((a, b) => a - b)
    .flatMap((steps) => points.get(steps) ?? [])
    .map((point) => ({ ...point, isChosen: point.steps === options.steps }));
}

/** At most so many of the items: the first half of them in a row, and the rest evenly up to the last. */
function spread<T>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  const near = most >> 1;
  return indices(most).map(
    (k) => items[k < near ? k : near + Math.round(((k - near) * (items.length - 1 - near)) / (most - 1 - near))],
  );
}
