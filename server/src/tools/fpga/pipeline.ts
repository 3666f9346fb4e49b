import { getOrMake, indices } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { CONTROL, type Flop, GROUND, type Netlist, SUPPLY } from './netlist';
import type { Cell, Packing } from './place/cells';
import { gateDelay } from './place/timing';
import type { Target } from './targets/target';
import { logicOf, ZERO } from './truth';

export interface Pipeline {
  /** How many clock cycles one cycle of the source takes. */
  latency: number;
  /** How many flip-flops were put into paths. */
  inserted: number;
  /** The clock, where the source has none and so a port must be added. */
  addedClock?: number;
  /** The cycle, from 0, in which each net settles. */
  stages: Int32Array;
}

/**
 * For a target with a fixed cycle (section 2): registers a signal wherever the next wire and function would run past the
 * clock edge. The design's own registers then load only every `latency` cycles, when a ring counter says so.
 */
export function insertRegisters(netlist: Netlist, packing: Packing, target: Target): Pipeline {
  const { gates, flops } = netlist;
  const { cellOf } = packing;
  const own = [...flops];
  const isPort = (net: number): boolean =>
    gates[net].kind === 'input' || (gates[net].inputs.length === 1 && gates[gates[net].inputs[0]].kind === 'input');
  if (
    own.some(
      ({ clock, falling }) => clock !== own[0].clock || falling !== own[0].falling || gates[clock].kind !== 'input',
    )
  )
    throw new Refusal(
      'fpga/clocks',
      `${target.name} has one clock: every register must use the same edge of the same input.`,
    );
  if (own.some(({ asynchronous, reset }) => asynchronous && reset > SUPPLY && !isPort(reset)))
    throw new Refusal('fpga/clocks', `On ${target.name}, an asynchronous reset must come straight from an input.`);

  const count = gates.length;
  const times = new Array<number>(count).fill(0);
  const stages = new Array<number>(count).fill(0);
  let addedClock: number | undefined;
  const register = (data: number, cell: Cell, initial = 0): Flop => {
    const clock = own.at(0)?.clock ?? (addedClock ??= netlist.add('input', logicOf(ZERO), cell.site));
    const output = netlist.add('flop', logicOf(ZERO), cell.site);
    const falling = own.at(0)?.falling ?? false;
    flops.push({
      output,
      data,
      clock,
      falling,
      enable: SUPPLY,
      reset: GROUND,
      asynchronous: false,
      resetsTo: 0,
      initial,
    });
    [cellOf[output], times[output], stages[output]] = [cell, 0, stages[data] + 1];
    return flops[flops.length - 1];
  };
  const registered = new Map<string, number>();
  const heldAt = (net: number, cell: Cell): number =>
    getOrMake(registered, `${net} ${cell.x}`, () => register(net, cell).output);

  for (let net = 0; net < count; net++) {
    const [gate, cell] = [gates[net], cellOf[net]];
    if (!cell) continue;
    gate.inputs = gate.inputs.map((first) => {
      const within = gateDelay(gate, gates[first], target);
      const endOf = (input: number): number => {
        const source = cellOf[input];
        const isLocal = input <= SUPPLY || gates[input].kind === 'carry' || gates[input].kind === 'helper';
        return (
          times[input] +
          within +
          (isLocal ? 0 : source ? target.wire(Math.abs(source.x - cell.x), 0) : target.delays.port)
        );
      };
      let input = first;
      if (endOf(input) > target.cycle! && times[input] > 0) input = heldAt(input, cellOf[input]!);
      // A long wire and a carry chain do not fit one cycle even from a register.
      if (endOf(input) > target.cycle!) input = heldAt(input, cell);
      times[net] = Math.max(times[net], endOf(input));
      stages[net] = Math.max(stages[net], stages[input]);
      return input;
    });
  }

  const inserted = flops.length - own.length;
  const latency = 1 + netlist.ends().reduce((most, net) => Math.max(most, stages[net] ?? 0), 0);
  if (latency > 1 && own.length > 0) {
    const y = 1 + packing.cells.reduce((most, cell) => Math.max(most, cell.y), 0);
    const ring = indices(latency).map((i) => {
      const cell: Cell = {
        site: { module: CONTROL, slice: 0 },
        controlSet: 0,
        inputs: 0,
        controlInputs: 0,
        x: i >> 1,
        y,
        z: i & 1,
      };
      packing.cells.push(cell);
      return (cell.flop = register(GROUND, cell, Number(i === 0)));
    });
    ring.forEach((flop, i) => (flop.data = ring.at(i - 1)!.output));
    for (const flop of own) flop.enable = ring[latency - 1].output;
  }
  return { latency, inserted, addedClock, stages: Int32Array.from(stages) };
}
