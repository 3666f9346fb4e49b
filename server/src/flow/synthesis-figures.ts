import { sum } from '../base/collections';
import type { Assembly } from '../frontend/synthesis/assemble';
import type { Cells } from '../frontend/synthesis/cells';
import type { Candidate, SynthesisOptions } from '../frontend/synthesis/synthesise';

export interface SynthesisFigures {
  /** False under `--no-regularity`. */
  keepsWords: boolean;
  registers: number;
  latches: number;
  clockGates: number;
  /** By synthesis's own estimate. `null` where there is no period to meet. */
  slackNs: number | null;
  /** Whether all of the netlist is proved equal to the RTL, and else the parts that were only simulated. */
  proved: boolean;
  simulated: string[];
}

export function figuresOf(
  { cells }: Candidate,
  assembly: Assembly,
  { storage }: Cells,
  { keepsWords, goal }: SynthesisOptions,
  simulated: string[],
): SynthesisFigures {
  const latches = new Set(storage.flatMap(({ name, isLatch }) => (isLatch ? name : [])));
  const slack = [...assembly.cells.values()].reduce((least, cell) => Math.min(least, cell.slack), Infinity);
  return {
    keepsWords,
    registers: sum(cells, ({ role }) => Number(role === 'register')),
    latches: sum(cells, ({ role, type }) => Number(role !== 'kept' && latches.has(type))),
    clockGates: sum(cells, ({ role }) => Number(role === 'gate')),
    slackNs: slack === Infinity || goal?.seeksLeastPeriod ? null : Math.round(1000 * slack) / 1000,
    proved: simulated.length === 0,
    simulated,
  };
}
