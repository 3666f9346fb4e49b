import { groupBy } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import type { Behaviour } from './behaviour';
import type { Network } from './network';
import type { Probe } from './probe';
import { FLOATING, inputOf, type State } from './states';

/** One edge of an output that one edge of an input causes. */
export interface Transition {
  /** Places among the network's inputs and outputs. */
  pin: number;
  output: number;
  /** Liberty's timing_type and timing_sense. */
  type: string;
  sense: string;
  rises: boolean;
  /** Each state in which it happens. */
  states: State[];
}

/** Every way in which an input moves an output. */
export function transitionsOf(states: State[], { storage }: Behaviour): Transition[] {
  const all = states.flatMap((state) =>
    state.next.flatMap((next, pin) =>
      next.outputs.flatMap((to, output): Transition[] => {
        const from = state.outputs[output];
        if (from === to) return [];
        const level = inputOf(next, pin);
        const rises = to === FLOATING ? from === 0 : to === 1;
        const one = (type: string, isPositive?: boolean): Transition[] => {
          const sense = isPositive === undefined ? 'non_unate' : isPositive ? 'positive_unate' : 'negative_unate';
          return [{ pin, output, type, sense, rises, states: [state] }];
        };
        if (from === FLOATING) return one('three_state_enable', level === 1);
        if (to === FLOATING) return one('three_state_disable', level === 1);
        if (storage?.outputs.includes(output)) {
          if (pin === storage.clock.pin) return one(level ? 'rising_edge' : 'falling_edge');
          if (storage.forces.some((force) => force.pin === pin)) return one(rises ? 'preset' : 'clear', level === to);
        }
        return one('combinational', level === to);
      }),
    ),
  );
  const groups = groupBy(all, ({ pin, output, type, sense, rises }) => [output, pin, type, sense, !rises].join());
  return [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, alike]) => ({ ...alike[0], states: alike.flatMap((one) => one.states) }));
}

export interface Delay {
  delay: number;
  slew: number;
}

/** Throws a `Refusal` if the output does not follow. */
export function delayOf(
  probe: Probe,
  network: Network,
  one: Transition,
  state: State,
  slew: number,
  load: number,
): Delay {
  const { pin, output, type, rises } = one;
  const node = network.outputs[output];
  const start = state.voltages.slice();
  if (type === 'three_state_enable') start[node] = rises ? 0 : network.volts;
  const ramps = [{ node: network.inputs[pin], at: 0, slew }];
  const response =
    type === 'three_state_disable' ? probe.release(start, ramps, node, load) : probe.edge(start, ramps, node, load);
  if (response.at === undefined || response.isHigh !== rises || Number.isNaN(response.slew))
    throw new Refusal(
      'library/function',
      `an output does not switch fully with a slew of ${slew} ns and a load of ${load} pF`,
    );
  return { delay: response.at, slew: response.slew };
}
