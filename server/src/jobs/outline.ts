import { append, groupBy, indices } from '../model/collections';
import { cellRange, localName, typeOf } from '../model/netlist';
import type { SourceRange } from '../model/source';
import type { Design } from './analyse';
import { type DatapathReport, datapathsOf } from './report';

/** One instance as it is written, which may stand for many cells. */
export interface WrittenInstance {
  range: SourceRange;
  name: string;
  type: string;
  description: string;
  datapath?: number;
  /** Empty for glue. */
  slices: number[];
  stages: number[];
}

/** What the editor needs to know of a design, small enough to pass between threads. */
export interface Outline {
  top: SourceRange;
  cellCount: number;
  canLayOut: boolean;
  datapaths: DatapathReport[];
  /** In the order of their lines. */
  instances: WrittenInstance[];
}

export function outlineOf(design: Design): Outline {
  const { netlist, regularity, behavioural } = design;
  const { scopes, sources, cellScopes } = netlist;
  const place = (cells: number[]): Pick<WrittenInstance, 'datapath' | 'slices' | 'stages'> => {
    const labelled = cells.filter((cell) => regularity.cellStages[cell] >= 0);
    const distinct = (values: Int32Array): number[] =>
      [...new Set(labelled.map((cell) => values[cell]))].sort((a, b) => a - b);
    const stages = distinct(regularity.cellStages);
    return {
      datapath: stages.length > 0 ? regularity.stages[stages[0]].datapath : undefined,
      slices: distinct(regularity.cellSlices),
      stages,
    };
  };
  const all = indices(netlist.cellCount);
  const cells = Array.from(
    groupBy(all, (cell) => netlist.cellSpans[4 * cell + 2]).values(),
    (copies): WrittenInstance => {
      const { name: type, description } = typeOf(netlist, copies[0]);
      return {
        range: cellRange(netlist, copies[0]),
        name: localName(netlist, copies[0]),
        type,
        description,
        ...place(copies),
      };
    },
  );
  const within = new Map<number, number[]>();
  for (const cell of all)
    for (let scope = cellScopes[cell]; scope > 0; scope = scopes[scope].parent) append(within, scope, cell);
  const modules = Array.from(
    groupBy(indices(scopes.length).slice(1), (scope) => scopes[scope].span.start).values(),
    (copies): WrittenInstance => {
      const { path, module, span } = scopes[copies[0]];
      return {
        range: sources.range(span),
        name: path,
        type: module,
        description: '',
        ...place(copies.flatMap((scope) => within.get(scope) ?? [])),
      };
    },
  );
  return {
    top: sources.range(scopes[0].span),
    cellCount: netlist.cellCount,
    canLayOut: behavioural.length === 0 && netlist.cellCount > 0,
    datapaths: datapathsOf(design),
    instances: cells.concat(modules).sort((a, b) => a.range.line - b.range.line || a.range.column - b.range.column),
  };
}
