import { DisjointSets, indices } from '../../base/collections';
import type { CellType, LogicCell } from '../../db/cell-type';
import { truthTable } from '../../formats/liberty/function';

const MOST_INPUTS = 8;

export interface Classification extends Pick<CellType, 'family' | 'description' | 'passes' | 'logic'> {
  roles: Map<string, number>;
}

/** The name without its drive strength: sky130_fd_sc_hd__nand2_4, NAND2_X4 and NAND2X4 all end in one. */
export function withoutStrength(name: string): string {
  return name.replace(/(?<=__\w+)_\d+$|(?<=[A-Z\d])_?X\d+$/, '');
}

/** Works out what a cell computes, which cells are the same but for drive strength, and which pins can trade places. */
export function classify(cell: LogicCell): Classification {
  const named = (inward: boolean): string[] =>
    cell.pins
      .filter(({ direction }) => (direction === 'input') === inward)
      .map(({ name }) => name)
      .sort();
  const inputs = named(true);
  const byName = new Map(cell.pins.map((pin) => [pin.name, pin]));
  const outputs = named(false).map((name) => byName.get(name)!);
  const roles = new Map([...inputs, ...outputs.map(({ name }) => name)].map((name, role) => [name, role]));
  if (cell.state) {
    const family = JSON.stringify([cell.state, inputs, outputs.map((pin) => [pin.name, pin.function])]).replace(
      /[\s()]/g,
      '',
    );
    return { family, description: cell.state.kind.startsWith('ff') ? 'a flip-flop' : 'a latch', roles };
  }
  const expressions = outputs.flatMap((pin) => [pin.function ?? '', ...(pin.threeState ? [pin.threeState] : [])]);
  const tables =
    inputs.length > MOST_INPUTS ? [] : expressions.flatMap((expression) => truthTable(expression, inputs) ?? []);
  const description = outputs.flatMap((pin) => (pin.function ? [`${pin.name} = ${pin.function}`] : [])).join(', ');
  if (tables.length === 0 || tables.length < expressions.length) {
    return { family: `${withoutStrength(cell.name)} ${[...roles.keys()].join()}`, description, roles };
  }
  const orbits = symmetries(tables, inputs.length);
  inputs.forEach((name, i) => roles.set(name, orbits.find(i)));
  const passes =
    inputs.length === 1 && tables.length === 1
      ? ([undefined, 'inverter', 'buffer'] as const)[Number(tables[0])]
      : undefined;
  const family = `${inputs.length} ${tables.map((table) => table.toString(16)).join()}`;
  const logic = { inputs, tables: new Map(outputs.map(({ name }, k) => [name, tables[k]])) };
  return { family, description, passes, roles, logic: outputs.some((pin) => pin.threeState) ? undefined : logic };
}

/** Joins the inputs that can be exchanged alone, as in a NAND, or pair for pair, as the two halves of an AOI22. */
function symmetries(tables: bigint[], count: number): DisjointSets {
  const rows = indices(1 << count).map((row) => tables.map((table) => (table >> BigInt(row)) & 1n).join(''));
  const exchange = (row: number, [a, b]: number[]): number =>
    ((row >> a) ^ (row >> b)) & 1 ? row ^ (1 << a) ^ (1 << b) : row;
  const pairs = indices(count).flatMap((a) => indices(a).map((b) => [a, b]));
  const orbits = new DisjointSets(count);
  for (const first of pairs) {
    const partners = [[0, 0], ...pairs.filter((second) => !second.some((input) => first.includes(input)))];
    if (partners.some((second) => rows.every((value, row) => value === rows[exchange(exchange(row, first), second)]))) {
      orbits.union(first[0], first[1]);
    }
  }
  return orbits;
}
