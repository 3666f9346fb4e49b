/** The timing graph. A node is a whole net; a pin that it drives adds only its wire's delay. */
import type { Arc, ArcSet, Check, Four, TimingCell, TimingPin } from '../../formats/liberty/timing';
import type { Terminal } from '../../formats/sdc/constraints';
import type { Tag } from './tags';

/** Neither level. */
export const SWITCHING = -1;

/** When the signals of one tag get somewhere, from the clock edge that launched them. One that does not is infinite. */
export interface Arrival {
  tag: Tag;
  time: Four;
  /** Filled in by `findRequired`. */
  required?: Four;
  /** The last net of the clock tree that all of their launches share, where early and late clocks differ. */
  common?: (Node | undefined)[];
}

/** What a driver sees of its net, after O'Brien and Savarino: a capacitance, and another behind a resistance. */
export interface Load {
  total: number;
  far: number;
  resistance: number;
}

export interface Node {
  /** Below zero for an output that is open, but that another output of its cell is timed from. */
  net: number;
  drivers: Driver[];
  sinks: Sink[];
  wireCapacitance: number;
  /** Indexed as a `Four` is. */
  loads: Load[];
  slew: Four;
  arrivals: Arrival[];
  level: number;
  isClock: boolean;
  /** The net before it in a clock tree, and how far apart its early and late clocks are. */
  clockParent?: Node;
  spread: number;
  /** Whether its delays must be found again, or only its arrivals. */
  isStale: boolean;
  hasStaleArrivals: boolean;
  /** Its slews when what follows it was last timed. */
  toldSlew: Four;
  /** Its place in the timer's order. */
  rank: number;
}

export interface Gate {
  instance: number;
  cell?: TimingCell;
  sinks: Sink[];
  drivers: Driver[];
}

/** A pin or a port. A port has no gate. */
export interface End {
  terminal: Terminal;
  gate?: Gate;
  pin?: TimingPin;
  node?: Node;
  /** Whether a constraint names it. */
  isNamed: boolean;
}

export interface Driver extends End {
  links: Link[];
  /** Of a port: what its load adds to the delay of whatever drives it. */
  delay: Four;
}

export interface Sink extends End {
  links: Link[];
  checks: Check[];
  capacitance: Four;
  elmore: Four;
  delay: Four;
  slew: Four;
  /** The clocks that are defined at this very pin, which take the place of what its net brings. */
  ownClocks?: Arrival[];
  /** Filled in by `Slacks`. */
  slacks: Four;
  /** Its place among the sinks of all nodes in the timer's order. */
  rank: number;
}

/** A pair of edges as an index: twice that at the input, plus that at the output. */
export const PAIRS = 4;

export interface Link {
  from: Sink;
  to: Driver;
  set: ArcSet;
  /** Those of its arcs that constants and constraints leave. */
  arcs: Arc[];
  /** It closes a loop, and is not timed. */
  isCut: boolean;
  /** The latest for each pair of edges, and then the earliest; NaN where there is no arc. */
  delays: number[];
  /** Filled in by `Slacks`: for setup, by pair of edges. */
  slacks: Four;
}

export function arrivalsAt(sink: Sink): Arrival[] {
  return sink.ownClocks ?? sink.node?.arrivals ?? [];
}

export function isLive({ arcs, isCut, from }: Link): boolean {
  return arcs.length > 0 && !isCut && from.node !== undefined;
}
