import type { Progress } from '../../base/progress';
import type { Dataflow } from '../../frontend/dataflow/dataflow';
import { pinsOf } from '../../frontend/dataflow/tidy';
import { cover } from './cover/cover';
import type { Match } from './cover/match';
import { splitIntoTrees } from './cover/trees';
import { generate, type Generated } from './generate/generate';
import { mergeLuts } from './generate/merge';
import { lower, type Lowered } from './lower/lower';
import { assignPolarities } from './lower/polarity';
import { findTwins, trim } from './lower/trim';
import { CONTROL } from './netlist';
import type { MapOptions, TargetName } from './options';
import { insertRegisters, type Pipeline } from './pipeline';
import { type Cell, pack, type Packing } from './place/cells';
import { keepLateControlsLocal } from './place/controls';
import { type Floor, layOut } from './place/floor';
import { rearrange } from './place/rearrange';
import { analyse, type Arc, arcsOf, type Timing } from './place/timing';
import { GARP } from './targets/garp';
import { ICE40, UP5K } from './targets/ice40';
import type { Target } from './targets/target';
import { XC4000 } from './targets/xc4000';

export const TARGETS: Record<TargetName, Target> = { ice40: ICE40, up5k: UP5K, xc4000: XC4000, garp: GARP };

export interface Mapping extends Lowered, Generated, Packing {
  graph: Dataflow;
  target: Target;
  trees: number;
  /** In the order that the covering gave them. */
  modules: Match[];
  /** What the covering took its modules to cost, in cells. */
  coverArea: number;
  floor: Floor;
  arcs: Arc[];
  /** Whether paths from and to the ports count: they do unless some path joins two registers. */
  timesPorts: boolean;
  timing: Timing;
  pipeline?: Pipeline;
  /** What is minimised, in picoseconds: the longest timed path, or with a fixed cycle, all the cycles of one step. */
  delay: number;
}

/** Bounds on the covering's estimate that are tried for `maxDelay`, as multiples of the fastest cover's. */
const RELAXATIONS = [2, 1.5, 1.25, 1.1];

/**
 * GAMA: Callahan, Chong, DeHon and Wawrzynek, "Fast Module Mapping and Placement for Datapaths in FPGAs". Each pass
 * says where it departs from the paper.
 */
export function mapDatapath(graph: Dataflow, options: MapOptions, progress: Progress): Mapping {
  const attempt = (relaxation: number): Mapping => mapOnce(graph, options, relaxation, progress);
  if (options.maxDelay === undefined) return attempt(options.goal === 'area' ? Infinity : 1);
  // The covering's delays are estimates, so each bound on them is judged by the timing of its placed result.
  const limit = options.maxDelay * 1000;
  const smallest = attempt(Infinity);
  if (smallest.delay <= limit) return smallest;
  const results = [smallest, ...[...RELAXATIONS, 1].map(attempt)];
  const lateness = ({ delay }: Mapping): number => Math.max(0, delay - limit);
  return results.sort((a, b) => lateness(a) - lateness(b) || a.cells.length - b.cells.length)[0];
}

function mapOnce(graph: Dataflow, options: MapOptions, relaxation: number, progress: Progress): Mapping {
  const target = TARGETS[options.target];
  const { compound, duplicate, seed } = options;
  const hurries = relaxation < Infinity;
  const rowsInSeries = target.addends === 3 || !compound ? 1 : 2 * Math.floor(relaxation ** 2);
  const { words, values } = lower(
    graph,
    {
      arity: target.addends,
      rowsInSeries,
      alwaysShares: relaxation >= 2,
      hurries,
      multipliers: target.device?.multipliers?.spots.length ?? 0,
    },
    progress,
  );
  const ports = graph.ports.map(({ direction, node }) => ({ direction, bits: values[node]! }));
  const outputs = ports.flatMap(({ direction, bits }) => (direction === 'output' ? bits : []));
  trim(words, outputs);
  if (!target.invertsAddends) {
    if (compound) findTwins(words);
    assignPolarities(words, outputs);
  }

  let timesPorts = target.cycle !== undefined || !joinsRegisters(graph);
  const forest = splitIntoTrees(words, outputs, duplicate);
  const { modules, area } = cover(forest, target, { compound, duplicate, timesPorts, relaxation }, progress);
  const { netlist, nets } = generate(words, modules, ports, target, progress);
  const arrival = mergeLuts(netlist, target, { compound, timesPorts, hurries });
  if (hurries && target.device) keepLateControlsLocal(netlist, arrival, target);

  const packing = pack(netlist, target, compound);
  const arcs = arcsOf(netlist, packing, target);
  const floor = layOut(packing, nearestModules(arcs), target);
  const time = (): Timing => analyse(netlist, arcs, target, timesPorts);
  timesPorts ||= time().delay === 0;
  // What does not fit its device gets no places, so there is nothing to improve.
  if (floor.isDevice || !target.device)
    rearrange(floor, packing, arcs, time, { target, seed, movesModules: options.rearrange }, progress);
  fillTiles(floor, new Set(packing.loose));
  const pipeline = target.cycle ? insertRegisters(netlist, packing, target) : undefined;
  const timing = time();
  const delay = pipeline ? pipeline.latency * target.cycle! : timing.delay;
  const trees = forest.roots.length;
  return {
    graph,
    target,
    words,
    values,
    netlist,
    nets,
    ...packing,
    trees,
    modules,
    coverArea: area,
    floor,
    arcs,
    timesPorts,
    timing,
    pipeline,
    delay,
  };
}

function joinsRegisters({ nodes, registers, memories = [] }: Dataflow): boolean {
  const isClocked: boolean[] = [];
  for (const { operator, operands } of nodes)
    isClocked.push(operator === 'register' || operator === 'memory' || operands.some((operand) => isClocked[operand]));
  return (
    memories.flatMap(pinsOf).some((node) => isClocked[node]) ||
    registers.some(({ next, enable, reset }) =>
      [next, enable, reset?.signal].some((node) => node !== undefined && isClocked[node]),
    )
  );
}

/** For a control cell, a module that it reads, directly or through other control logic. */
function nearestModules(arcs: Arc[]): (cell: Cell) => number {
  const found = new Map<Cell, number>();
  const moduleOf = (cell: Cell): number => (cell.site.module === CONTROL ? (found.get(cell) ?? 0) : cell.site.module);
  for (const { source, sink } of arcs)
    if (source && sink?.site.module === CONTROL) found.set(sink, Math.max(moduleOf(sink), moduleOf(source)));
  return moduleOf;
}

/** Gives each loose cell a free place in its tile. */
function fillTiles({ blocks }: Floor, loose: Set<Cell>): void {
  for (const tile of blocks.flatMap(({ tiles }) => tiles)) {
    const taken = new Set(tile.filter((cell) => !loose.has(cell)).map(({ z }) => z));
    let z = 0;
    for (const cell of tile.filter((one) => loose.has(one))) {
      while (taken.has(z)) z++;
      cell.z = z++;
    }
  }
}
