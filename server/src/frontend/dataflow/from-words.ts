/** A dataflow graph from a design that Yosys has elaborated and flattened. */
import { chunks, minBy } from '../../base/collections';
import type { SourceRange, Span } from '../../base/source';
import { Fault } from '../elaborate/environment';
import { arrayOf, RAM_CELL } from '../rtl/ram-blocks';
import { type Bit, isNet, isSet, ONE, type WordCell, type Words } from '../rtl/words';
import { DataflowBuilder } from './builder';
import type { Dataflow, Memory, MemoryPort, Operator, Register } from './dataflow';
import { tidy } from './tidy';

const AS_WIDE: Record<string, Operator | undefined> = {
  add: 'add',
  sub: 'subtract',
  mul: 'multiply',
  and: 'and',
  or: 'or',
  xor: 'xor',
  xnor: 'xor',
};
const REDUCTIONS: Record<string, Operator | undefined> = {
  reduce_and: 'all',
  reduce_or: 'any',
  reduce_bool: 'any',
  logic_not: 'any',
  reduce_xor: 'parity',
  reduce_xnor: 'parity',
};
const COMPARISONS = ['eq', 'eqx', 'ne', 'nex', 'lt', 'le', 'gt', 'ge'];
const SHIFTS = ['shl', 'sshl', 'shr', 'sshr'];
const INVERTED = /^(xnor|logic_not|reduce_xnor|nex?|le|ge)$/;

/** Yosys's cells that have an operator here. */
export const DATAFLOW_CELLS = [
  ...Object.keys({ ...AS_WIDE, ...REDUCTIONS }),
  ...COMPARISONS,
  ...SHIFTS,
  'not',
  'pos',
  'neg',
  'logic_and',
  'logic_or',
  'mux',
  'pmux',
];

/** Throws a `Fault` for what a graph cannot hold. `top` is the module's name, which stands for what has no place of its own. */
export function dataflowOf(words: Words, top: Span, rangeOf: (span: Span) => SourceRange): Dataflow {
  return tidy(new Translator(words, top, rangeOf).run());
}

class Translator {
  private readonly builder = new DataflowBuilder();
  private readonly drivers = new Map<Bit, WordCell>();
  private readonly places = new Map<Bit, { node: number; k: number }>();
  private readonly names: Map<string, string>;

  constructor(
    private readonly words: Words,
    private readonly top: Span,
    private readonly rangeOf: (span: Span) => SourceRange,
  ) {
    for (const cell of words.cells)
      for (const port of cell.outputs) for (const bit of cell.ports[port]) this.drivers.set(bit, cell);
    // The shortest of a word's names comes last, and so is kept.
    this.names = new Map(
      words.signals.toSorted((a, b) => b.name.length - a.name.length).map(({ bits, name }) => [String(bits), name]),
    );
  }

  run(): Dataflow {
    const { words, builder } = this;
    const source = ({ span }: { span?: Span }): SourceRange => this.rangeOf(span ?? this.top);
    const inputs = new Map(
      words.ports.flatMap((port) => {
        if (port.direction === 'inout') throw this.unsupported(port.span, 'An inout port');
        if (port.direction !== 'input') return [];
        return [
          [
            port,
            this.define(
              port.bits,
              builder.add({
                operator: 'input',
                width: port.bits.length,
                operands: [],
                name: port.name,
                source: source(port),
              }),
            ),
          ],
        ];
      }),
    );
    const stored = words.cells.filter(({ outputs }) => outputs.includes('Q'));
    const nodes = stored.map((cell, k) => {
      if (cell.type.includes('latch'))
        throw new Fault(
          'dataflow/latch',
          cell.span ?? this.top,
          `${this.nameOf(cell.ports.Q) ?? 'A variable'} is not assigned on every path, so it needs a latch.`,
        );
      if (cell.type !== '$dff' && cell.type !== '$adff')
        throw this.unsupported(cell.span, 'A register with more than one asynchronous reset to constants');
      const name = this.nameOf(cell.ports.Q) ?? `register${k}`;
      return this.define(
        cell.ports.Q,
        builder.add({ operator: 'register', width: cell.ports.Q.length, operands: [], name, source: source(cell) }),
      );
    });
    const blocks = words.cells.filter(({ type }) => type.startsWith(RAM_CELL));
    const reads = blocks.map((cell) => {
      const bits = cell.ports.PORT_R_RD_DATA;
      return this.define(
        bits,
        builder.add({ operator: 'memory', width: bits.length, operands: [], source: source(cell) }),
      );
    });
    const ports = words.ports.map((port) => {
      const { name, bits, offset, isAscending, isSigned } = port;
      const [left, right] = isAscending ? [offset, offset + bits.length - 1] : [offset + bits.length - 1, offset];
      const direction = inputs.has(port) ? ('input' as const) : ('output' as const);
      const node = inputs.get(port) ?? this.wordOf(bits, source(port));
      return {
        name,
        direction,
        node,
        range: left || right ? { left, right } : undefined,
        signed: isSigned,
        source: source(port),
      };
    });
    const initials = new Map(
      words.signals.flatMap(({ bits, initial }) => (initial ? bits.map((bit, k) => [bit, initial.at(-1 - k)]) : [])),
    );
    const registers = stored.map((cell, k): Register => {
      const { D, Q, CLK, ARST } = cell.ports;
      const word = (bits: Bit[]): number => this.wordOf(bits, source(cell));
      const initial = Q.map((bit) => initials.get(bit) ?? 'x')
        .reverse()
        .join('');
      const signal = cell.type === '$adff' ? word(ARST) : undefined;
      return {
        name: builder.nodes[nodes[k]].name!,
        node: nodes[k],
        next: word(D),
        clock: word(CLK),
        edge: isSet(cell, 'CLK_POLARITY') ? 'rising' : 'falling',
        ...(signal !== undefined && {
          reset: {
            signal: isSet(cell, 'ARST_POLARITY') ? signal : builder.apply('not', [signal], source(cell)),
            value: numberOf(cell.parameters.ARST_VALUE),
            asynchronous: true,
          },
        }),
        ...(/[01]/.test(initial) && { initial: numberOf(initial) }),
      };
    });
    const parameters = Object.entries(words.parameters).flatMap(([name, value]) =>
      /^[01]+$/.test(value) ? { name, value: numberOf(value) } : [],
    );
    const memories = blocks.map((cell, k) => this.memoryOf(cell, reads[k]));
    const graph = {
      name: words.name,
      source: this.rangeOf(this.top),
      parameters,
      ports,
      nodes: builder.nodes,
      registers,
    };
    return memories.length > 0 ? { ...graph, memories } : graph;
  }

  private memoryOf(cell: WordCell, node: number): Memory {
    const { source, width } = this.builder.nodes[node];
    const pin = (name: string): number => this.wordOf(cell.ports[`PORT_${name}`], source);
    const side = (name: string, enable: string): MemoryPort => ({
      clock: pin(`${name}_CLK`),
      edge: isSet(cell, `PORT_${name}_CLK_POL`) ? 'rising' : 'falling',
      enable: pin(`${name}_${enable}`),
      address: pin(`${name}_ADDR`),
    });
    const mask = cell.ports.PORT_W_WR_BE?.length ? pin('W_WR_BE') : this.builder.constant(-1n, width, source);
    return {
      name: arrayOf(cell),
      node,
      read: side('R', 'RD_EN'),
      write: { ...side('W', 'WR_EN'), data: pin('W_WR_DATA'), mask },
      initial: numberOf(cell.parameters.INIT),
    };
  }

  private unsupported(span: Span | undefined, title: string): Fault {
    return new Fault('dataflow/unsupported', span ?? this.top, `${title} has no place in a word-level module.`);
  }

  private nameOf(bits: Bit[]): string | undefined {
    return (
      this.names.get(String(bits)) ??
      minBy(
        this.words.signals.filter((signal) => signal.bits.includes(bits[0])),
        ({ name }) => name.length,
      )?.name
    );
  }

  private define(bits: Bit[], node: number): number {
    bits.forEach((bit, k) => this.places.set(bit, { node, k }));
    const name = this.names.get(String(bits));
    if (name) this.builder.nodes[node].name ??= name;
    return node;
  }

  /** Translates the operators that the bits need, and joins the runs of their results. */
  private wordOf(bits: Bit[], source: SourceRange): number {
    const { builder, places } = this;
    this.translateAll(bits);
    const parts: number[] = [];
    for (let start = 0, end = 1; start < bits.length; start = end++) {
      const first = places.get(bits[start]);
      const continues = (next: typeof first): boolean =>
        next?.node === first?.node && (!first || next!.k === first.k + end - start);
      while (end < bits.length && continues(places.get(bits[end]))) end++;
      const constant = (): bigint =>
        bits.slice(start, end).reduceRight((value, bit) => 2n * value + BigInt(bit === ONE), 0n);
      parts.push(
        first ? builder.slice(first.node, first.k, end - start) : builder.constant(constant(), end - start, source),
      );
    }
    return builder.concat(parts);
  }

  private translateAll(roots: Bit[]): void {
    const waiting = (bits: Bit[]): WordCell[] => [
      ...new Set(bits.flatMap((bit) => (isNet(bit) && !this.places.has(bit) ? (this.drivers.get(bit) ?? []) : []))),
    ];
    const open = new Set<WordCell>();
    for (const path = waiting(roots); path.length > 0;) {
      const cell = path.at(-1)!;
      const { Y, ...operands } = cell.ports;
      if (!cell.type.startsWith('$'))
        throw this.unsupported(cell.span, `An instance of ${cell.type}, which has no body,`);
      const needed = waiting(Object.values(operands).flat());
      if (needed.length === 0) {
        if (!this.places.has(Y[0])) this.define(Y, this.translate(cell));
        path.pop();
      } else if (open.size === open.add(cell).size)
        throw new Fault(
          'dataflow/loop',
          cell.span ?? this.top,
          `${this.nameOf(Y) ?? 'This'} depends on itself with no register between.`,
        );
      else path.push(...needed);
    }
  }

  private translate(cell: WordCell): number {
    const { builder } = this;
    const type = cell.type.replace(/^\$_?|_$/g, '').toLowerCase();
    if (!DATAFLOW_CELLS.includes(type))
      throw this.unsupported(cell.span, type === 'tribuf' ? 'A z value' : `What Yosys calls ${cell.type}`);
    const { A, B, S, Y } = cell.ports;
    const source = this.rangeOf(cell.span ?? this.top);
    const isSigned = isSet(cell, 'A_SIGNED') && (SHIFTS.includes(type) || !cell.ports.B || isSet(cell, 'B_SIGNED'));
    const word = (bits: Bit[], width = bits.length): number =>
      builder.resize(this.wordOf(bits, source), width, isSigned);
    const apply = (operator: Operator, operands: number[], signed = false): number =>
      builder.apply(operator, operands, source, signed);
    const widest = (other: Bit[]): number => Math.max(A.length, other.length);
    let node: number;
    if (AS_WIDE[type]) node = apply(AS_WIDE[type], [word(A, Y.length), word(B, Y.length)]);
    else if (REDUCTIONS[type]) node = apply(REDUCTIONS[type], [word(A)]);
    else if (type.startsWith('logic'))
      node = apply(
        type === 'logic_and' ? 'and' : 'or',
        [A, B].map((bits) => apply('any', [word(bits)])),
      );
    else if (COMPARISONS.includes(type)) {
      const operands = (type === 'gt' || type === 'le' ? [B, A] : [A, B]).map((bits) => word(bits, widest(B)));
      node = /^(eq|ne)/.test(type) ? apply('equal', operands) : apply('less', operands, isSigned);
    } else if (SHIFTS.includes(type))
      node = apply(
        type.endsWith('l') ? 'shiftLeft' : 'shiftRight',
        [word(A, widest(Y)), word(B)],
        type === 'sshr' && isSigned,
      );
    else if (type === 'neg') node = apply('subtract', [builder.constant(0n, Y.length, source), word(A, Y.length)]);
    else if (type.endsWith('mux')) {
      const arm = (rest: number, branch: Bit[], k: number): number =>
        builder.add({
          operator: 'mux',
          width: A.length,
          operands: [word([S[k]]), word(branch), rest],
          group: Y[0],
          source,
        });
      node = chunks(B, A.length).reduce(arm, word(A));
    } else node = type === 'not' ? apply('not', [word(A, Y.length)]) : word(A, Y.length);
    return builder.resize(INVERTED.test(type) ? apply('not', [node]) : node, Y.length);
  }
}

function numberOf(binary: string): bigint {
  return BigInt(`0b${binary.replace(/[^01]/g, '0')}`);
}
