import { getOrMake, groupBy } from '../../../base/collections';
import type { SourceRange } from '../../../base/source';
import { Alias } from '../syntax/parameters';
import { allWithin, type Call, type Statement, type Variable, type Word } from '../syntax/syntax';
import { subcellOrigins } from './origins';
import { ARRAY_SCOPE, type Binding, bindingOf, chainOf, type Program, type ProcedureScope, scopesOf } from './scopes';

/** One place where a variable or a cell is named. With no binding, it can only be a cell. */
export interface Reference {
  word: Word;
  scope: ProcedureScope;
  /** Several, where a `subcell` may look into one of several macros. */
  bindings: Binding[];
  /** For the variable of a `subcell`, the macros that are known to reach it. */
  origins?: ProcedureScope[];
}

/** What the names of a design mean, as far as that can be told without running it. */
export interface References {
  /** In the design. */
  variables: Reference[];
  /** In the parameter file, once for each procedure that uses them; those that nothing uses count as the main body's. */
  aliases: (Reference & { use?: Word })[];
  calls: { call: Call; scope: ProcedureScope }[];
  /** The macros that are known to reach the first argument of each `subcell`. */
  origins: Map<Statement, ProcedureScope[]>;
  /** Strings that are or may be the names of cells. Their ranges leave the quotes out. */
  strings: Word[];
  /** Where each cell that the design may make gets its name. */
  madeCells: Map<string, Word>;
}

/** The built-ins whose strings are never the names of cells. */
const TAKE_TEXT = ['print', 'concat', 'mk_label', 'read_table'];

export function findReferences(program: Program): References {
  const origins = subcellOrigins(program);
  const macros = [...scopesOf(program).filter(({ procedure }) => procedure?.isMacro), ARRAY_SCOPE];
  const environments = new Map([...origins].map(([{ args }, scopes]) => [args[0], scopes]));
  const found: References = {
    variables: [],
    aliases: [],
    calls: [],
    origins: environments,
    strings: [],
    madeCells: new Map(),
  };
  const members = new Map<Statement, ProcedureScope[]>([...origins].map(([{ args }, scopes]) => [args[1], scopes]));
  const texts = new Set<Statement>();
  const within = (scopes: ProcedureScope[], { key }: Variable): Binding[] =>
    scopes.flatMap(({ bindings }) => bindings.get(key) ?? []);

  for (const scope of scopesOf(program)) {
    const { formals = [], locals = [] } = scope.procedure ?? {};
    for (const statement of allWithin([...formals, ...locals, ...scope.body])) {
      if (statement.kind === 'call') {
        found.calls.push({ call: statement, scope });
        if (TAKE_TEXT.includes(statement.word.name)) for (const arg of statement.args) texts.add(arg);
      } else if (statement.kind === 'constant' && !texts.has(statement))
        found.strings.push(...stringIn(statement.value, statement.range));
      else if (statement.kind === 'variable') {
        const origins = members.get(statement);
        const bindings = origins ? within(origins.length > 0 ? origins : macros, statement) : [];
        const plain = bindingOf(statement, origins ? program.main : scope, program);
        if (bindings.length === 0 && plain) bindings.push(plain);
        found.variables.push({ word: statement.word, scope, bindings, origins });
      }
    }
  }
  for (const { value, valueRange, isSetting } of program.parameters)
    found.strings.push(...stringIn(value, valueRange, isSetting));
  found.aliases = aliasesOf(found.variables, program);
  found.madeCells = madeCells(found, program);
  return found;
}

function stringIn(value: unknown, range: SourceRange, isBare = false): Word[] {
  if (typeof value !== 'string') return [];
  return [
    { name: value, range: isBare ? range : { ...range, column: range.column + 1, endColumn: range.endColumn - 1 } },
  ];
}

function aliasesOf(variables: Reference[], program: Program): References['aliases'] {
  const aliases: References['aliases'] = [];
  const byKey = groupBy(program.values.values(), ({ key }) => key);
  const followed = new Map<Alias, Set<ProcedureScope>>();
  const follow = (start: Binding | undefined, scope: ProcedureScope, use?: Word): void => {
    const pending = start?.kind === 'parameter' ? [...byKey.get(start.key)!] : [];
    for (const { value } of pending) {
      if (!(value instanceof Alias) || followed.get(value)?.has(scope) || (!use && followed.has(value))) continue;
      getOrMake(followed, value, () => new Set<ProcedureScope>()).add(scope);
      const binding = scope.bindings.get(value.name) ?? program.globals.get(value.name);
      aliases.push({ word: value, scope, bindings: binding ? [binding] : [], use });
      if (binding?.kind === 'parameter') pending.push(...byKey.get(binding.key)!);
    }
  };
  for (const { word, scope, bindings } of variables) follow(bindings[0], scope, word);
  for (const binding of program.globals.values()) follow(binding, program.main);
  return aliases;
}

function madeCells({ calls, strings }: References, program: Program): Map<string, Word> {
  const names = calls.flatMap(({ call: { word, args }, scope }): (Word | undefined)[] => {
    const name = args.at(0);
    if (word.name !== 'mk_cell' || !name) return [];
    if (name.kind === 'constant') return stringIn(name.value, name.range);
    if (name.kind !== 'variable' || name.indexes.length > 0) return [undefined];
    const binding = bindingOf(name, scope, program);
    if (!binding) return [name.word];
    const last = binding.kind === 'parameter' ? chainOf(name.key, program).at(-1) : undefined;
    if (!last) return [undefined];
    return last.value instanceof Alias ? [last.value] : stringIn(last.value, last.valueRange, last.isSetting);
  });
  // Where a name is worked out as the design runs, any string may be it.
  const known = [...names.filter((name) => name !== undefined), ...(names.includes(undefined) ? strings : [])];
  return new Map(known.toReversed().map((word) => [word.name, word]));
}
