import type { SourceRange } from '../../base/source';
import { type Edge, type Four, four } from '../liberty/timing';

/** A pin or a port of the database, as one number. */
export type Terminal = number;

export const pinTerminal = (pin: number): Terminal => 2 * pin;
export const portTerminal = (port: number): Terminal => 2 * port + 1;
export const isPort = (terminal: Terminal): boolean => (terminal & 1) === 1;
export const idOf = (terminal: Terminal): number => terminal >> 1;

export interface Uncertainty {
  setup?: number;
  hold?: number;
}

export interface Clock {
  name: string;
  period: number;
  /** When it rises and when it falls. */
  edges: [number, number];
  /** None, for a virtual clock. */
  sources: Terminal[];
  generated?: { master: Clock; source: Terminal; waveform(master: Clock): Pick<Clock, 'period' | 'edges'> };
  propagated: boolean;
  sourceLatency: Four;
  /** These two hold while it is ideal. */
  latency: Four;
  slew: Four;
  uncertainty: Uncertainty;
  /** On its own network, and on the paths that it launches. */
  maxSlew: { clock: number; data: number };
  range?: SourceRange;
}

/** A figure that was not given is NaN. */
export interface PortDelay {
  clock?: Clock;
  clockEdge: Edge;
  delay: Four;
  /** The delay already holds the clock's latency of this kind. */
  includes: { source: boolean; network: boolean };
}

/** What lies outside a port. */
export interface PortSurroundings {
  inputDelays: PortDelay[];
  outputDelays: PortDelay[];
  load: Four;
  wireLoad: Four;
  slew: Four;
  resistance: Four;
  /** Indexed as a `Four` is. */
  drivers: ({ cell: string; pin?: string; fromPin?: string; slews: number[] } | undefined)[];
}

export interface Selection {
  terminals: Set<Terminal>;
  clocks: Set<Clock>;
  edge?: Edge;
}

export interface Exception {
  kind: 'false' | 'delay' | 'multicycle';
  setup: boolean;
  hold: boolean;
  /** In ns, or in cycles. */
  value: number;
  /** Whose cycles are counted, where the command says. */
  cyclesOf?: 'start' | 'end';
  from?: Selection;
  through: Selection[];
  to?: Selection;
}

export interface Limit {
  design: number;
  at: Map<Terminal, number>;
}

/** A command as it took effect, with its objects named, to be written again. */
export interface Statement {
  words: string[];
  /** The clock that it makes, whose period may since have changed. */
  clock?: Clock;
}

/** A design's timing constraints, bound to the objects of its database. Times are in ns and capacitances in pF. */
export class Constraints {
  clocks: Clock[] = [];
  readonly ports = new Map<number, PortSurroundings>();
  readonly exceptions: Exception[] = [];
  /** Each is a list of groups, and no path between two of them is timed. A lone group stands against all other clocks. */
  readonly clockGroups: Clock[][][] = [];
  readonly crossUncertainties: (Uncertainty & { from: Selection; to: Selection })[] = [];
  readonly cases = new Map<Terminal, number>();
  /** No arc to or from these is timed. */
  readonly disabled = new Set<Terminal>();
  readonly disabledArcs: { instance: number; from?: string; to?: string }[] = [];
  readonly netLoads = new Map<number, number>();
  readonly limits: Record<'slew' | 'capacitance' | 'fanout', Limit> = {
    slew: { design: Infinity, at: new Map() },
    capacitance: { design: Infinity, at: new Map() },
    fanout: { design: Infinity, at: new Map() },
  };
  readonly derates = {
    clock: { cell: four(1), net: four(1) },
    data: { cell: four(1), net: four(1) },
    check: four(1),
  };
  readonly gatingMargins = { setup: 0, hold: 0 };
  readonly dontTouch = { instances: new Set<number>(), nets: new Set<number>() };
  readonly dontUse = new Set<string>();
  readonly statements: Statement[] = [];

  surroundings(port: number): PortSurroundings {
    const blank = {
      inputDelays: [],
      outputDelays: [],
      load: four(0),
      wireLoad: four(0),
      slew: four(0),
      resistance: four(0),
      drivers: [],
    };
    return this.ports.get(port) ?? this.ports.set(port, blank).get(port)!;
  }

  addClock(name: string, period: number, sources: Terminal[], more: Partial<Clock> = {}): Clock {
    const clock: Clock = {
      name,
      period,
      edges: [0, period / 2],
      sources,
      propagated: false,
      sourceLatency: four(0),
      latency: four(0),
      slew: four(0),
      uncertainty: {},
      maxSlew: { clock: Infinity, data: Infinity },
      ...more,
    };
    // One that is defined again keeps its identity, as delays and exceptions may name it.
    const earlier = this.clocks.find((one) => one.name === name);
    if (earlier) return Object.assign(earlier, { generated: undefined }, clock);
    this.clocks.push(clock);
    return clock;
  }

  /** Gives the first clock another period. Its edges keep their shares of it, and the clocks made from it follow. */
  setPeriod(period: number): void {
    const [first] = this.clocks;
    first.edges = [(first.edges[0] / first.period) * period, (first.edges[1] / first.period) * period];
    first.period = period;
    for (const clock of this.clocks) Object.assign(clock, clock.generated?.waveform(clock.generated.master));
  }

  /** Every pin and port that a constraint singles out, and that an edit must therefore leave with its meaning. */
  namedTerminals(): Set<Terminal> {
    return new Set([
      ...this.clocks.flatMap(({ sources, generated }) => [...sources, ...(generated ? [generated.source] : [])]),
      ...this.exceptions.flatMap(({ from, through, to }) =>
        [from, ...through, to].flatMap((one) => [...(one?.terminals ?? [])]),
      ),
      ...this.cases.keys(),
      ...this.disabled,
    ]);
  }
}
