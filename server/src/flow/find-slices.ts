import { type Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import { type Netlist, topRange } from '../frontend/netlist';
import { extract, type Extraction, withoutSlices } from '../regularity/extract';
import type { ExtractOptions } from '../regularity/options';

/** Slices only improve a layout, so a fault of ours in finding them is told, and the design goes on without. */
export function findSlices(
  netlist: Netlist,
  options: ExtractOptions,
  progress: Progress,
  diagnostics: Diagnostics,
  find = extract,
): Extraction {
  let isReporting = false as boolean;
  const report: Progress['report'] = (step, fraction) => {
    isReporting = true;
    progress.report(step, fraction);
    isReporting = false;
  };
  try {
    return find(netlist, options, { report });
  } catch (error) {
    // Whoever waits cancels by throwing from its report.
    if (isReporting || error instanceof Refusal) throw error;
    const message = `Finding the slices failed (${String(error)}), so the design is taken as random logic.`;
    diagnostics.add('internal/failure', topRange(netlist), message, { severity: 'warning' });
    return withoutSlices(netlist);
  }
}
