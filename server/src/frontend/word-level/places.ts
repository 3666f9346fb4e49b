import type { Span } from '../../base/source';
import { Fault } from '../elaborate/environment';
import type { Expression } from '../verilog/syntax';
import { checkWidth, type Draft, type Part, type Signal, unsupported } from './draft';
import { alone, constantOf, numberOf, type Operand, readExpression, settled, type Surroundings } from './expressions';

/** The bits that a name with its selects stands for. */
export interface Place extends Part {
  /** One signal, or the words of an array with the index that picks one and the value that it has for the first. */
  words: Signal[];
  index?: { node: number; first: number };
  /** A variable select starts `shift` bits above `low`, which may be negative. */
  shift?: number;
  signed: boolean;
}

export function placeOf(expression: Expression, around: Surroundings): Place {
  const { draft } = around;
  const selects: (Expression & { kind: 'index' | 'slice' })[] = [];
  let root = expression;
  for (; root.kind === 'index' || root.kind === 'slice'; root = root.target) selects.unshift(root);
  if (root.kind !== 'name') throw unsupported(root, root.kind === 'member' ? 'A name with a dot' : 'This target');
  const found = around.scope.find(root.name);
  if (!found || found.kind === 'function') throw new Fault('netlist/undeclared', root, `${root.name} is not declared.`);

  let words = found.kind === 'array' ? found.words : [found];
  let index: Place['index'];
  if (found.kind === 'array') {
    const select = selects.shift();
    if (select?.kind !== 'index') throw unsupported(expression, 'An array without an index');
    const operand = readExpression(select.index, around);
    const node = alone(operand);
    const fixed = numberOf(draft, node, operand.signed);
    if (fixed === undefined) {
      // Only the words that the index can name are kept.
      const least = operand.signed ? -(2 ** (operand.width - 1)) : 0;
      const first = Math.max(found.lowest, least);
      words = words.slice(first - found.lowest, Math.max(0, least + 2 ** operand.width - found.lowest));
      index = { node, first };
    } else {
      const at = Number(fixed) - found.lowest;
      words = at < 0 ? [] : words.slice(at, at + 1);
    }
    if (draft.isIdle) [words, index] = [[found.words[0]], undefined];
    if (words.length === 0) throw new Fault('netlist/index', select, `${root.name} has no such word.`);
  }
  if (selects.length > 1) throw new Fault('netlist/index', expression, `${root.name} has too many selects.`);
  const [{ width, signed }] = words;
  return { words, index, ...(selects.length ? selected(words[0], selects[0], around) : { low: 0, width, signed }) };
}

function selected(
  signal: Signal,
  select: Expression & { kind: 'index' | 'slice' },
  around: Surroundings,
): Omit<Place, 'words'> {
  const { draft } = around;
  const { left, right } = signal.bounds ?? { left: signal.width - 1, right: 0 };
  const step = left >= right ? 1 : -1;
  const within = (low: number, width: number): Omit<Place, 'words'> => {
    if (width >= 1 && low >= 0 && low + width <= signal.width) return { low, width, signed: false };
    if (width >= 1 && width <= signal.width && draft.isIdle) return { low: 0, width, signed: false };
    const fault = width < 1 ? 'runs the other way from' : 'lies outside';
    throw new Fault('netlist/index', select, `This select ${fault} ${signal.name}[${left}:${right}].`);
  };
  if (select.kind === 'slice' && select.form === ':') {
    const [high, low] = [select.left, select.right].map((end) => (Number(constantOf(end, around)) - right) * step);
    return within(low, high - low + 1);
  }
  const width = select.kind === 'index' ? 1 : checkWidth(Number(constantOf(select.right, around)), select);
  const operand = readExpression(select.kind === 'index' ? select.index : select.left, around);
  const start = alone(operand);
  const namesTop = select.kind === 'slice' && (select.form === '-:') === step > 0;
  // The lowest bit is at `step * start + offset`.
  const offset = -right * step - (namesTop ? width - 1 : 0);
  const fixed = numberOf(draft, start, operand.signed);
  if (fixed !== undefined) return within(Number(fixed) * step + offset, width);
  if (step > 0 && !operand.signed && offset <= 0 && offset > -width)
    return { low: offset, width, shift: start, signed: false };

  const source = draft.range(select);
  const bits = Math.max(operand.width, (Math.abs(offset) + width + signal.width).toString(2).length) + 2;
  const terms = [draft.constant(BigInt(offset + width - 1), bits, source), draft.resize(start, bits, operand.signed)];
  return { low: 1 - width, width, shift: draft.apply(step > 0 ? 'add' : 'subtract', terms, source), signed: false };
}

/** Bits outside the signal are undefined in Verilog, so any value serves for them. */
export function readPlace(expression: Expression, around: Surroundings): Operand {
  const { draft } = around;
  const { words, index, low, width, shift, signed } = placeOf(expression, around);
  const part = shift === undefined ? { low, width } : { low: 0, width: words[0].width };
  const values = words.map((word) => around.read(word, part, expression));
  const value = index ? picked(draft, values, index, expression) : values[0];
  if (shift === undefined) return settled(draft, value, signed);
  const source = draft.range(expression);
  const padded = low < 0 ? draft.concat([draft.constant(0n, -low, source), value]) : value;
  return settled(draft, draft.resize(draft.apply('shiftRight', [padded, shift], source), width));
}

/** A tree of multiplexers, one level for each low bit of the index. */
function picked(draft: Draft, values: number[], { node, first }: NonNullable<Place['index']>, span: Span): number {
  let level = values.map((value, i) => ({ value, key: first + i }));
  for (let bit = 0; level.length > 1; bit++) {
    const select = draft.slice(node, bit, 1);
    const pairs = new Map<number, number[]>();
    const modulus = 2 ** Math.ceil(Math.log2(level.length));
    for (const { value, key } of level) {
      const wrapped = ((key % modulus) + modulus) % modulus;
      pairs.set(wrapped >> 1, Object.assign(pairs.get(wrapped >> 1) ?? [value, value], { [wrapped & 1]: value }));
    }
    level = [...pairs].map(([key, [even, odd]]) => ({
      key,
      value: draft.apply('mux', [select, odd, even], draft.range(span)),
    }));
  }
  return level[0].value;
}
