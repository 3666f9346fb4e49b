import { append, groupBy, indices, minBy } from '../../base/collections';
import { holds, type SourceFile, type SourceRange } from '../../base/source';
import { listed } from '../../base/wording';
import { DesignIndex } from '../../frontend/names/design-index';
import { FileIndex, type NameScope, type WrittenInstance } from '../../frontend/names/file-index';
import { cellRange, type Netlist, topRange } from '../../frontend/netlist';
import type { AnalysedDesign } from '../analyse';

/** Past this many, deeper modules count for the one that holds them. */
const MOST_PARTS = 5000;

/** One or more instances of a module. It comes after the part that holds it, and the top is first. */
export interface Part {
  label: string;
  module: string;
  parent: number;
  source: SourceRange;
  /** The names of its instances. */
  names: string[];
}

export interface Hierarchy {
  parts: Part[];
  /** For each cell of the netlist. */
  cellParts: ArrayLike<number>;
}

export function hierarchyOf({ netlist, synthesis }: AnalysedDesign, texts: SourceFile[]): Hierarchy {
  if (synthesis) return writtenHierarchy(netlist, texts);
  const { scopes, sources, cellScopes } = netlist;
  const parts = scopes.map(({ path, module, parent, span }, k) => {
    const label = k === 0 ? module : path.slice(parent > 0 ? scopes[parent].path.length + 1 : 0);
    return { label, module, parent, source: sources.range(span), names: [label] };
  });
  return { parts, cellParts: cellScopes };
}

/**
 * Synthesis flattens a design, so a cell goes to the module whose text made it. Instances of one module side by side are
 * one part, and where a module is used in several places, the cell's name tells which.
 */
function writtenHierarchy(netlist: Netlist, texts: SourceFile[]): Hierarchy {
  const { modules } = new DesignIndex(texts.map((file) => new FileIndex(file)));
  const parts: Part[] = [
    { label: netlist.name, module: netlist.name, parent: -1, source: topRange(netlist), names: [] },
  ];
  const above = (k: number): Part[] => (k < 0 ? [] : [...above(parts[k].parent), parts[k]]);
  for (let k = 0; k < parts.length && parts.length < MOST_PARTS; k++) {
    const holder = modules.get(parts[k].module);
    if (!holder) continue;
    const { tokens } = holder.index;
    for (const [module, own] of groupBy(instancesIn(holder), ({ type }) => tokens.word(type))) {
      if (!modules.has(module) || above(k).some((part) => part.module === module)) continue;
      const names = own.map(({ name, type }) => tokens.word(name < 0 ? type : name));
      parts.push({ label: listed(names, 3), module, parent: k, source: tokens.range(own[0].type), names });
    }
  }
  const uses = new Map<string, number[]>();
  parts.forEach(({ module }, k) => append(uses, module, k));
  const extents = [...modules].flatMap(([name, scope]) => (uses.has(name) ? { name, extent: extentOf(scope) } : []));
  const cellParts = netlist.cellNames.map((name, cell) => {
    const range = cellRange(netlist, cell);
    const module = extents.find(({ extent }) => holds(extent, range))?.name;
    const words = new Set(name.split('.').flatMap((word) => [word, word.replace(/(\[\d+\]|_\d+)$/, '')]));
    const misses = (k: number): number => above(k).filter(({ names }) => !names.some((one) => words.has(one))).length;
    return minBy(uses.get(module ?? '') ?? [], misses) ?? 0;
  });
  return { parts, cellParts };
}

export function instancesIn({ index, first, last }: NameScope): WrittenInstance[] {
  return indices(index.instanceCount)
    .map((k) => index.instance(k))
    .filter(({ type }) => first <= type && type <= last);
}

function extentOf({ index: { tokens }, first, last }: NameScope): SourceRange {
  return tokens.file.range(tokens.starts[first], tokens.starts[Math.min(last, tokens.count - 1)]);
}
