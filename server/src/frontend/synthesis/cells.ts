/** The cells that synthesis builds from, with a delay model that needs no placement. */
import { groupBy, minBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import type { CellType, LogicCell } from '../../db/cell-type';
import { truthTable } from '../../formats/liberty/function';
import { type Arc, LATE, lookUp, type TimingCell, type TimingLibrary } from '../../formats/liberty/timing';
import type { Catalogue } from '../library/catalogue';

export const MOST_GATE_INPUTS = 6;
/** A load is one pin and its share of wire, which is about this many pins of the least inverter. */
const LOAD_IN_PINS = 1.8;
/** The share of its output's slew by which a gate slows the next. */
const SLEW_IN_DELAY = 0.22;
/** Sizing, buffering and pin swapping will take a plain gate's delay down to about this. They do little for a full adder. */
const AFTER_SIZING = 0.8;
/** In ns, where the library has no tables. */
const USUAL = { delay: 0.1, drive: 0.02, check: 0.1 };

export interface Cell {
  name: string;
  /** In square microns. */
  area: number;
}

/** In ns: from each input with no load, and what each load adds. */
export interface Delays {
  delays: number[];
  drive: number;
}

export interface Gate extends Cell, Delays {
  inputs: string[];
  output: string;
  /** The first input is the lowest bit of a row's number. */
  table: bigint;
}

export interface FullAdderCell extends Cell {
  inputs: string[];
  sum: Delays & { output: string };
  carry: Delays & { output: string };
}

export interface Pin {
  name: string;
  isInverted: boolean;
}

/** A flip-flop or a latch. The clock pin is inverted on one that takes a falling edge, or is open while it is low. */
export interface StorageCell extends Cell {
  isLatch: boolean;
  clock: Pin;
  data: Pin;
  clear?: Pin;
  preset?: Pin;
  output: Pin;
}

export interface ClockGateCell extends Cell {
  clock: string;
  enable: string;
  output: string;
}

export interface ThreeStateCell extends Cell {
  data: Pin;
  enable: Pin;
  output: string;
}

export interface Cells {
  gates: Gate[];
  inverter: Gate;
  buffer?: Gate;
  fullAdder?: FullAdderCell;
  /** From the smallest. */
  storage: StorageCell[];
  clockGate?: ClockGateCell;
  threeState?: ThreeStateCell;
  /** In ns: from a clock to a register's output, its setup time, and how much sooner a clock gate needs its enable. */
  launch: Delays;
  setup: number;
  gatingLead: number;
}

interface Candidate extends Cell {
  logic: LogicCell;
  type: CellType;
}

/** Takes the smallest cell of each function. Sizing comes later, with the wires. Throws a `Refusal` if too few are left. */
export function cellsOf(catalogue: Catalogue, timing: TimingLibrary, isAllowed: (type: CellType) => boolean): Cells {
  const candidates = catalogue.logicCells().flatMap((logic): Candidate[] => {
    const type = catalogue.find(logic.name)!;
    return isAllowed(type) ? [{ name: logic.name, area: catalogue.areaOf(type), logic, type }] : [];
  });
  const families = groupBy(
    candidates.sort((a, b) => a.area - b.area),
    ({ type, logic }) => `${type.family} ${logic.clockGate}`,
  );
  const least = [...families.values()].flatMap((family) => {
    const first = family.find(({ name }) => !timing.find(name)?.dontUse);
    return family.filter(({ name, area }) => area === first?.area && !timing.find(name)?.dontUse);
  });
  const model = new DelayModel(timing, least.find(({ type }) => type.passes === 'inverter')?.name);
  const gates = [
    ...groupBy(
      least.flatMap((one) => gateOf(one, model) ?? []),
      ({ table, inputs }) => `${inputs.length} ${table}`,
    ),
  ].map(([, alike]) => minBy(alike, ({ delays, drive }) => delays[0] + 2 * drive)!);
  const [inverter, buffer] = [1n, 2n].map((wanted) =>
    gates.find(({ inputs, table }) => inputs.length === 1 && table === wanted),
  );
  if (!inverter || !gates.some(({ inputs, table }) => inputs.length === 2 && [1n, 7n, 8n, 14n].includes(table)))
    throw new Refusal(
      'rtl/library',
      'Synthesis needs an inverter and a two-input NAND, NOR, AND or OR that it may use. Give a Liberty file with their functions.',
    );
  const storage = least.flatMap((one) => storageOf(one) ?? []).sort((a, b) => a.area - b.area);
  const plain = storage.find(({ isLatch }) => !isLatch);
  const clockGate = least.flatMap((one) => clockGateOf(one, timing.find(one.name)) ?? []).at(0);
  const setup = model.setup(plain?.name);
  const gated = clockGate && model.of(clockGate.name, [clockGate.clock], clockGate.output);
  return {
    gates,
    inverter,
    buffer,
    fullAdder: least.flatMap((one) => fullAdderOf(one, model) ?? []).at(0),
    storage,
    clockGate,
    threeState: minBy(
      least.flatMap((one) => threeStateOf(one) ?? []),
      ({ area, data }) => area + Number(data.isInverted) * inverter.area,
    ),
    launch: model.of(plain?.name, [plain?.clock.name ?? ''], plain?.output.name ?? ''),
    setup,
    gatingLead: gated ? model.setup(clockGate.name) + gated.delays[0] + 6 * gated.drive : 0,
  };
}

/** Liberty's tables as straight lines, at the slew that an inverter gives to four loads. */
class DelayModel {
  private readonly load: number;
  private readonly slew: number;

  constructor(
    private readonly timing: TimingLibrary,
    inverter = '',
  ) {
    const cell = timing.find(inverter);
    this.load = LOAD_IN_PINS * (cell?.pins.get(cell.inputs[0])?.capacitance[LATE] ?? 0);
    const arcs = cell?.arcSets.at(0)?.arcs ?? [];
    this.slew = sum(arcs, ({ slew }) => lookUp(slew, slew.xs[0], 4 * this.load)) / (arcs.length || 1);
  }

  of(name: string | undefined, inputs: string[], output: string): Delays {
    const sets = this.timing.find(name ?? '')?.arcSets ?? [];
    const lines = inputs.map((input) => {
      const arcs = sets.flatMap(({ from, to, arcs }) => (from === input && to === output ? arcs : []));
      if (arcs.length === 0) return USUAL;
      const drive = (this.delay(arcs, 4) - this.delay(arcs, 1)) / 3;
      return { delay: this.delay(arcs, 1) - drive, drive };
    });
    return { delays: lines.map(({ delay }) => delay), drive: sum(lines, ({ drive }) => drive) / lines.length };
  }

  setup(name = ''): number {
    const tables = this.timing.find(name)?.checks.find(({ kind }) => kind === 'setup')?.tables ?? [];
    return Math.max(0, ...tables.map((table) => (table ? lookUp(table, this.slew, this.slew) : USUAL.check)));
  }

  /** Edges take turns along a path, but the worst path finds more of the slow ones. */
  private delay(arcs: Arc[], loads: number): number {
    const { slew, load } = this;
    const times = arcs.map(
      (arc) => lookUp(arc.delay, slew, loads * load) + SLEW_IN_DELAY * (lookUp(arc.slew, slew, loads * load) - slew),
    );
    return 0.65 * Math.max(...times) + 0.35 * Math.min(...times);
  }
}

function gateOf({ name, area, type }: Candidate, model: DelayModel): Gate | undefined {
  const { inputs = [], tables = new Map<string, bigint>() } = type.logic ?? {};
  if (tables.size !== 1 || inputs.length === 0 || inputs.length > MOST_GATE_INPUTS) return undefined;
  const [[output, table]] = tables;
  const { delays, drive } = model.of(name, inputs, output);
  return {
    name,
    area,
    inputs,
    output,
    table,
    delays: delays.map((delay) => AFTER_SIZING * delay),
    drive: AFTER_SIZING * drive,
  };
}

function fullAdderOf({ name, area, type }: Candidate, model: DelayModel): FullAdderCell | undefined {
  const { inputs = [], tables = [] } = type.logic ?? {};
  const [sum, carry] = [0x96n, 0xe8n].map((wanted) => [...tables].find(([, table]) => table === wanted)?.[0]);
  if (inputs.length !== 3 || !sum || !carry) return undefined;
  const timed = (output: string): FullAdderCell['sum'] => ({ output, ...model.of(name, inputs, output) });
  return { name, area, inputs, sum: timed(sum), carry: timed(carry) };
}

/** The one of `names` that an expression is, or is the inverse of. */
function pinOf(expression: string | undefined, names: string[]): Pin | undefined {
  for (const name of expression === undefined ? [] : names) {
    const table = truthTable(expression!, [name]);
    if (table === 1n || table === 2n) return { name, isInverted: table === 1n };
  }
  return undefined;
}

const inputsOf = ({ pins }: CellType): string[] =>
  pins.flatMap(({ name, direction }) => (direction === 'input' ? name : []));

function storageOf({ name, area, logic, type }: Candidate): StorageCell | undefined {
  const { state, stateNames = ['IQ', 'IQN'], clockGate } = logic;
  if (!state || clockGate || (state.kind !== 'ff' && state.kind !== 'latch')) return undefined;
  const inputs = inputsOf(type);
  const [clock, data, clear, preset] = [
    state.clocked_on ?? state.enable,
    state.next_state ?? state.data_in,
    state.clear,
    state.preset,
  ].map((expression) => pinOf(expression, inputs));
  const outputs = logic.pins.flatMap((pin): Pin[] => {
    const stored = pin.threeState ? undefined : pinOf(pin.function, stateNames);
    return stored ? [{ name: pin.name, isInverted: stored.isInverted !== (stored.name !== stateNames[0]) }] : [];
  });
  const output = minBy(outputs, ({ isInverted }) => Number(isInverted));
  // Any further input, as for scan or an enable, would have to be wired too.
  if (!clock || !data || !output || [clock, data, clear, preset].filter(Boolean).length !== inputs.length)
    return undefined;
  return { name, area, isLatch: state.kind === 'latch', clock, data, clear, preset, output };
}

function clockGateOf({ name, area, logic, type }: Candidate, timed: TimingCell | undefined): ClockGateCell | undefined {
  const check = logic.clockGate === 'latch_posedge' ? timed?.checks.find(({ kind }) => kind === 'setup') : undefined;
  const output = type.pins.find(({ direction }) => direction === 'output')?.name;
  return check && output && inputsOf(type).length === 2
    ? { name, area, clock: check.clockPin, enable: check.pin, output }
    : undefined;
}

function threeStateOf({ name, area, logic, type }: Candidate): ThreeStateCell | undefined {
  const inputs = inputsOf(type);
  const output = logic.pins.find(({ threeState }) => threeState);
  const [data, off] = [output?.function, output?.threeState].map((expression) => pinOf(expression, inputs));
  if (!output || !data || !off || inputs.length !== 2) return undefined;
  return { name, area, data, enable: { name: off.name, isInverted: !off.isInverted }, output: output.name };
}
