import { sum } from '../model/collections';
import type { Diagnostic } from '../model/diagnostic';
import { area, bounds, centre } from '../model/geometry';
import { lengthOf } from '../model/layout';
import { isSignal, pinsOnNet } from '../model/netlist';
import { labelledCount, NET_CLASSES } from '../model/regularity';
import { pinCentre } from '../place/ports';
import type { Analysis, Design } from './analyse';
import type { LayoutResult } from './layout/layout';

export interface DatapathReport {
  name: string;
  firstSlice: number;
  slices: number;
  stages: number[];
  /** The stages that hold restructured logic, placed in its slice by its neighbours. */
  irregularStages: number[];
  sliceTypes: number[][];
}

export interface CheckReport {
  top?: string;
  cellCount?: number;
  labelledCount?: number;
  datapaths?: DatapathReport[];
  diagnostics: Diagnostic[];
  seconds: Record<string, number>;
}

export interface ExtractReport extends CheckReport {
  cells: Record<string, { datapath: number; slice: number; stage: number }>;
  /** Nets that reach several slices at once, and nets that pass from slice to slice. */
  controls: string[];
  chains: string[];
  groups?: { name: string; cellsByBit: Record<number, number> }[];
}

/** Lengths are in microns, areas in square microns. */
export interface LayoutFigures {
  placement: LayoutResult['strategy'];
  estimate: boolean;
  routed: boolean;
  width: number;
  height: number;
  area: number;
  dieArea: number;
  utilisation: number;
  halfPerimeter: number;
  wireLength: number;
  vias: number;
  faults: number;
}

export type LayoutReport = CheckReport & Partial<LayoutFigures>;

export function checkReport({ design, diagnostics, stopwatch }: Analysis): CheckReport {
  return {
    top: design?.netlist.name,
    cellCount: design?.netlist.cellCount,
    labelledCount: design && labelledCount(design.regularity),
    datapaths: design && datapathsOf(design),
    diagnostics: diagnostics.sorted(),
    seconds: stopwatch.seconds,
  };
}

export function datapathsOf({ regularity }: Design): DatapathReport[] {
  return regularity.datapaths.map(({ name, firstSlice, sliceCount, stages, sliceTypes }) => ({
    name,
    firstSlice,
    slices: sliceCount,
    stages: stages.filter((stage) => regularity.stages[stage].regular),
    irregularStages: stages.filter((stage) => !regularity.stages[stage].regular),
    sliceTypes,
  }));
}

export function extractReport(analysis: Analysis): ExtractReport {
  // Instance names are the user's, and may be `__proto__`.
  const report: ExtractReport = {
    ...checkReport(analysis),
    cells: Object.create(null) as ExtractReport['cells'],
    controls: [],
    chains: [],
  };
  if (!analysis.design) return report;
  const { netlist, regularity } = analysis.design;
  regularity.cellStages.forEach((stage, cell) => {
    if (stage >= 0)
      report.cells[netlist.cellNames[cell]] = {
        datapath: regularity.stages[stage].datapath,
        slice: regularity.cellSlices[cell],
        stage,
      };
  });
  regularity.netClasses.forEach((index, net) => {
    if (isSignal(net) && NET_CLASSES[index] === 'control') report.controls.push(netlist.netName(net));
    if (isSignal(net) && NET_CLASSES[index] === 'chain') report.chains.push(netlist.netName(net));
  });
  report.groups = regularity.groups?.map(({ name, counts }) => ({ name, cellsByBit: Object.fromEntries(counts) }));
  return report;
}

export function layoutFigures({ layout, strategy, estimated, faults }: LayoutResult): LayoutFigures {
  const { netlist, core, die, cells, ports, wiring, process } = layout;
  const microns = (length: number, power = 1): number =>
    Math.round((100 * length) / process.technology.unitsPerMicron ** power) / 100;
  const portPoints = new Map(ports.map(({ net, shape }) => [net, centre(shape)]));
  let halfPerimeter = 0;
  for (let net = 0; net < netlist.netCount; net++) {
    const points = Array.from(isSignal(net) ? pinsOnNet(netlist, net) : [], (pin) => pinCentre(layout, pin));
    if (points.length === 0) continue;
    const { x0, y0, x1, y1 } = bounds(
      [...points, portPoints.get(net) ?? points[0]].map(({ x, y }) => ({ x0: x, y0: y, x1: x, y1: y })),
    );
    halfPerimeter += x1 - x0 + y1 - y0;
  }
  return {
    placement: strategy,
    estimate: estimated.length > 0,
    routed: wiring !== undefined,
    width: microns(core.x1 - core.x0),
    height: microns(core.y1 - core.y0),
    area: microns(area(core), 2),
    dieArea: microns(area(die), 2),
    utilisation:
      Math.round((1000 * sum(cells, ({ cell, macro }) => (cell < 0 ? 0 : macro.width * macro.height))) / area(core)) /
      1000,
    halfPerimeter: microns(halfPerimeter),
    wireLength: microns(sum(wiring?.values() ?? [], lengthOf)),
    vias: sum(wiring?.values() ?? [], ({ vias }) => vias.length),
    faults: faults.length,
  };
}
