// The language of Bamji's appendix A, with what his listings add: any statement as an argument, `locals` and `setq`.
import type { Parser } from 'web-tree-sitter';
import { Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange, Span } from '../../../base/source';
import { CONSTANTS } from './built-ins';
import { type Atom, type Form, type List, readForms } from './forms';
import {
  type Call,
  type DesignFile,
  type Procedure,
  type Statement,
  targetOf,
  type Variable,
  type Word,
} from './syntax';
import { complaintAbout, isName, literal } from './words';

/** Reads as much as it can. Names and argument counts are checked later, when the other files are known. */
export function readDesign(file: SourceFile, parser: Parser, diagnostics: Diagnostics): DesignFile {
  const design: DesignFile = { file, procedures: [], body: [] };
  for (const form of readForms(file, parser, diagnostics) ?? []) {
    const isCutOff = form.kind === 'list' && form.isCutOff;
    if (isCutOff) design.unfinished = file.range(form.start, form.end);
    const reader = new Reader(file, isCutOff ? new Diagnostics() : diagnostics);
    if (!isList(form, 'defun', 'macro')) design.body.push(reader.statement(form));
    else design.procedures.push(...reader.procedure(form as List));
  }
  return design;
}

function isList(form: Form | undefined, ...heads: string[]): boolean {
  const head = form?.kind === 'list' ? form.items.at(0) : undefined;
  return head?.kind === 'word' && heads.includes(head.text);
}

class Reader {
  constructor(
    private readonly file: SourceFile,
    private readonly diagnostics: Diagnostics,
  ) {}

  procedure(list: List): Procedure[] {
    const [keyword, name, formals, ...rest] = list.items;
    const word = this.word(name);
    const { text } = keyword as Atom;
    if (!word || formals?.kind !== 'list' || isList(formals, 'locals')) {
      this.fault(this.range(keyword), `A definition reads (${text} name (formals) (locals ...) statements...).`);
      return [];
    }
    const declarations = isList(rest[0], 'local', 'locals') ? (rest.shift() as List).items.slice(1) : [];
    // The grammar's list of locals may be left bare when it is empty.
    if (rest[0]?.kind === 'list' && rest[0].items.length === 0) rest.shift();
    return [
      {
        word,
        isMacro: text === 'macro',
        formals: this.variables(formals.items),
        locals: this.variables(declarations),
        body: rest.map((form) => this.statement(form)),
        documentation: this.commentAbove(list),
        range: this.range(list),
      },
    ];
  }

  statement(form: Form): Statement {
    if (form.kind === 'list') return this.call(form);
    const value = form.tail.length === 0 ? literal(form.text) : undefined;
    return value === undefined ? this.variable(form) : { kind: 'constant', value, range: this.range(form) };
  }

  private call(list: List): Statement {
    const [head, ...rest] = list.items;
    const range = this.range(list);
    const word = this.word(head);
    if (!word) {
      const isClause = head?.kind === 'list' || CONSTANTS.has(head?.text);
      const hint = isClause ? ' If this is a clause, the parentheses have put it outside its cond.' : '';
      return this.fault(head ? this.range(head) : range, `A statement starts with the name of a function.${hint}`);
    }
    if (isList(list, 'defun', 'macro')) return this.fault(word.range, 'A definition cannot lie within another list.');
    if (isList(list, 'local', 'locals'))
      return this.fault(word.range, 'Locals are declared once, straight after the formals of a function or macro.');
    if (word.name === 'do') {
      const heading = rest.shift();
      if (heading?.kind !== 'list' || heading.items.length !== 4)
        return this.fault(this.range(heading ?? head), 'A loop reads (do (variable first next exit) statements...).');
      rest.unshift(...heading.items);
    }
    const args = rest.map((form) => (word.name === 'cond' ? this.clause(form) : this.statement(form)));
    const call: Call = { kind: 'call', word, args, range };
    if (word.name === 'subcell' && args.length === 2) return this.subcell(call, args[1]);
    if (['setq', 'assign', 'mk_instance', 'do'].includes(word.name) && args.length > 0 && !targetOf(call))
      this.fault(args[0].range, `${word.name} gives a value to a variable, and this is not one.`);
    return call;
  }

  /** Where a whole statement is to be found in an environment, each of its variables is. */
  private subcell(call: Call, member: Statement): Statement {
    if (member.kind === 'variable') return { ...call, args: [call.args[0], member] };
    if (member.kind !== 'call' || call.args[0].kind !== 'variable' || targetOf(member) || member.word.name === 'cond')
      return this.fault(member.range, 'subcell takes the name of a variable here.');
    const inside = (arg: Statement, k: number): Statement =>
      arg.kind === 'constant' || (member.word.name === 'subcell' && k === 1) ? arg : this.subcell(call, arg);
    return { ...member, args: member.args.map(inside) };
  }

  private clause(form: Form): Statement {
    if (form.kind !== 'list' || form.items.length === 0)
      return this.fault(this.range(form), 'A clause of cond reads (test statements...).');
    return { kind: 'clause', args: form.items.map((item) => this.statement(item)), range: this.range(form) };
  }

  private variable(atom: Atom): Statement {
    const [first, ...rest] = [atom, ...atom.tail].flatMap((form) => (form.kind === 'list' ? [form] : partsOf(form)));
    const range = this.file.range(atom.start, (atom.tail.at(-1) ?? atom).end);
    const word = first?.start === atom.start ? this.word(first) : undefined;
    if (!word || /\.\.[^.]/.test(atom.text)) return this.fault(range, complaintAbout(atom.text));
    if (rest.length > 2)
      return this.fault(range, `${word.name} has ${rest.length} indexes; a variable takes two at most.`);
    const key = atom.text.includes('.') ? `${word.name}.` : word.name;
    return { kind: 'variable', word, key, indexes: rest.map((index) => this.statement(index)), range };
  }

  private variables(forms: Form[]): Variable[] {
    return forms.flatMap((form) => {
      const isWord = form.kind === 'word' && literal(form.text) === undefined;
      const read = isWord ? this.variable(form) : this.fault(this.range(form), 'Only variables can be declared here.');
      return read.kind === 'variable' ? [read] : [];
    });
  }

  private word(form: Form | undefined): Word | undefined {
    const isWord = form?.kind === 'word' && isName(form.text) && !CONSTANTS.has(form.text);
    return isWord ? { name: form.text, range: this.range(form) } : undefined;
  }

  private commentAbove({ start }: Span): string | undefined {
    const lines = this.file.text
      .slice(Math.max(0, start - 2000), start)
      .split(/\r\n?|\n/)
      .slice(0, -1);
    const comment = lines.slice(lines.findLastIndex((line) => !/^\s*;/.test(line)) + 1);
    return comment.map((line) => line.replace(/^\s*;+/, '').trim()).join(' ') || undefined;
  }

  private range({ start, end }: Span): SourceRange {
    return this.file.range(start, end);
  }

  /** Returns a harmless statement to stand in the faulty one's place. */
  private fault(range: SourceRange, message: string): Statement {
    this.diagnostics.add('rsg/syntax', range, message);
    return { kind: 'constant', value: false, range };
  }
}

/** The words between the dots. */
function partsOf({ text, start }: Atom): Form[] {
  return [...text.matchAll(/[^.]+/g)].map(({ 0: part, index }) => ({
    kind: 'word',
    text: part,
    tail: [],
    start: start + index,
    end: start + index + part.length,
  }));
}
