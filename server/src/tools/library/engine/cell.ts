import { sum } from '../../../base/collections';
import { type Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import type { Progress } from '../../../base/progress';
import type { Direction } from '../../../db/technology';
import { directionOf } from '../../cell/engine/survey';
import { drawRowCell, type RowLayout } from '../../cell/row/draw';
import type { RowSpec } from '../../cell/row/fingers';
import { behaviourOf } from './behaviour';
import { type Characteristics, characterise, slowestTransitions, TRIAL } from './characterise';
import type { Devices } from './devices';
import { type Network, networkOf } from './network';
import { delaysOf, sketchOf, trimmed, widened } from './sizing';
import { statesOf } from './states';

/** What is asked of a cell's speed: the delay of its slowest arc in ns, into a load in pF. */
export interface Goal {
  delay?: number;
  load?: number;
}

/** A cell that is drawn and measured. */
export interface LibraryCell {
  /** With its transistors as they were sized. */
  spec: RowSpec;
  layout: RowLayout;
  /** By net, for the pins. */
  directions: Map<number, Direction>;
  inputs: number[];
  outputs: number[];
  /** Absent if its function could not be told. */
  characteristics?: Characteristics;
  /** Each size that was drawn, from the netlist's own on. */
  sizes: { width: number; delay?: number }[];
}

/** Draws a cell, widens it until it meets the goal, and characterises it. Throws a `Refusal` if it cannot be wired. */
export function makeCell(
  given: RowSpec,
  devices: Devices,
  goal: Goal,
  diagnostics: Diagnostics,
  progress: Progress,
): LibraryCell {
  const { circuit, supplies, pins } = given;
  const report = (): void => progress.report(`Measuring ${circuit.name}`, 0);
  const directions = new Map(pins.map((net) => [net, directionOf(circuit, supplies, net)]));
  const [inputs, outputs, others] = (['input', 'output', 'inout'] as const).map((one) =>
    pins.filter((net) => directions.get(net) === one),
  );
  const drawn = (spec: RowSpec): RowLayout => {
    const layout = drawRowCell(spec, progress);
    if (layout) return layout;
    throw new Refusal('cell/unroutable', `${circuit.name} could not be wired in one row. Make several cells of it.`);
  };
  const cell: LibraryCell = { spec: given, layout: drawn(given), directions, inputs, outputs, sizes: [] };
  const networkFor = (spec: RowSpec, layout: Pick<RowLayout, 'floor' | 'nets'>): Network =>
    networkOf(spec, layout, cell, devices);
  const load = goal.load ?? TRIAL.load;

  const measure = (): Characteristics => {
    if (others.length > 0)
      throw new Refusal(
        'library/function',
        `${circuit.nets[others[0]]} is neither an input nor an output, unless a *.PININFO line says which`,
      );
    const first = networkFor(given, cell.layout);
    const states = statesOf(first, circuit.nets, report);
    const behaviour = behaviourOf(
      states,
      inputs.map((net) => circuit.nets[net]),
    );
    const transitions = slowestTransitions(first, states, behaviour, load);
    const sketched = (spec: RowSpec): number[] => (
      report(),
      delaysOf(networkFor(spec, { floor: sketchOf(spec), nets: [] }), transitions, load)
    );
    for (;;) {
      const delays = delaysOf(networkFor(cell.spec, cell.layout), transitions, load);
      const delay = delays.length > 0 ? Math.max(...delays) : undefined;
      cell.sizes.push({ width: cell.layout.floor.width, delay });
      if (goal.delay === undefined || delay === undefined || delay <= goal.delay) break;
      // A sketch has no wires, so it keeps what they added to the last drawing.
      const wired = sketched(cell.spec).map((bare, k) => delays[k] - bare);
      const excess = (spec: RowSpec): number =>
        sum(sketched(spec).entries(), ([k, one]) => Math.max(0, one + wired[k] - goal.delay!));
      let spec = cell.spec;
      for (let wider; excess(spec) > 0 && (wider = widened(spec, excess));) spec = wider;
      if (spec === cell.spec) break;
      // Only what this round added is trimmed, so the rounds cannot go in a circle.
      spec = trimmed(spec, cell.spec, excess);
      [cell.spec, cell.layout] = [spec, drawn(spec)];
    }
    const found = characterise(networkFor(cell.spec, cell.layout), circuit.nets, report);
    if (JSON.stringify([found.pins, found.storage]) === JSON.stringify([behaviour.pins, behaviour.storage]))
      return found;
    throw new Refusal(
      'library/delay',
      `${circuit.name} computes something else once it is sized for ${goal.delay} ns.`,
    );
  };
  try {
    cell.characteristics = measure();
  } catch (error) {
    if (!(error instanceof Refusal) || error.code !== 'library/function') throw error;
    const severity = goal.delay === undefined ? 'warning' : 'error';
    diagnostics.add(
      error.code,
      circuit.range,
      `${circuit.name} gets no function and no delays, since ${error.message}.`,
      { severity },
    );
  }
  const reached = cell.sizes.at(-1)?.delay ?? 0;
  if (goal.delay !== undefined && reached > goal.delay)
    throw new Refusal(
      'library/delay',
      `${circuit.name} takes ${reached.toFixed(3)} ns into ${load} pF, and wider transistors bring it no nearer to ${goal.delay} ns.`,
    );
  return cell;
}
