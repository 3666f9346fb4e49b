import type { Tool } from '../tools/job/tool';
import type { Scene } from '../view/scene';
import { type Check, checksOf, writeChecks } from './checks';
import { congestionSummary } from './congestion-report';
import { ecoSummary } from './eco';
import { layoutFigures, panelFigures } from './figures';
import { basisOf } from './old-layout';
import { remarksOn } from './remarks';
import { checkReport } from './report';
import { layOutSource } from './resynthesis';
import { layoutScene } from './scene';
import { layoutSummary } from './summaries';
import { CellFacts } from './survey/facts';
import { hierarchyOf } from './survey/hierarchy';
import { standingsOf } from './survey/standings';
import { surveyed } from './survey/survey';
import { closureSummary, closureWriters } from './timing-closure';
import { viewsOf } from './views';
import { layoutWriters } from './writers';

export const tool: Tool = {
  async run(request, { host, progress, preview, basis }) {
    const { analysis, result, pace } = await layOutSource(
      request,
      host,
      progress,
      preview && ((shown, placed) => preview([layoutScene(shown, placed)])),
      basis,
    );
    const { design, diagnostics, inputs } = analysis;
    if (!design || !result) return { diagnostics, inputs, report: checkReport(analysis) };
    const figures = layoutFigures(result);
    const report = { ...figures, congestion: result.congested, eco: result.eco, ...checkReport(analysis) };
    const { db } = result;
    let facts: CellFacts | undefined;
    const factsOf = (): CellFacts =>
      (facts ??= new CellFacts(db, hierarchyOf(design, analysis.texts), result.timing?.timers ?? []));
    const checks = (): Check[] => checksOf(result, analysis);
    const scene = (): Scene => layoutScene(design, result);
    return {
      diagnostics,
      inputs,
      report,
      product: {
        summary: [
          ...layoutSummary(report),
          ...(result.eco ? [ecoSummary(result.eco)] : []),
          ...(result.congested ? congestionSummary(result.congested) : []),
          ...(result.timing ? closureSummary(result.timing) : []),
        ],
        // Only a panel, which is what asks for previews, has a use for the survey.
        scenes: () => [preview ? surveyed(scene(), result, analysis, factsOf(), checks()) : scene()],
        standings: () => standingsOf(factsOf(), result, analysis.project, checks()),
        figures: () => panelFigures(figures),
        basis: () =>
          result.faults.length === 0 && !result.congested ? { ...basisOf(result, analysis), pace } : undefined,
        remarks: () => remarksOn(db),
        writers: { ...layoutWriters(db, analysis.project, host, diagnostics), ...closureWriters(db, result.timing) },
        views: (folder) => ({
          ...viewsOf(result, analysis, folder),
          [`${db.name}.checks.md`]: writeChecks(db.name, checks()),
        }),
      },
    };
  },
};
