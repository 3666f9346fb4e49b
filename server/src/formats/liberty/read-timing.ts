import { chunks, clamp, getOrMake } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceFile } from '../../base/source';
import { truthTable } from './function';
import { type Group, LibertyMistake, parseDeferred, parseGroups, type Wanted, within } from './groups';
import { type PinBit, PinReader } from './pins';
import { addTiming } from './read-arcs';
import { constantTable, TableReader } from './tables';
import {
  type Four,
  joinLibraries,
  lookUp,
  type Thresholds,
  type TimingCell,
  type TimingLibrary,
  type TimingPin,
} from './timing';

const TIMING: Wanted = new Map([
  ['', /^library$/],
  ['library', /^(cell|type|lu_table_template|wire_load)$/],
  ['cell', /^(pin|bus|bundle|type|ff|latch|ff_bank|latch_bank|statetable)$/],
  ['bus', /^(pin|timing)$/],
  ['bundle', /^(pin|timing)$/],
  ['pin', /^timing$/],
  ['timing', /^(cell_(rise|fall)|(rise|fall)_(transition|constraint|propagation))$/],
]);
/** A truth table doubles with each input. */
export const MOST_TABLE_INPUTS = 10;

/**
 * Reads the timing of a Liberty file. A cell's tables are read when it is first asked for, since a design uses few of
 * them; a mistake in them is reported then, and the cell is not found.
 */
export function readTimingLibrary(file: SourceFile, diagnostics: Diagnostics): TimingLibrary {
  const guarded = <T>(read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof LibertyMistake)) throw error;
      diagnostics.add('liberty/syntax', file.range(error.offset, error.offset + 1), error.message);
      return undefined;
    }
  };
  const libraryOf = (library: Group): TimingLibrary => {
    const reader = new CellTimingReader(library);
    const groups = new Map(within(library, 'cell').map((cell) => [cell.names[0], cell]));
    const cells = new Map<string, TimingCell | null>();
    const read = (group?: Group): TimingCell | null =>
      (group && guarded(() => reader.cell(parseDeferred(file.text, group, TIMING)))) ?? null;
    return {
      timeUnit: reader.tables.timeUnit,
      capacitanceUnit: reader.tables.capacitanceUnit,
      wireLoad: wireLoadOf(library, reader.tables),
      names: () => groups.keys(),
      find: (name) => getOrMake(cells, name, () => read(groups.get(name))) ?? undefined,
    };
  };
  return joinLibraries(guarded(() => parseGroups(file.text, TIMING, 'cell').groups.map(libraryOf)) ?? []);
}

class CellTimingReader {
  readonly tables: TableReader;
  private readonly pins: PinReader;
  private readonly thresholds: Thresholds[];

  constructor(private readonly library: Group) {
    this.tables = new TableReader(library);
    this.pins = new PinReader(library);
    this.thresholds = ['rise', 'fall'].map((edge) => {
      const share = (key: string, usual: number): number => (this.usual(`${key}_threshold_pct_${edge}`) ?? usual) / 100;
      const [low, middle, high] = [share('slew_lower', 20), share('output', 50), share('slew_upper', 80)];
      const derate = this.usual('slew_derate_from_library') ?? 1;
      if (!(0 < low && low < middle && middle < high && high < 1 && derate > 0))
        throw new LibertyMistake(`The thresholds of a ${edge} must lie in order between 0 and 100%.`, library.start);
      return { low, middle, high, derate };
    });
  }

  cell(group: Group): TimingCell {
    const bits = this.pins.pinsOf(group);
    const inputs = bits.flatMap(({ name, direction }) => (direction === 'input' ? name : [])).sort();
    const states = group.groups.filter(({ kind }) => /^(ff|latch|statetable)/.test(kind));
    const { attributes } = group;
    const isSet = (key: string): boolean => attributes[key]?.toLowerCase() === 'true';
    const cell: TimingCell = {
      name: group.names[0],
      pins: new Map(bits.map((bit) => [bit.name, this.pin(bit, inputs)])),
      inputs,
      arcSets: [],
      checks: [],
      thresholds: this.thresholds,
      // Cells that stand between supplies or at the pads compute what a buffer does, and are no stand-in for one.
      dontUse: ['dont_use', 'is_level_shifter', 'is_isolation_cell', 'always_on', 'pad_cell'].some(isSet),
      dontTouch: ['dont_touch', 'is_level_shifter', 'is_isolation_cell', 'always_on', 'pad_cell'].some(isSet),
    };
    if (attributes.clock_gating_integrated_cell) cell.storage = 'clock gate';
    else if (states.length > 0) cell.storage = states[0].kind.startsWith('latch') ? 'latch' : 'flip-flop';
    for (const bit of bits)
      for (const timing of bit.groups.filter(({ kind }) => kind === 'timing'))
        for (const from of this.related(timing, bit, group, cell)) addTiming(cell, bit.name, from, timing, this.tables);
    for (const set of cell.storage === 'latch' ? cell.arcSets : [])
      if (set.kind === 'logic' && cell.checks.some(({ kind, pin }) => kind === 'setup' && pin === set.from))
        set.kind = 'latch';
    cell.behaviour = behaviourOf(cell, bits, states);
    return cell;
  }

  /** A related bus as wide as the pin's own goes bit by bit, and any other reaches it with every bit. */
  private related(timing: Group, bit: PinBit, group: Group, { pins }: TimingCell): string[] {
    const { related_pin: plain, related_bus_pins: crossed, timing_type: type } = timing.attributes;
    if (type === 'min_pulse_width' || type === 'minimum_period') return [bit.name];
    const membersOf = (name: string): string[] =>
      within(group, 'bundle')
        .find(({ names }) => names[0] === name)
        ?.attributes.members?.split(/\s*,\s*/) ?? [...pins.keys()].filter((pin) => pin.startsWith(`${name}[`));
    const names = this.pins.respelt(plain ?? crossed ?? '', group).match(/\S+/g) ?? [];
    if (names.length === 0 && !type?.endsWith('clock_tree_path'))
      throw new LibertyMistake('This timing group has no related_pin.', timing.start);
    return names.flatMap((name) => {
      if (pins.has(name)) return name;
      const all = name.includes(':') ? this.pins.bitsOf(name, timing) : membersOf(name);
      if (all.length === 0 || !all.every((one) => pins.has(one)))
        throw new LibertyMistake(
          `The related pin ${name} is not an input or output of ${group.names[0]}.`,
          timing.start,
        );
      const own = bit.group.kind === 'pin' ? [] : membersOf(bit.group.names[0]);
      return plain && own.length === all.length ? all[own.indexOf(bit.name)] : all;
    });
  }

  private pin({ name, direction, attributes, group }: PinBit, inputs: string[]): TimingPin {
    const { timeUnit, capacitanceUnit } = this.tables;
    const own = (key: string): number[] | undefined => this.tables.numbers({ attributes, start: group.start }, key);
    const limit = (key: string, unit: number): number =>
      (own(key)?.[0] ?? this.usual(`default_${key}`) ?? 0) * unit || Infinity;
    const plain = own('capacitance')?.[0] ?? this.usual(`default_${direction}_pin_cap`) ?? 0;
    const capacitance = [1, 0].flatMap((end) =>
      ['rise', 'fall'].map(
        (edge) =>
          (own(`${edge}_capacitance_range`)?.[end] ?? own(`${edge}_capacitance`)?.[0] ?? plain) * capacitanceUnit,
      ),
    );
    const drives = direction !== 'input';
    return {
      name,
      direction,
      capacitance: capacitance as Four,
      maxSlew: limit('max_transition', timeUnit),
      maxCapacitance: drives ? limit('max_capacitance', capacitanceUnit) : Infinity,
      maxFanout: drives ? limit('max_fanout', 1) : Infinity,
      fanoutLoad: own('fanout_load')?.[0] ?? this.usual('default_fanout_load') ?? 1,
      minPulse: ['high', 'low'].map(
        (level) => own(`min_pulse_width_${level}`)?.map((w) => constantTable(w * timeUnit))[0],
      ),
      table:
        attributes.function && inputs.length <= MOST_TABLE_INPUTS ? truthTable(attributes.function, inputs) : undefined,
      threeState: attributes.three_state,
    };
  }

  private usual(key: string): number | undefined {
    return this.tables.numbers(this.library, key)?.[0];
  }
}

function wireLoadOf(library: Group, tables: TableReader): TimingLibrary['wireLoad'] {
  const model = within(library, 'wire_load').find(({ names }) => names[0] === library.attributes.default_wire_load);
  const points = chunks((model && tables.numbers(model, 'fanout_length')) ?? [], 2).filter(
    ({ length }) => length === 2,
  );
  if (!model || points.length === 0) return () => 0;
  const [perLength = 0, slope = 0] = ['capacitance', 'slope'].map((key) => tables.numbers(model, key)?.[0]);
  const lengths = { xs: [0], ys: points.map(([fanout]) => fanout), values: points.map(([, length]) => length) };
  return (fanout) => {
    const known = clamp(fanout, lengths.ys[0], lengths.ys.at(-1)!);
    return Math.max(0, lookUp(lengths, 0, known) + slope * (fanout - known)) * perLength * tables.capacitanceUnit;
  };
}

function behaviourOf({ pins, inputs }: TimingCell, bits: PinBit[], states: Group[]): string | undefined {
  const outputs = bits.filter(({ direction }) => direction !== 'input').sort((a, b) => (a.name < b.name ? -1 : 1));
  const doings = outputs.map(({ name, direction, attributes }) => ({
    what: pins.get(name)!.table?.toString(16) ?? attributes.function ?? attributes.state_function,
    how: [name, direction, attributes.three_state, attributes.driver_type],
  }));
  if (doings.length === 0 || doings.some(({ what }) => what === undefined)) return undefined;
  const stored = states.map(({ kind, names, attributes }) => [kind, names, Object.entries(attributes).sort()]);
  return JSON.stringify([inputs, doings, stored]);
}
