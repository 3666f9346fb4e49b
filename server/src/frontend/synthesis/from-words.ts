import { chunks, sum } from '../../base/collections';
import type { Code } from '../../base/diagnostics/table';
import { LIMITS } from '../../base/limits';
import type { Span } from '../../base/source';
import { grouped } from '../../base/wording';
import type { CellLibrary } from '../../db/cell-type';
import {
  type Bit,
  FLOATING,
  isNet,
  isSet,
  ONE,
  resized,
  STORAGE,
  UNKNOWN,
  type WordCell,
  type Words,
  ZERO,
} from '../rtl/words';
import type { Cells } from './cells';
import { type Bitwise, type Design, driversOf, type Operand, type Test } from './design';
import { orderOf } from './order';

export type Complain = (code: Code, span: Span | undefined, message: string) => void;

const GATES: Record<string, [Bitwise['gate'], boolean] | undefined> = {
  not: ['or', true],
  pos: ['or', false],
  buf: ['or', false],
  and: ['and', false],
  or: ['or', false],
  xor: ['xor', false],
  xnor: ['xor', true],
};
const TESTS: Record<string, [Test['test'], boolean] | undefined> = {
  reduce_and: ['all', false],
  reduce_or: ['any', false],
  reduce_bool: ['any', false],
  logic_not: ['any', true],
  reduce_xor: ['parity', false],
  reduce_xnor: ['parity', true],
  logic_and: ['both', false],
  logic_or: ['either', false],
  eq: ['equal', false],
  eqx: ['equal', false],
  ne: ['equal', true],
  nex: ['equal', true],
  lt: ['less', false],
  gt: ['less', false],
  ge: ['less', true],
  le: ['less', true],
};
/** Yosys's cells that synthesis takes whole. Yosys breaks the others up. */
export const WORD_CELLS = [...Object.keys({ ...GATES, ...TESTS }), 'add', 'sub', 'neg', 'mul', 'mux', 'pmux'];

export function designOf(words: Words, cells: Cells, library: CellLibrary, complain: Complain): Design {
  const builder = new DesignBuilder(words, cells, library, complain);
  words.cells.forEach((cell, origin) => builder.add(cell, origin));
  return builder.finish();
}

class DesignBuilder {
  private readonly design: Design;
  private origin = -1;

  constructor(
    private readonly words: Words,
    private readonly cells: Cells,
    private readonly library: CellLibrary,
    private readonly complain: Complain,
  ) {
    const { name, ports, signals, bitLimit } = words;
    const origins = words.cells.map(({ span, type, ports: { Y, Q } }) => ({ span, type, output: Y ?? Q ?? [] }));
    this.design = {
      name,
      ports,
      signals,
      operators: [],
      registers: [],
      kept: [],
      sources: [],
      ends: [],
      origins,
      bitLimit,
    };
  }

  add(cell: WordCell, origin: number): void {
    this.origin = origin;
    if (this.library.find(cell.type)) return this.keep(cell);
    const type = cell.type.replace(/^\$_?|_$/g, '').toLowerCase();
    const { A = [], B = [], S, Y: output } = cell.ports;
    const [gate, test] = [GATES[type], TESTS[type]];
    const isSigned = isSet(cell, 'A_SIGNED') && (!cell.ports.B || isSet(cell, 'B_SIGNED'));
    const { operators } = this.design;
    if (gate) {
      const [a, b] = [A, B].map((bits) => resized(bits, output.length, isSigned));
      operators.push({ kind: 'bitwise', origin, output, gate: gate[0], a, b, isInverted: gate[1] });
    } else if (test) {
      const isComparison = test[0] === 'equal' || test[0] === 'less';
      const operands = isComparison
        ? [A, B].map((bits) => resized(bits, Math.max(A.length, B.length), isSigned))
        : [A, B];
      const [a, b] = type === 'gt' || type === 'le' ? operands.reverse() : operands;
      operators.push({ kind: 'test', origin, output, test: test[0], a, b, isSigned, isInverted: test[1] });
    } else if (type === 'mux' || type === 'pmux') {
      // Of the items of a case that match at once, Yosys puts the first at the top.
      operators.push({
        kind: 'choice',
        origin,
        output,
        selects: S.toReversed(),
        branches: [...chunks(B, A.length).reverse(), A],
      });
    } else if (/^(add|sub|neg|mul)$/.test(type)) {
      const [a, b] = [A, B].map((bits) => trimmed({ bits, isSigned }));
      const terms =
        type === 'mul' || type === 'neg'
          ? [{ factors: type === 'mul' ? [a, b] : [a], isNegative: type === 'neg' }]
          : [
              { factors: [a], isNegative: false },
              { factors: [b], isNegative: type === 'sub' },
            ];
      operators.push({ kind: 'sum', origin, output, terms });
    } else if (type === 'tribuf') this.addThreeState(cell);
    else if (STORAGE.includes(type)) this.addRegisters(cell, type);
    else if (!cell.type.startsWith('$'))
      this.complain(
        'rtl/error',
        cell.span,
        `${cell.type} is empty or a black box, and no library has such a cell. Give a macro's views with --macro.`,
      );
    else
      this.complain(
        'rtl/unsupported',
        cell.span,
        `${type.startsWith('mem') ? 'An array that is written without a clock, or by several,' : `What Yosys calls ${cell.type}`} cannot be synthesised.`,
      );
  }

  finish(): Design {
    const { design } = this;
    const bits = sum(design.operators, (operator) =>
      operator.kind === 'sum'
        ? operator.output.length +
          sum(operator.terms, ({ factors }) =>
            factors.reduce((all, { bits: own }) => all * Math.min(own.length, operator.output.length), 1),
          )
        : operator.output.length * (operator.kind === 'choice' ? operator.selects.length : 1),
    );
    if (bits > LIMITS.rtlBits)
      this.complain(
        'file/limit',
        undefined,
        `${design.name} has ${grouped(bits)} bits of logic, and synthesis takes ${grouped(LIMITS.rtlBits)} at most.`,
      );
    const portEnds = design.ports.flatMap(({ direction, bits: own }) => (direction === 'input' ? [] : own));
    const listEnds = (): Bit[] =>
      (design.ends = [...portEnds, ...design.kept.flatMap(({ inputs }) => inputs.flatMap(([, own]) => own))]);
    listEnds();
    this.cutLoops();
    listEnds();
    const driven = driversOf(design);
    const sources = [
      ...design.ports.flatMap(({ direction, bits: own }) => (direction === 'output' ? [] : own)),
      ...design.registers.map(({ output }) => output),
      ...design.kept.flatMap(({ outputs }) => outputs.flatMap(([, own]) => own)),
    ];
    design.sources = [...new Set(sources)].filter((bit) => isNet(bit) && !driven.has(bit));
    return design;
  }

  private gate(gate: Bitwise['gate'], a: Bit, b: Bit, isInverted = false): Bit {
    const output = this.design.bitLimit++;
    this.design.operators.push({
      kind: 'bitwise',
      origin: this.origin,
      output: [output],
      gate,
      a: [a],
      b: [b],
      isInverted,
    });
    return output;
  }

  private invertedIf(isInverted: boolean, bit: Bit): Bit {
    return isInverted ? this.gate('or', bit, ZERO, true) : bit;
  }

  private keep({ name, type, ports, outputs }: WordCell): void {
    const known = this.library.find(type)!;
    const signals = Object.entries(ports).filter(
      ([port, bits]) => bits.length > 0 && known.ports.some((one) => one.name === port && one.pins.length > 0),
    );
    this.design.kept.push({
      origin: this.origin,
      name,
      type,
      inputs: signals.filter(([port, bits]) => !outputs.includes(port) && bits.some((bit) => bit !== FLOATING)),
      outputs: signals.filter(([port]) => outputs.includes(port)),
    });
  }

  private addThreeState({ ports: { A, EN, Y }, span }: WordCell): void {
    const cell = this.cells.threeState;
    if (!cell)
      return this.complain(
        'rtl/library',
        span,
        'This drives a port with z, and the library has no three-state buffer.',
      );
    const enable = this.invertedIf(cell.enable.isInverted, EN[0]);
    Y.forEach((bit, k) => {
      const inputs: [string, Bit[]][] = [
        [cell.data.name, [this.invertedIf(cell.data.isInverted, A[k])]],
        [cell.enable.name, [enable]],
      ];
      this.design.kept.push({ origin: this.origin, type: cell.name, inputs, outputs: [[cell.output, [bit]]] });
    });
  }

  private addRegisters(cell: WordCell, type: string): void {
    const { ports, parameters } = cell;
    const level = (port: string, k = 0): Bit => this.invertedIf(!isSet(cell, `${port}_POLARITY`), ports[port][k]);
    const isLatch = !type.includes('dff');
    const clock = type === 'sr' ? ZERO : level(isLatch ? 'EN' : 'CLK');
    const force = ports.ARST ? level('ARST') : ports.ALOAD ? level('ALOAD') : ZERO;
    ports.Q.forEach((output, k) => {
      const value = ports.AD?.[k] ?? (parameters.ARST_VALUE?.at(-1 - k) === '1' ? ONE : ZERO);
      const clear = ports.CLR ? level('CLR', k) : this.gate('and', force, this.invertedIf(true, value));
      const preset = ports.SET
        ? this.gate('and', level('SET', k), this.invertedIf(true, clear))
        : this.gate('and', force, value);
      this.design.registers.push({
        origin: this.origin,
        isLatch,
        output,
        data: ports.D?.[k] ?? UNKNOWN,
        clock,
        clear,
        preset,
      });
    });
  }

  /** A loop of gates is kept, with a buffer where synthesis must see an end and a start. */
  private cutLoops(): void {
    const { design } = this;
    const { buffer } = this.cells;
    const { looped } = orderOf(design);
    const drivers = looped.size > 0 ? driversOf(design) : undefined;
    for (const bit of looped) {
      const { operator, k } = drivers!.get(bit)!;
      const name = this.words.signals.find(({ bits }) => bits.includes(bit))?.name ?? 'This';
      const { span } = design.origins[operator.origin];
      this.complain('rtl/loop', span, `${name} depends on itself through gates alone.`);
      if (!buffer)
        return this.complain('rtl/library', span, 'A loop of gates needs a buffer, and the library has none.');
      operator.output = operator.output.with(k, design.bitLimit++);
      design.kept.push({
        origin: operator.origin,
        type: buffer.name,
        inputs: [[buffer.inputs[0], [operator.output[k]]]],
        outputs: [[buffer.output, [bit]]],
      });
    }
  }
}

/** Without the top bits that only repeat its sign, or are zero. */
export function trimmed({ bits, isSigned }: Operand): Operand {
  let width = bits.length;
  if (bits.at(-1) === ZERO) {
    while (width > 0 && bits[width - 1] === ZERO) width--;
    return { bits: bits.slice(0, width), isSigned: false };
  }
  while (isSigned && width > 1 && bits[width - 1] === bits[width - 2]) width--;
  return { bits: bits.slice(0, width), isSigned };
}
