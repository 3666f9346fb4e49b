import { plural } from '../../../base/wording';
import { operatorCount } from '../../../frontend/dataflow/dataflow';
import { areaOf, blockCount, criticalCells, maxCutOf } from '../figures';
import type { Mapping } from '../map';
import { CONTROL } from '../netlist';
import type { MapOptions } from '../options';
import { columnsOf, describeModules, nanoseconds } from './describe';

/** Times are in nanoseconds. */
export interface MapReport {
  top: string;
  target: string;
  goal: string;
  operators: number;
  trees: number;
  /** In `areaUnit`s. */
  area: number;
  areaUnit: string;
  cells: number;
  controlCells: number;
  flipFlops: number;
  ramBlocks: number;
  multiplierBlocks: number;
  delay: number;
  /** Which paths `delay` is the longest of. */
  paths: 'register to register' | 'all';
  maxCut: number;
  /** Whether the cells have places on a real device. */
  placed: boolean;
  latency?: number;
  insertedFlipFlops?: number;
  modules: {
    number: number;
    name?: string;
    pattern: string;
    columns: number[];
    cells: number;
    arrival: number;
    slack?: number;
    line: number;
  }[];
  /** The numbers of the modules that it passes, with 0 for control logic. */
  criticalPath: number[];
  seconds: Record<string, number>;
}

export function mapReport(
  mapping: Mapping,
  { goal, maxDelay }: MapOptions,
  seconds: Record<string, number>,
): MapReport {
  const { graph, target, cells, pipeline } = mapping;
  const passed = criticalCells(mapping).map(({ site }) => site.module + 1);
  return {
    top: graph.name,
    target: target.name,
    goal: maxDelay === undefined ? goal : 'area',
    operators: operatorCount(graph),
    trees: mapping.trees,
    area: areaOf(mapping),
    areaUnit: target.unit.name,
    cells: cells.length,
    controlCells: cells.filter(({ site }) => site.module === CONTROL).length,
    flipFlops: mapping.netlist.flops.length,
    ramBlocks: blockCount(mapping, 'ram'),
    multiplierBlocks: blockCount(mapping, 'product'),
    delay: nanoseconds(mapping.delay),
    paths: mapping.timesPorts ? 'all' : 'register to register',
    maxCut: maxCutOf(mapping),
    placed: mapping.floor.isDevice,
    latency: pipeline?.latency,
    insertedFlipFlops: pipeline?.inserted,
    modules: [...describeModules(mapping).values()]
      .filter(({ number }) => number > 0)
      .map(({ number, name, pattern, cells: own, arrival, slack, source: { line } }) => ({
        number,
        name,
        pattern,
        columns: columnsOf(own),
        cells: own.length,
        arrival: nanoseconds(arrival),
        slack: slack === undefined ? undefined : nanoseconds(slack),
        line,
      })),
    criticalPath: passed.filter((number, i) => number !== passed[i - 1]),
    seconds,
  };
}

export function mapSummary(report: MapReport): string[] {
  const { top, target, operators, trees, modules, area, areaUnit, delay, latency, paths } = report;
  const clock = paths === 'all' ? '' : ` (${Math.round(1000 / delay)} MHz)`;
  const blocks = Object.entries({ 'RAM block': report.ramBlocks, 'multiplier block': report.multiplierBlocks }).map(
    ([noun, count]) => (count > 0 ? `${plural(count, noun)}, ` : ''),
  );
  return [
    `${top} on ${target}: ${plural(operators, 'operator')} in ${plural(trees, 'tree')}, covered by ${plural(modules.length, 'module')}`,
    `${plural(area, areaUnit)}, ${plural(report.flipFlops, 'flip-flop')}, ${blocks.join('')}maximum cut ${report.maxCut}`,
    latency === undefined
      ? `estimated longest path ${delay} ns${clock}`
      : `latency ${plural(latency, 'cycle')}, with ${plural(report.insertedFlipFlops!, 'flip-flop')} inserted`,
  ];
}
