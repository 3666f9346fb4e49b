import { basename } from 'node:path';
import { append, groupBy } from '../../../base/collections';
import { type SourceRange, wholeFile } from '../../../base/source';
import type { Name } from '../../job/annotations';
import { formalsOf } from '../engine/check';
import type { Binding, ProcedureScope } from '../engine/scopes';
import type { Sources } from '../job/sources';
import type { Word } from '../syntax/syntax';

/** Everything that has a name in the design, the parameter file and the sample. */
export function namesOf(sources: Sources): Name[] {
  const names = [...procedureNames(sources), ...variableNames(sources), ...cellNames(sources), ...fileNames(sources)];
  const unread = sources.diagnostics.all.find(({ code }) => code === 'rsg/syntax' || code === 'rsg/parameter-syntax');
  if (!unread) return names;
  const fixed = `Line ${unread.line} of ${basename(unread.file)} cannot be read, so a use there would be missed.`;
  return names.map((name) => ({ ...name, fixed }));
}

/** The ranges of words, once each and without the definition. A setting's are empty, and are left out. */
function usesOf(words: Word[], definition: SourceRange): SourceRange[] {
  const key = ({ file, line, column }: SourceRange): string => `${line} ${column} ${file}`;
  const ranges = new Map(words.filter(isWritten).map(({ range }) => [key(range), range]));
  ranges.delete(key(definition));
  return [...ranges.values()];
}

function isWritten({ range }: Word): boolean {
  return range.endColumn > range.column;
}

function procedureNames({ program, references }: Sources): Name[] {
  const calls = groupBy(
    references.calls.map(({ call }) => call.word),
    ({ name }) => name,
  );
  return program.design.procedures.map((procedure) => ({
    name: procedure.word.name,
    kind: 'function',
    detail: `${procedure.isMacro ? 'macro' : 'function'} (${formalsOf(procedure).join(' ')})`,
    definition: procedure.word.range,
    extent: procedure.range,
    uses: usesOf(calls.get(procedure.word.name) ?? [], procedure.word.range),
  }));
}

function variableNames({ program, references }: Sources): Name[] {
  const words = new Map<Binding, Word[]>();
  const doubts = new Map<Binding, string>();
  const meanings = groupBy([...references.variables, ...references.aliases], ({ word }) => word);
  for (const [word, all] of meanings) {
    const bindings = new Set(all.flatMap((reference) => reference.bindings));
    const isDoubtful = bindings.size > 1 || all.some((reference) => reference.bindings.length === 0);
    for (const binding of bindings) {
      append(words, binding, word);
      if (isDoubtful)
        doubts.set(
          binding,
          `The ${word.name} on line ${word.range.line} of ${basename(word.range.file)} may mean this or another.`,
        );
    }
  }
  for (const { word, key } of program.parameters) append(words, program.globals.get(key)!, word);

  const parameters = new Map(program.parameters.map((parameter) => [parameter.word, parameter]));
  // `l` and `l.` are written alike, so they are renamed together.
  const namesIn = (bindings: ProcedureScope['bindings']): Name[] =>
    [...groupBy(bindings.values(), ({ word }) => word.name)].flatMap(([name, alike]): Name[] => {
      const [{ word, kind, key }] = alike;
      if (!isWritten(word)) return [];
      const all = alike.flatMap((binding) => words.get(binding) ?? []);
      const parameter = kind === 'parameter' ? parameters.get(word) : undefined;
      const doubt = alike.map((binding) => doubts.get(binding)).find(Boolean);
      return [
        {
          name,
          kind: kind === 'formal' || kind === 'parameter' ? 'parameter' : 'variable',
          detail: key === name ? undefined : 'array',
          definition: word.range,
          extent: parameter?.range ?? (kind === 'global' ? word.range : undefined),
          uses: usesOf(all, word.range),
          fixed: all.every(isWritten) ? doubt : 'It is also named in slicewright.json.',
        },
      ];
    });
  return [program.globals, ...[...program.procedures.values()].map(({ bindings }) => bindings)].flatMap(namesIn);
}

function cellNames({ references, sample, samplePath }: Sources): Name[] {
  const unbound = [...references.variables, ...references.aliases].filter(({ bindings }) => bindings.length === 0);
  const words = groupBy([...unbound.map(({ word }) => word), ...references.strings], ({ name }) => name);
  const made = [...references.madeCells.values()].filter(isWritten).map(({ name, range }): Name => {
    const detail = 'made by the design';
    return { name, kind: 'cell', detail, definition: range, uses: usesOf(words.get(name) ?? [], range) };
  });
  const drawn = (sample?.masks.cells ?? [])
    .filter(({ name }) => words.has(name) && !references.madeCells.has(name))
    .map(({ name, source = wholeFile(samplePath!) }): Name => {
      const definition = { ...source, endLine: source.line, endColumn: source.column };
      const fixed = 'It is a cell of the sample, which other designs may use.';
      return { name, kind: 'cell', definition, uses: usesOf(words.get(name)!, definition), fixed };
    });
  return [...made, ...drawn];
}

/** So that a directive leads to its file. */
function fileNames({ files: { example_file, design_file } }: Sources): Name[] {
  return [example_file, design_file]
    .filter((file) => file !== undefined)
    .map(({ name, range }) => ({
      name: basename(name),
      kind: 'module',
      definition: wholeFile(name),
      uses: [range],
      fixed: 'It is a file.',
    }));
}
