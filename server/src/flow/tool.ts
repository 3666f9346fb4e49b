import { macrosInUse } from '../db/queries';
import { writeCif } from '../formats/cif/write';
import { writeDef } from '../formats/def/write';
import { writeLef } from '../formats/lef/write';
import { masksOf } from '../formats/masks/from-database';
import type { Tool } from '../tools/job/tool';
import { analyse } from './analyse';
import { layoutFigures, panelFigures } from './figures';
import { gdsOf } from './gds';
import { layOut } from './layout';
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
    const { db } = result;
    return {
      diagnostics,
      inputs,
      report,
      product: {
        summary: layoutSummary(report),
        scenes: () => [layoutScene(design, result)],
        figures: () => panelFigures(figures),
        remarks: () => remarksOn(db),
        writers: {
          '.def': () => writeDef(db),
          '.gds': () => gdsOf(db, analysis, host),
          '.cif': () => writeCif(masksOf(db)),
          '.lef': () => writeLef(db.technology, macrosInUse(db)),
        },
      },
    };
  },
};
