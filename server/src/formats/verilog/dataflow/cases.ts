import { ones } from '../../../model/dataflow-evaluate';
import type { Expression, Statement } from '../syntax';
import { literal, readExpression, type Surroundings, widest } from './expressions';
import type { Arm } from './procedure';

/** The values whose `care` bits are those of `value`. */
interface Cube {
  care: bigint;
  value: bigint;
}

/** Whether a case is complete is not asked of more labels than this. */
const MOST_CUBES = 4096;

/** The arms of a `case`, `casez` or `casex`. Where the labels leave no value out, the last arm needs no test. */
export function caseArms(statement: Statement & { kind: 'case' }, around: Surroundings): Arm[] {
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
  const cubes: Cube[] = [];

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
    const extended = (bits: bigint): bigint =>
      type.signed ? BigInt.asIntN(subject.width, bits) : BigInt.asUintN(subject.width, bits);
    if (fixed !== undefined && ((extended(fixed) ^ fixed) & care) === 0n)
      cubes.push({ care: care & ones(subject.width), value: fixed });
    const cared = (word: number): number =>
      fit(wild) ? draft.apply('and', [word, draft.constant(care, type.width, source)], source) : word;
    return draft.apply('equal', [cared(value), cared(node)], source);
  };
  const conditions = labels.map((list) =>
    list.map(matches).reduce((any, one) => draft.apply('or', [any, one], draft.range(list[0].label))),
  );
  const complete = cubes.length <= MOST_CUBES && coversAll(cubes, (steps) => draft.spend(statement, steps));
  return statement.branches.map(({ body }, i) => ({
    condition: () => (complete && i === labels.length - 1 ? draft.constant(1n, 1, draft.range(body)) : conditions[i]),
    body,
    span: { start: i === 0 ? statement.start : labels[i][0].label.start, end: statement.end },
  }));
}

/** The bits of a label that match anything, and those that match no 0 or 1. */
function wildcards(label: Expression, keyword: string): { wild: bigint; never: bigint } {
  if (label.kind !== 'number') return { wild: 0n, never: 0n };
  const { floating, unknown = 0n } = label;
  const wild = keyword === 'casex' ? floating : keyword === 'casez' ? floating & ~unknown : 0n;
  return { wild, never: floating & ~wild };
}

function coversAll(cubes: Cube[], spend: (steps: number) => void): boolean {
  if (cubes.length === 0 || cubes.some(({ care }) => care === 0n)) return cubes.length > 0;
  spend(cubes.length);
  const bit = cubes[0].care & -cubes[0].care;
  return [0n, bit].every((side) =>
    coversAll(
      cubes
        .filter(({ care, value }) => !(care & bit) || (value & bit) === side)
        .map(({ care, value }) => ({ care: care & ~bit, value })),
      spend,
    ),
  );
}
