import { clamp } from '../../base/collections';
import { Random } from '../../base/random';
import type { PassContext } from '../pass';
import { anneal } from './anneal';
import { HpwlCost } from './hpwl-cost';
import type { Arrangement, Problem } from './problem';
import type { Effort } from './band';

/** Refining a legalised placement has not been seen to shorten it to less than this. */
const BEST_REFINEMENT = 0.72;
/** The slices must win by this much, so that they still win once both are routed. */
const WINNING_MARGIN = 0.98;
/** Slices are refined cold and briefly, so that they stay slices. */
const SLICED = { heat: 0.06, movesPerCell: 48 };
/** Warmer forgets more of the global placement, and needs more moves to gain by that. */
const GENERAL_HEAT = 0.45;
/** For a placement that will not be kept. */
const BRIEF = { heat: 0.15, movesPerCell: 24 };

/** A legal placement, not yet in the database. */
export interface Candidate {
  problem: Problem;
  arrangement: Arrangement;
  /** The cells that only stand for fixed things. */
  frozen?: Uint8Array;
}

/** Refines the general placement and the slices' own, if they have one, and returns that with the shorter wires. */
export function refineAndChoose<C extends Candidate>(
  general: C,
  placeSlices: (work: Effort) => C | undefined,
  cellCount: number,
  { options, progress, metrics, isRehearsal }: PassContext,
  random: Random,
): C {
  const onStep = (done: number): void => progress.report('Placing', 0.4 + 0.6 * done);
  const refine = ({ problem, arrangement, frozen }: C, effort: typeof SLICED, own: Random): number =>
    anneal({ ...problem, sideways: metrics.sideways }, arrangement, { ...effort, reach: 2.5, frozen, onStep }, own);
  const ownRandom = new Random(options.seed);
  const sliced = placeSlices({ effort: 1, random: ownRandom, onStep: () => onStep(0) });
  const slicedCost = sliced ? refine(sliced, SLICED, ownRandom) : Infinity;
  const isHopeless =
    sliced && slicedCost < BEST_REFINEMENT * new HpwlCost(general.problem, general.arrangement).total();
  const effort = isRehearsal ? BRIEF : { heat: GENERAL_HEAT, movesPerCell: clamp(3e6 / cellCount, 72, 360) };
  const generalCost = isHopeless ? Infinity : refine(general, effort, random);
  metrics.strategy = slicedCost < WINNING_MARGIN * generalCost ? 'slices' : 'general';
  return metrics.strategy === 'slices' ? sliced! : general;
}
