import type { Severity } from '../../../base/diagnostics/codes/entry';
import type { Details, Diagnostics } from '../../../base/diagnostics/diagnostic';
import { holds } from '../../../base/source';
import { didYouMean, listed, plural } from '../../../base/wording';
import { accepts, BUILT_INS, CONSTANTS, signature } from '../syntax/built-ins';
import type { Procedure, Word } from '../syntax/syntax';
import type { Reference, References } from './references';
import type { Program } from './scopes';

/** Looking for near matches is slow, and past this many a file is not a design at all. */
const MOST_SUGGESTIONS = 200;

export function formalsOf({ formals }: Procedure): string[] {
  return formals.map(({ key }) => key);
}

/** What a call of this name calls: the design's own procedure, or else a built-in. */
export function calleeOf(
  name: string,
  { procedures }: Program,
): { parameters: string[]; documentation?: string } | undefined {
  const procedure = procedures.get(name)?.procedure;
  return procedure ? { parameters: formalsOf(procedure), documentation: procedure.documentation } : BUILT_INS.get(name);
}

/** Reports calls of what is not defined, and calls with too few or too many arguments. */
export function checkCalls({ calls }: References, program: Program, diagnostics: Diagnostics): void {
  const { procedures } = program;
  let unknown = 0;
  for (const { word, args } of calls.map(({ call }) => call)) {
    if (isUnfinished(word, program)) continue;
    const procedure = procedures.get(word.name)?.procedure;
    const parameters = calleeOf(word.name, program)?.parameters;
    if (!parameters && unknown++ < MOST_SUGGESTIONS) {
      const [hint, details] = suggestion(word, [...procedures.keys(), ...BUILT_INS.keys()]);
      diagnostics.add(
        'rsg/unknown-function',
        word.range,
        `There is no function or macro ${word.name}.${hint}`,
        details,
      );
    }
    if (!parameters || accepts(parameters, args.length)) continue;
    const wanted = accepts(parameters, Infinity)
      ? `at least ${plural(parameters.length - 1, 'argument')}`
      : plural(parameters.length, 'argument');
    diagnostics.add(
      'rsg/argument-count',
      word.range,
      `${word.name} takes ${wanted}, not ${args.length}: ${signature(word.name, parameters)}.`,
      procedure && { related: [{ range: procedure.word.range, message: 'It is defined here.' }] },
    );
  }
}

export interface UnknownName {
  word: Word;
  message: string;
  details: Details;
}

/** The names that are no variable, no parameter, none of `cells`, and no cell that the design makes. */
export function unknownNames(references: References, program: Program, cells: string[]): UnknownName[] {
  const cellNames = new Set([...cells, ...references.madeCells.keys()]);
  const isUnknown = ({ word, bindings }: Reference): boolean =>
    bindings.length === 0 && !cellNames.has(word.name) && !isUnfinished(word, program);
  const candidates = ({ scope, origins }: Reference): string[] => {
    const scopes = !origins ? [scope] : origins.length > 0 ? origins : [...program.procedures.values()];
    const keys = scopes.flatMap(({ bindings }) => [...bindings.keys()]);
    return origins ? keys : [...keys, ...program.globals.keys(), ...cellNames, ...CONSTANTS.keys()];
  };
  const describe = (reference: Reference, complaint: string, related?: Details['related']): UnknownName => {
    const { word } = reference;
    const keys = candidates(reference);
    const names = keys.map((key) => key.replace(/\.$/, ''));
    if (names.includes(word.name)) {
      const kind = keys.includes(word.name) ? 'is no array, so it takes no index' : 'is an array, so it needs an index';
      return { word, message: `${word.name} ${kind}.`, details: { related } };
    }
    const [hint, details] = suggestion(word, names);
    return { word, message: `${word.name} ${complaint}.${hint}`, details: { ...details, related } };
  };
  const inDesign = (reference: Reference): UnknownName => {
    const macros = reference.origins?.map(({ name }) => name);
    return describe(
      reference,
      macros ? `is no variable of ${listed(macros) || 'any macro'}` : 'is no variable, parameter or cell',
    );
  };
  return [
    ...references.variables.filter(isUnknown).slice(0, MOST_SUGGESTIONS).map(inDesign),
    ...references.aliases
      .filter((alias) => alias.use && isUnknown(alias))
      .slice(0, MOST_SUGGESTIONS)
      .map((alias) =>
        describe(alias, 'is no parameter or cell', [
          { range: alias.use!.range, message: `${alias.use!.name} stands for it here.` },
        ]),
      ),
  ];
}

export function reportUnknown(names: UnknownName[], severity: Severity, diagnostics: Diagnostics): void {
  for (const { word, message, details } of names)
    diagnostics.add('rsg/unknown-name', word.range, message, { ...details, severity });
}

function isUnfinished({ range }: Word, { design: { unfinished } }: Program): boolean {
  return unfinished !== undefined && holds(unfinished, range);
}

function suggestion({ name, range }: Word, candidates: string[]): [string, Details] {
  const hint = didYouMean(name, candidates);
  const nearest = candidates.find((candidate) => hint.endsWith(` ${candidate}?`));
  const isWritten = range.endColumn > range.column;
  return [
    hint,
    nearest && isWritten ? { fix: { title: `Change to ${nearest}`, edits: [{ range, text: nearest }] } } : {},
  ];
}
