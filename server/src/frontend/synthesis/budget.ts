import { bitName } from '../rtl/words';
import type { Binding } from './binding';
import type { Cells } from './cells';
import type { Design } from './design';
import type { Circuit } from './lowering';
import type { Budget } from './mapper';

/** What the constraints ask, as far as synthesis heeds them. In ns. */
export interface Goal {
  /** The shortest clock's. */
  period: number;
  uncertainty: number;
  /** The time that is spent outside, by the bits of ports. One that is not here is not timed. */
  outside: Map<string, number>;
  seeksLeastPeriod: boolean;
}

/** The share of the period that is kept for skew and for the wires' surprises. */
const RESERVE = 0.03;
/** The buffers of a clock tree, and those before an output, in delays of an inverter with four loads. */
const TREE_DELAYS = 5;
const OUTPUT_DELAYS = 2;

/** When each input of the logic settles, and when each output must. `pace` is the share of its time that the logic may take. */
export function budgetOf(
  design: Design,
  { cells: bound, readers }: Binding,
  { outputs }: Circuit,
  cells: Cells,
  goal: Goal,
  pace: number,
): Budget {
  const { period, outside } = goal;
  const unit = cells.inverter.delays[0] + 4 * cells.inverter.drive;
  const sources = new Map(design.sources.map((bit, index) => [bit, index]));
  const clockSlots = new Map(
    bound.flatMap((cell) => (cell.role === 'register' ? [[cell, cell.inputs[0][1][0]!] as const] : [])),
  );
  const isOffBeat = (cell: (typeof bound)[number] | undefined): boolean => {
    const wire = cell && clockSlots.get(cell);
    return (
      wire !== undefined &&
      (design.registers[cell!.index].isLatch || ('slot' in wire && (outputs[wire.slot] & 1) === 1))
    );
  };
  // A latch or a falling edge may launch or capture in the middle of the period, unless all registers do.
  const registers = [...clockSlots.keys()];
  const half =
    registers.length > 0 && registers.every((cell) => isOffBeat(cell) && !design.registers[cell.index].isLatch)
      ? 0
      : period / 2;
  const arrivals = design.sources.map(() => cells.launch.delays[0]);
  for (const cell of registers.filter(isOffBeat)) arrivals[sources.get(design.registers[cell.index].output)!] += half;
  const portTimes: number[] = [];
  for (const port of design.ports)
    port.bits.forEach((bit, k) => {
      const time = outside.get(bitName(port, k));
      if (port.direction !== 'output' && sources.has(bit)) arrivals[sources.get(bit)!] = time ?? 0;
      if (port.direction !== 'input') portTimes.push(time ?? -Infinity);
    });
  const end = period * (pace - RESERVE) - goal.uncertainty;
  const latency =
    registers.length > 0 ? TREE_DELAYS * unit + (bound.some(({ role }) => role === 'gate') ? cells.gatingLead : 0) : 0;
  const required = readers.map(({ cell, isTimed }, slot) => {
    if (!cell) return end - portTimes[slot] - latency - OUTPUT_DELAYS * unit;
    if (!isTimed) return Infinity;
    const isFalling = cell.role === 'register' && isOffBeat(cell) && !design.registers[cell.index].isLatch;
    return end - (cell.role === 'gate' ? cells.gatingLead : cells.setup) - (isFalling ? half : 0);
  });
  return { arrivals, required };
}
