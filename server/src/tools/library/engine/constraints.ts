import { groupBy, indices, minBy } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import type { Storage } from './behaviour';
import type { Network } from './network';
import type { Probe, Response } from './probe';
import { inputOf, type State } from './states';

/** In ns: of the clock, and of the constrained pin. */
export const CONSTRAINT_SLEWS = [0.02, 0.25, 0.8];
/** How much slower the output may get at the limit. */
const PUSH_OUT = 1.1;
/** In ns: so far apart that two edges do not meet, and how closely the limit is found. */
const [FAR, PRECISION] = [3, 0.002];
const LOAD = 0.01;

export interface Constraint {
  pin: number;
  /** Liberty's timing_type. */
  type: string;
  rises: boolean;
  /** By the clock's slew, and then the pin's. */
  values: number[];
}

/** Setup and hold, or recovery and removal, wherever it matters whether an input or the clock changes first. */
export function constraintsOf(
  network: Network,
  probe: Probe,
  states: State[],
  storage: Storage,
  report: () => void,
): Constraint[] {
  const {
    kind,
    clock,
    forces,
    outputs: [output],
  } = storage;
  const capturing = kind === 'ff' ? clock.level : 1 - clock.level;
  const bit = (state: State): number => state.outputs[output];

  /** The least time by which the pin's edge must lead the clock's, or trail it, for the result that this order has. */
  const limit = (state: State, pin: number, leads: boolean, clockSlew: number, slew: number): number => {
    report();
    const respond = (gap: number): Response => {
      const at = leads ? -gap : gap;
      const ramps = [
        { node: network.inputs[clock.pin], at: 0, slew: clockSlew },
        { node: network.inputs[pin], at, slew },
      ];
      const response = probe.edge(state.voltages, ramps, network.outputs[output], LOAD);
      // An open latch's output follows its data, and not its clock.
      return kind === 'latch' && response.at !== undefined ? { ...response, at: response.at - at } : response;
    };
    let [bad, good] = [-FAR - clockSlew - slew, FAR + clockSlew + slew];
    const wanted = respond(good);
    if (wanted.isHigh === respond(bad).isHigh)
      throw new Refusal('library/function', `it stores the wrong bit with a clock slew of ${clockSlew} ns`);
    const latest = wanted.at === undefined ? -Infinity : wanted.at + (PUSH_OUT - 1) * Math.abs(wanted.at) + PRECISION;
    while (good - bad > PRECISION) {
      const gap = (good + bad) / 2;
      const { isHigh, at = -Infinity } = respond(gap);
      if (isHigh === wanted.isHigh && at <= latest) good = gap;
      else bad = gap;
    }
    return good;
  };

  return indices(network.inputs.length).flatMap((pin) => {
    const early = (state: State): number => bit(state.next[pin].next[clock.pin]);
    const races = states.filter(
      (state) =>
        pin !== clock.pin &&
        inputOf(state, clock.pin) !== capturing &&
        early(state) !== bit(state.next[clock.pin].next[pin]),
    );
    const names = forces.some((force) => force.pin === pin) ? ['recovery', 'removal'] : ['setup', 'hold'];
    return [true, false].flatMap((leads) =>
      [true, false].flatMap((rises): Constraint[] => {
        // One state for each bit that may be stored, and if possible one in which the output has to move.
        const cases = [
          ...groupBy(
            races.filter((state) => inputOf(state, pin) !== Number(rises)),
            early,
          ).values(),
        ].map((alike) => minBy(alike, (state) => Number((early(state) === bit(state)) === leads))!);
        if (cases.length === 0) return [];
        const values = CONSTRAINT_SLEWS.flatMap((clockSlew) =>
          CONSTRAINT_SLEWS.map((slew) => Math.max(...cases.map((state) => limit(state, pin, leads, clockSlew, slew)))),
        );
        return [{ pin, type: `${names[Number(!leads)]}_${capturing ? 'rising' : 'falling'}`, rises, values }];
      }),
    );
  });
}
