import { tally } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import { type Span, wholeFile } from '../../base/source';
import { didYouMean, listed } from '../../base/wording';
import type { CellLibrary } from '../../db/cell-type';
import { forEachPlain, HEAD } from '../verilog/plain-run';
import type { VerilogDesign } from '../verilog/read';
import { allItems, type Expression, type Module, operandsOf } from '../verilog/syntax';
import { GATE_OF } from './gates';

/** What a module holds, told from its text alone. */
export interface Survey {
  /** How often each cell or module is written in it. */
  uses: Map<string, number>;
  /** The first thing in it that synthesis would have to turn into gates. */
  behaviour?: Span;
  /** Ports alone: it declares a cell's pins. */
  empty: boolean;
}

export function survey(module: Module): Survey {
  const result: Survey = { uses: new Map(), empty: true };
  const constants = new Set<string>();
  const readsNets = (expression: Expression): boolean =>
    expression.kind === 'name' ? !constants.has(expression.name) : operandsOf(expression).some(readsNets);
  const inspect = (expression: Expression | undefined): void => {
    if (!expression || expression.kind === 'name' || result.behaviour) return;
    const operands = operandsOf(expression);
    const computes = expression.kind === 'call' || ('operator' in expression && !GATE_OF[expression.operator]);
    const selects = expression.kind === 'index' || expression.kind === 'slice';
    if ((computes ? operands : selects ? operands.slice(1) : []).some(readsNets)) result.behaviour = expression;
    else operands.forEach(inspect);
  };
  for (const item of allItems(module.items.filter(({ kind }) => kind !== 'declaration'))) {
    if (item.kind === 'parameter') constants.add(item.name);
    else if (item.kind === 'loop') constants.add(item.variable);
    else if (item.kind === 'behaviour') result.behaviour ??= item;
    else if (item.kind === 'assign') inspect(item.value);
    else if (item.kind === 'plain')
      forEachPlain(item, (at) => tally(result.uses, item.symbols[item.records.data[at + HEAD.type]]));
    else if (item.kind === 'instance') {
      tally(result.uses, item.type.name);
      for (const { value } of item.connections) inspect(value);
    }
    result.empty &&= item.kind === 'declaration' || item.kind === 'parameter';
  }
  return result;
}

export interface TopChoice {
  wanted?: string;
  /** The first file: its modules come before those of the others, and faults of the whole are told on it. */
  file: string;
}

/** The module that was asked for, or else the largest that nothing instantiates. */
export function chooseTop(
  { modules, sources }: VerilogDesign,
  surveys: Map<string, Survey>,
  library: CellLibrary,
  { wanted, file }: TopChoice,
  diagnostics: Diagnostics,
): Module | undefined {
  if (wanted !== undefined) {
    const message = `No module is named ${wanted}.${didYouMean(wanted, modules.keys())}`;
    if (!modules.has(wanted)) diagnostics.add('netlist/no-module', wholeFile(file), message);
    return modules.get(wanted);
  }
  const used = new Set([...surveys].flatMap(([name, { uses }]) => [...uses.keys()].filter((other) => other !== name)));
  const sizes = new Map<string, number>();
  const size = (name: string, depth = 0): number => {
    if (!sizes.has(name) && depth < LIMITS.nesting) {
      let total = 1;
      sizes.set(name, total);
      for (const [other, count] of surveys.get(name)?.uses ?? []) total += count * size(other, depth + 1);
      sizes.set(name, total);
    }
    return sizes.get(name) ?? 1;
  };
  const narrowed = [
    (module: Module): boolean => !library.find(module.name),
    (module: Module): boolean => !used.has(module.name),
    (module: Module): boolean => !surveys.get(module.name)?.empty,
  ].reduce((all, keep) => (all.some(keep) ? all.filter(keep) : all), [...modules.values()]);
  const [top, ...others] = narrowed.sort((a, b) => size(b.name) - size(a.name)) as (Module | undefined)[];
  if (!top && !diagnostics.hasErrors)
    diagnostics.add('netlist/no-module', wholeFile(file), 'The file holds no Verilog module.');
  if (top && others.length > 0 && !used.has(top.name) && !library.find(top.name)) {
    const names = listed(narrowed.map(({ name }) => name));
    const message = `${names} could each be the top; ${top.name} is taken. Choose with --top, or "top" in slicewright.json.`;
    diagnostics.add('netlist/several-tops', sources.range(top), message);
  }
  return top;
}
