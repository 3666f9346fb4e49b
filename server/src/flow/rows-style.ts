import type { Progress } from '../base/progress';
import { plural } from '../base/wording';
import { topRange } from '../frontend/netlist';
import { checkLayout, type LayoutFault } from '../physical/check/check';
import { roomForPorts } from '../physical/place/padding';
import { place, type Placement } from '../physical/place/place';
import { route } from '../physical/route/route';
import type { Analysis } from './analyse';
import type { LayoutInputs } from './inputs';

const MOST_ATTEMPTS = 6;

/** Places as densely as the wires allow: a placement that cannot be routed is spread and tried again. */
export function layOutRows(
  { design, options: given }: LayoutInputs,
  analysis: Analysis,
  progress: Progress,
  onPlaced?: (placed: Placement, isDraft: boolean) => void,
): Placement & { faults: LayoutFault[] } {
  const { stopwatch, diagnostics, project } = analysis;
  const { netlist } = design;
  const options = { ...given, utilisation: Math.min(given.utilisation, roomForPorts(design, given.layerCount)) };
  for (let attempt = 1; ; attempt++) {
    const placement = place(
      design,
      options,
      progress,
      onPlaced && attempt === 1 ? (draft) => onPlaced(draft, true) : undefined,
    );
    stopwatch.lap('place');
    const wanted = project.settings.layout?.route !== false;
    if (wanted) onPlaced?.(placement, false);
    const { layout, conflicts } = wanted
      ? route(placement.layout, progress)
      : { layout: placement.layout, conflicts: 0 };
    if (wanted) stopwatch.lap('route');
    const isLast = attempt === MOST_ATTEMPTS;
    progress.report('Checking', 0);
    const faults = conflicts === 0 || isLast ? checkLayout(layout) : undefined;
    stopwatch.lap('check');
    // An open is a pin that no via reaches, which no other placement would cure.
    if (faults && (isLast || faults.every(({ code }) => code === 'layout/open'))) {
      const message =
        attempt > 1
          ? `The wires did not fit, so the cells were spread and routed again, ${plural(attempt, 'attempt')} in all.`
          : 'The cells were spread where the wires would not have fitted.';
      if (attempt > 1 || placement.inflated) diagnostics.add('layout/spread', topRange(netlist), message);
      return { ...placement, layout, faults };
    }
    // A few stubborn conflicts ask for another placement more than for room.
    const shortfall = Math.min(1, Math.sqrt(conflicts / (0.1 * netlist.netCount)));
    options.utilisation *= 0.96 - 0.1 * shortfall;
    options.trackUse *= 0.96 - 0.16 * shortfall;
    options.seed++;
  }
}
