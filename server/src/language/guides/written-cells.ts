import { append, getOrMake } from '../../base/collections';
import type { Span } from '../../base/source';
import type { Netlist } from '../../frontend/netlist';
import type { Regularity } from '../../regularity/regularity';

/** One instance as it is written, which may stand for many cells. */
export interface Written extends Span {
  cells: number[];
  /** Set for an instance of a module: the first of its copies. */
  scope?: number;
}

/** The instances whose text meets any of these stretches of the design's `SourceMap`. */
export function writtenIn(netlist: Netlist, stretches: Span[]): Written[] {
  const { cellSpans, cellScopes, cellCount, scopes } = netlist;
  const meets = (start: number, end: number): boolean => {
    for (const stretch of stretches) if (start <= stretch.end && stretch.start < end) return true;
    return false;
  };
  const found = new Map<string, Written>();
  const at = (start: number, end: number, scope?: number): Written =>
    getOrMake(found, `${start} ${end}`, () => ({ start, end, cells: [], scope }));
  const modules = scopes.map(({ span: { start, end } }, k) =>
    k > 0 && meets(start, end) ? at(start, end, k) : undefined,
  );
  const hasModules = found.size > 0;
  for (let cell = 0; cell < cellCount; cell++) {
    if (meets(cellSpans[4 * cell + 2], cellSpans[4 * cell + 3]))
      at(cellSpans[4 * cell + 2], cellSpans[4 * cell + 3]).cells.push(cell);
    for (let scope = cellScopes[cell]; hasModules && scope > 0; scope = scopes[scope].parent)
      modules[scope]?.cells.push(cell);
  }
  return [...found.values()];
}

/** "slice 3", "slices 0 to 31" or "slices 1, 4, 6". */
export function numbered(noun: string, values: number[]): string {
  const numbers = [...new Set(values)].sort((a, b) => a - b);
  if (numbers.length === 1) return `${noun} ${numbers[0]}`;
  const last = numbers[numbers.length - 1];
  return last - numbers[0] === numbers.length - 1 || numbers.length > 4
    ? `${noun}s ${numbers[0]} to ${last}`
    : `${noun}s ${numbers.join(', ')}`;
}

/** Where cells stand, a phrase for each datapath that has any of them. */
export function standingOf({ stages, cellStages, cellSlices }: Regularity, cells: number[]): Map<number, string> {
  const byDatapath = new Map<number, number[]>();
  for (const cell of cells) if (cellStages[cell] >= 0) append(byDatapath, stages[cellStages[cell]].datapath, cell);
  const phrase = (noun: string, values: Int32Array, members: number[]): string =>
    numbered(
      noun,
      members.map((cell) => values[cell]),
    );
  return new Map(
    Array.from(byDatapath, ([datapath, members]) => [
      datapath,
      `${phrase('slice', cellSlices, members)}, ${phrase('stage', cellStages, members)}`,
    ]),
  );
}
