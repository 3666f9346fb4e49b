import type { SourceFile, SourceRange } from '../../../base/source';

export interface Word {
  name: string;
  range: SourceRange;
}

export interface Constant {
  kind: 'constant';
  value: number | string | boolean;
  range: SourceRange;
}

/** `l`, `l.i`, `l.i.j`, or the whole array `l.` */
export interface Variable {
  kind: 'variable';
  word: Word;
  /** `l` and `l.` are two variables, so this is the name with its dot, if it has any. */
  key: string;
  indexes: Statement[];
  range: SourceRange;
}

/** Any list that starts with a name. The four parts of a `do`'s heading are its first four arguments. */
export interface Call {
  kind: 'call';
  word: Word;
  args: Statement[];
  range: SourceRange;
}

/** A test and its statements, in a `cond`. */
export interface Clause {
  kind: 'clause';
  args: Statement[];
  range: SourceRange;
}

export type Statement = Constant | Variable | Call | Clause;

export interface Procedure {
  word: Word;
  isMacro: boolean;
  formals: Variable[];
  locals: Variable[];
  body: Statement[];
  /** The comment just above it. */
  documentation?: string;
  range: SourceRange;
}

export interface DesignFile {
  file: SourceFile;
  procedures: Procedure[];
  /** The statements outside every procedure. */
  body: Statement[];
  /** The list within which the file ends. That is its one error, and what else it lacks goes unsaid. */
  unfinished?: SourceRange;
}

/** Each statement and all within it, outermost first. */
export function allWithin(statements: Statement[], found: Statement[] = []): Statement[] {
  for (const statement of statements) {
    found.push(statement);
    if (statement.kind !== 'constant')
      allWithin(statement.kind === 'variable' ? statement.indexes : statement.args, found);
  }
  return found;
}

export function callsWithin(statements: Statement[]): Call[] {
  return allWithin(statements).filter((statement) => statement.kind === 'call');
}

/** The variable that a statement gives a value to. */
export function targetOf({ word, args }: Call): Variable | undefined {
  const assigns = ['setq', 'assign', 'mk_instance', 'do'].includes(word.name);
  return assigns && args[0]?.kind === 'variable' ? args[0] : undefined;
}
