// Parameter files, as in Bamji's appendix C.
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { SourceFile, SourceRange } from '../../../base/source';
import { didYouMean } from '../../../base/wording';
import type { Word } from './syntax';
import { complaintAbout, isName, literal } from './words';

export const DIRECTIVES = {
  example_file: 'the sample layout',
  output_file: 'where the command line and an export write',
  rules: 'the process that the sample is drawn for',
  design_file: 'the design that these parameters are for',
};
export type Directive = keyof typeof DIRECTIVES;

/** A name as a value: it is looked up afresh at each use. */
export class Alias {
  constructor(
    readonly name: string,
    readonly range: SourceRange,
  ) {}
}

export interface Parameter {
  word: Word;
  /** As a `Variable`'s. */
  key: string;
  indexes: number[];
  value: number | string | boolean | Alias;
  valueRange: SourceRange;
  range: SourceRange;
  /** The comment on its line. */
  documentation?: string;
  /** It comes from an option or a setting, so its ranges are not its text. */
  isSetting?: boolean;
}

export interface ParameterFile {
  parameters: Parameter[];
  files: Partial<Record<Directive, Word>>;
  /** The first word of each line that could not be read. Its uses are no faults of their own. */
  unread: string[];
  /** Not a line of it was read, so it may hold any name. */
  isForeign?: boolean;
}

const FORMS = 'name=value, name.1=value or .directive:value';
const MOST_SLIPS = 4;

type Locate = (start: number, end: number) => SourceRange;

export function readParameters(file: SourceFile, diagnostics: Diagnostics): ParameterFile {
  const result: ParameterFile = { parameters: [], files: {}, unread: [] };
  const earlier = new Map<string, Parameter>();
  const lines = [...file.text.matchAll(/\S[^\r\n]*/g)].filter(([line]) => !/^[;#]/.test(line));
  // Other programs use this ending too, graywolf among them.
  const foreign = lines.filter(([line]) => line[0] !== '.' && !line.includes('='));
  if (foreign.length > Math.max(MOST_SLIPS, lines.length / 2)) {
    const [{ 0: line, index }] = foreign;
    const message = `This is no RSG parameter file: most of its lines do not read ${FORMS}.`;
    diagnostics.add('rsg/parameter-syntax', file.range(index, index + line.length), message);
    return { ...result, isForeign: true };
  }
  for (const { 0: line, index } of lines) {
    const locate: Locate = (start, end) => file.range(index + start, index + end);
    if (line[0] === '.') {
      readDirective(line, locate, result, diagnostics);
      continue;
    }
    const parameter = readParameter(line, locate, diagnostics);
    if (!parameter) {
      result.unread.push(line.split(/[\s.:=]/)[0]);
      continue;
    }
    const name = fullName(parameter);
    const rival = earlier.get(name);
    if (rival)
      diagnostics.add(
        'rsg/set-twice',
        parameter.word.range,
        `${name} is also set on line ${rival.range.line}; this value wins.`,
      );
    earlier.set(name, parameter);
    result.parameters.push(parameter);
  }
  return result;
}

export function fullName({ word, indexes }: Parameter): string {
  return [word.name, ...indexes].join('.');
}

/** One `name=value`, with any comment after it. */
export function readParameter(line: string, locate: Locate, diagnostics: Diagnostics): Parameter | undefined {
  const fault = (start: number, end: number, message: string): undefined =>
    void diagnostics.add('rsg/parameter-syntax', locate(start, end), message);
  const equals = line.indexOf('=');
  const target = line.slice(0, Math.max(0, equals)).trimEnd();
  const [name, ...indexes] = target.split('.');
  if (
    !isName(name) ||
    literal(name) !== undefined ||
    indexes.length > 2 ||
    indexes.some((index) => typeof literal(index) !== 'number')
  )
    return fault(0, line.length, `A line of a parameter file reads ${FORMS}.`);

  const rest = line.slice(equals + 1).trimStart();
  const start = line.length - rest.length;
  const comment = rest.replace(/^"([^"\\]|\\.)*"/, (quoted) => '"'.repeat(quoted.length)).search(/;|(^|\s)#/);
  const text = (comment < 0 ? rest : rest.slice(0, comment)).trimEnd();
  if (text === '') return fault(0, equals + 1, `${target} is given no value.`);
  const end = start + text.length;
  const valueRange = locate(start, end);
  // A shell strips the quotes from the name of a table's file.
  const value =
    literal(text) ??
    (/^[^"]+\.(pla|hex|ihx|mem|bin)$/i.test(text) ? text : isName(text) ? new Alias(text, valueRange) : undefined);
  if (value === undefined) return fault(start, end, complaintAbout(text));
  return {
    word: { name, range: locate(0, name.length) },
    key: indexes.length > 0 ? `${name}.` : name,
    indexes: indexes.map(Number),
    value,
    valueRange,
    range: locate(0, end),
    documentation:
      comment < 0
        ? undefined
        : rest
            .slice(comment)
            .replace(/^[\s;#]+/, '')
            .trimEnd(),
  };
}

function readDirective(line: string, locate: Locate, { files, unread }: ParameterFile, diagnostics: Diagnostics): void {
  const [heading, name] = /^\.(\w*)\s*[:=]?\s*/.exec(line)!;
  const range = locate(0, name.length + 1);
  const text = line
    .slice(heading.length)
    .split(/^;|\s[;#]/)[0]
    .trimEnd();
  const isBegun = Object.keys(DIRECTIVES).some((known) => known.startsWith(name));
  if (isBegun && text === '') {
    diagnostics.add('rsg/parameter-syntax', range, `.${name} names no file; it may be cut off.`);
    unread.push(`.${name}`);
  } else if (!Object.hasOwn(DIRECTIVES, name)) {
    const hint = didYouMean(name, Object.keys(DIRECTIVES));
    diagnostics.add('rsg/unused-directive', range, `.${name} has no use here, and is passed over.${hint}`);
  } else
    files[name as Directive] = {
      name: text.replace(/^"(.*)"$/, '$1'),
      range: locate(heading.length, heading.length + text.length),
    };
}
