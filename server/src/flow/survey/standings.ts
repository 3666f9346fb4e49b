import { groupBy } from '../../base/collections';
import type { Standing } from '../../tools/job/annotations';
import type { Project } from '../../tools/job/project';
import type { Figure } from '../../view/scene';
import { type Check, verdictOn } from '../checks';
import type { LayoutResult } from '../layout';
import type { CellFacts } from './facts';

/** Each module's area, share and slack, over all of its instances and what is below them. */
export function standingsOf(facts: CellFacts, result: LayoutResult, project: Project, checks: Check[]): Standing[] {
  const { parts } = facts.hierarchy;
  const areas = parts.map(() => 0);
  const slacks = parts.map(() => Infinity);
  for (let k = parts.length - 1; k >= 0; k--) {
    for (const cell of facts.byPart[k]) {
      areas[k] += facts.areaOf(cell);
      slacks[k] = Math.min(slacks[k], facts.slacks.get(cell.id) ?? Infinity);
    }
    if (k === 0) break;
    areas[parts[k].parent] += areas[k];
    slacks[parts[k].parent] = Math.min(slacks[parts[k].parent], slacks[k]);
  }
  slacks[0] = result.timing?.figures.setupSlackNs ?? Infinity;
  const whole = project.settings.layout?.tile === undefined ? 'core' : 'tile';
  const standings = Array.from(
    groupBy(parts.keys(), (k) => parts[k].module),
    ([module, own]): Standing => {
      const area = own.reduce((total, k) => total + areas[k], 0);
      const slack = own.reduce((least, k) => Math.min(least, slacks[k]), Infinity);
      const figures: Figure[] = [
        {
          name: own.length > 1 || parts[own[0]].names.length > 1 ? 'in all instances' : '',
          value: Math.round(area),
          unit: 'µm²',
        },
        { name: `of the ${whole}`, value: Math.round((1000 * area) / facts.coreArea) / 10, unit: '%' },
        // Rounded down, so that a miss never reads as 0.
        ...(slack < Infinity ? [{ name: 'slack', value: Math.floor(100 * slack + 1e-6) / 100, unit: 'ns' }] : []),
      ];
      if (own[0] > 0) return { module, figures };
      return { module, figures, verdict: verdictOn(checks), hasViews: project.kit !== undefined };
    },
  );
  // The text may hold an instance that a parameter leaves out.
  return standings.filter(({ figures, verdict }) => verdict !== undefined || figures[0].value > 0);
}
