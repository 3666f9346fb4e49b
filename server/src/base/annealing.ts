import { power } from './arithmetic';

/** The temperature at a fraction of the way through a run. */
export type Cooling = (fraction: number) => number;

/** Falls by the same factor at each step. */
export function geometric(first: number, last: number): Cooling {
  return (fraction) => first * power(last / first, fraction);
}

/** Falls by the same amount at each step. */
export function linear(first: number, last: number): Cooling {
  return (fraction) => first + (last - first) * fraction;
}

export interface Schedule {
  steps: number;
  cooling: Cooling;
  /** For the whole run, in whatever the annealer counts: single moves, or sweeps over everything. */
  moves: number;
}

export interface Step {
  index: number;
  /** 0 at the first step, and 1 at the last. */
  fraction: number;
  temperature: number;
  /** An even share, rounded up. */
  moves: number;
}

/**
 * The steps of one run of annealing. The caller makes the moves, judging each with `Random.accepts`, so that its inner
 * loop pays nothing for this one. `report` is called before each step, and may throw to cancel the run.
 */
export function* coolingSteps(
  { steps, cooling, moves }: Schedule,
  report?: (fraction: number) => void,
): Generator<Step, void> {
  for (let index = 0; index < steps; index++) {
    const fraction = steps > 1 ? index / (steps - 1) : 1;
    report?.(fraction);
    yield { index, fraction, temperature: cooling(fraction), moves: Math.ceil(moves / steps) };
  }
}
