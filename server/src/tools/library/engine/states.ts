import { DisjointSets, getOrMake, indices } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import { Random } from '../../../base/random';
import type { Network } from './network';
import { SLEW_SHARES, Transient } from './transient';

export const FLOATING = 2;
/** 0, 1 or `FLOATING`. */
export type Level = number;

/** A way for a cell to be at rest. */
export interface State {
  /** The first input is the lowest bit. */
  inputs: number;
  outputs: Level[];
  voltages: Float64Array;
  /** By input, where the cell comes to rest when that one changes. */
  next: State[];
}

const PROBE = { slew: 0.05, stride: 0.1, load: 0.005 };
/** Enough changes of each input that nothing is left of how the cell woke up. */
const WARM_UP = 24;

/** Whether conducting transistors join a node to a supply or an input. */
export function isDriven(
  { size, channels, volts, power, ground, inputs }: Network,
  voltages: Float64Array,
  node: number,
): boolean {
  const joined = new DisjointSets(size);
  for (const { isP, gate, drain, source } of channels)
    if (voltages[gate] < volts / 2 === isP) joined.union(drain, source);
  return [power, ground, ...inputs].some((source) => joined.find(source) === joined.find(node));
}

/** Every state that the cell reaches when one input changes at a time. Throws a `Refusal` if it is not a digital cell. */
export function statesOf(network: Network, names: string[], report: () => void): State[] {
  const { size, volts, power, inputs, outputs, channels } = network;
  if (inputs.length > LIMITS.libraryInputs)
    throw new Refusal('library/function', `it has more than ${LIMITS.libraryInputs} inputs`);
  const transient = new Transient(network);
  for (const node of outputs) transient.loads[node] = PROBE.load;
  const toggled = (voltages: Float64Array, node: number): Float64Array =>
    transient.run(voltages, [{ node, at: 0, slew: PROBE.slew }], PROBE.stride);
  const random = new Random(1);
  let awake: Float64Array = Float64Array.from(indices(size), (node) => (node === power ? volts : 0));
  awake = transient.run(awake, [], PROBE.stride);
  for (let k = 0; k < WARM_UP * inputs.length; k++) awake = toggled(awake, inputs[random.below(inputs.length)]);

  // Only a node that drives a gate can remember anything.
  const gates = [...new Set([...inputs, ...channels.map(({ gate }) => gate)])];
  const states = new Map<string, State>();
  const stateAt = (voltages: Float64Array): State => {
    const bit = (node: number): number => Number(voltages[node] > volts / 2);
    const levels = outputs.map((node) => {
      if (!isDriven(network, voltages, node)) return FLOATING;
      if (Math.abs(voltages[node] / volts - bit(node)) < SLEW_SHARES.low) return bit(node);
      const when = inputs.map((input) => `${names[input]} = ${bit(input)}`).join(', ');
      throw new Refusal(
        'library/function',
        `${names[node]} rests at ${voltages[node].toFixed(2)} V${when && ` when ${when}`}`,
      );
    });
    return getOrMake(states, [...gates.map(bit), ...levels].join(''), () => ({
      inputs: inputs.reduce((bits, node, k) => bits | (bit(node) << k), 0),
      outputs: levels,
      voltages,
      next: [],
    }));
  };
  stateAt(awake);
  for (const state of states.values()) {
    report();
    if (states.size > LIMITS.libraryStates)
      throw new Refusal('library/function', `it has more than ${LIMITS.libraryStates} states`);
    state.next = inputs.map((node) => stateAt(toggled(state.voltages, node)));
  }
  return [...states.values()];
}

export function inputOf({ inputs }: State, pin: number): number {
  return (inputs >> pin) & 1;
}
