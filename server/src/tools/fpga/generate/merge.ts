import { minBy } from '../../../base/collections';
import { UNTIMED } from '../cover/cover';
import { CONTROL, type Gate, type Netlist, storedNetsOf } from '../netlist';
import { launchOf, type Target } from '../targets/target';
import { compose, type Logic, logicOf, LUT_INPUTS, union } from '../truth';

const MOST_CUTS = 4;
const MOST_PARTIAL_CUTS = 40;

export interface MergeOptions {
  /** Whether LUTs of the datapath take part, or only the control logic. */
  compound: boolean;
  timesPorts: boolean;
  /** Whether to keep the least delay. */
  hurries: boolean;
}

/**
 * Maps the control gates to LUTs, by priority cuts and area flow. The same pass is the paper's optimisation after
 * covering: where trees meet, and at the edges of words, it merges a module's LUT with those before it if they fit.
 * Returns when each net is expected to settle.
 */
export function mergeLuts(
  netlist: Netlist,
  target: Target,
  { compound, timesPorts, hurries }: MergeOptions,
): Float64Array {
  const { gates } = netlist;
  const { delays } = target;
  const level = delays.lut + target.wire(2, 0);
  const isSoft = gates.map(
    ({ kind, chained, site }) => kind === 'lut' && !chained && (compound || site.module === CONTROL),
  );
  const stepOf = (gate: Gate, input: number): number =>
    gate.kind === 'product'
      ? level + target.device!.multipliers!.delay
      : gates[input].kind !== 'carry'
        ? level
        : gate.kind === 'carry'
          ? delays.carry
          : delays.outOfCarry;
  const cuts: Logic[][] = [];
  const arrival = new Float64Array(gates.length);
  const flow = new Float64Array(gates.length);
  const required = new Float64Array(gates.length).fill(Infinity);
  const readers = netlist.readers();
  const shares = Float64Array.from(readers);
  const timeOf = ({ inputs }: Logic): number =>
    inputs.reduce((most, input) => Math.max(most, arrival[input]), UNTIMED) + level;
  const flowOf = ({ inputs }: Logic): number => inputs.reduce((total, input) => total + flow[input] + 0.001, 1);

  const enumerate = (gate: Gate): Logic[] => {
    let partial: { inputs: number[]; parts: Logic[] }[] = [{ inputs: [], parts: [] }];
    if (!gate.inputs.some((input) => isSoft[input])) return [{ inputs: gate.inputs, table: gate.table }];
    for (const input of gate.inputs) {
      const options = [logicOf(2 * input), ...(cuts[input] ?? [])];
      const longer: typeof partial = [];
      for (const { inputs, parts } of partial) {
        for (const option of options) {
          const all = union(inputs, option.inputs);
          if (all.length <= LUT_INPUTS && longer.length < MOST_PARTIAL_CUTS)
            longer.push({ inputs: all, parts: [...parts, option] });
        }
      }
      partial = longer;
    }
    if (partial.length === 1) return [{ inputs: gate.inputs, table: gate.table }];
    const scored = partial
      .map(({ parts }) => compose(gate.table, parts)!)
      .map((cut) => ({ cut, time: timeOf(cut), area: flowOf(cut) }));
    const fastest = scored.toSorted((a, b) => a.time - b.time || a.area - b.area).slice(0, MOST_CUTS);
    const smallest = scored.toSorted((a, b) => a.area - b.area).slice(0, MOST_CUTS);
    return [...new Set([...fastest, ...smallest, scored[0]])].map(({ cut }) => cut);
  };

  for (let pass = 0; pass < 3; pass++) {
    gates.forEach((gate, net) => {
      if (readers[net] === 0) return;
      if (!isSoft[net]) {
        const start =
          gate.kind === 'flop' || gate.kind === 'ram'
            ? launchOf(gate.kind === 'ram', target)
            : timesPorts
              ? 0
              : UNTIMED;
        arrival[net] = gate.inputs.reduce((most, input) => Math.max(most, arrival[input] + stepOf(gate, input)), start);
        return;
      }
      const own = (cuts[net] ??= enumerate(gate));
      const best =
        own.length === 1 || (pass === 0 && hurries)
          ? own[0]
          : minBy(own, (cut) => flowOf(cut) + Math.max(0, timeOf(cut) - required[net]))!;
      gate.inputs = best.inputs;
      gate.table = best.table;
      arrival[net] = timeOf(best);
      flow[net] = flowOf(best) / Math.max(1, shares[net]);
    });

    const used = netlist.readers();
    used.forEach((count, net) => (shares[net] = (shares[net] + 2 * count) / 3));
    if (!hurries) continue;
    const timed = timesPorts
      ? netlist.ends()
      : [
          ...netlist.flops.flatMap(({ data, enable, reset }) => [data, enable, reset]),
          ...netlist.hardBlocks.flatMap(storedNetsOf),
        ];
    // A level is held back, since wires will make some of these paths longer than they seem.
    const deadline = timed.reduce((most, net) => Math.max(most, arrival[net]), 0) - level;
    required.fill(Infinity);
    for (const net of timed) required[net] = Math.max(deadline, arrival[net]);
    for (let net = gates.length - 1; net >= 0; net--) {
      if (used[net] === 0) continue;
      for (const input of gates[net].inputs)
        required[input] = Math.min(required[input], required[net] - stepOf(gates[net], input));
    }
  }
  if (compound && !target.cycle) endChainsInLogic(netlist);
  return arrival;
}

/** The last LUT of a chain has inputs to spare, so the only LUT that reads it can take its place. */
function endChainsInLogic(netlist: Netlist): void {
  const { gates } = netlist;
  const readers = netlist.readers();
  const lastLinks = new Map(netlist.chains.map((links) => [links[links.length - 1].lut, links[links.length - 1]]));
  gates.forEach((gate, net) => {
    if (gate.kind !== 'lut' || gate.chained || readers[net] === 0 || gate.site.module !== CONTROL) return;
    const last = gate.inputs.findLast((input) => readers[input] === 1 && lastLinks.has(input));
    const merged =
      last &&
      compose(
        gate.table,
        gate.inputs.map((input) => (input === last ? gates[last] : logicOf(2 * input))),
      );
    if (!merged) return;
    Object.assign(gate, merged, { chained: true, site: gates[last].site });
    lastLinks.get(last)!.lut = net;
  });
}
