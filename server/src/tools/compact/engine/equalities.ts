import type { Terms } from '../../../base/linear-program';
import { collected } from './unknowns';

/** Sums of unknowns that are known to be zero, kept in echelon form. */
export class Equalities {
  private readonly rows: Terms[] = [];

  /** Returns whether that was news. */
  add(terms: Terms): boolean {
    const row = this.reduced(terms);
    if (row.length > 0) this.rows.push(row);
    return row.length > 0;
  }

  /** Sums that the equalities make equal come out alike. */
  reduced(terms: Terms): Terms {
    let rest = terms;
    for (const row of this.rows) {
      const [pivot, size] = row[0];
      const times = (rest.find(([variable]) => variable === pivot)?.[1] ?? 0) / size;
      if (times !== 0)
        rest = collected([...rest, ...row.map(([variable, factor]) => [variable, -times * factor] as const)]);
    }
    return rest;
  }
}
