import { grouped, listed, plural } from '../base/wording';
import type { GroupCounts } from '../regularity/regularity';
import type { LayoutReport } from './figures';
import type { CheckReport } from './report';

export function checkSummary({ diagnostics }: CheckReport): string[] {
  const count = (severity: string): string =>
    plural(diagnostics.filter((one) => one.severity === severity).length, severity);
  return [`${count('error')}, ${count('warning')}`];
}

export function slicesSummary({ top, cellCount = 0, labelledCount = 0, datapaths = [] }: CheckReport): string[] {
  if (top === undefined) return [];
  return [
    `${top}: ${plural(cellCount, 'cell')}, ${grouped(labelledCount)} of them in slices`,
    ...datapaths.map(
      ({ name, slices, stages, sliceTypes }) =>
        `  datapath ${name}: ${plural(slices, 'slice')} of ${plural(sliceTypes.length, 'type')}, ${plural(stages.length, 'stage')}`,
    ),
  ];
}

export function synthesisSummary({ synthesis }: CheckReport): string[] {
  if (!synthesis) return [];
  const { registers, latches, clockGates, simulated } = synthesis;
  const counts = [
    plural(registers, 'register bit'),
    ...(latches > 0 ? [`${grouped(latches)} in latches`] : []),
    plural(clockGates, 'clock gate'),
  ];
  return [
    `synthesised with ${counts.join(', ')}; proved equal to the RTL${simulated.length > 0 ? `, but for what was only simulated: ${listed(simulated)}` : ''}`,
  ];
}

export function extractSummary(report: CheckReport, groups: GroupCounts[]): string[] {
  return [...slicesSummary(report), ...groupTable(groups)];
}

/** Ogawa's table: a row for each bit, a column for each register or port. */
function groupTable(groups: GroupCounts[]): string[] {
  if (groups.length === 0) return [];
  const bits = [...new Set(groups.flatMap(({ counts }) => [...counts.keys()]))].sort((a, b) => a - b);
  const columns = [
    ['bit', ...bits.map(String)],
    ...groups.map(({ name, counts }) => [name, ...bits.map((bit) => String(counts.get(bit) ?? '-'))]),
  ];
  const padded = columns.map((column) => column.map((entry) => entry.padStart(Math.max(4, column[0].length))));
  return ['', ...padded[0].map((_, row) => padded.map((column) => column[row]).join(' '))];
}

export function layoutSummary(report: LayoutReport): string[] {
  const { width, height, area, utilisation = 0, wireLength = 0, halfPerimeter = 0, vias = 0, faults = 0 } = report;
  if (area === undefined) return [];
  const round = (value: number): string => grouped(Math.round(value));
  return [
    ...slicesSummary(report),
    ...synthesisSummary(report),
    `core ${width} x ${height} µm, ${round(area)} µm², ${(100 * utilisation).toFixed(1)}% used${report.estimate ? ' (an estimate)' : ''}`,
    report.routed
      ? `${round(wireLength)} µm of wire, ${plural(vias, 'via')}, ${plural(faults, 'fault')}`
      : `not routed; half-perimeter ${round(halfPerimeter)} µm`,
    ...(report.irDropMv === undefined
      ? []
      : [`roughly ${report.powerMw} mW, with an IR drop of ${report.irDropMv} mV`]),
  ];
}
