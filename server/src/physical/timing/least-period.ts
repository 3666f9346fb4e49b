import { LATE } from '../../formats/liberty/timing';
import { PERIODS } from '../../formats/sdc/clock-commands';
import type { Clock } from '../../formats/sdc/constraints';
import { pulseChecks } from './clock-figures';
import type { Timer } from './timer';

/** Periods are found to this, in ns. */
export const PERIOD_STEP = 0.001;
const MOST_STEPS = 40;

/** Gives the first clock a period, in timers that share their constraints. */
export function setPeriod(timers: Timer[], period: number): void {
  timers[0].constraints.setPeriod(period);
  for (const timer of timers) timer.updatePeriod();
}

/** Sets the first clock to the least period at which its paths leave `margin` of that period, and returns it. */
export function settleOnLeastPeriod(timers: Timer[], margin = 0): number {
  const [first] = timers[0].constraints.clocks;
  const follows = (clock?: Clock): boolean =>
    clock !== undefined && (clock === first || follows(clock.generated?.master));
  /** How much longer the period must be, going by the share of it that each path has. */
  const shortfall = (timer: Timer): number => {
    let most = -Infinity;
    for (const { capture, arrival, isByException, slack, separation } of timer.ends)
      if (capture.bound === LATE && !isByException && follows(capture.by?.clock) && follows(arrival.tag.clock))
        most = Math.max(
          most,
          ((margin * first.period - slack) * first.period) / Math.max(separation, first.period / 8),
        );
    return pulseChecks(timer).reduce((longest, { slack }) => Math.max(longest, -2 * slack), most);
  };
  // Borrowing makes slack bend with the period, so the search keeps a period that fails and one that holds.
  let [failing, holding] = [0, Infinity];
  for (let step = 0; step < MOST_STEPS && holding - failing > 1.5 * PERIOD_STEP; step++) {
    const { period } = first;
    const more = Math.max(...timers.map(shortfall));
    if (more === -Infinity) return period;
    if (more > 0) failing = period;
    else holding = period;
    if (more <= 0 && more > -PERIOD_STEP) break;
    const guess = period + more > failing && period + more < holding ? period + more : (failing + holding) / 2;
    setPeriod(timers, Math.max(PERIODS.least, Number((Math.ceil(guess / PERIOD_STEP) * PERIOD_STEP).toFixed(3))));
  }
  if (holding < Infinity) setPeriod(timers, holding);
  return first.period;
}
