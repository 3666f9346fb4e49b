import { basename } from 'node:path';
import { attempt, Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import { type SourceFile, type SourceRange, wholeFile } from '../../base/source';
import { hasSignOf, recognise, type TextKind } from '../../formats/recognise';
import { type FileKind, KIND_NAMES, kindOf, SETTINGS_NAME } from './file-kind';
import type { Host } from './host';

/** Endings that several formats use, with the others that they may hold. */
const SHARED_ENDINGS: [RegExp, TextKind[]][] = [
  [/\.gv(\.gz)?$/i, ['dot']],
  [/\.lib(\.gz)?$/i, ['spice']],
  [/\.jsonc?$/i, ['rules']],
];

/** What to write in an empty file, for the kinds that are written by hand. */
const FIRST_LINES: Partial<Record<TextKind, string>> = {
  parameters: ' Write .example_file:sample.cif to name the sample, and a line such as bits=8 for each parameter.',
  rsg: ' Place an instance with (mk_instance a CELL), and make a cell of it with (mk_cell "top" a).',
  pla: ' Write .i and .o with the numbers of inputs and outputs, and a line such as 1-0 01 for each term.',
  spice: ' Write a .subckt NAME PORTS line, an M line for each transistor, and .ends.',
  settings: ' Write {} for the defaults.',
};

/** The text of an input. One that is unreadable, empty or of another kind gets an error at `range` instead. */
export function openText(
  path: string,
  kind: TextKind,
  host: Host,
  diagnostics: Diagnostics,
  range: SourceRange = wholeFile(path),
): SourceFile | undefined {
  return attempt(diagnostics, range, () => {
    const file = host.text(path);
    insistOn(kind, file);
    return file;
  });
}

/** Refuses a text that is empty or plainly of another kind. What it holds counts for more than its ending. */
export function insistOn(kind: TextKind, { path, text }: SourceFile, wanted = KIND_NAMES[kind]): void {
  if (!/\S/.test(text))
    throw new Refusal('file/unreadable', `${path} is empty; it should be ${wanted}.${FIRST_LINES[kind] ?? ''}`);
  const seen = recognise(text);
  const other = seen ?? kindOf(path);
  if (!other || isAlike(kind, other) || hasSignOf(kind, text)) return;
  const message = seen
    ? `${path} looks like ${KIND_NAMES[seen]}, not ${wanted}.`
    : `By its ending, ${path} is ${KIND_NAMES[other]}, not ${wanted}.`;
  throw new Refusal('file/unreadable', message);
}

/** Any JSON passes for settings, so only a rule file's own keys can tell the two apart. */
function isAlike(wanted: TextKind, other: FileKind): boolean {
  return wanted === other || (wanted === 'rules' && other === 'settings');
}

/** The kind of a file by its ending, or by its text where the ending is unknown or shared. */
export function kindAt(path: string, host: Host): FileKind | undefined {
  const byEnding = kindOf(path);
  const rivals = SHARED_ENDINGS.find(([ending]) => ending.test(path))?.[1];
  if (byEnding && (!rivals || basename(path) === SETTINGS_NAME)) return byEnding;
  const seen = attempt(new Diagnostics(), wholeFile(path), () => recognise(host.text(path).text));
  return seen && (!byEnding || rivals?.includes(seen)) ? seen : byEnding;
}
