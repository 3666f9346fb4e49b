import { firstWhere } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import type { SourceMap, SourceRange, Span } from '../../base/source';
import { grouped } from '../../base/wording';
import { DataflowBuilder } from '../dataflow/builder';
import type { Register } from '../dataflow/dataflow';
import { type Bounds, Fault } from '../elaborate/environment';
import type { Declaration, FunctionDefinition, Statement } from '../verilog/syntax';

/** Going through this many entries of a list counts as one step of work. */
export const ENTRIES_A_STEP = 32;
/** Operators, statements and calls within one another: what the stack can hold. */
const DEEPEST = 1200;
/** A statement, a call or a select takes as much of it as this many operators. */
export const HEAVY_LEVEL = 4;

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
  /** The piece that it was cut from, if it was. */
  whole?: Piece;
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
  isInFunction?: boolean;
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
  scope: SignalScope;
}

export class SignalScope {
  readonly names = new Map<string, Signal | SignalArray | Callable>();
  /** A block's variables are the same ones each time that it runs. */
  readonly blocks = new Map<Statement, SignalScope>();

  constructor(
    readonly prefix: string,
    readonly parent?: SignalScope,
    readonly isInFunction: boolean = parent?.isInFunction ?? false,
  ) {}

  find(name: string): Signal | SignalArray | Callable | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }

  /** Within a function, its name is also that of its result. */
  findFunction(name: string): Callable | undefined {
    const found = this.names.get(name);
    return found?.kind === 'function' ? found : this.parent?.findFunction(name);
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
  /** What is being read can have no effect, as in the arm that a constant condition rules out. Only its type counts. */
  isIdle = false;
  depth = 0;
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

  idly<T>(isIdle: boolean, read: () => T): T {
    const before = this.isIdle;
    this.isIdle = isIdle;
    const result = read();
    this.isIdle = before;
    return result;
  }

  /** After a fault has cut the reading of an item short. */
  recover(): void {
    [this.depth, this.isIdle] = [0, false];
  }

  /** One step of work, `levels` deeper. The caller takes them off `depth` again. */
  enter(span: Span, levels: number): void {
    this.spend(span);
    if ((this.depth += levels) > DEEPEST) throw unsupported(span, 'Code that nests or recurses this deep');
  }

  override concat(parts: number[]): number {
    const node = super.concat(parts);
    if (parts.length > 1) this.steps += this.nodes[node].operands.length / ENTRIES_A_STEP;
    return node;
  }

  /** Counts work, so that no loop or recursion runs for ever. */
  spend(span: Span, steps = 1): void {
    this.steps += steps;
    if (this.steps + this.nodes.length <= LIMITS.unrolledSteps) return;
    const message = `Unrolled, the module takes more than ${grouped(LIMITS.unrolledSteps)} steps to read.`;
    throw new Fault('file/limit', span, message);
  }
}

export function unsupported(span: Span, what: string): Fault {
  return new Fault('dataflow/unsupported', span, `${what} cannot be part of a word-level datapath.`);
}

const TYPE_WIDTHS = new Map(
  Object.entries({ bit: 1, logic: 1, reg: 1, byte: 8, shortint: 16, int: 32, integer: 32, longint: 64 }),
);

export function namedType(name: string, span: Span): Type {
  const width = TYPE_WIDTHS.get(name);
  if (!width) throw unsupported(span, `The type ${name.slice(0, 40)}`);
  return { width, signed: width > 1 };
}

export function checkWidth(width: number, span: Span): number {
  if (width >= 1 && width <= LIMITS.wordBits) return width;
  const message = `A word must be from 1 to ${grouped(LIMITS.wordBits)} bits wide, not ${grouped(width)}.`;
  throw new Fault('dataflow/unsupported', span, message);
}

/** Of pieces in rising order, the index of the first that meets a part, and of the first above it. */
export function meeting(pieces: Part[], { low, width }: Part): [number, number] {
  return [
    firstWhere(pieces, (piece) => piece.low + piece.width > low),
    firstWhere(pieces, (piece) => piece.low >= low + width),
  ];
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
  for (const piece of pieces.slice(...meeting(pieces, { low, width }))) {
    const [from, to] = [Math.max(low, piece.low), Math.min(low + width, piece.low + piece.width)];
    if (from > at) nodes.push(gap({ low: at, width: from - at }));
    nodes.push(take(piece, from - piece.low, to - from));
    at = to;
  }
  if (at < low + width) nodes.push(gap({ low: at, width: low + width - at }));
  return nodes;
}
