import type { Diagnostic } from '../base/diagnostics/diagnostic';
import { isSignal } from '../frontend/netlist';
import { labelledCount, NET_CLASSES } from '../regularity/regularity';
import type { Analysis, AnalysedDesign } from './analyse';
import type { SynthesisFigures } from './synthesis-figures';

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
  /** Where the design was RTL. */
  synthesis?: SynthesisFigures;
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

export function checkReport({ design, diagnostics, stopwatch }: Analysis): CheckReport {
  return {
    top: design?.netlist.name,
    cellCount: design?.netlist.cellCount,
    labelledCount: design && labelledCount(design.regularity),
    datapaths: design && datapathsOf(design),
    synthesis: design?.synthesis?.figures,
    diagnostics: diagnostics.sorted(),
    seconds: stopwatch.seconds,
  };
}

function datapathsOf({ regularity }: AnalysedDesign): DatapathReport[] {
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
