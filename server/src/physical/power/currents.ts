import { tally } from '../../base/collections';
import { sitsInRows } from '../../db/technology';
import { LATE } from '../../formats/liberty/timing';
import type { End } from '../timing/graph';
import type { Timer } from '../timing/timer';

/** The share of periods in which a signal rises, where a clock does in each. */
const ACTIVITY = 0.1;
/** The charge that moves inside a cell when an input switches, as a multiple of that input's own. */
const INSIDE = 5;

/** A rough mean current for each cell in the rows, in milliamps, at the shortest clock period. */
export function currentsOf({ db, order, constraints }: Timer, volts: number): Map<number, number> {
  const period = Math.min(...constraints.clocks.map((clock) => clock.period));
  const currents = new Map<number, number>();
  for (const { drivers, sinks, loads, isClock } of order) {
    const add = ({ gate }: End, capacitance: number): void => {
      if (gate && sitsInRows(db.instances.get(gate.instance).macro))
        tally(currents, gate.instance, ((isClock ? 1 : ACTIVITY) * capacitance * volts) / period);
    };
    for (const driver of drivers) add(driver, loads[LATE].total / drivers.length);
    for (const sink of sinks) add(sink, INSIDE * sink.capacitance[LATE]);
  }
  return currents;
}
