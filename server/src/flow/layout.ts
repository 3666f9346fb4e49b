import { sum } from '../base/collections';
import { attempt, Refusal } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import type { SourceRange } from '../base/source';
import { listed, plural } from '../base/wording';
import type { Layout } from '../db/layout';
import { cellRange, isSignal, topRange } from '../frontend/netlist';
import type { LayoutFault } from '../physical/check/check';
import type { Analysis, AnalysedDesign } from './analyse';
import { layOutChannels } from './channels-style';
import { layoutInputs } from './inputs';
import { layOutRows } from './rows-style';

export interface LayoutResult {
  layout: Layout;
  strategy: 'slices' | 'general';
  /** The cell types whose footprints are estimates. */
  estimated: string[];
  faults: LayoutFault[];
  /** A quick placement, shown while the real one is made. */
  isDraft?: boolean;
}

/** Places, routes and checks an analysed design. `onPlaced` sees each placement before it is routed. */
export function layOut(
  analysis: Analysis,
  progress: Progress,
  onPlaced?: (result: LayoutResult) => void,
): LayoutResult | undefined {
  const { design, diagnostics } = analysis;
  if (!design || diagnostics.hasErrors) return undefined;
  const top = topRange(design.netlist);
  return attempt(diagnostics, top, () => {
    refuseIfEmpty(design);
    const inputs = layoutInputs(analysis, design);
    if (!inputs) return undefined;
    const { estimated } = inputs;
    if (estimated.length > 0) {
      const count = sum(design.netlist.cellTypes, (type) =>
        Number(estimated.includes(design.netlist.types[type].name)),
      );
      diagnostics.add(
        'layout/estimate',
        top,
        `This layout is an estimate: ${plural(count, 'cell')} of type ${listed(estimated)} have no real footprint.`,
      );
    }
    const { layout, strategy, faults } =
      analysis.project.settings.layout?.style === 'channels'
        ? layOutChannels(inputs, analysis, progress)
        : layOutRows(
            inputs,
            analysis,
            progress,
            onPlaced && ((placed, isDraft) => onPlaced({ ...placed, isDraft, estimated, faults: [] })),
          );

    for (const fault of faults) diagnostics.add(fault.code, faultRange(design, fault), fault.message);

    return { layout, strategy, estimated, faults };
  });
}

function refuseIfEmpty({ netlist, behavioural }: AnalysedDesign): void {
  if (behavioural.length > 0)
    throw new Refusal(
      'layout/nothing-to-place',
      `Nothing is laid out until ${listed(behavioural)} is synthesised to gates.`,
    );
  if (netlist.cellCount === 0) throw new Refusal('layout/nothing-to-place', `${netlist.name} has no cells to place.`);
}

export function faultRange({ netlist }: AnalysedDesign, { cell, net }: LayoutFault): SourceRange {
  if (cell !== undefined) return cellRange(netlist, cell);
  return net !== undefined && isSignal(net) ? netlist.sources.range(netlist.netSpan(net)) : topRange(netlist);
}
