import type { Progress } from '../base/progress';
import type { Host } from '../tools/job/host';
import type { Request } from '../tools/job/project';
import type { Basis } from '../tools/job/tool';
import { analyse, type AnalysedDesign, type Analysis } from './analyse';
import { layOut, type LayoutResult } from './layout';

export interface Attempt {
  analysis: Analysis;
  /** The share of the period that synthesis was given, if not all of it. */
  pace?: number;
  result?: LayoutResult;
}

const MOST_RETRIES = 2;
/** Synthesis gives up what was missed, and this share of the period besides. */
const EXTRA_PACE = 0.08;
/** A layout that misses by more than this share of the period asks for another design, not for other gates. */
const HOPELESS = 0.5;

/**
 * Lays a design out. Synthesis only estimates delays, so RTL whose layout misses its clock is synthesised again for less
 * time. The attempt with the most slack is kept.
 */
export async function layOutSource(
  request: Request,
  host: Host,
  progress: Progress,
  onPlaced?: (design: AnalysedDesign, placed: LayoutResult) => void,
  basis?: Basis,
): Promise<Attempt> {
  const attemptOn = (analysis: Analysis, pace?: number): Attempt => ({
    analysis,
    pace,
    result: layOut(analysis, progress, onPlaced && ((placed) => onPlaced(analysis.design!, placed)), basis),
  });
  const slackOf = ({ result }: Attempt): number => {
    const { setupSlackNs, periodNs } = result?.timing?.figures ?? {};
    return !result || result.faults.length > 0 ? -Infinity : (setupSlackNs ?? 0) / (periodNs || 1);
  };
  let best = attemptOn(
    await analyse(request, host, progress, basis?.pace ? { pace: basis.pace } : undefined),
    basis?.pace,
  );
  const netlists = new Set([best.analysis.design?.synthesis?.verilog]);
  for (let [retry, pace] = [0, best.pace ?? 1]; retry < MOST_RETRIES && best.analysis.design?.synthesis; retry++) {
    if (slackOf(best) >= 0 || slackOf(best) < -HOPELESS) break;
    pace *= 1 + slackOf(best) - EXTRA_PACE;
    const analysis = await analyse(request, host, progress, { pace });
    if (netlists.size === netlists.add(analysis.design?.synthesis?.verilog).size) continue;
    const next = attemptOn(analysis, pace);
    const [kept, other] = slackOf(next) > slackOf(best) ? [next, best] : [best, next];
    const { seconds } = kept.analysis.stopwatch;
    for (const [step, time] of Object.entries(other.analysis.stopwatch.seconds))
      seconds[step] = Math.round(1000 * ((seconds[step] ?? 0) + time)) / 1000;
    best = kept;
  }
  return best;
}
