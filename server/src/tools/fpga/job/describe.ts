import { groupBy } from '../../../base/collections';
import type { SourceRange } from '../../../base/source';
import { plural } from '../../../base/wording';
import type { Hover } from '../../job/annotations';
import { matchesIn } from '../cover/match';
import { resultsOf, type Settling, settlingOf, whereabouts } from '../figures';
import type { Mapping } from '../map';
import { CONTROL, type HardBlock } from '../netlist';
import type { Cell } from '../place/cells';
import type { Word } from '../words';

export interface ModuleFacts extends Settling {
  /** Its number, from 1 in the covering's order, or 0 for the control logic. */
  number: number;
  /** The signal that it computes, if that has a name. */
  name?: string;
  /** Its operators in the order that data passes them, such as `add + mux + register`. */
  pattern: string;
  cells: Cell[];
  source: SourceRange;
}

export const nanoseconds = (picoseconds: number): number => Math.round(picoseconds / 10) / 100;

function operatorOf({ class: kind, subclass }: Word): string {
  return subclass === 'save' ? 'carry-save' : subclass === 'steer' ? 'invert' : (subclass ?? kind);
}

/** The modules that kept any cells, by their place in the mapping's list. */
export function describeModules(mapping: Mapping): Map<number, ModuleFacts> {
  const { graph, modules, cells } = mapping;
  const settling = settlingOf(mapping);
  const groups = [...groupBy(cells, ({ site }) => site.module)].sort(([a], [b]) => a - b);
  return new Map(
    groups.map(([module, own]): [number, ModuleFacts] => {
      const facts = { number: module + 1, cells: own, ...settling(resultsOf(own)) };
      if (module === CONTROL) return [module, { ...facts, pattern: 'control logic', source: graph.source }];
      const { word } = modules[module].node;
      const { name, source } = graph.nodes[word.origin];
      const operators = matchesIn(modules[module]).map(({ node }) => operatorOf(node.word));
      const isResult = mapping.values[word.origin]?.some((literal) => mapping.words.ownerOf(literal) === word);
      return [
        module,
        {
          ...facts,
          name: word.storage || (isResult && word.width > 1) ? name : undefined,
          pattern: operators.reverse().join(' + '),
          source,
        },
      ];
    }),
  );
}

export function titleOf({ number, name, pattern }: ModuleFacts): string {
  return number === 0 ? 'Control logic' : `Module ${number}${name ? ` (${name})` : ''}: ${pattern}`;
}

export function blockTitle({ word }: HardBlock): string {
  return word.ram ? `RAM block (${word.ram.memory.name})` : 'Multiplier block';
}

export function columnsOf(cells: Cell[]): number[] {
  return [...new Set(cells.map(({ x }) => x))].sort((a, b) => a - b);
}

export function timingFacts({ arrival, slack }: Settling): [string, string][] {
  const spare =
    slack === undefined
      ? 'none to meet: on no path between registers'
      : `${nanoseconds(slack)} ns${slack < 1 ? ' (critical)' : ''}`;
  return [
    ['Arrival', `${nanoseconds(arrival)} ns`],
    ['Slack', spare],
  ];
}

/** One for each operator and register of the source. */
export function hoversOf(mapping: Mapping): Hover[] {
  const { graph, target, pipeline } = mapping;
  const modules = describeModules(mapping);
  const hovers = new Map<string, Hover>();
  whereabouts(mapping).forEach((where, node) => {
    if (!where) return;
    const range = graph.nodes[node].source;
    // One operator of the source may be several nodes; the first is the one that does the work.
    const key = JSON.stringify(range);
    if (hovers.has(key)) return;
    const { hard } = where.cells[0];
    const lines = [
      `Column ${columnsOf(where.cells).join(', ')} on ${target.name}${hard ? '' : `, ${plural(where.cells.length, 'cell')}`}`,
      ...timingFacts(where).map(([name, value]) => `${name} ${value}`),
      ...(pipeline ? [`Settles in cycle ${where.cycle} of ${pipeline.latency}`] : []),
    ];
    hovers.set(key, { range, title: hard ? blockTitle(hard) : titleOf(modules.get(where.module)!), lines });
  });
  return [...hovers.values()];
}
