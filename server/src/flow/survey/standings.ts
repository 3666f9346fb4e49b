import { groupBy } from '../../base/collections';
import type { Standing } from '../../tools/job/annotations';
import type { Project } from '../../tools/job/project';
import type { Figure } from '../../view/scene';
import { type Check, verdictOn } from '../checks';
import type { LayoutResult } from '../layout';
import type { CellFacts } from './facts';

/** Each module's area, share and slack, over all of its instances and what is below them. */
export function standingsOf(facts: CellFacts, result: LayoutResult, project: Project, checks: Check[]): Standing[] {
  const { scopes } = facts.netlist;
  const areas = scopes.map(() => 0);
  const slacks = scopes.map(() => Infinity);
  for (let k = scopes.length - 1; k >= 0; k--) {
    for (const cell of facts.byScope[k]) {
      areas[k] += facts.areaOf(cell);
      slacks[k] = Math.min(slacks[k], facts.slacks.get(cell.id) ?? Infinity);
    }
    if (k === 0) break;
    areas[scopes[k].parent] += areas[k];
    slacks[scopes[k].parent] = Math.min(slacks[scopes[k].parent], slacks[k]);
  }
  slacks[0] = result.timing?.figures.setupSlackNs ?? Infinity;
  const whole = project.settings.layout?.tile === undefined ? 'core' : 'tile';
  return Array.from(
    groupBy(scopes.keys(), (k) => scopes[k].module),
    ([module, own]) => {
      const area = own.reduce((total, k) => total + areas[k], 0);
      const slack = own.reduce((least, k) => Math.min(least, slacks[k]), Infinity);
      const figures: Figure[] = [
        { name: own.length > 1 ? `in ${own.length} instances` : '', value: Math.round(area), unit: 'µm²' },
        { name: `of the ${whole}`, value: Math.round((1000 * area) / facts.coreArea) / 10, unit: '%' },
        // Rounded down, so that a miss never reads as 0.
        ...(slack < Infinity ? [{ name: 'slack', value: Math.floor(100 * slack + 1e-6) / 100, unit: 'ns' }] : []),
      ];
      if (own[0] > 0) return { module, figures };
      return { module, figures, verdict: verdictOn(checks), hasViews: project.kit !== undefined };
    },
  );
}
