import type { UnitKind } from '../../../formats/settings/unit-kinds';
import { ZERO } from '../../../frontend/verilog/write';
import { type Action, OPPOSITES } from '../engine/behaviour';
import { writeMultiplier, writeShifter } from './arrays';
import type { Frame } from './frame';
import { rangeOf, type Sheet } from './sheet';

/** A unit whose operands are in the slice's nets NAME_a, NAME_b and NAME_c. */
export interface Unit {
  name: string;
  /** The slice's net for its result. */
  result: string;
  /** The steps in which it does each of its actions, and the last of each time. */
  steps: Map<Action, number[]>;
  ends: Map<Action, number[]>;
  /** Of its pipeline; 1 if it has none. */
  stages: number;
}

/** Each writes its unit. Multipliers and memories see to their own pipelines. */
export const UNIT_WRITERS: Record<UnitKind, (frame: Frame, unit: Unit) => void> = {
  adder: pipelined(adder),
  logic: pipelined(logic),
  selector: pipelined(
    ({ slice }, { name, result }) => void slice.choose(result, `${name}_c`, `${name}_a`, `${name}_b`),
  ),
  shifter: pipelined(shifter),
  multiplier,
  memory,
};

/** The registers go behind the logic, for a synthesis tool to retime. */
function pipelined(write: (frame: Frame, unit: Unit) => void): (frame: Frame, unit: Unit) => void {
  return (frame, unit) => {
    const net = (stage: number): string => (stage < unit.stages ? `${unit.name}_stage${stage}` : unit.result);
    write(frame, { ...unit, result: net(1) });
    for (let stage = 2; stage <= unit.stages; stage++) frame.slice.flipFlop(net(stage), net(stage - 1));
  };
}

/** A comparison is a subtraction, whose verdict then goes to every bit of the result. */
function adder(frame: Frame, { name, result, steps }: Unit): void {
  const { slice } = frame;
  const when = (actions: Action[]): number[] => actions.flatMap((action) => steps.get(action)!);
  const subtracting = when([...steps.keys()].filter((action) => action !== 'add'));
  const comparisons = [...steps.keys()].filter((action) => action in OPPOSITES);
  const [a, b] = [`${name}_a`, `${name}_b`];
  const addend =
    subtracting.length > 0 ? slice.gate('xor', `${name}_addend`, b, frame.signal(`${name}_subtract`, subtracting)) : b;
  const carry = frame.chain(`${name}_carry`, frame.control(subtracting));
  const sum = comparisons.length > 0 ? `${name}_sum` : result;
  slice.add(sum, carry.output, a, addend, carry.input);
  if (comparisons.length === 0) return;

  const verdict = frame.top.wire(frame.own(`${name}_verdict`));
  const nets: Record<string, string> = { carry: carry.end, verdict };
  if (steps.has('equal') || steps.has('unequal')) {
    const differs = frame.chain(`${name}_differs`, ZERO);
    slice.gate('or', differs.output, differs.input, sum);
    nets.differs = differs.end;
  }
  if (steps.has('signedLess') || steps.has('signedAtLeast'))
    [nets.sign_a, nets.sign_b] = [a, b].map((net) => `${frame.outOf(net)}[${frame.width - 1}]`);
  for (const action of comparisons) nets[action] = frame.control(steps.get(action)!);
  frame.beside(
    `${name}_top`,
    `${name}_top`,
    `Draws the verdict of a comparison from the top slice of ${name}.`,
    (sheet) => writeVerdict(sheet, comparisons),
    nets,
  );
  slice.choose(
    result,
    frame.signal(`${name}_compare`, when(comparisons)),
    frame.into(`${name}_verdict`, () => verdict),
    sum,
  );
}

function writeVerdict(sheet: Sheet, comparisons: Action[]): void {
  let signed: string | undefined;
  const holds = (action: Action): string => {
    if (action === 'atLeast') return sheet.input('carry');
    if (action === 'unequal') return sheet.input('differs');
    if (action === 'signedAtLeast')
      return (signed ??= sheet.gate(
        'xor',
        'is_signedAtLeast',
        ...['carry', 'sign_a', 'sign_b'].map((net) => sheet.input(net)),
      ));
    return sheet.gate('not', `is_${action}`, holds(OPPOSITES[action]!));
  };
  const terms = comparisons.map((action) => ({
    select: comparisons.length > 1 ? sheet.input(action) : undefined,
    data: holds(action),
  }));
  sheet.anyOf(sheet.output('verdict'), terms);
}

function logic(frame: Frame, { name, result, steps }: Unit): void {
  const { slice } = frame;
  const [a, b] = [`${name}_a`, `${name}_b`];
  const outcome = (action: Action, net: string): string => {
    if (action !== 'parity')
      return slice.gate(action as 'and' | 'or' | 'xor' | 'not', net, ...(action === 'not' ? [a] : [a, b]));
    const odd = frame.chain(`${name}_odd`, ZERO);
    slice.gate('xor', odd.output, odd.input, a);
    return frame.into(net, () => odd.end);
  };
  const terms = [...steps].map(([action, when]) => ({
    select: steps.size > 1 ? frame.signal(`${name}_do_${action}`, when) : undefined,
    data: outcome(action, `${name}_${action}`),
  }));
  slice.anyOf(result, terms);
}

/** The buses between the slices and a unit that lies beside them. */
function buses(frame: Frame, { name, result }: Unit): Record<string, string> {
  const y = frame.bus(`${name}_y`);
  frame.slice.assign(
    result,
    frame.into(`${name}_y`, (bit) => `${y}[${bit}]`),
  );
  return { a: frame.outOf(`${name}_a`), b: frame.outOf(`${name}_b`), y };
}

function multiplier(frame: Frame, unit: Unit): void {
  const write = (sheet: Sheet): void => writeMultiplier(sheet, frame.width, unit.stages);
  frame.beside(`${unit.name}_array`, 'multiplier', 'The low half of a product.', write, buses(frame, unit));
}

function shifter(frame: Frame, unit: Unit): void {
  const { name, steps } = unit;
  const selects = Object.fromEntries([...steps].map(([action, when]) => [action, frame.control(when)]));
  const write = (sheet: Sheet): void => writeShifter(sheet, frame.width, [...steps.keys()]);
  frame.beside(`${name}_array`, name, 'Shifts a by b.', write, { ...buses(frame, unit), ...selects });
}

/** The memory itself is outside: this is one port to it. */
function memory(frame: Frame, { name, result, steps, ends }: Unit): void {
  const { top, slice } = frame;
  const range = rangeOf(frame.width);
  top.assign(top.output(frame.own(`${name}_address`), range), frame.outOf(`${name}_a`));
  if (steps.has('store')) {
    top.assign(top.output(frame.own(`${name}_write_data`), range), frame.outOf(`${name}_b`));
    top.assign(top.output(frame.own(`${name}_write`)), frame.control(ends.get('store')!, false));
  }
  if (!steps.has('load')) return;
  const data = top.input(frame.own(`${name}_read_data`), range);
  slice.assign(
    result,
    frame.into(`${name}_y`, (bit) => `${data}[${bit}]`),
  );
}
