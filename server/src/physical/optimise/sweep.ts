import type { Sink } from '../timing/graph';
import type { Prices } from './prices';
import { respond, type Stage, standing } from './stage';
import type { Workshop } from './workshop';

/** What a wire one row high costs, in sites. More keeps wires short, at the price of cells. */
const WIRE_PRICE = 0.4;

/** One round of moves over the design, all weighed at the same prices. */
export interface Sweep {
  shop: Workshop;
  prices: Prices;
  /** In sites a nanosecond, for making a path worse than the worst. */
  guard: number;
  /** In sites: a move must gain this much, and that much more if it changes the nets. */
  leastGain: number;
  /** A sweep that only repairs leaves alone what has more slack than this. */
  urgentBelow: number;
}

export function wireCost({ db }: Workshop, length: number): number {
  return (WIRE_PRICE * length) / db.process.site.height;
}

/** What it costs that a path's spare time goes from one figure to another. */
export function guardCost({ guard }: Sweep, before: number, after: number): number {
  return after < 0 && after < before ? guard * (Math.min(0, before) - after) : 0;
}

export function hasRoom({ shop: { editor, room } }: Sweep, growth: number): boolean {
  return growth <= 0 || editor.area + growth <= room;
}

/** What more load on a net costs the paths through it, and how much later they get. `except` are guarded by the caller. */
export function loadCost(
  sweep: Sweep,
  stage: Stage | undefined,
  moreLoad: number[],
  except: Sink[],
  moreFanout = 0,
): { cost: number; later: number } {
  if (!stage || (moreLoad[0] === 0 && moreLoad[1] === 0)) return { cost: 0, later: 0 };
  const sinks = moreFanout
    ? { flow: stage.flow, slewPrice: stage.slewPrice, fanout: stage.fanout + moreFanout }
    : undefined;
  const now = standing(stage);
  const then = respond(stage, { moreLoad, sinks });
  const later = then.delay - now.delay;
  const { prices } = sweep;
  let spare = stage.slack - prices.floor - stage.lag;
  if (spare < later) {
    spare = Infinity;
    for (const sink of stage.node.sinks)
      if (!except.includes(sink)) spare = Math.min(spare, prices.of(sink).slack - prices.floor - stage.lag);
  }
  return { cost: then.cost - now.cost + guardCost(sweep, spare, spare - later), later };
}

export function addLoad(stage: Stage | undefined, moreLoad: number[]): void {
  if (!stage) return;
  const { delay } = standing(stage);
  stage.load = [stage.load[0] + moreLoad[0], stage.load[1] + moreLoad[1]];
  stage.response = respond(stage);
  stage.lag += stage.response.delay - delay;
}

/** Notes how much later a stage has become, from what is left of its allowances. */
export function settleLag({ prices }: Sweep, stage: Stage): void {
  if (!stage.isKnown) {
    for (const { from, slacks } of stage.driver!.links) {
      const lag = prices.stageOf(from.node)?.lag ?? 0;
      if (lag > stage.lag && stage.slack < Infinity)
        stage.lag = Math.max(stage.lag, lag - Math.max(0, Math.min(...slacks) - stage.slack));
    }
    return;
  }
  if (stage.lag === 0 && stage.cell === stage.driver?.gate?.cell && stage.inlets.every(({ before }) => !before?.lag))
    return;
  const { spare } = respond(stage);
  if (spare < Infinity && stage.slack < Infinity) stage.lag = stage.slack - prices.floor - spare;
}
