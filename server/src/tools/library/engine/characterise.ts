import { indices, minBy, sum } from '../../../base/collections';
import { type Delay, delayOf, type Transition, transitionsOf } from './arcs';
import { type Behaviour, behaviourOf } from './behaviour';
import { type Constraint, constraintsOf } from './constraints';
import type { Network } from './network';
import { Probe } from './probe';
import { type State, statesOf } from './states';

/** In ns. The last is the most that the library allows. */
export const SLEWS = [0.01, 0.05, 0.15, 0.4, 0.8, 1.5];
/** As shares of the load at which an output reaches that slew. */
const LOADS = [0.002, 0.015, 0.05, 0.15, 0.4, 1];
/** Where the states of the other inputs are compared, and an output's strength is found. */
export const TRIAL = { slew: 0.1, load: 0.02, heavyLoad: 0.3 };

export interface Arc extends Omit<Transition, 'states'> {
  /** By slew, and then by load. */
  table: Delay[];
}

export interface Characteristics extends Behaviour {
  /** By input. */
  capacitances: number[];
  /** By output, its tables' loads. */
  loads: number[][];
  arcs: Arc[];
  constraints: Constraint[];
}

/** Throws a `Refusal` whose message is a clause on why the cell has no function. */
export function characterise(network: Network, names: string[], report: () => void): Characteristics {
  const states = statesOf(network, names, report);
  const behaviour = behaviourOf(
    states,
    network.inputs.map((node) => names[node]),
  );
  const probe = new Probe(network);
  const transitions = slowestTransitions(network, states, behaviour, TRIAL.load);
  const measure = (one: Transition, slew: number, load: number): Delay =>
    delayOf(probe, network, one, one.states[0], slew, load);
  const loads = network.outputs.map((_, output) => {
    const slews = transitions
      .filter((one) => one.output === output)
      .map((one) => measure(one, TRIAL.slew, TRIAL.heavyLoad).slew);
    const most = (TRIAL.heavyLoad * SLEWS[SLEWS.length - 1]) / Math.max(...slews);
    return slews.length > 0 ? LOADS.map((share) => Number((share * most).toPrecision(3))) : [];
  });
  const arcs = transitions.map((one): Arc => {
    report();
    return { ...one, table: SLEWS.flatMap((slew) => loads[one.output].map((load) => measure(one, slew, load))) };
  });
  return {
    ...behaviour,
    capacitances: network.inputs.map((_, pin) => capacitanceOf(network, states, pin)),
    loads,
    arcs,
    constraints: behaviour.storage ? constraintsOf(network, probe, states, behaviour.storage, report) : [],
  };
}

/** Each transition with only the state in which it is slowest. */
export function slowestTransitions(
  network: Network,
  states: State[],
  behaviour: Behaviour,
  load: number,
): Transition[] {
  const probe = new Probe(network);
  return transitionsOf(states, behaviour).map((one) => ({
    ...one,
    states: [minBy(one.states, (state) => -delayOf(probe, network, one, state, TRIAL.slew, load).delay)!],
  }));
}

/** The charge that an input takes for a swing, as a mean over the states. It counts what moves against it. */
function capacitanceOf({ capacitances, size, inputs }: Network, states: State[], pin: number): number {
  const node = inputs[pin];
  const seen = ({ voltages, next }: State): number => {
    const swing = (other: number): number => next[pin].voltages[other] - voltages[other];
    return sum(indices(size), (other) => capacitances[node * size + other] * swing(other)) / swing(node);
  };
  return sum(states, seen) / states.length;
}
