import type { Point } from '../../model/geometry';
import { numbersIn } from './commands';

export interface CifLabel extends Point {
  text: string;
  layer?: string;
}

const NUMBER = /^-?\d+(\.\d+)?$/;

/**
 * The label that a user extension makes: `94 text x y [layer]`, `4N text x y`, Magic's `95 text width height x y [layer]`,
 * or Berkeley's `2 "text" T x y`. Null if it is one of these and cannot be read; undefined for any other extension.
 */
export function cifLabel(command: string): CifLabel | null | undefined {
  const plotted = /^2[A-Z]?\s*"([^"]*)"(.*)$/s.exec(command);
  if (plotted) {
    const [x = 0, y = 0] = numbersIn(/T[^A-Z]*/.exec(plotted[2])?.[0] ?? '');
    return { text: plotted[1], x, y };
  }
  const head = /^(94|95|4N)\s+(?:"([^"]*)"|'([^']*)'|(\S+))/.exec(command);
  if (!head) return undefined;
  const words = command.slice(head[0].length).match(/[^\s,]+/g) ?? ([] as string[]);
  const count = head[1] === '95' ? 4 : 2;
  // A text with blanks in it is not always quoted.
  const first = words.findIndex(
    (_, k) => k + count <= words.length && words.slice(k, k + count).every((word) => NUMBER.test(word)),
  );
  if (first < 0) return null;
  const [x, y] = words.slice(first + count - 2).map(Number);
  return {
    text: [head.at(2) ?? head.at(3) ?? head[4], ...words.slice(0, first)].join(' '),
    x,
    y,
    layer: words.slice(first + count).find((word) => /^[A-Za-z]\w*$/.test(word)),
  };
}
