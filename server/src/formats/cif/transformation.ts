import type { Point } from '../../base/geometry';
import { apply, type Matrix, multiply, UNIT } from '../masks/assemble';
import { CifError } from './commands';

export const CALL_FORM = 'A call is C and a symbol number, then any of T x y, R x y, M X and M Y.';

/** The numbers and the capitals. */
export function wordsIn(text: string): string[] {
  return text.match(/-?\d+(?:\.\d+)?|[A-Z]/g) ?? [];
}

/** What the steps of a call do, one after another, and where they take the origin. */
export function transformation(words: string[]): { matrix: Matrix; at: Point; hasNoDirection: boolean } {
  let next = 0;
  const number = (): number => {
    const value = Number(words[next++]);
    if (Number.isNaN(value)) throw new CifError(CALL_FORM);
    return value;
  };
  let matrix = UNIT;
  let at: Point = { x: 0, y: 0 };
  let hasNoDirection = false;
  while (next < words.length) {
    const word = words[next++];
    let step: Matrix | undefined;
    if (word === 'T') at = { x: at.x + number(), y: at.y + number() };
    else if (word === 'R') step = rotation(number(), number());
    else if (word === 'M' && words[next] === 'X') step = [-1, 0, 0, 1];
    else if (word === 'M' && words[next] === 'Y') step = [1, 0, 0, -1];
    else throw new CifError(`A call's steps are T x y, R x y, M X and M Y; "${word}" starts none here.`);
    hasNoDirection ||= word === 'R' && !step;
    if (word === 'M') next++;
    if (step) [matrix, at] = [multiply(step, matrix), apply(step, at)];
  }
  return { matrix, at, hasNoDirection };
}

function rotation(x: number, y: number): Matrix | undefined {
  const length = Math.hypot(x, y);
  return length === 0 ? undefined : [x / length, -y / length, y / length, x / length];
}
