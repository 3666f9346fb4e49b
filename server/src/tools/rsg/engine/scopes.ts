// Which variable a name means: Bamji, section 4.1. The thesis does not say where a variable lives that is assigned and not
// declared. Here it is the global of that name if there is one, and otherwise belongs to the procedure.
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { BUILT_INS } from '../syntax/built-ins';
import { Alias, fullName, type Parameter } from '../syntax/parameters';
import {
  callsWithin,
  type DesignFile,
  type Procedure,
  type Statement,
  targetOf,
  type Variable,
  type Word,
} from '../syntax/syntax';

export interface Binding {
  /** Where it is declared, or else first assigned. */
  word: Word;
  key: string;
  kind: 'formal' | 'local' | 'undeclared' | 'parameter' | 'global';
  slot: number;
}

export interface ProcedureScope {
  name: string;
  procedure?: Procedure;
  body: Statement[];
  /** By key. */
  bindings: Map<string, Binding>;
}

export interface Program {
  design: DesignFile;
  parameters: Parameter[];
  /** The parameters that are in force, by full name. */
  values: Map<string, Parameter>;
  globals: Map<string, Binding>;
  /** The statements outside every procedure. Their variables are all global. */
  main: ProcedureScope;
  procedures: Map<string, ProcedureScope>;
}

/** What the built-in `array` returns an environment of. */
export const ARRAY_SCOPE: ProcedureScope = { name: 'array', body: [], bindings: new Map() };
bind(ARRAY_SCOPE.bindings, { key: 'c.', word: { name: 'c', range: wholeFile('') } }, 'local');

export function bindProgram(design: DesignFile, parameters: Parameter[], diagnostics: Diagnostics): Program {
  const globals = new Map<string, Binding>();
  for (const parameter of parameters) bind(globals, parameter, 'parameter');
  for (const target of callsWithin(design.body).map(targetOf)) if (target) bind(globals, target, 'global');

  const procedures = new Map<string, ProcedureScope>();
  for (const procedure of design.procedures) {
    const { name, range } = procedure.word;
    const earlier = procedures.get(name)?.procedure;
    if (earlier)
      diagnostics.add('rsg/defined-twice', range, `${name} is already defined on line ${earlier.range.line}.`);
    else if (BUILT_INS.get(name)?.special)
      diagnostics.add('rsg/defined-twice', range, `${name} is part of the language.`);
    else procedures.set(name, scopeOf(procedure, globals, diagnostics));
    if (procedure.isMacro !== name.startsWith('m'))
      diagnostics.add(
        'rsg/procedure-name',
        range,
        'In the original RSG, the names of macros start with m, and only they do.',
      );
  }
  const values = new Map(parameters.map((parameter) => [fullName(parameter), parameter]));
  return {
    design,
    parameters,
    values,
    globals,
    procedures,
    main: { name: 'the design', body: design.body, bindings: new Map() },
  };
}

export function scopesOf({ main, procedures }: Program): ProcedureScope[] {
  return [...procedures.values(), main];
}

/** A variable's key. An array may also go by its bare name, so that it can be passed to a procedure as any value is. */
export function keyIn(scope: ProcedureScope, { globals }: Program, { key, word }: Variable): string {
  const other = key === word.name ? `${key}.` : word.name;
  return !scope.bindings.has(key) && !globals.has(key) && scope.bindings.has(other) ? other : key;
}

export function bindingOf(variable: Variable, scope: ProcedureScope, program: Program): Binding | undefined {
  const key = keyIn(scope, program, variable);
  return scope.bindings.get(key) ?? program.globals.get(key);
}

/** The parameters that a name leads through, each standing for the next. */
export function chainOf(name: string, { values }: Program, most = Infinity): Parameter[] {
  const chain = new Set<Parameter>();
  for (let link = values.get(name); link && !chain.has(link) && chain.size < most;) {
    chain.add(link);
    link = link.value instanceof Alias ? values.get(link.value.name) : undefined;
  }
  return [...chain];
}

function scopeOf(procedure: Procedure, globals: Map<string, Binding>, diagnostics: Diagnostics): ProcedureScope {
  const { word, formals, locals, body } = procedure;
  const bindings = new Map<string, Binding>();
  for (const formal of formals) {
    if (bindings.has(formal.key) && formal.indexes.length === 0)
      diagnostics.add('rsg/defined-twice', formal.range, `${word.name} has two formals named ${formal.word.name}.`);
    bind(bindings, formal, 'formal');
  }
  for (const local of locals) bind(bindings, local, 'local');
  const calls = callsWithin(body);
  for (const loop of calls.filter((call) => call.word.name === 'do').map(targetOf))
    if (loop) bind(bindings, loop, 'undeclared');
  for (const target of calls.map(targetOf)) {
    if (!target || bindings.has(target.key)) continue;
    const bare = bindings.get(target.word.name);
    // An element of an array that was passed in.
    if (bare?.kind === 'formal' && !globals.has(target.key)) continue;
    if (bare) bind(bindings, target, 'local');
    else if (!globals.has(target.key)) {
      bind(bindings, target, 'undeclared');
      const message = `${target.key} is not among the locals of ${word.name}, and is taken as one.`;
      diagnostics.add('rsg/undeclared', target.word.range, message);
    }
  }
  return { name: word.name, procedure, body, bindings };
}

function bind(
  bindings: Map<string, Binding>,
  { key, word }: Pick<Binding, 'key' | 'word'>,
  kind: Binding['kind'],
): void {
  if (!bindings.has(key)) bindings.set(key, { word, key, kind, slot: bindings.size });
}
