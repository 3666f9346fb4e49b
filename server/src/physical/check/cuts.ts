import type { DisjointSets } from '../../base/collections';
import { between, closerThan, covered, overlap, type Rect, rect } from '../../base/geometry';
import { widthOf } from '../../base/region';
import { plural } from '../../base/wording';
import type { Database } from '../../db/database';
import type { Enclosure } from '../../db/rules';
import { NONE } from '../../db/table';
import type { Conductor, Sheet } from './conductors';
import type { FaultList } from './fault-list';

/** Where no rule says more, a cut must at least lie on its metal. */
const FLUSH: Enclosure = { a: 0, b: 0, width: 0 };

/** Joins each cut to the metal on one side of it, and checks that this encloses it, and that there are cuts enough. */
export function checkLandings(
  cuts: Sheet,
  metal: Sheet,
  side: 'ABOVE' | 'BELOW',
  islands: DisjointSets,
  faults: FaultList,
  pulse: () => void,
): void {
  const enclosures = cuts.layer.rules?.enclosures(side) ?? [];
  const minimumCuts = metal.layer.rules?.minimumCuts(side === 'ABOVE' ? 'BELOW' : 'ABOVE') ?? [];
  const reach = Math.max(0, ...enclosures.flatMap(({ a, b }) => [a, b]));
  for (const cut of cuts.drawn) {
    pulse();
    const own = metal.near(cut, reach).filter(({ net, island }) => net === cut.net && island !== NONE);
    let width = 0;
    for (const s of own) {
      if (!overlap(s, cut)) continue;
      islands.union(cut.island, s.island);
      width = Math.max(width, widthOf(s));
    }
    if (!isEnclosed(cut, own, enclosures, width))
      faults.add('layout/enclosure', cut, cut, `has too little ${metal.layer.name} around a cut of ${cuts.layer.name}`);
    for (const rule of minimumCuts) {
      if (width <= rule.width || groupOf(cut, cuts, Math.min(rule.within, width), rule.cuts) >= rule.cuts) continue;
      const what = `needs ${plural(rule.cuts, 'cut')} of ${cuts.layer.name} on ${metal.layer.name} this wide`;
      faults.add('layout/cut-count', cut, cut, what);
    }
  }
}

/** Of the rules that hold for the metal's width, those for the widest count, and any one of them will do. */
function isEnclosed({ x0, y0, x1, y1 }: Rect, metal: Rect[], rules: Enclosure[], width: number): boolean {
  const widest = rules.reduce((most, rule) => (rule.width <= width ? Math.max(most, rule.width) : most), -1);
  const fits = (x: number, y: number): boolean => covered(rect(x0 - x, y0 - y, x1 + x, y1 + y), metal);
  return (widest < 0 ? [FLUSH] : rules).some(
    ({ a, b, width: from }) => from === Math.max(0, widest) && (fits(a, b) || fits(b, a)),
  );
}

/** Cuts that are drawn twice count once. */
function distinctNear(cut: Conductor, cuts: Sheet, within: number): Conductor[] {
  const found = cuts.near(cut, within).filter((other) => !overlap(other, cut) && closerThan(other, cut, within));
  return found.filter((one, k) => found.findIndex((other) => overlap(one, other)) === k);
}

/** How many cuts of its net a cut stands with, each within reach of another, counted up to `enough`. */
function groupOf(cut: Conductor, cuts: Sheet, within: number, enough: number): number {
  const group = [cut];
  for (let k = 0; k < group.length && group.length < enough; k++)
    for (const other of distinctNear(group[k], cuts, within))
      if (other.net === cut.net && !group.some((one) => overlap(one, other))) group.push(other);
  return group.length;
}

/** A cut among many others may need more room than one of a pair. */
export function checkAdjacentCuts(db: Database, cuts: Sheet, faults: FaultList, pulse: () => void): void {
  for (const { spacing, cuts: many, within, sparesSupplies } of cuts.layer.rules?.adjacentCuts() ?? []) {
    for (const cut of cuts.drawn) {
      pulse();
      if (cuts.placesNear(cut, within).length <= many) continue;
      const isSpared = (other: Conductor): boolean =>
        sparesSupplies && other.net === cut.net && db.nets.get(cut.net).supply !== undefined;
      const adjacent = distinctNear(cut, cuts, within).filter((other) => !isSpared(other));
      const close = adjacent.length >= many && adjacent.find((other) => closerThan(other, cut, spacing));
      const what = `has a cut of ${cuts.layer.name} too close to ${plural(adjacent.length, 'other')}`;
      if (close) faults.add('layout/spacing', cut, between(cut, close), what, close);
    }
  }
}
