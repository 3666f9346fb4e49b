/** Turns Yosys's log into diagnostics on the source. */
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { Code } from '../../base/diagnostics/table';
import type { Span } from '../../base/source';
import { didYouMean } from '../../base/wording';
import { Scanner } from '../verilog/scanner';
import type { YosysCopy } from './copy';
import type { Unit } from './outline';
import type { RtlSource } from './source';

const MESSAGE = /^(?:(\S+:\d\S*): )?(ERROR|Warning): (.*)$/gm;
/** What we tell better ourselves, or what says only how Yosys goes about its work. */
const UNSAID =
  /^Replacing memory|limited support for tri-state|has no driver|multiple conflicting drivers|Driver-driver conflict|found logic loop|translate_off|(full|parallel)_case|^Selection|^Async reset value|^Complex async reset|^Wire .* has an unprocessed 'init'/;
/** What the bundled Yosys cannot read, by the tokens that give it away. */
const CONSTRUCTS: [RegExp, string][] = [
  [/' \{/, "An assignment pattern, '{…},"],
  [/\bimport\b/, 'An import from a package that is not among the files'],
  [/\bexport\b/, 'An export'],
  [/\binside\b/, 'The inside operator'],
  [/\{ (<<|>>)/, 'A streaming operator'],
  [/(==|!=) \?/, 'A wildcard comparison'],
  [/\b(parameter|localparam) type\b/, 'A type parameter'],
  [/\breturn\b/, 'A return statement'],
  [/\b(break|continue)\b/, 'A break or continue'],
  [/\bforeach\b/, 'A foreach loop'],
  [/\bdo\b/, 'A do-while loop'],
  [/\b(forever|wait|fork|force|release|disable|deassign)\b/, 'The statement $&'],
  [/\b(class|program|covergroup|clocking|sequence|property|event|string|alias|bind|let)\b/, 'The keyword $&'],
  [/\b(r?tran(if[01])?|r?[npc]mos|pullup|pulldown|tri[01]|trireg)\b/, 'The switch-level $&'],
  [/\b\w+ ' \(/, 'A cast to a type'],
  [/\b(input|output|inout)\b[^,;()]*\w \[[^\]]*\] ([,;)]|$)/, 'A port that is an unpacked array'],
];

export interface LogContext {
  source: RtlSource;
  copy: YosysCopy;
  /** The top comes first. */
  units: Unit[];
  /** The library's cells, for a name that is misspelt. */
  cellNames(): Iterable<string>;
}

export function reportLog(log: string, context: LogContext, diagnostics: Diagnostics): void {
  const { source, copy, units } = context;
  for (const [whole, , level, text] of log.matchAll(MESSAGE)) {
    if (level === 'Warning' && UNSAID.test(text)) continue;
    const names = Array.from(text.matchAll(/[`']\\?([^`'\s]+)'|\\([\w$]+)/g), ([, quoted, bare]) => quoted ?? bare);
    const instance = /^Resizing cell port \S+\.(\S+)\.\S+ from/.exec(text)?.[1];
    if (instance) names.push(instance);
    const span = copy.spanIn(whole) ?? placeOfAny(names, context) ?? units[0].nameSpan;
    const tell = (code: Code, message: string): void => diagnostics.add(code, source.range(span), message);
    const [name] = names;
    if (text.includes('is not part of the design')) {
      const known = [...source.units.map((unit) => unit.name), ...context.cellNames()];
      tell(
        'rtl/missing-module',
        `No file defines the module ${name}, and no library has such a cell.${didYouMean(name, known)}`,
      );
    } else if (text.includes('is implicitly declared')) {
      if (source.allowsImplicitNets(span.start))
        tell('rtl/warning', `${name} is not declared, and is taken as a wire of one bit.`);
      else tell('netlist/undeclared', `${name} is not declared.`);
    } else if (text.startsWith('syntax error')) {
      const construct = constructAt(source.text, span);
      if (construct) tell('rtl/unsupported', `${construct} cannot be synthesised: Yosys does not read it.`);
      else tell('verilog/syntax', syntaxMessage(text, source.text.slice(span.start, span.end)));
    } else tell(level === 'ERROR' ? 'rtl/error' : 'rtl/warning', readable(text));
  }
}

/** Where the design first uses one of the names. */
function placeOfAny(names: string[], { source, units }: LogContext): Span | undefined {
  for (const name of names.map((one) => one.split(/[.\\]/).at(-1)))
    for (const unit of units)
      for (
        const scanner = new Scanner(source.text, 0, unit.start);
        scanner.start < unit.end && !scanner.atEnd();
        scanner.advance()
      )
        if (scanner.atName() && scanner.value === name) return { start: scanner.start, end: scanner.end };
  return undefined;
}

function constructAt(text: string, { start, end }: Span): string | undefined {
  const tokens: string[] = [];
  for (const scanner = new Scanner(text, 0, start); scanner.start < end && !scanner.atEnd(); scanner.advance())
    tokens.push(scanner.token === 'string' || scanner.token === 'escaped' ? '_' : scanner.value);
  for (const [pattern, title] of CONSTRUCTS) {
    const found = pattern.exec(tokens.join(' '));
    if (found) return found[0].replace(pattern, title);
  }
  return undefined;
}

function syntaxMessage(text: string, line: string): string {
  const word = (token: string): string =>
    ({ TOK_ID: 'name', TOK_CONSTVAL: 'number', $end: 'end of the file' })[token] ??
    token.replace(/^TOK_(\w+)/, (_, rest: string) => `'${rest.toLowerCase()}'`);
  const [, found, wanted] = /unexpected (.+?)(?:, expecting (.*))?$/.exec(text) ?? [];
  const expected = wanted ? `, where ${wanted.split(' or ').map(word).join(' or ')} could stand` : '';
  return found
    ? `Unexpected ${word(found)}${expected}, in or just before: ${line.slice(0, 60)}`
    : 'This is not Verilog.';
}

/** Without the backslashes of Yosys's names, or places in a file that the user has never seen. */
function readable(text: string): string {
  const message = text
    .replace(/( at)? ?\(?design\.sv:[\d.-]*\d\)?/g, '')
    .replace(/\$(abstract|paramod)[^\s\\']*\\/g, '')
    .replace(/`\\?([^`']*)'/g, "'$1'")
    .replace(/\\(?=\w)/g, '')
    .trim();
  return /[.!?]$/.test(message) ? message.replace(/!$/, '.') : `${message}.`;
}
