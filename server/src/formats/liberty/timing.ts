/** What Liberty says of a cell's timing. Times are in ns, capacitances in pF and resistances in kΩ, here and in the timer. */
import type { Direction } from '../../db/technology';

export const RISE = 0;
export const FALL = 1;
export type Edge = typeof RISE | typeof FALL;
export const EDGES: readonly Edge[] = [RISE, FALL];

/** A figure for the latest rise and fall, and then the earliest: its index is `LATE` or `EARLY` plus the edge. */
export type Four = [number, number, number, number];
export const LATE = 0;
export const EARLY = 2;
export type Bound = typeof LATE | typeof EARLY;

export function four(value: number): Four {
  return [value, value, value, value];
}

/** Values by the slew at the related pin, and then by the load or, for a check, by the slew at the checked pin. */
export interface LookupTable {
  xs: number[];
  ys: number[];
  /** Row after row, one for each of `xs`. */
  values: number[];
}

/** Interpolates, and extrapolates from the outermost points. */
export function lookUp({ xs, ys, values }: LookupTable, x: number, y: number): number {
  const columns = ys.length;
  let row = 0;
  let column = 0;
  while (row + 2 < xs.length && x >= xs[row + 1]) row++;
  while (column + 2 < columns && y >= ys[column + 1]) column++;
  const at = row * columns + column;
  const across = columns > 1 ? (y - ys[column]) / (ys[column + 1] - ys[column]) : 0;
  const next = columns > 1 ? 1 : 0;
  const low = values[at] + across * (values[at + next] - values[at]);
  if (xs.length === 1) return low;
  const high = values[at + columns] + across * (values[at + columns + next] - values[at + columns]);
  return low + ((x - xs[row]) / (xs[row + 1] - xs[row])) * (high - low);
}

export interface Arc {
  fromEdge: Edge;
  toEdge: Edge;
  delay: LookupTable;
  slew: LookupTable;
  when?: string;
}

/**
 * All arcs of one kind between two pins. A `launch` starts at a clock edge, `latch` passes an open latch, `enable`
 * switches a three-state output, and `reset` is an asynchronous set or clear.
 */
export interface ArcSet {
  from: string;
  to: string;
  kind: 'logic' | 'launch' | 'latch' | 'enable' | 'reset';
  arcs: Arc[];
}

export interface Check {
  kind: 'setup' | 'hold' | 'recovery' | 'removal';
  pin: string;
  clockPin: string;
  clockEdge: Edge;
  /** By the edge at `pin`. */
  tables: (LookupTable | undefined)[];
  when?: string;
}

export interface TimingPin {
  name: string;
  direction: Direction;
  capacitance: Four;
  /** These three are infinite where there is no limit. */
  maxSlew: number;
  maxCapacitance: number;
  maxFanout: number;
  fanoutLoad: number;
  /** The shortest pulse that starts with each edge. */
  minPulse: (LookupTable | undefined)[];
  /** Of an output that follows from the cell's `inputs` alone, the first of which is the lowest bit of a row's number. */
  table?: bigint;
  threeState?: string;
}

/** Where a library measures each edge, as shares of the swing that has been made. */
export interface Thresholds {
  low: number;
  middle: number;
  high: number;
  /** A slew in a table, times this, is the time from `low` to `high`. */
  derate: number;
}

export interface TimingCell {
  name: string;
  pins: Map<string, TimingPin>;
  /** Sorted by name. */
  inputs: string[];
  arcSets: ArcSet[];
  checks: Check[];
  /** By edge. */
  thresholds: Thresholds[];
  dontUse: boolean;
  dontTouch: boolean;
  storage?: 'flip-flop' | 'latch' | 'clock gate';
  /** Equal for cells that do the same on the same pins. Absent where the library does not say what the cell does. */
  behaviour?: string;
}

/** The cells of one corner. */
export interface TimingLibrary {
  /** Of the library's own figures, and so of constraints: in ns and pF. */
  timeUnit: number;
  capacitanceUnit: number;
  /** The capacitance that the library expects of a net with so many loads, before there is a placement. */
  wireLoad(fanout: number): number;
  names(): Iterable<string>;
  find(name: string): TimingCell | undefined;
}

/** The first library gives the units, and the last that has a cell gives the cell. */
export function joinLibraries(libraries: TimingLibrary[]): TimingLibrary {
  const owners = new Map(libraries.flatMap((library) => Array.from(library.names(), (name) => [name, library])));
  const { timeUnit = 1, capacitanceUnit = 1, wireLoad = () => 0 } = libraries.at(0) ?? {};
  return {
    timeUnit,
    capacitanceUnit,
    wireLoad,
    names: () => owners.keys(),
    find: (name) => owners.get(name)?.find(name),
  };
}
