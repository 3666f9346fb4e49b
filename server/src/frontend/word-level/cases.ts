import { ones } from '../dataflow/evaluate';
import type { Expression, Statement } from '../verilog/syntax';
import type { Type } from './draft';
import { literal, readExpression, type Surroundings, widest } from './expressions';

/** The values whose `care` bits are those of `value`. */
interface Cube {
  care: bigint;
  value: bigint;
}

interface Matches {
  /** By arm. */
  conditions: number[];
  /** No value matches two labels. */
  areExclusive: boolean;
}

/** Whether a case is complete is not asked of more labels than this. */
const MOST_CUBES = 4096;

/** When each arm of a `case`, `casez` or `casex` matches. Where the labels leave no value out, the last needs no test. */
export function caseConditions(statement: Statement & { kind: 'case' }, around: Surroundings): Matches {
  const { draft } = around;
  const subject = readExpression(statement.subject, around);
  const labels = statement.branches.map((branch) =>
    branch.labels.map((label) => ({
      label,
      ...(label.kind === 'number' ? literal(label, draft) : draft.exactly(label, () => readExpression(label, around))),
    })),
  );
  const type = widest([subject, ...labels.flat()]);
  const value = subject.at(type);
  const reach = staysNarrow(statement.subject, type) ? subject.width : type.width;
  const cubes: Cube[] = [];
  const plainValues = new Set<bigint>();

  const matches = ({ label, at, width }: (typeof labels)[0][0]): number => {
    const source = draft.range(label);
    const node = at(type);
    const fit = (mask: bigint): bigint => {
      const own = label.kind === 'number' && label.width === undefined ? mask : BigInt.asUintN(width, mask);
      return BigInt.asUintN(type.width, type.signed ? BigInt.asIntN(width, own) : own);
    };
    const { wild, never } = wildcards(label, statement.keyword);
    if (fit(never)) return draft.constant(0n, 1, source);
    const care = ones(type.width) & ~fit(wild);
    const fixed = draft.valueOf(node);
    if (fixed !== undefined && !fit(wild)) plainValues.add(fixed);
    const extended = (bits: bigint): bigint => (type.signed ? BigInt.asIntN(reach, bits) : BigInt.asUintN(reach, bits));
    if (fixed !== undefined && ((extended(fixed) ^ fixed) & care) === 0n)
      cubes.push({ care: care & ones(reach), value: fixed });
    const cared = (word: number): number =>
      fit(wild) ? draft.apply('and', [word, draft.constant(care, type.width, source)], source) : word;
    return draft.apply('equal', [cared(value), cared(node)], source);
  };
  const conditions = labels.map((list) =>
    list.map(matches).reduce((any, one) => draft.apply('or', [any, one], draft.range(list[0].label))),
  );
  const complete = cubes.length <= MOST_CUBES && coversAll(cubes, (steps) => draft.spend(statement, steps));
  if (complete) conditions[conditions.length - 1] = draft.constant(1n, 1, draft.range(statement));
  return { conditions, areExclusive: plainValues.size === labels.flat().length };
}

/** Whether wider labels only extend a subject. They let `a + b` carry, and `~a` set its new bits. */
function staysNarrow(subject: Expression, type: Type): boolean {
  if (subject.kind === 'unary')
    return subject.operator === '+' ? staysNarrow(subject.operand, type) : !/^[-~]$/.test(subject.operator);
  if (subject.kind === 'choice') return staysNarrow(subject.then, type) && staysNarrow(subject.otherwise, type);
  if (subject.kind !== 'binary') return subject.kind !== 'number' || !subject.fills;
  const { operator, left, right } = subject;
  if (/^[&|^]$/.test(operator)) return staysNarrow(left, type) && staysNarrow(right, type);
  if (/^(>>>?|[/%])$/.test(operator)) return (operator === '>>>' || !type.signed) && staysNarrow(left, type);
  return /^([=!]==?|[<>]=?|&&|\|\|)$/.test(operator);
}

/** The bits of a label that match anything, and those that match no 0 or 1. */
function wildcards(label: Expression, keyword: string): { wild: bigint; never: bigint } {
  if (label.kind !== 'number') return { wild: 0n, never: 0n };
  const { floating, unknown = 0n } = label;
  const wild = keyword === 'casex' ? floating : keyword === 'casez' ? floating & ~unknown : 0n;
  return { wild, never: floating & ~wild };
}

/** Splits the values on one bit after another, until each share has a cube that holds all of it, or none. */
function coversAll(all: Cube[], spend: (steps: number) => void): boolean {
  const shares = [all];
  for (let cubes = shares.pop(); cubes; cubes = shares.pop()) {
    if (cubes.length === 0) return false;
    if (cubes.some(({ care }) => care === 0n)) continue;
    spend(cubes.length);
    const bit = cubes[0].care & -cubes[0].care;
    const sides = [0n, bit].map((side) =>
      cubes
        .filter(({ care, value }) => !(care & bit) || (value & bit) === side)
        .map(({ care, value }) => ({ care: care & ~bit, value })),
    );
    // The side with fewer cubes is the likelier to have a gap.
    shares.push(...sides.sort((a, b) => b.length - a.length));
  }
  return true;
}
