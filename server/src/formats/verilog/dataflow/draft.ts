import type { Register } from '../../../model/dataflow';
import { DataflowBuilder } from '../../../model/dataflow-builder';
import type { SourceMap, SourceRange, Span } from '../../../model/source';
import { type Bounds, Fault } from '../elaborate/environment';
import type { Declaration, FunctionDefinition } from '../syntax';

export const WIDEST = 4096;
/** Nodes and statements together, with every loop unrolled. */
const MOST_WORK = 500_000;

export interface Type {
  width: number;
  signed: boolean;
}

/** Consecutive bits of a signal, counted from its least significant. */
export interface Part {
  low: number;
  width: number;
}

export interface Piece extends Part {
  node: number;
}

/** A net, a variable or a parameter, or one word of an array. */
export interface Signal extends Type {
  kind: 'signal';
  name: string;
  declaration: Declaration;
  bounds?: Bounds;
  /** The node of a parameter's value. */
  fixed?: number;
  /** That value was written with x bits. */
  isVague?: boolean;
  drivers: (Piece & { span: Span })[];
  initial?: bigint;
}

export interface SignalArray {
  kind: 'array';
  lowest: number;
  words: Signal[];
}

export interface Callable {
  kind: 'function';
  definition: FunctionDefinition;
  scope: Scope;
}

export class Scope {
  readonly names = new Map<string, Signal | SignalArray | Callable>();

  constructor(
    readonly prefix: string,
    readonly parent?: Scope,
  ) {}

  find(name: string): Signal | SignalArray | Callable | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }
}

/** A use of a signal, whose drivers may be yet to come. It is `kept` where a block leaves these bits as they were. */
export interface Reference extends Part {
  signal: Signal;
  span: Span;
  kept?: boolean;
}

/** A module's graph while its text is being read: each use of a signal is a stand-in node until `link` replaces it. */
export class Draft extends DataflowBuilder {
  readonly references = new Map<number, Reference>();
  readonly registers: (Register & { signal: Signal; low: number })[] = [];
  /** How often a constant with x bits has been read. They count as 0, which is wrong where x itself is compared. */
  vagueReads = 0;
  private steps = 0;

  constructor(private readonly sources: SourceMap) {
    super();
  }

  range(span: Span): SourceRange {
    return this.sources.range(span);
  }

  refer(reference: Reference): number {
    const { signal, low, width, span } = reference;
    if (signal.isVague) this.vagueReads++;
    if (signal.fixed !== undefined) return this.slice(signal.fixed, low, width);
    const node = this.add({ operator: 'input', width, operands: [], source: this.range(span) });
    this.references.set(node, reference);
    return node;
  }

  /** Reads something in which an x would matter as such. */
  exactly<T>(span: Span, read: () => T): T {
    const before = this.vagueReads;
    const result = read();
    if (this.vagueReads > before) throw unsupported(span, 'A comparison with x, other than in a literal case label,');
    return result;
  }

  /** Counts work, so that no loop or recursion runs for ever. */
  spend(span: Span, steps = 1): void {
    this.steps += steps;
    if (this.steps + this.nodes.length > MOST_WORK)
      throw new Fault('file/limit', span, `Unrolled, the module takes more than ${MOST_WORK} steps to read.`);
  }
}

export function unsupported(span: Span, what: string): Fault {
  return new Fault('dataflow/unsupported', span, `${what} cannot be part of a word-level datapath.`);
}

export function checkWidth(width: number, span: Span): number {
  if (width >= 1 && width <= WIDEST) return width;
  throw new Fault('dataflow/unsupported', span, `A word must be from 1 to ${WIDEST} bits wide, not ${width}.`);
}

/** The nodes that make up a part, from pieces in rising order; `gap` supplies what they leave out. */
export function gather<P extends Piece>(
  pieces: P[],
  { low, width }: Part,
  take: (piece: P, low: number, width: number) => number,
  gap: (part: Part) => number,
): number[] {
  const nodes: number[] = [];
  let at = low;
  for (const piece of pieces) {
    const [from, to] = [Math.max(low, piece.low), Math.min(low + width, piece.low + piece.width)];
    if (from >= to) continue;
    if (from > at) nodes.push(gap({ low: at, width: from - at }));
    nodes.push(take(piece, from - piece.low, to - from));
    at = to;
  }
  if (at < low + width) nodes.push(gap({ low: at, width: low + width - at }));
  return nodes;
}
