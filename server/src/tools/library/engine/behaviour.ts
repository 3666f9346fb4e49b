import { indices } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import type { LogicPin } from '../../../db/cell-type';
import { formulaOf, type Table } from './formula';
import { FLOATING, inputOf, type State } from './states';

/** An input at one of its levels. */
export interface Literal {
  pin: number;
  level: number;
}

/** A flip-flop or a latch. */
export interface Storage {
  kind: 'ff' | 'latch';
  /** The level that a flip-flop's active edge leads to, or at which a latch is open. */
  clock: Literal;
  /** What sets the stored bit at once, the strongest first. */
  forces: (Literal & { value: number })[];
  /** The outputs that show the bit. */
  outputs: number[];
  /** Liberty's attributes. */
  attributes: Record<string, string>;
}

export interface Behaviour {
  /** By output. */
  pins: Pick<LogicPin, 'function' | 'threeState'>[];
  storage?: Storage;
}

export const STORED = ['IQ', 'IQN'];

/** The table that these rows and values make, unless a row has both values. */
function tableOf(entries: [number, number][]): Table | undefined {
  const table: Table = [];
  return entries.every(([row, value]) => (table[row] ??= value) === value) ? table : undefined;
}

const holds = (state: State, { pin, level }: Literal): boolean => inputOf(state, pin) === level;

/** Tells what a cell computes from its states. Throws a `Refusal` unless it is gates, or one flip-flop or latch. */
export function behaviourOf(states: State[], inputs: string[]): Behaviour {
  const outputs = indices(states[0].outputs.length);
  const driving = (k: number): State[] => states.filter((state) => state.outputs[k] !== FLOATING);
  const tables = outputs.map((k) => tableOf(driving(k).map((state) => [state.inputs, state.outputs[k]])));
  const stored = outputs.filter((k) => !tables[k]);
  const pins = outputs.map((k): Behaviour['pins'][0] => {
    if (driving(k).length === states.length) return { function: tables[k] && formulaOf(tables[k], inputs) };
    const floats = tableOf(states.map((state) => [state.inputs, Number(state.outputs[k] === FLOATING)]));
    if (driving(k).length === 0) throw new Refusal('library/function', 'one of its outputs is never driven');
    if (!floats || !tables[k]) throw new Refusal('library/function', 'an output both floats and remembers');
    return { function: formulaOf(tables[k], inputs), threeState: formulaOf(floats, inputs) };
  });
  if (stored.length === 0) return { pins };

  // Either an output or its inverse may be called the stored bit. The one that follows the data is.
  const readings = [0, 1].flatMap((inverse) => {
    const bit = (state: State): number => state.outputs[stored[0]] ^ inverse;
    const storage = storageOf(states, inputs, bit);
    return storage ? [{ ...storage, bit }] : [];
  });
  const negations = ({ attributes }: (typeof readings)[0]): number =>
    (attributes.next_state ?? attributes.data_in).split('!').length;
  const [reading] = readings.sort((a, b) => negations(a) - negations(b));
  if (!reading) throw new Refusal('library/function', 'it remembers, but not as one flip-flop or latch does');
  const { bit, ...storage } = reading;
  const forcing = (state: State): number => storage.forces.filter((force) => holds(state, force)).length;
  for (const k of stored) {
    const inverse = new Set(states.filter((state) => forcing(state) < 2).map((state) => state.outputs[k] ^ bit(state)));
    if (inverse.size > 1) throw new Refusal('library/function', 'it remembers more than one bit');
    pins[k].function = STORED[[...inverse][0]];
  }
  const both = states.find((state) => forcing(state) === 2);
  STORED.forEach((name, inverse) => {
    const shown = stored.find((k) => pins[k].function === name);
    if (both)
      storage.attributes[`clear_preset_var${inverse + 1}`] = 'LH'[
        shown === undefined ? bit(both) ^ inverse : both.outputs[shown]
      ];
  });
  return { pins, storage: { ...storage, outputs: stored } };
}

function storageOf(
  all: State[],
  inputs: string[],
  bit: (state: State) => number,
): Omit<Storage, 'outputs'> | undefined {
  const literals = indices(2 * inputs.length).map((k) => ({ pin: k >> 1, level: k & 1 }));
  const spelt = ({ pin, level }: Literal): string => `${level ? '' : '!'}${inputs[pin]}`;
  const forces: Storage['forces'] = [];
  const attributes: Storage['attributes'] = {};
  let states = all;
  for (const name of [0, 1, 0].map((value) => ['clear', 'preset'][value])) {
    const value = Number(name === 'preset');
    const force = literals.find((one) => {
      const forced = states.filter((state) => holds(state, one));
      return forced.length > 0 && forced.every((state) => bit(state) === value);
    });
    if (!force || attributes[name]) continue;
    forces.push({ ...force, value });
    attributes[name] = spelt(force);
    states = states.filter((state) => !holds(state, force));
  }
  const isFree = (state: State): boolean => !forces.some((force) => holds(state, force));
  const moves = all.flatMap((from) => from.next.map((to, pin) => ({ from, to, pin }))).filter(({ to }) => isFree(to));
  for (const clock of literals) {
    const changes = moves.filter(({ from, to }) => bit(from) !== bit(to));
    if (changes.length === 0 || !changes.every(({ to }) => holds(to, clock))) continue;
    if (changes.every(({ pin }) => pin === clock.pin)) {
      const edges = moves.filter(({ to, pin }) => pin === clock.pin && holds(to, clock));
      const next = tableOf(edges.map(({ from, to }) => [to.inputs | (bit(from) << inputs.length), bit(to)]));
      if (!next) continue;
      const own = { clocked_on: spelt(clock), next_state: formulaOf(next, [...inputs, STORED[0]]) };
      return { kind: 'ff', clock, forces, attributes: { ...own, ...attributes } };
    }
    const data = tableOf(states.filter((state) => holds(state, clock)).map((state) => [state.inputs, bit(state)]));
    if (data)
      return {
        kind: 'latch',
        clock,
        forces,
        attributes: { enable: spelt(clock), data_in: formulaOf(data, inputs), ...attributes },
      };
  }
  return undefined;
}
