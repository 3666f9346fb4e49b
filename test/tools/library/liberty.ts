/** A reading of Liberty that shares nothing with the product's, for comparing one library with another. */
import { readFileSync } from 'node:fs';

interface Group {
  kind: string;
  name: string;
  values: Record<string, string>;
  groups: Group[];
}

export function readGroups(path: string): Group {
  const text = readFileSync(path, 'utf8').replace(/\/\*[^]*?\*\/|\\\n|"/g, '');
  const open: Group[] = [{ kind: '', name: '', values: {}, groups: [] }];
  for (const [, key, plain, list, brace] of text.matchAll(/(\w+)\s*(?::([^;]*);|\(([^)]*)\)\s*(\{)?)|\}/g)) {
    if (!key) open.pop();
    else if (!brace) open.at(-1)!.values[key] = (plain ?? list).trim();
    else {
      const group = { kind: key, name: list.trim(), values: {}, groups: [] };
      open.at(-1)!.groups.push(group);
      open.push(group);
    }
  }
  return open[0].groups[0];
}

export const within = ({ groups }: Group, kind: string) => groups.filter((group) => group.kind === kind);
const numbers = (list: string) => list.split(',').map(Number);

/** A table by slew and load, whichever way round it is written. */
function tableOf(library: Group, table: Group) {
  const stated = {
    ...within(library, 'lu_table_template').find(({ name }) => name === table.name)?.values,
    ...table.values,
  };
  const axes = [stated.index_1 ?? '0', stated.index_2 ?? '0'].map(numbers);
  const values = numbers(stated.values);
  const isByLoad = stated.variable_1?.includes('capacitance');
  const along = (axis: number[], at: number, value: (k: number) => number) => {
    if (axis.length === 1) return value(0);
    const k = Math.max(
      0,
      axis.slice(0, -1).findLastIndex((point) => point <= at),
    );
    return value(k) + ((value(k + 1) - value(k)) * (at - axis[k])) / (axis[k + 1] - axis[k]);
  };
  const [slews, loads] = isByLoad ? axes.toReversed() : axes;
  return {
    middle: [slews[slews.length >> 1], loads[loads.length >> 1]] as const,
    at: (slew: number, load: number) =>
      along(axes[0], isByLoad ? load : slew, (i) =>
        along(axes[1], isByLoad ? slew : load, (j) => values[i * axes[1].length + j]),
      ),
  };
}

/** By cell, pins and table, such as `INVX1 A Y cell_rise`. An arc that depends on other inputs has several tables. */
export function tablesOf(library: Group, kinds = ['cell_rise', 'cell_fall']) {
  const tables = new Map<string, ReturnType<typeof tableOf>[]>();
  for (const cell of within(library, 'cell'))
    for (const pin of within(cell, 'pin'))
      for (const { values, groups } of within(pin, 'timing'))
        for (const table of groups.filter(({ kind }) => kinds.includes(kind))) {
          const type = /disable|setup|hold|recovery|removal/.exec(values.timing_type ?? '') ?? [];
          const key = [cell.name, values.related_pin, pin.name, ...type, table.kind].join(' ');
          tables.set(key, [...(tables.get(key) ?? []), tableOf(library, table)]);
        }
  return tables;
}

/** Each of their arcs in the cells that we have, at the middle point of their table. Ours is NaN if we lack the arc. */
export function comparedArcs(ours: Group, theirs: Group, kinds?: string[]) {
  const own = tablesOf(ours, kinds);
  const cells = within(ours, 'cell').map(({ name }) => name);
  return [...tablesOf(theirs, kinds)]
    .filter(([arc]) => cells.includes(arc.split(' ')[0]))
    .map(([arc, tables]) => {
      const slowest = (some: typeof tables) => Math.max(...some.map((table) => table.at(...tables[0].middle)));
      return { arc, theirs: slowest(tables), ours: own.has(arc) ? slowest(own.get(arc)!) : NaN };
    });
}

/** How far ours are from theirs, as shares, from the nearest on. An arc that we lack is infinitely far. */
export function errorsOf(arcs: ReturnType<typeof comparedArcs>) {
  return arcs
    .map(({ ours, theirs }) => (Number.isNaN(ours) ? Infinity : Math.abs(ours / theirs - 1)))
    .sort((a, b) => a - b);
}
