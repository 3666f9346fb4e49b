import { append, getOrMake } from '../../base/collections';
import type { Edge } from '../../formats/liberty/timing';
import type { Clock, Constraints, Exception, Selection, Terminal } from '../../formats/sdc/constraints';

/** What tells apart paths that are checked differently. There is one object for each, so they compare by identity. */
export interface Tag {
  /** None, for a path from an input without a clock. */
  clock?: Clock;
  edge: Edge;
  /** It is the clock itself on its way to registers, and no data that it launched. */
  isClock: boolean;
  /** The exceptions that its path has begun, by their place in the list, with how many -through it has passed. */
  progress: Map<number, number>;
}

/** What the exceptions say of one path, for setup or for hold. */
export interface Ruling {
  /** It takes the place of the check by the clocks. */
  overriding?: Exception;
  setupCycles?: Exception;
  holdCycles?: Exception;
}

const NO_RULING: Ruling = {};

/** Follows paths through the -from, -through and -to of the exceptions. */
export class Tags {
  private readonly known = new Map<string, Tag>();
  private readonly plain = new Map<Clock | undefined, Tag[]>();
  private readonly exceptions: Exception[];
  private readonly byThrough = new Map<Terminal, number[]>();
  /** Those that hold for a path wherever it began and went. */
  private readonly open: Exception[];

  constructor(private readonly constraints: Constraints) {
    // Later ones win over earlier ones that are no more specific.
    this.exceptions = constraints.exceptions.toSorted((a, b) => rank(a) - rank(b));
    this.exceptions.forEach(({ through }, k) => {
      for (const terminal of new Set(through.flatMap(({ terminals }) => [...terminals])))
        append(this.byThrough, terminal, k);
    });
    this.open = this.exceptions.filter(({ from, through }) => !from && through.length === 0);
  }

  ofClock(clock: Clock, edge: Edge): Tag {
    return this.tag(clock, edge, true, this.begun(clock, edge, [], edge));
  }

  /** Of data that starts at some named terminals, with `pinEdge` there. */
  launched(clock: Clock | undefined, edge: Edge, starts: Terminal[], pinEdge: Edge): Tag {
    const make = (): Tag => this.tag(clock, edge, false, this.begun(clock, edge, starts, pinEdge));
    return starts.length > 0 ? make() : (getOrMake(this.plain, clock, () => [])[edge] ??= make());
  }

  through(tag: Tag, terminal: Terminal, edge: Edge): Tag {
    let progress: Tag['progress'] | undefined;
    for (const k of (!tag.isClock && this.byThrough.get(terminal)) || []) {
      const { from, through } = this.exceptions[k];
      const passed = tag.progress.get(k) ?? (from ? Infinity : 0);
      if (passed < through.length && picks(through[passed], terminal, edge))
        (progress ??= new Map(tag.progress)).set(k, passed + 1);
    }
    return progress ? this.tag(tag.clock, tag.edge, false, progress) : tag;
  }

  ruling(tag: Tag, isSetup: boolean, end: Terminal, edge: Edge, clock: Clock | undefined, clockEdge: Edge): Ruling {
    if (this.exceptions.length === 0) return NO_RULING;
    const done = [...tag.progress].flatMap(([k, passed]) =>
      passed === this.exceptions[k].through.length ? this.exceptions[k] : [],
    );
    const ruling: Ruling = {};
    const fitting = [...this.open, ...done].filter(
      ({ to }) => !to || picks(to, end, edge) || picksClock(to, clock, clockEdge),
    );
    for (const exception of fitting.sort((a, b) => this.exceptions.indexOf(a) - this.exceptions.indexOf(b))) {
      if (exception.kind !== 'multicycle')
        ruling.overriding = (isSetup ? exception.setup : exception.hold) ? exception : ruling.overriding;
      else
        Object.assign(
          ruling,
          exception.setup && { setupCycles: exception },
          exception.hold && { holdCycles: exception },
        );
    }
    return ruling;
  }

  private begun(clock: Clock | undefined, edge: Edge, starts: Terminal[], pinEdge: Edge): Tag['progress'] {
    const begins = ({ from }: Exception): boolean =>
      from !== undefined && (picksClock(from, clock, edge) || starts.some((start) => picks(from, start, pinEdge)));
    return new Map(this.exceptions.flatMap((exception, k) => (begins(exception) ? [[k, 0]] : [])));
  }

  private tag(clock: Clock | undefined, edge: Edge, isClock: boolean, progress: Tag['progress']): Tag {
    const key = `${clock && this.constraints.clocks.indexOf(clock)} ${edge} ${isClock} ${[...progress].sort().join(' ')}`;
    return getOrMake(this.known, key, () => ({ clock, edge, isClock, progress }));
  }
}

function picks({ terminals, edge: only }: Selection, terminal: Terminal, edge: Edge): boolean {
  return terminals.has(terminal) && (only ?? edge) === edge;
}

export function picksClock({ clocks, edge: only }: Selection, clock: Clock | undefined, edge: Edge): boolean {
  return clock !== undefined && clocks.has(clock) && (only ?? edge) === edge;
}

function rank({ kind, from, through, to }: Exception): number {
  const tests = [
    kind === 'false',
    kind === 'delay',
    from?.terminals.size,
    to?.terminals.size,
    through.length,
    from,
    to,
  ];
  return tests.reduce<number>((total, test) => 2 * total + (test ? 1 : 0), 0);
}
