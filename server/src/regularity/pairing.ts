import { indices, minBy, mode, sum } from '../base/collections';
import type { CellType } from '../db/cell-type';
import { pinOf, pinsOfCell, typeOf } from '../frontend/netlist';
import type { Labels } from './labels';
import { meets, type Template } from './template';

/**
 * The inputs of an AOI22 all have one role, since its halves may trade places. So a cell can meet its whole template
 * and still pair the signals otherwise than its peers do.
 */

/** A cell that computes another function of the same signals, and a pin that shows it. */
export interface Mispairing {
  slice: number;
  cell: number;
  pin: number;
  wantedNet: number;
}

/** Among the cells that conform to the template. A clear majority must agree on the pairing. */
export function mispairedCells(
  labels: Labels,
  stage: number,
  template: Template,
  odd: Map<number, number>,
): Mispairing[] {
  const { netlist } = labels.graph;
  if (!hasPairs(typeOf(netlist, labels.model(stage)))) return [];
  const cells = [...labels.stages[stage].cells]
    .filter(([slice]) => !odd.has(slice))
    .map(([slice, cell]) => {
      const logic = typeOf(netlist, cell).logic!;
      const pins = logic.inputs.map((name) =>
        pinsOfCell(netlist, cell).find((pin) => pinOf(netlist, pin).name === name)!,
      );
      // Each input goes by the expectation that it meets, and all that meet none count as one signal.
      const signals = pins.map(
        (pin) => template.findIndex((expectation) => meets(labels, pin, slice, expectation)) + 1,
      );
      return { slice, cell, pins, signals, logic, computes: functionOf(logic, signals) };
    });
  const [usual, count] = mode(cells.map(({ computes }) => computes)) ?? ['', 0];
  if (3 * count <= 2 * cells.length) return [];
  return cells.flatMap(({ slice, cell, pins, signals, logic, computes }) => {
    if (computes === usual) return [];
    const exchanged = ([a, b]: number[]): number[] => signals.with(a, signals[b]).with(b, signals[a]);
    const pairs = indices(pins.length).flatMap((b) => indices(b).map((a) => [a, b]));
    const mends = pairs.filter((pair) => functionOf(logic, exchanged(pair)) === usual);
    // Neighbouring pins are the likelier slip.
    const [a, b] = minBy(mends, ([one, other]) => other - one) ?? pairs[0];
    return { slice, cell, pin: pins[a], wantedNet: netlist.pinNets[pins[b]] };
  });
}

type Logic = NonNullable<CellType['logic']>;

const paired = new WeakMap<CellType, boolean>();

/** Whether two inputs have one role, and yet cannot trade places alone. */
function hasPairs(type: CellType): boolean {
  const { logic, pins } = type;
  if (!logic) return false;
  if (paired.has(type)) return paired.get(type)!;
  const roles = logic.inputs.map((name) => pins.find((pin) => pin.name === name)?.role);
  const own = indices(roles.length);
  const differs = (a: number, b: number): boolean =>
    functionOf(logic, own.with(a, b).with(b, a)) !== functionOf(logic, own);
  return paired
    .set(
      type,
      own.some((b) => indices(b).some((a) => roles[a] === roles[b] && differs(a, b))),
    )
    .get(type)!;
}

/** The outputs' truth tables over the signals, given the signal on each input. */
function functionOf({ tables }: Logic, signals: number[]): string {
  const distinct = [...new Set(signals)].sort((a, b) => a - b);
  const rows = indices(1 << distinct.length).map((values) =>
    sum(signals.entries(), ([input, signal]) => ((values >> distinct.indexOf(signal)) & 1) << input),
  );
  return Array.from(tables.values(), (table) => rows.map((row) => (table >> BigInt(row)) & 1n).join('')).join();
}
