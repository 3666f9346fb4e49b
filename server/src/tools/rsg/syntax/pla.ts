// Berkeley .pla truth tables, as Espresso reads and writes them. Only two-valued tables with an on-set are taken.
import { indices } from '../../../base/collections';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { type SourceFile, type SourceRange, wholeFile } from '../../../base/source';
import { plural } from '../../../base/wording';

export interface Term {
  /** A digit an input: 1 for it, 0 for its complement, 2 for neither. */
  inputs: string;
  /** A digit an output: 1 where the term is in its on-set, else 0. */
  outputs: string;
  source: SourceRange;
}

export interface TruthTable {
  inputs: number;
  outputs: number;
  inputNames: string[];
  outputNames: string[];
  terms: Term[];
}

const MOST_COLUMNS = 100_000;
const UNSUPPORTED = ['mv', 'kiss', 'symbolic', 'symbolic-output', 'pair', 'label'];

class Fault extends Error {
  constructor(
    readonly range: SourceRange,
    message: string,
  ) {
    super(message);
  }
}

/** Gives nothing if the table has an error, since a term that is left out would change the circuit. */
export function readPla(file: SourceFile, diagnostics: Diagnostics): TruthTable | undefined {
  try {
    return read(file, diagnostics);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    diagnostics.add('pla/syntax', error.range, error.message);
    return undefined;
  }
}

function read(file: SourceFile, diagnostics: Diagnostics): TruthTable {
  const table: TruthTable = { inputs: 0, outputs: 0, inputNames: [], outputNames: [], terms: [] };
  const stated = new Map<string, { words: string[]; range: SourceRange }>();
  let isEnded = false;
  /** A long term may run over several lines. */
  let begun: { digits: string; range: SourceRange } | undefined;
  const misfit = ({ digits, range }: NonNullable<typeof begun>): Fault =>
    new Fault(
      range,
      `This term has ${plural(digits.length, 'column')}, for ${plural(table.inputs, 'input')} and ${plural(table.outputs, 'output')}.`,
    );

  for (const { 0: whole, index } of file.text.matchAll(/\S[^\r\n]*/g)) {
    const line = whole.split('#')[0].trimEnd();
    if (line === '') continue;
    const range = file.range(index, index + line.length);
    const [head, ...words] = line.split(/[\s|]+/);
    const first = head.toLowerCase();
    isEnded = first === '.e' || first === '.end';
    if (isEnded) break;
    if (first[0] === '.') {
      stated.set(first, { words, range });
      readKeyword(first.slice(1), words, range, table, diagnostics);
      continue;
    }
    const digits = first + words.join('');
    if (/[^-~0-4xX]/.test(digits))
      throw new Fault(range, 'A term is written in 0, 1 and -, and a comment starts with #.');
    if (table.inputs + table.outputs === 0 && words.length === 1)
      [table.inputs, table.outputs] = [first.length, words[0].length];
    if (!table.inputs || !table.outputs) throw new Fault(range, '.i and .o must come before the first term.');
    const term = { digits: (begun?.digits ?? '') + digits, range: begun?.range ?? range };
    const lacking = table.inputs + table.outputs - term.digits.length;
    if (lacking < 0) throw misfit(begun ?? term);
    begun = lacking > 0 ? term : undefined;
    if (!begun) table.terms.push(termOf(term.digits, table.inputs, term.range));
  }
  if (begun) throw misfit(begun);
  if (!table.inputs || !table.outputs)
    throw new Fault(wholeFile(file.path), 'The file holds no truth table: it has no .i and .o.');
  const promised = stated.get('.p');
  if (!isEnded && table.terms.length < (promised ? Number(promised.words[0]) : 1)) {
    const end = file.text.trimEnd().length;
    throw new Fault(
      file.range(end, end),
      `The table stops after ${plural(table.terms.length, 'term')}, with no .e; it may be cut off.`,
    );
  }

  const check = (keyword: string, count: (words: string[]) => number, actual: number, noun: string): void => {
    const { words, range } = stated.get(keyword) ?? {};
    if (range && count(words!) !== actual)
      diagnostics.add(
        'pla/count',
        range,
        `The table has ${plural(actual, noun)}, but ${keyword} gives ${count(words!)}.`,
      );
  };
  check('.p', ([count]) => Number(count), table.terms.length, 'term');
  check('.ilb', (names) => names.length, table.inputs, 'input');
  check('.ob', (names) => names.length, table.outputs, 'output');
  const names = (keyword: string, count: number, stem: string): string[] =>
    indices(count).map((k) => stated.get(keyword)?.words[k] ?? `${stem}${k + 1}`);
  return { ...table, inputNames: names('.ilb', table.inputs, 'in'), outputNames: names('.ob', table.outputs, 'out') };
}

function readKeyword(
  name: string,
  words: string[],
  range: SourceRange,
  table: TruthTable,
  diagnostics: Diagnostics,
): void {
  if (name === 'i' || name === 'o') {
    const count = /^\d+$/.test(words.join(' ')) ? Number(words[0]) : 0;
    if (count < 1 || count > MOST_COLUMNS) throw new Fault(range, `.${name} takes a number from 1 to ${MOST_COLUMNS}.`);
    if (table.terms.length > 0) throw new Fault(range, `.${name} must come before the first term.`);
    table[name === 'i' ? 'inputs' : 'outputs'] = count;
  } else if (name === 'p') {
    if (!/^\d+$/.test(words.join(' '))) throw new Fault(range, '.p takes the number of terms.');
  } else if (name === 'type') {
    if (!/^fd?r?$/i.test(words.join(' ')))
      throw new Fault(range, 'The type must be f, fd, fr or fdr: a PLA is built from the on-set.');
  } else if (UNSUPPORTED.includes(name))
    throw new Fault(range, `.${name} is not read: inputs must be two-valued and unpaired.`);
  else if (!['ilb', 'ob'].includes(name))
    diagnostics.add('pla/unused-keyword', range, `.${name} has no use here, and is passed over.`);
}

function termOf(digits: string, inputs: number, source: SourceRange): Term {
  if (/[~34]/.test(digits.slice(0, inputs))) throw new Fault(source, 'An input is 0, 1 or -.');
  return {
    inputs: digits.slice(0, inputs).replace(/[^01]/g, '2'),
    outputs: digits.slice(inputs).replace(/./g, (digit) => (digit === '1' || digit === '4' ? '1' : '0')),
    source,
  };
}
