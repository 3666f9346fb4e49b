import type { Point } from '../../base/geometry';
import { transformation, wordsIn } from './transformation';

export interface CifLabel extends Point {
  text: string;
  layer?: string;
}

const NUMBER = /^-?\d+(\.\d+)?$/;

/**
 * The label that a user extension makes: `94 text x y [layer]`, `4N text x y`, Magic's `95 text width height x y [layer]`,
 * or Berkeley's `2 "text"` with the steps of a call. Null if it is one of these and cannot be read; undefined for any other extension.
 */
export function cifLabel(command: string): CifLabel | null | undefined {
  const plotted = /^2[A-Z]?\s*"([^"]*)"(.*)$/s.exec(command);
  if (plotted) return { text: plotted[1], ...transformation(wordsIn(withoutComment(plotted[2]))).at };
  const head = /^(94|95|4N)\s+(?:"([^"]*)"|'((?:[^'\\]|\\.){0,2000})'|(\S+))/.exec(command);
  if (!head) return undefined;
  const words = withoutComment(command.slice(head[0].length)).match(/[^\s,]+/g) ?? ([] as string[]);
  const count = head[1] === '95' ? 4 : 2;
  // A text with blanks in it is not always quoted.
  const first = words.findIndex(
    (_, k) => k + count <= words.length && words.slice(k, k + count).every((word) => NUMBER.test(word)),
  );
  if (first < 0) return null;
  const [x, y] = words.slice(first + count - 2).map(Number);
  return {
    text: [head.at(2) ?? head.at(4) ?? unescaped(head[3]), ...words.slice(0, first)].join(' '),
    x,
    y,
    layer: words.slice(first + count).find((word) => /^\p{L}[\p{L}\w]*$/u.test(word)),
  };
}

/** The name that extension 9 gives a symbol, if the command is that. */
export function cifName(command: string): string | undefined {
  if (!/^9\s+\S/.test(command)) return undefined;
  const text = command.slice(1).trim();
  return /^"(.+)"$/.exec(text)?.[1] ?? withoutComment(text).trimEnd();
}

/** By the standard a comment is part of an extension's text, but nobody means it so. */
function withoutComment(text: string): string {
  return text.split(/\s\(/, 1)[0];
}

/** KLayout writes a byte outside ASCII as a backslash and three octal digits. */
function unescaped(text: string): string {
  return text.replace(/(?:\\[0-3][0-7]{2})+|\\(.)/g, (escapes, mark?: string) => {
    const digits = escapes.split('\\').slice(1);
    return mark ?? new TextDecoder().decode(Uint8Array.from(digits, (octal) => parseInt(octal, 8)));
  });
}
