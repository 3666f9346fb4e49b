import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { ALLOCATION_LIMITS } from '../../../base/limits';
import type { SourceRange } from '../../../base/source';
import { grouped } from '../../../base/wording';

const NOUNS = {
  operations: 'operations',
  values: 'ports and values',
  transfers: 'connections between operations',
  steps: 'steps on the critical path',
  width: 'bits in this word',
};

/** Whether a count keeps within its limit; if not, says so. */
export function isWithin(
  limit: keyof typeof NOUNS,
  count: number,
  source: SourceRange,
  diagnostics: Diagnostics,
): boolean {
  const most = ALLOCATION_LIMITS[limit];
  if (count > most)
    diagnostics.add(
      'allocate/limit',
      source,
      `There are ${grouped(count)} ${NOUNS[limit]}, and at most ${grouped(most)} can be allocated.`,
    );
  return count <= most;
}
