import { sum } from '../base/collections';
import { grouped, plural } from '../base/wording';
import { typeOf } from '../frontend/netlist';
import type { Tool } from '../tools/job/tool';
import { analyse } from './analyse';
import { checkReport } from './report';
import { slicesSummary, synthesisSummary } from './summaries';

/** Writes the netlist alone, for other flows. */
export const tool: Tool = {
  async run(request, { host, progress }) {
    const analysis = await analyse(request, host, progress, { isForOtherFlow: true });
    const { design, diagnostics, inputs } = analysis;
    const report = checkReport(analysis);
    if (!design?.synthesis || diagnostics.hasErrors) return { diagnostics, inputs, report };
    const { netlist, catalogue, synthesis } = design;
    const area = sum(netlist.cellNames.keys(), (cell) => catalogue.areaOf(typeOf(netlist, cell)));
    const cellArea = Math.round(100 * area) / 100;
    const summary = [
      ...slicesSummary(report),
      ...synthesisSummary(report),
      `${grouped(Math.round(area))} µm² of ${plural(netlist.cellCount, 'cell')}`,
    ];
    return {
      diagnostics,
      inputs,
      report: { ...report, cellArea },
      product: { summary, scenes: () => [], writers: { '.v': () => synthesis.verilog } },
    };
  },
};
