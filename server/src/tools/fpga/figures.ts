import { groupBy, sum } from '../../base/collections';
import { isWiring, type Register } from '../../frontend/dataflow/dataflow';
import { matchesIn } from './cover/match';
import type { Mapping } from './map';
import { CONTROL } from './netlist';
import type { Cell } from './place/cells';
import { analyse, criticalPath, type Timing } from './place/timing';
import { isConstant } from './truth';
import { isSource, type Word } from './words';

/** When some nets settle, in picoseconds. */
export interface Settling {
  arrival: number;
  /** Absent if no timed path passes them; their arrival then counts from the inputs. */
  slack?: number;
}

/** Where an operator of the source ended up. */
export interface Whereabouts extends Settling {
  module: number;
  cells: Cell[];
  /** On a target with a fixed cycle, the one in which it settles, from 1. */
  cycle?: number;
}

/** The design's size in the target's own unit. */
export function areaOf({ target, cells, floor }: Mapping): number {
  if (target.unit.of === 'cell') return cells.length;
  if (target.unit.of === 'tile') return new Set(cells.map(({ x, y }) => `${x} ${y}`)).size;
  return Math.max(1, floor.blocks.filter(({ module }) => module !== CONTROL).length);
}

/** The most buses that pass between any two neighbouring columns. */
export function maxCutOf({ arcs, cellOf, netlist, floor }: Mapping): number {
  const spans = new Map<Word, [number, number]>();
  for (const { from, source, sink } of arcs) {
    const { word, module } = cellOf[from]?.site ?? netlist.gates[from].site;
    if (!source || !sink || !word || module === CONTROL || word.live.length < 2) continue;
    const [left, right] = spans.get(word) ?? [source.x, source.x];
    spans.set(word, [Math.min(left, source.x, sink.x), Math.max(right, source.x, sink.x)]);
  }
  const changes = new Int32Array(floor.xs[floor.xs.length - 1] + 1);
  for (const [left, right] of spans.values()) {
    changes[left]++;
    changes[right]--;
  }
  let passing = 0;
  return changes.reduce((most, change) => Math.max(most, (passing += change)), 0);
}

/** Times any nets: on the paths that the mapping was timed by if they lie on one, and otherwise from the inputs. */
export function settlingOf({ netlist, arcs, target, timing, timesPorts }: Mapping): (nets: number[]) => Settling {
  const whole: Timing = timesPorts ? timing : analyse(netlist, arcs, target, true);
  return (nets) => {
    const timed = nets.filter((net) => timing.required[net] - timing.arrival[net] < Infinity);
    const latest = (among: number[], { arrival }: Timing): number =>
      among.reduce((most, net) => Math.max(most, arrival[net]), 0);
    if (timed.length === 0) return { arrival: latest(nets, whole) };
    const slack = timed.reduce((least, net) => Math.min(least, timing.required[net] - timing.arrival[net]), Infinity);
    return { arrival: latest(timed, timing), slack };
  };
}

/** The cells at both ends of each arc of the longest path, in order. */
export function criticalCells({ arcs, timing, cellOf }: Mapping): Cell[] {
  return criticalPath(arcs, timing).flatMap(({ from, sink }) =>
    [cellOf[from], sink].filter((cell) => cell !== undefined),
  );
}

/** The nets that cells compute: for a cell with a flip-flop, what goes into that. */
export function resultsOf(cells: Cell[]): number[] {
  return cells.flatMap(
    ({ lut, carry, flop, hard }) =>
      lut ?? carry ?? flop?.data ?? hard?.outputs.filter((net) => net !== undefined) ?? [],
  );
}

/**
 * For each dataflow node, the cells that compute it. One that was merged into its user, or built as part of a larger
 * sum or choice, is where that is. Wiring has no entry, nor has what turned out constant or unused.
 */
export function whereabouts(mapping: Mapping): (Whereabouts | undefined)[] {
  const { graph, words, values, modules, nets, cellOf, cells, pipeline } = mapping;
  const byModule = groupBy(cells, ({ site }) => site.module);
  const moduleOf = new Map(
    modules.flatMap((match, module) => matchesIn(match).map(({ node }) => [node.word, module] as const)),
  );
  const cellsOf = (word: Word): Cell[] => {
    const own = word.live.flatMap((bit) => cellOf[nets[word.first + bit] >> 1] ?? []);
    return own.length > 0 ? [...new Set(own)] : (byModule.get(moduleOf.get(word) ?? NaN) ?? []);
  };

  const homes: (Cell[] | undefined)[] = [];
  const inherited: (Cell[] | undefined)[] = [];
  for (const { storage, class: kind } of words.all) {
    if (kind !== 'state') continue;
    const { node, next, enable, reset } = storage!.register;
    homes[node] = cellsOf(storage!.state);
    for (const input of [next, enable, reset?.signal]) if (input !== undefined) inherited[input] = homes[node];
  }
  for (const cell of mapping.hard) if (cell.hard!.word.ram) homes[cell.hard!.word.origin] = [cell];
  for (let node = graph.nodes.length - 1; node >= 0; node--) {
    const { operands, operator } = graph.nodes[node];
    if (operands.length === 0 || values[node]?.every(isConstant)) continue;
    const made = (values[node] ?? []).flatMap((literal) => (isConstant(literal) ? [] : words.ownerOf(literal)));
    const last = made.reduce<Word | undefined>(
      (best, word) => (isSource(word) || (best && best.id > word.id) ? best : word),
      undefined,
    );
    const own = last && !isWiring(operator) ? cellsOf(last) : [];
    const home = own.length > 0 ? own : inherited[node];
    if (!isWiring(operator)) homes[node] = home;
    for (const operand of operands) inherited[operand] ??= home;
  }

  const settling = settlingOf(mapping);
  return Array.from(homes, (home) => {
    if (!home?.length) return undefined;
    const results = resultsOf(home);
    const groups = [...groupBy(home, ({ site }) => site.module)].sort(([, a], [, b]) => b.length - a.length);
    const cycle = pipeline && 1 + Math.max(...results.map((net) => pipeline.stages[net]));
    return { module: groups[0][0], cells: groups[0][1], cycle, ...settling(results) };
  });
}

/** The registers that have no initial value and are stored inverted, so that they wake up as all ones. */
export function startingHigh({ words }: Mapping): Register[] {
  return words.all.flatMap(({ class: kind, flipped, storage }) =>
    kind === 'state' && flipped ? storage!.register : [],
  );
}

export function blockCount({ netlist }: Mapping, kind: 'ram' | 'product'): number {
  return netlist.hardBlocks.filter(({ word }) => word.class === kind).length;
}

export function pinCount({ netlist }: Mapping): number {
  return sum(netlist.ports, ({ nets }) => nets.length);
}
