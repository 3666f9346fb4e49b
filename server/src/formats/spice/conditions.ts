import { attempt, type Diagnostics } from '../../base/diagnostics/diagnostic';
import { type Card, keywordOf, rangeOf } from './cards';
import type { ParameterScope } from './scope';

interface Branch {
  opening: Card;
  holds: boolean;
  /** An earlier branch held, or the whole `.if` lies in one that does not. */
  isSettled: boolean;
}

/** Follows `.if`, `.elseif`, `.else` and `.endif` through a run of cards. */
export class Conditions {
  private readonly open: Branch[] = [];

  constructor(
    private readonly scope: ParameterScope,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** Takes the next card, and tells whether it counts. */
  admits(card: Card): boolean {
    const keyword = keywordOf(card);
    const isActive = this.open.at(-1)?.holds ?? true;
    if (!/^\.(if|elseif|else|endif)$/.test(keyword)) return isActive;
    if (keyword === '.if') this.open.push({ opening: card, holds: false, isSettled: !isActive });
    const branch = this.open.at(-1);
    if (!branch) this.diagnostics.add('spice/syntax', rangeOf(card), 'No .if is open here.');
    else if (keyword === '.endif') this.open.pop();
    else {
      branch.holds = !branch.isSettled && (keyword === '.else' || this.test(card));
      branch.isSettled ||= branch.holds;
    }
    return false;
  }

  end(): void {
    for (const { opening } of this.open)
      this.diagnostics.add('spice/syntax', rangeOf(opening), 'This .if has no .endif.');
  }

  private test(card: Card): boolean {
    return Boolean(attempt(this.diagnostics, rangeOf(card), () => this.scope.evaluate(card.rest)));
  }
}
