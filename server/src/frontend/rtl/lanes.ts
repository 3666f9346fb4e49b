/**
 * Warns of one bit of a word, or one lane of a repeated structure, that is wired or built unlike the others. It compares
 * what drives each with what its neighbours lead one to expect, and speaks only where the function differs.
 */
import { append, getOrMake, indices, minBy } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { mix } from '../../base/random';
import type { Span } from '../../base/source';
import { WAIVER } from '../verilog/waiver';
import type { RtlSource } from './source';
import { type Bit, bitName, isNet, isSet, resized, type Signal, type WordCell, type Words } from './words';

/** A name with its numbers taken out, as `lane[#].a[#]` with 3 and 5. */
interface Leaf {
  pattern: string;
  numbers: number[];
}

/** What drives a bit, down to the signals that the source names. */
type Expression = Leaf | { operator: string; operands: Expression[]; span?: Span };

interface Member {
  name: string;
  signal: Signal;
  index: number;
  expression: Expression;
  shape: string;
  leaves: Leaf[];
}

/** So many neighbours must agree, with at least two on each side: ends are often special, and so is what is next to them. */
const LEAST_AGREEING = 5;
const MOST_LEAVES = 200;
const CONSTANT: Leaf = { pattern: 'a constant', numbers: [] };
const BITWISE = /^\$(not|pos|and|or|xor|xnor)$/;
const CASES = 8;

export function reportOddLanes(words: Words, source: RtlSource, diagnostics: Diagnostics): void {
  const expressions = new Expressions(words);
  const families = new Map<string, Member[]>();
  for (const signal of words.signals)
    signal.bits.forEach((bit, k) => {
      const name = bitName(signal, k);
      const { pattern, numbers } = leafOf(name);
      const expression = numbers.length > 0 && signal.direction !== 'input' ? expressions.driving(bit) : undefined;
      if (!expression) return;
      const [shape, leaves] = [shapeOf(expression), leavesOf(expression)];
      numbers.forEach((index, axis) =>
        append(families, `${pattern} ${numbers.with(axis, -1).join()}`, {
          name,
          signal,
          index,
          expression,
          shape,
          leaves,
        }),
      );
    });
  const told = new Set<Signal>();
  for (const members of families.values()) {
    members.sort((a, b) => a.index - b.index);
    for (const { odd, model, expected } of oddOnesOf(members)) {
      const { signal, name, expression } = odd;
      // A lane that is an instance shares its module's text with the others, so it is its own line that is at fault.
      const lane = minBy(
        words.instances.filter(({ path }) => name.startsWith(`${path}.`) && !model.name.startsWith(`${path}.`)),
        ({ path }) => path.length,
      );
      const span =
        lane?.span ?? ((odd.shape !== model.shape && 'operator' in expression && expression.span) || signal.span);
      if (!span || told.size === told.add(signal).size) continue;
      const range = source.range(span);
      if (WAIVER.test(source.textOf(range.file))) continue;
      const at =
        odd.shape === model.shape ? odd.leaves.findIndex((leaf, k) => nameOf(leaf) !== nameOf(expected[k])) : -1;
      // A word of constants with a flag among them is no slip.
      if (expected[at]?.pattern === CONSTANT.pattern) continue;
      const related =
        model.signal.span && model.signal !== signal
          ? [{ range: source.range(model.signal.span), message: `${model.name}, which is like the others` }]
          : undefined;
      if (at < 0)
        diagnostics.add(
          'regularity/cell-type',
          range,
          `${name} computes another function than ${model.name} and the others like it.`,
          { related },
        );
      else {
        const isShared = members.every(
          (member) =>
            member === odd || member.shape !== model.shape || nameOf(member.leaves[at]) === nameOf(expected[at]),
        );
        const code = isShared
          ? 'regularity/control'
          : odd.leaves[at].pattern === expected[at].pattern
            ? 'regularity/bus-bit'
            : 'regularity/connection';
        diagnostics.add(
          code,
          range,
          `${name} reads ${nameOf(odd.leaves[at])}, where its neighbours would have it read ${nameOf(expected[at])}.`,
          { related },
        );
      }
    }
  }
}

/** One member, or two that have traded wires, in a family of which all others but the ends follow one rule. */
function oddOnesOf(members: Member[]): { odd: Member; model: Member; expected: Leaf[] }[] {
  const inner = members.slice(1, -1);
  for (const first of members.length > LEAST_AGREEING ? indices(Math.min(5, members.length - 1)) : []) {
    const [model, next] = [members[first], members[first + 1]];
    if (model.shape !== next.shape || model.leaves.some((leaf, k) => leaf.pattern !== next.leaves[k].pattern)) continue;
    const expectedAt = ({ index }: Member): Leaf[] =>
      model.leaves.map(({ pattern, numbers }, k) => ({
        pattern,
        numbers: numbers.map(
          (number, axis) =>
            number + ((next.leaves[k].numbers[axis] - number) * (index - model.index)) / (next.index - model.index),
        ),
      }));
    const follows = (member: Member): boolean =>
      member.shape === model.shape && expectedAt(member).every((leaf, k) => nameOf(leaf) === nameOf(member.leaves[k]));
    const odd: Member[] = [];
    for (const member of inner) if (!follows(member) && odd.push(member) > 2) break;
    const agreeing = members.length - odd.length - [members[0], members.at(-1)!].filter((end) => !follows(end)).length;
    if (odd.length > 2 || agreeing < LEAST_AGREEING) continue;
    // What is next to a special end belongs to it, as the top bits of a shift by two do.
    const isInside = (member: Member): boolean =>
      [-1, 1].every((step) => {
        const [near, far] = [1, 2].map((by) => members[members.indexOf(member) + by * step]);
        return follows(near) || (odd.includes(near) && (far as Member | undefined) !== undefined && follows(far));
      });
    const names = (leaves: Leaf[]): string => leaves.map(nameOf).sort().join();
    const isTrade = odd.length === 2 && names(odd.flatMap(({ leaves }) => leaves)) === names(odd.flatMap(expectedAt));
    if (!odd.every(isInside) || (odd.length === 2 && !isTrade)) return [];
    return odd
      .map((member) => ({ odd: member, model, expected: expectedAt(member) }))
      .filter(({ odd: { expression, leaves }, expected }) =>
        indices(CASES).some(
          (word) => valueOf(expression, [...leaves], word) !== valueOf(model.expression, [...expected], word),
        ),
      );
  }
  return [];
}

class Expressions {
  private readonly drivers = new Map<Bit, { cell: WordCell; k: number }>();
  private readonly names = new Map<Bit, Leaf>();
  private budget = 0;

  constructor({ cells, signals }: Words) {
    for (const cell of cells)
      for (const port of cell.outputs) cell.ports[port].forEach((bit, k) => this.drivers.set(bit, { cell, k }));
    for (const signal of signals)
      signal.bits.forEach((bit, k) => getOrMake(this.names, bit, () => leafOf(bitName(signal, k))));
    // Yosys may read an operator's result in place of the signal that it is assigned to.
    for (const { type, ports } of cells)
      if (type === '$_BUF_' && isNet(ports.A[0]) && this.names.has(ports.Y[0]))
        getOrMake(this.names, ports.A[0], () => this.names.get(ports.Y[0])!);
  }

  /** Nothing, if it is too large to compare. */
  driving(bit: Bit): Expression | undefined {
    this.budget = MOST_LEAVES;
    const expression = this.of(bit, true);
    return this.budget >= 0 ? expression : undefined;
  }

  private of(bit: Bit, isRoot = false): Expression {
    const { cell, k = 0 } = this.drivers.get(bit) ?? {};
    // The bits of a constant are meant to differ.
    if (--this.budget < 0 || !isNet(bit)) return CONSTANT;
    if (!cell || (!isRoot && this.names.has(bit))) return this.names.get(bit) ?? CONSTANT;
    const { type, ports, span } = cell;
    const made = (bits: Bit[], operator = type): Expression => ({
      operator,
      operands: bits.map((one) => this.of(one)),
      span,
    });
    if (type === '$_BUF_') return this.of(ports.A[0], isRoot && this.names.get(ports.A[0]) === this.names.get(bit));
    if (BITWISE.test(type))
      return made(
        [ports.A, ports.B ?? []].flatMap((bits) =>
          bits.length > 0 ? resized(bits, k + 1, isSet(cell, 'A_SIGNED'))[k] : [],
        ),
      );
    if (type === '$mux') return made([ports.S[0], ports.B[k], ports.A[k]]);
    if (type === '$pmux')
      return made([ports.A[k], ...ports.S.flatMap((select, at) => [select, ports.B[at * ports.A.length + k]])]);
    if (ports.Q && ports.D)
      return made(
        [ports.D[k], ...(ports.CLK ?? ports.EN ?? []), ...(ports.ARST ?? [])],
        `${type} ${isSet(cell, 'CLK_POLARITY')}`,
      );
    const inputs = Object.keys(ports)
      .filter((port) => !cell.outputs.includes(port))
      .sort();
    // Of an adder, the bits in this one's own column stand for all that it reads.
    if (/^\$(add|sub)$/.test(type)) return made(inputs.map((port) => resized(ports[port], k + 1)[k]));
    const isTest = /^\$(logic_|reduce_|eq|ne|[lg][te])/.test(type) && type !== '$neg';
    return isTest && k > 0
      ? CONSTANT
      : isTest || !type.startsWith('$')
        ? made(inputs.flatMap((port) => ports[port]))
        : made([]);
  }
}

function leafOf(name: string): Leaf {
  return { pattern: name.replace(/\d+/g, '#'), numbers: Array.from(name.matchAll(/\d+/g), Number) };
}

function nameOf({ pattern, numbers }: Leaf): string {
  let next = 0;
  return pattern.replace(/#/g, () => String(numbers[next++] ?? '#'));
}

function shapeOf(expression: Expression): string {
  return 'operator' in expression ? `${expression.operator}(${expression.operands.map(shapeOf).join()})` : '';
}

function leavesOf(expression: Expression): Leaf[] {
  return 'operator' in expression ? expression.operands.flatMap(leavesOf) : [expression];
}

/** Its value in 32 random cases, with the next of `leaves` at each leaf. Operators of other kinds scramble their operands. */
function valueOf(expression: Expression, leaves: Leaf[], word: number): number {
  const hash = (text: string): number =>
    Array.from(text).reduce((all, character) => mix(all, character.charCodeAt(0)), word);
  if (!('operator' in expression)) return hash(nameOf(leaves.shift()!));
  const { operator } = expression;
  const values = expression.operands.map((operand) => valueOf(operand, leaves, word));
  const [a, b, c] = values;
  const isPair = values.length === 2;
  if (operator === '$pos') return a;
  if (operator === '$not' || (operator === '$logic_not' && values.length === 1)) return ~a;
  if (operator === '$and' || (operator === '$logic_and' && isPair)) return a & b;
  if (operator === '$or' || (operator === '$logic_or' && isPair)) return a | b;
  if (operator === '$xor' || (operator === '$ne' && isPair)) return a ^ b;
  if (operator === '$xnor' || (operator === '$eq' && isPair)) return ~(a ^ b);
  if (operator === '$mux') return (a & b) | (~a & c);
  return (operator === '$add' ? values.sort() : values).reduce(mix, hash(operator));
}
