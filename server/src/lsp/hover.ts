import { type Hover, MarkupKind, type Position } from 'vscode-languageserver/node';
import type { Outline, WrittenInstance } from '../jobs/outline';
import { pathOf, rangeOf } from './convert';

/** Names are the user's text, and must not turn into links or markup. */
function literal(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&');
}

/** "slice 3", "slices 0 to 31" or "slices 1, 4, 6". */
function numbered(noun: string, numbers: number[]): string {
  if (numbers.length === 1) return `${noun} ${numbers[0]}`;
  const last = numbers[numbers.length - 1];
  return last - numbers[0] === numbers.length - 1 || numbers.length > 8
    ? `${noun}s ${numbers[0]} to ${last}`
    : `${noun}s ${numbers.join(', ')}`;
}

export function hover(uri: string, { line, character }: Position, outline: Outline): Hover | undefined {
  const file = pathOf(uri);
  const holds = ({ range }: WrittenInstance): boolean =>
    (range.line - 1 - line || range.column - 1 - character) <= 0 &&
    (range.endLine - 1 - line || range.endColumn - 1 - character) > 0 &&
    range.file === file;
  const instance = outline.instances.findLast(holds);
  if (!instance) return undefined;
  const { name, type, description, datapath, slices, stages } = instance;
  const place =
    datapath === undefined
      ? 'Glue logic: in no slice'
      : `In **${numbered('slice', slices)}**, **${numbered('stage', stages)}** of datapath ${literal(outline.datapaths[datapath].name)}`;
  const what = `**${literal(name)}**: ${literal(type)}${description && `, ${literal(description)}`}`;
  return { contents: { kind: MarkupKind.Markdown, value: `${what}\n\n${place}` }, range: rangeOf(instance.range) };
}
