import type { Tool } from '../tools/job/tool';
import { analyse } from './analyse';
import { layoutFigures, panelFigures } from './figures';
import { layOut } from './layout';
import { remarksOn } from './remarks';
import { checkReport } from './report';
import { layoutScene } from './scene';
import { layoutSummary } from './summaries';
import { closureSummary, closureWriters } from './timing-closure';
import { viewsOf } from './views';
import { layoutWriters } from './writers';

export const tool: Tool = {
  async run(request, { host, progress, preview }) {
    const analysis = await analyse(request, host, progress);
    const { design, diagnostics, inputs } = analysis;
    const result =
      design && layOut(analysis, progress, preview && ((placed) => preview([layoutScene(design, placed)])));
    if (!result) return { diagnostics, inputs, report: checkReport(analysis) };
    const figures = layoutFigures(result);
    const report = { ...figures, ...checkReport(analysis) };
    const { db } = result;
    return {
      diagnostics,
      inputs,
      report,
      product: {
        summary: [...layoutSummary(report), ...(result.timing ? closureSummary(result.timing) : [])],
        scenes: () => [layoutScene(design, result)],
        figures: () => panelFigures(figures),
        remarks: () => remarksOn(db),
        writers: { ...layoutWriters(db, analysis.project, host, diagnostics), ...closureWriters(db, result.timing) },
        views: (folder) => viewsOf(result, analysis, folder),
      },
    };
  },
};
