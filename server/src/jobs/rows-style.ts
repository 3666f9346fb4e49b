import { topRange } from '../model/netlist';
import type { Progress } from '../model/progress';
import { crowding, roomForPorts } from '../place/crowding';
import { place, type Placement } from '../place/place';
import { route } from '../route/route';
import type { Analysis } from './analyse';
import type { LayoutInputs } from './layout-inputs';

const MOST_ATTEMPTS = 6;
const LEAST_UTILISATION = 0.1;

/** Places as densely as the wires allow: a placement that cannot be routed is spread and tried again. */
export function layOutRows(
  { design, options }: LayoutInputs,
  analysis: Analysis,
  progress: Progress,
  onPlaced: (placed: Placement) => void,
): Placement {
  const { stopwatch, diagnostics, project } = analysis;
  const routed = project.settings.layout?.route !== false;
  const first = Math.min(options.utilisation, roomForPorts(design, options.layerCount));
  let utilisation = first;
  for (let attempt = 1; ; attempt++) {
    const placement = place(design, { ...options, utilisation, seed: options.seed + attempt - 1 }, progress);
    stopwatch.lap('place');
    if (!routed) return placement;
    const isLast = attempt === MOST_ATTEMPTS || utilisation <= LEAST_UTILISATION;
    // Wires grow with the root of the area and tracks with the area, so crowding falls with the root of utilisation.
    const excess = crowding(placement);
    if (process.env.R) console.error('crowding', excess, utilisation, placement.strategy, placement.wireEstimate);
    let factor = Math.min(0.93, 1 / excess ** 2);
    if (excess <= 1 || isLast) {
      onPlaced(placement);
      const { layout, conflicts } = route(placement.layout, progress);
      stopwatch.lap('route');
      if (conflicts === 0 || isLast) {
        const message = `The wires did not fit, so the cells were spread to at most ${Math.round(100 * utilisation)}% of the core.`;
        if (utilisation < first) diagnostics.add('layout/spread', topRange(design.netlist), message);
        return { ...placement, layout };
      }
      factor = Math.max(0.7, 0.95 - 0.15 * Math.sqrt(conflicts / (0.1 * design.netlist.netCount)));
    }
    utilisation = Math.max(LEAST_UTILISATION, utilisation * factor);
  }
}
