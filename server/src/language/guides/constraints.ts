import { basename } from 'node:path';
import { groupBy } from '../../base/collections';
import { endOf, holds, innermost, type Place, type SourceRange, wholeFile } from '../../base/source';
import { listed, plural } from '../../base/wording';
import { logicCells } from '../../db/queries';
import type { ObjectKind } from '../../formats/sdc/objects';
import { SDC_COMMANDS } from '../../formats/sdc/read';
import type { Completion, Hover, NameKind } from '../../tools/job/annotations';
import type { Match, ReadConstraints } from '../constraints';
import { type Guide, limited, matches, MOST_ENTRIES } from './guide';

const MOST_NAMES = 24;
const NAME_KINDS: Record<ObjectKind, NameKind> = {
  port: 'port',
  pin: 'port',
  cell: 'instance',
  net: 'variable',
  clock: 'parameter',
  lib_cell: 'cell',
  design: 'module',
};
/** What the word after an option names. Other options take a number or a new name. */
const AFTER_OPTION: [RegExp, ObjectKind[]][] = [
  [/^-(clock|master_clock|group)$/, ['clock']],
  [/^-lib_cell$/, ['lib_cell']],
  [/^-source$/, ['port', 'pin']],
  [/^-(rise_|fall_)?(from|to|through)$/, ['clock', 'port', 'cell']],
];

/** What an SDC file's patterns match, and what may be typed in it. */
export function constraintsGuide(read: ReadConstraints): Partial<Guide> {
  const { file, design, hindrance } = read;
  const range = wholeFile(file.path);
  return {
    lenses: () =>
      design
        ? [
            { range, title: `Constrains ${design.db.name} in ${basename(design.source)}` },
            {
              range,
              title: 'Generate layout',
              target: { tool: 'layout', overrides: design.overrides },
              design: design.source,
            },
          ]
        : [{ range, title: `Names are not checked. ${hindrance}` }],
    hover: (place) => hoverAt(read, place),
    completions: (place) => limited(completionsAt(read, place), MOST_ENTRIES.completions),
  };
}

/** A pattern under the cursor speaks for itself, and otherwise the innermost command does. */
function hoverAt({ file, matches: all }: ReadConstraints, place: Place): Hover[] {
  const around = all.filter(({ command }) => holds(command, place));
  const rangeOf = ({ command, pattern }: Match): SourceRange | undefined => {
    if (pattern === undefined) return command;
    const start = file.offset(command);
    const words = file.text.slice(start, file.offset(endOf(command))).matchAll(/[^\s{}"]+/g);
    const word = [...words].find(({ 0: text, index }) => {
      const at = file.offset(place) - start - index;
      return at >= 0 && at <= pattern.length && [pattern, `${pattern}]`].includes(text.replaceAll('\\', ''));
    });
    return word && file.range(start + word.index, start + word.index + word[0].length);
  };
  const own = innermost(around, rangeOf, place);
  if (own.length === 0) return [];
  // A command in a loop runs many times.
  const found = [...new Map(own.flatMap((one) => one.found).map((one) => [`${one.kind} ${one.name}`, one])).values()];
  const kinds = [...groupBy(found, ({ kind }) => kind.replace('lib_', 'library '))];
  const counts = listed(kinds.map(([kind, { length }]) => plural(length, kind))) || 'nothing';
  const { pattern } = own[0];
  const title = pattern === undefined ? `This gives ${counts}` : `${pattern} matches ${counts}`;
  return [
    {
      range: rangeOf(own[0])!,
      title,
      lines: kinds.map(([, objects]) =>
        listed(
          objects.map(({ name }) => name),
          MOST_NAMES,
        ),
      ),
    },
  ];
}

function* completionsAt(read: ReadConstraints, place: Place): Generator<Completion> {
  const { file } = read;
  const offset = file.offset(place);
  const line = /(?:[^\r\n]|\\\r?\n)*$/.exec(file.text.slice(Math.max(0, offset - 4000), offset))![0];
  if (/(^|;)\s*#/.test(line)) return;
  const { words, typed, isBraced } = commandAt(line);
  const replaces = { range: file.range(offset - typed.length, offset), text: typed };
  const offers = function* (labels: Iterable<string>, kind: NameKind, detail: string): Generator<Completion> {
    for (const label of labels) {
      // Bare brackets would be a command to other tools' Tcl.
      const text = !isBraced && /[[\]$]/.test(label) ? `{${label}}` : undefined;
      if (matches(label, typed)) yield { label, kind, detail, text, replaces };
    }
  };
  if (words.length === 0)
    return yield* offers(
      Object.keys(SDC_COMMANDS).filter((name) => !Object.hasOwn(SDC_COMMANDS, `${name}s`)),
      'function',
      'command',
    );
  if (!Object.hasOwn(SDC_COMMANDS, words[0]) || typed.startsWith('$')) return;
  const { flags = '', keys = '' } = SDC_COMMANDS[words[0]];
  if (typed.startsWith('-'))
    return yield* offers(
      `${keys} ${flags}`.split(' ').flatMap((name) => (name ? `-${name}` : [])),
      'keyword',
      'option',
    );
  const option = keys.split(' ').some((key) => `-${key}` === words.at(-1)) ? words.at(-1)! : undefined;
  const asked = /^get_(port|pin|cell|net|clock|lib_cell)s?$/.exec(words[0])?.[1] as ObjectKind | undefined;
  const usual: ObjectKind[] = asked ? [asked] : /^set_(propagated_)?clock/.test(words[0]) ? ['clock'] : ['port'];
  for (const kind of option ? (AFTER_OPTION.find(([pattern]) => pattern.test(option))?.[1] ?? []) : usual)
    yield* offers(namesOf(kind, read), NAME_KINDS[kind], kind.replace('lib_', 'library '));
}

/** The words of the innermost command that is still open at the end of the text, and the word that is being typed. */
function commandAt(text: string): { words: string[]; typed: string; isBraced: boolean } {
  const open: string[][] = [[]];
  let [typed, braces] = ['', 0];
  for (const [token] of text.matchAll(/\\\r?\n|[\s[\]{};"]|(?:[^\s[\]{};"]|\[[\d:*]*\]|\[\d*$)+/g)) {
    typed = /^(\\\r?\n|[\s[\]{};"])$/.test(token) ? '' : token;
    braces = Math.max(0, braces + Number(token === '{') - Number(token === '}'));
    if (token === '[') open.push([]);
    else if (token === ']' && open.length > 1) open.splice(-2, 2, [...open.at(-2)!, '[]']);
    else if (token === ';') open[open.length - 1] = [];
    else if (token === '}') open.at(-1)!.push('{}');
    // The items of a list all stand where its first does.
    else if (typed && (braces === 0 || open.at(-1)!.length === 0)) open.at(-1)!.push(typed);
  }
  const words = open.at(-1)!;
  return { words: typed && words.at(-1) === typed ? words.slice(0, -1) : words, typed, isBraced: braces > 0 };
}

function namesOf(kind: ObjectKind, { design, matches: all }: ReadConstraints): Iterable<string> {
  if (!design) return [];
  const { db, catalogue } = design;
  const named = (things: { name: string }[]): Set<string> => new Set(things.map(({ name }) => name));
  const ports = db.ports.all().filter(({ special }) => !special);
  return {
    port: () => new Set([...ports.map(({ base }) => base), ...named(ports)]),
    pin: () => db.pins.all().map(({ instance, name }) => `${db.instances.get(instance).name}/${name}`),
    cell: () => named(logicCells(db)),
    net: () => named(db.nets.all()),
    clock: () => named(all.flatMap(({ found }) => found.filter((one) => one.kind === 'clock'))),
    lib_cell: () => new Set([...catalogue.names(), ...catalogue.builtInNames()]),
    design: () => [db.name],
  }[kind]();
}
