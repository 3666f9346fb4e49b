/** Gives each register a cell of the library, with its clock gate. What is left is logic between the pins of cells. */
import { getOrMake, groupBy, indices, minBy } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { type Bit, isNet } from '../rtl/words';
import { FALSE, inputLiteral, type Literal, not, TRUE } from './aig';
import type { Cells, Pin, StorageCell } from './cells';
import { type Design, REGISTER_SLOTS, slotOf } from './design';
import type { Circuit } from './lowering';
import { compacted } from './rebuild';

/** An output of the logic, or a net that a cell drives. Those past the logic's inputs join cells directly. */
export type Wire = { slot: number } | { source: number } | undefined;

export interface BoundCell {
  type: string;
  role: 'kept' | 'register' | 'master' | 'gate';
  /** Its place among the design's kept cells or registers. A master latch and a clock gate go by their first register. */
  index: number;
  area: number;
  inputs: [port: string, wires: Wire[]][];
  outputs: [port: string, wires: Wire[]][];
  /** A register that holds the inverse of what the source calls its value. */
  isInverted?: boolean;
}

export interface Binding {
  cells: BoundCell[];
  /** For each output of the logic: the cell that reads it, if a port does not, and whether the data's timing counts there. */
  readers: { cell?: BoundCell; isTimed: boolean }[];
}

interface Needs {
  isLatch: boolean;
  clock: Literal;
  clear: Literal;
  preset: Literal;
}

/** So many words must share their data for one master latch to pay. */
const LEAST_LATCHED_WORDS = 4;

export function bind(
  design: Design,
  given: Circuit,
  cells: Cells,
  usesLatches: boolean,
): { binding: Binding; circuit: Circuit } {
  const outputs = given.outputs.slice(0, design.ends.length);
  const binding: Binding = { cells: [], readers: outputs.map(() => ({ isTimed: true })) };
  const sources = new Map(design.sources.map((bit, index) => [bit, index]));
  const sourceOf = (bit: Bit): Wire => (isNet(bit) && sources.has(bit) ? { source: sources.get(bit)! } : undefined);
  let [end, nextSource] = [
    design.ends.length - design.kept.flatMap(({ inputs }) => inputs.flatMap(([, bits]) => bits)).length,
    sources.size,
  ];
  design.kept.forEach(({ type, inputs, outputs: driven }, index) => {
    const cell: BoundCell = {
      type,
      role: 'kept',
      index,
      area: 0,
      inputs: [],
      outputs: driven.map(([port, bits]) => [port, bits.map(sourceOf)]),
    };
    const first = end;
    cell.inputs = inputs.map(([port, bits]) => [port, bits.map(() => ({ slot: end++ }))]);
    for (const reader of binding.readers.slice(first, end)) reader.cell = cell;
    binding.cells.push(cell);
  });

  const add = (
    role: BoundCell['role'],
    index: number,
    { name: type, area }: { name: string; area: number },
    port: string,
    output: Wire,
  ): BoundCell =>
    binding.cells[binding.cells.push({ type, role, index, area, inputs: [], outputs: [[port, [output]]] }) - 1];
  const feed = (cell: BoundCell, pin: Pin | undefined, literal: Literal, isTimed = false): void => {
    if (!pin) return;
    binding.readers.push({ cell, isTimed });
    cell.inputs.push([pin.name, [{ slot: outputs.push(literal ^ Number(pin.isInverted)) - 1 }]]);
  };
  const slots = design.registers.map((_, register) => {
    const [data, clock, clear, preset, enable] = REGISTER_SLOTS.map(
      (slot) => given.outputs[slotOf(design, register, slot)],
    );
    return { data, clock, clear, preset, enable };
  });
  const [gates, masters] = [new Map<string, Wire>(), new Map<string, Wire>()];
  const gatedClock = (register: number): Wire =>
    getOrMake(gates, `${slots[register].clock} ${slots[register].enable}`, () => {
      const [gate, wire] = [cells.clockGate!, { source: nextSource++ }];
      const cell = add('gate', register, gate, gate.output, wire);
      feed(cell, { name: gate.clock, isInverted: false }, slots[register].clock);
      feed(cell, { name: gate.enable, isInverted: false }, slots[register].enable, true);
      return wire;
    });
  const plainLatches = cells.storage.filter((cell) => cell.isLatch && !cell.data.isInverted && !cell.output.isInverted);
  const slave = plainLatches.find(({ clock }) => !clock.isInverted);
  const sharers = groupBy(
    indices(slots.length).filter((k) => slots[k].enable !== TRUE && slots[k].clear + slots[k].preset === FALSE),
    (k) => `${slots[k].clock} ${slots[k].data}`,
  );
  const latched = new Set(
    [...sharers.values()].filter(({ length }) => usesLatches && slave && length >= LEAST_LATCHED_WORDS).flat(),
  );
  const masterOf = (register: number): Wire => {
    const { clock, data } = slots[register];
    return getOrMake(masters, `${clock} ${data}`, () => {
      const { cell: type } = choose(
        { ...cells, storage: plainLatches },
        { isLatch: true, clock: not(clock), clear: FALSE, preset: FALSE },
        false,
      );
      const wire = { source: nextSource++ };
      const cell = add('master', register, type, type.output.name, wire);
      feed(cell, type.clock, not(clock));
      feed(cell, type.data, data, true);
      feed(cell, type.clear, FALSE);
      feed(cell, type.preset, FALSE);
      return wire;
    });
  };

  const flipped = new Set<number>();
  design.registers.forEach(({ isLatch, output }, register) => {
    const { data, clock, clear, preset, enable } = slots[register];
    const { cell: type, isInverted } = latched.has(register)
      ? { cell: slave!, isInverted: false }
      : choose(cells, { isLatch, clock, clear, preset }, enable !== TRUE);
    const cell = add('register', register, type, type.output.name, sourceOf(output));
    cell.isInverted = isInverted;
    if (isInverted !== type.output.isInverted) flipped.add(sources.get(output)!);
    if (enable === TRUE) feed(cell, type.clock, clock);
    else cell.inputs.push([type.clock.name, [gatedClock(register)]]);
    if (latched.has(register)) cell.inputs.push([type.data.name, [masterOf(register)]]);
    else feed(cell, type.data, data ^ Number(isInverted), true);
    feed(cell, type.clear, isInverted ? preset : clear);
    feed(cell, type.preset, isInverted ? clear : preset);
  });
  return {
    binding,
    circuit: compacted({ ...given, outputs }, (index) => inputLiteral(index) ^ Number(flipped.has(index))),
  };
}

/** A register with a preset can be one with a clear that holds the inverse. */
function choose(
  { storage, inverter }: Cells,
  { isLatch, clock, clear, preset }: Needs,
  isGated: boolean,
): { cell: StorageCell; isInverted: boolean } {
  const fitting = storage.flatMap((cell) =>
    [false, true].flatMap((isInverted) => {
      const [toClear, toPreset] = isInverted ? [preset, clear] : [clear, preset];
      const fits = cell.isLatch === isLatch && (toClear === FALSE || cell.clear) && (toPreset === FALSE || cell.preset);
      return fits && !(isGated && cell.clock.isInverted) ? { cell, isInverted } : [];
    }),
  );
  // One inverter in the clock serves many registers.
  const best = minBy(fitting, ({ cell, isInverted }) => {
    const inverters = Number(isInverted !== cell.data.isInverted) + Number(isInverted !== cell.output.isInverted);
    return cell.area + inverter.area * (inverters + 0.2 * ((clock & 1) ^ Number(cell.clock.isInverted)));
  });
  if (best) return best;
  const controls = [clear !== FALSE && 'clear', preset !== FALSE && 'preset'].filter(Boolean).join(' and ');
  throw new Refusal(
    'rtl/library',
    `The design needs a ${isLatch ? 'latch' : 'flip-flop'}${controls && ` with an asynchronous ${controls}`}, and the library has none that may be used.`,
  );
}

/** The cells that a port or a kept cell depends on, and the circuit without the logic of the others. */
export function living({ cells, readers }: Binding, circuit: Circuit): { cells: BoundCell[]; circuit: Circuit } {
  const { aig, outputs } = circuit;
  const drivers = new Map(
    cells.flatMap((cell) =>
      cell.outputs.flatMap(([, wires]) =>
        wires.flatMap((wire) => (wire && 'source' in wire ? [[wire.source, cell] as const] : [])),
      ),
    ),
  );
  const live = new Set(cells.filter(({ role }) => role === 'kept'));
  const seen = new Uint8Array(aig.size);
  const need = (root: Literal): void => {
    for (const open = [root >> 1]; open.length > 0;) {
      const node = open.pop()!;
      if (seen[node]) continue;
      seen[node] = 1;
      if (aig.isAnd(node)) open.push(aig.left[node] >> 1, aig.right[node] >> 1);
      else if (drivers.has(node - 1)) live.add(drivers.get(node - 1)!);
    }
  };
  readers.forEach(({ cell }, slot) => cell ?? need(outputs[slot]));
  for (const { inputs } of live)
    for (const wire of inputs.flatMap(([, wires]) => wires))
      if (wire && 'slot' in wire) need(outputs[wire.slot]);
      else if (wire) live.add(drivers.get(wire.source)!);
  const kept = outputs.map((literal, slot) => (readers[slot].cell && !live.has(readers[slot].cell) ? FALSE : literal));
  return { cells: cells.filter((cell) => live.has(cell)), circuit: compacted({ ...circuit, outputs: kept }) };
}
