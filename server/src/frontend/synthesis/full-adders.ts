import { getOrMake, sum } from '../../base/collections';
import { type Literal, type Logic, not } from './aig';
import { CONTROL_FANOUT, forEachCuts } from './cuts';

export interface FullAdder {
  inputs: Literal[];
  sum: Literal;
  carry: Literal;
}

const PARITY = 0x96;
/** The majority's table under each inversion of the first two leaves. Inverting all three inverts the table. */
const MAJORITIES = [0xe8, 0xd4, 0xb2, 0x71];
/** An inverter is sure where a register or an adder gives the wrong phase. Other gates can often give either. */
const GATE_PHASE_WEIGHT = 0.3;

/** The sums and carries of three signals, however they were written. Each is in the phase that needs the fewest inverters. */
export function findFullAdders({ aig, outputs }: Logic): FullAdder[] {
  const fanouts = aig.fanouts(outputs);
  const byLeaves = new Map<string, Partial<FullAdder> & { parity?: Literal }>();
  forEachCuts(aig, fanouts, 3, (node, cuts) => {
    for (const { leaves, low } of cuts)
      for (let phase = 0; phase < 2 && leaves.length === 3; phase++) {
        const table = (low ^ -phase) & 255;
        const flips = MAJORITIES.indexOf(table);
        if (table !== PARITY && flips < 0) continue;
        const found = getOrMake(byLeaves, leaves.join(), () => ({}) as Partial<FullAdder> & { parity?: Literal });
        if (table === PARITY) found.parity ??= 2 * node + phase;
        else if (found.carry === undefined)
          Object.assign(found, {
            carry: 2 * node + phase,
            inputs: leaves.map((leaf, k) => 2 * leaf + ((flips >> k) & 1)),
          });
      }
  });
  const wanted = new Set(outputs);
  const given = new Map<number, Literal>();
  const misfit = (literal: Literal): number => {
    const node = literal >> 1;
    if (fanouts[node] >= CONTROL_FANOUT) return 0;
    if (given.has(node)) return Number(given.get(node) !== literal);
    return aig.isAnd(node) ? GATE_PHASE_WEIGHT * (1 - (literal & 1)) : literal & 1;
  };
  const inverters = (adder: FullAdder): number =>
    sum(adder.inputs, misfit) + Number(wanted.has(not(adder.sum))) + Number(wanted.has(not(adder.carry)));
  const adders: FullAdder[] = [];
  for (const { inputs, carry, parity } of byLeaves.values()) {
    if (!inputs || carry === undefined || parity === undefined || given.has(carry >> 1) || given.has(parity >> 1))
      continue;
    const plain = { inputs, carry, sum: inputs.reduce((all, input) => all ^ (input & 1), parity) };
    const dual = { inputs: inputs.map(not), carry: not(carry), sum: not(plain.sum) };
    const adder = inverters(dual) < inverters(plain) ? dual : plain;
    for (const output of [adder.sum, adder.carry]) given.set(output >> 1, output);
    adders.push(adder);
  }
  return adders;
}
