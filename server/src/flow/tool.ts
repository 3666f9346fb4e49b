import { writeCif } from '../formats/cif/write';
import { writeDef } from '../formats/def/write';
import { writeLef } from '../formats/lef/write';
import type { Tool } from '../tools/job/tool';
import { analyse } from './analyse';
import { layoutFigures, panelFigures } from './figures';
import { layOut } from './layout';
import { gdsOf, masksOf } from './masks';
import { remarksOn } from './remarks';
import { checkReport } from './report';
import { layoutScene } from './scene';
import { layoutSummary } from './summaries';

export const tool: Tool = {
  async run(request, { host, progress, preview }) {
    const analysis = await analyse(request, host, progress);
    const { design, diagnostics, inputs } = analysis;
    const result =
      design && layOut(analysis, progress, preview && ((placed) => preview([layoutScene(design, placed)])));
    if (!result) return { diagnostics, inputs, report: checkReport(analysis) };
    const figures = layoutFigures(result);
    const report = { ...figures, ...checkReport(analysis) };
    const { layout } = result;
    return {
      diagnostics,
      inputs,
      report,
      product: {
        summary: layoutSummary(report),
        scenes: () => [layoutScene(design, result)],
        figures: () => panelFigures(figures),
        remarks: () => remarksOn(layout),
        writers: {
          '.def': () => writeDef(layout),
          '.gds': () => gdsOf(layout, analysis, host),
          '.cif': () => writeCif(masksOf(layout)),
          '.lef': () => writeLef(layout.process.technology, [...new Set(layout.cells.map(({ macro }) => macro))]),
        },
      },
    };
  },
};
