import { getOrMake } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { Code } from '../../base/diagnostics/table';
import { LIMITS } from '../../base/limits';
import { type Segment, SourceFile, type SourceRange } from '../../base/source';
import { grouped } from '../../base/wording';
import { COMMENT, ESCAPED_NAME, type Macro, readMacro, STRING, useMacro } from './macros';

export interface Preprocessed {
  text: string;
  segments: Segment[];
  /** Offsets in `text` at which implicit nets are turned off or on. */
  implicitNets: { offset: number; allowed: boolean }[];
}

/** Finds an included file, or says why it cannot. */
export type IncludeReader = (name: string, from: string) => SourceFile | string;

const DIRECTIVE = new RegExp(`${COMMENT}|${STRING}|${ESCAPED_NAME}|\`([\\w$]*)`, 'g');
const WORD = /\s*(?:\/\*[^*]*\*\/\s*)?([\w$]+)/y;
const FILE_NAME = /[ \t]*["<]([^">\r\n]*)[">]/y;
const REST_OF_LINE = /[^\r\n]*?(?=\/[/*]|[\r\n]|$)/y;
const ENCRYPTED_PRAGMA = /[ \t]+protect[ \t]+begin_protected/y;
const ENCRYPTED_TEXT = /[^]*?(?:end_?protected\w*|$)/y;
export const IGNORED = new Set(
  `celldefine endcelldefine nounconnected_drive end_keywords protect endprotect suppress_faults nosuppress_faults
   enable_portfaults disable_portfaults delay_mode_path delay_mode_unit delay_mode_zero delay_mode_distributed accelerate
   noaccelerate autoexpand_vectornets expand_vectornets noexpand_vectornets remove_gatenames noremove_gatenames
   remove_netnames noremove_netnames`.split(/\s+/),
);
export const IGNORED_WITH_LINE = new Set(
  'timescale line pragma begin_keywords uselib default_decay_time default_trireg_strength'.split(' '),
);
const CONDITIONALS = new Set(['ifdef', 'ifndef', 'elsif', 'else', 'endif']);
/** Each expansion is charged as so many characters besides its own, or empty macros could double for ever. */
const EXPANSION_COST = 100;

/** A file, or the expansion of a macro, as it is being read. */
class Input {
  /** The directive in hand. */
  start = 0;
  end = 0;
  /** `closed` is set once no further branch can be taken. */
  readonly conditions: { active: boolean; closed: boolean; start: number }[] = [];

  constructor(
    readonly file: SourceFile,
    readonly depth: number,
    /** The macro use that this is the expansion of. */
    readonly use?: Segment,
  ) {}

  get active(): boolean {
    return this.conditions.at(-1)?.active ?? true;
  }

  /** Adds what the pattern matches to the directive, and returns its group or else the whole match. */
  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.end;
    const match = pattern.exec(this.file.text);
    if (match) this.end = pattern.lastIndex;
    return match?.at(-1);
  }

  range(): SourceRange {
    const { file, start, end } = this.use ?? this;
    return file.range(start, end);
  }
}

/** Expands `define, `ifdef and `include. Macros carry over from one file to the next, as in a simulator. */
export class Preprocessor {
  /** A directive could not be followed. */
  failed = false;
  /** Expansion has passed a limit and was given up, so the text is not what its author meant. */
  exhausted = false;
  private readonly macros = new Map<string, Macro>();
  private readonly included = new Map<string, SourceFile | string>();
  private result: Preprocessed = { text: '', segments: [], implicitNets: [] };
  private expanded = 0;

  constructor(
    defines: Record<string, string>,
    private readonly include: IncludeReader,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const [name, body] of Object.entries(defines)) this.macros.set(name, { body });
  }

  run(file: SourceFile): Preprocessed {
    this.result = { text: '', segments: [], implicitNets: [] };
    this.process(new Input(file, 0));
    return this.result;
  }

  private process(input: Input): void {
    const { text } = input.file;
    const hasDirectives = text.includes('`');
    for (let from = 0; hasDirectives && !this.exhausted;) {
      DIRECTIVE.lastIndex = from;
      const found = DIRECTIVE.exec(text);
      if (!found) break;
      from = DIRECTIVE.lastIndex;
      const name = found.at(1);
      if (name === undefined) continue;
      if (input.active && found.index > input.end) this.emit(input, input.end, found.index);
      [input.start, input.end] = [found.index, from];
      if (CONDITIONALS.has(name)) this.conditional(name, input);
      else if (name === 'define') this.define(input);
      else if (input.active) this.directive(name, input);
      from = input.end;
    }
    if (this.exhausted) return;
    this.emit(input, input.active ? input.end : text.length, text.length);
    for (const { start } of input.conditions) {
      [input.start, input.end] = [start, start + '`ifdef'.length];
      this.complain(input, 'This conditional has no `endif.');
    }
  }

  private emit({ file, use }: Input, start: number, end: number): void {
    const length = end - start;
    this.result.text += file.text.slice(start, end);
    this.result.segments.push(use ? { ...use, length } : { file, start, end, length, verbatim: true });
  }

  private complain(input: Input, message: string, code: Code = 'verilog/directive'): void {
    this.failed = true;
    this.diagnostics.add(code, input.range(), message);
  }

  private macroName(directive: string, input: Input): string {
    const name = input.take(WORD);
    if (!name) this.complain(input, `\`${directive} needs the macro's name.`);
    return name ?? '';
  }

  private conditional(name: string, input: Input): void {
    const { conditions, start } = input;
    if (name.startsWith('if')) conditions.push({ active: false, closed: !input.active, start });
    const open = name === 'endif' ? conditions.pop() : conditions.at(-1);
    const holds =
      name === 'else' || name === 'endif' || this.macros.has(this.macroName(name, input)) !== (name === 'ifndef');
    if (open) Object.assign(open, { active: holds && !open.closed, closed: holds || open.closed });
    else this.complain(input, `\`${name} has no \`ifdef before it.`);
  }

  /** A definition is read even where it does not count, since its body may hold conditionals. */
  private define(input: Input): void {
    const name = this.macroName('define', input);
    const { macro, end } = readMacro(input.file.text, input.end);
    input.end = end;
    if (name && input.active) this.macros.set(name, macro);
  }

  private directive(name: string, input: Input): void {
    if (name === 'undef') this.macros.delete(this.macroName(name, input));
    else if (name === 'undefineall') this.macros.clear();
    else if (name === 'include') this.includeFile(input);
    else if (name === 'default_nettype' || name === 'resetall') {
      const netType = name === 'resetall' ? 'wire' : input.take(WORD);
      if (/^(tri[01]|trireg|(w|tri)(and|or))$/.test(netType ?? ''))
        this.complain(
          input,
          `Nets cannot be of type ${netType} by default, since metal does not behave so.`,
          'verilog/unsupported',
        );
      this.result.implicitNets.push({ offset: this.result.text.length, allowed: netType !== 'none' });
    } else if (name === 'unconnected_drive') {
      this.complain(
        input,
        'Nothing pulls an open input in a layout. Connect it to a constant instead.',
        'verilog/unsupported',
      );
      input.take(REST_OF_LINE);
    } else if (name === 'protected' || (name === 'pragma' && input.take(ENCRYPTED_PRAGMA))) {
      this.complain(input, 'What follows is encrypted, and cannot be read.', 'verilog/unsupported');
      input.take(ENCRYPTED_TEXT);
    } else if (IGNORED_WITH_LINE.has(name)) input.take(REST_OF_LINE);
    else if (!IGNORED.has(name)) this.substitute(name, input);
  }

  private includeFile(input: Input): void {
    const name = input.take(FILE_NAME);
    const { path } = input.file;
    const file = name
      ? getOrMake(this.included, `${path}\0${name}`, () => this.include(name, path))
      : '`include needs a file name in quotes.';
    if (typeof file === 'string') this.complain(input, file);
    else this.expand(input, file);
  }

  private substitute(name: string, input: Input): void {
    const { file, start } = input;
    const macro = this.macros.get(name) ?? placeMacro(name, input);
    if (!macro) return this.complain(input, `The macro \`${name} is not defined.`);
    const { text, end } = useMacro(macro, file.text, input.end);
    if (text === undefined)
      this.complain(input, `The macro \`${name} takes (${macro.parameters?.map((one) => one.name).join(', ')}).`);
    input.end = end;
    const use = input.use ?? { file, start, end, length: 0, verbatim: false };
    if (text !== undefined) this.expand(input, new SourceFile(file.path, text), use);
  }

  private expand(outer: Input, file: SourceFile, use?: Segment): void {
    this.expanded += file.text.length + EXPANSION_COST;
    const tooDeep = outer.depth >= LIMITS.nesting;
    this.exhausted = tooDeep || this.expanded > LIMITS.macroCharacters;
    if (!this.exhausted) this.process(new Input(file, outer.depth + 1, use));
    else if (tooDeep)
      this.complain(outer, `Macros or includes nest more than ${LIMITS.nesting} deep, as if one held itself.`);
    else
      this.complain(
        outer,
        `Macros and includes may expand to ${grouped(LIMITS.macroCharacters)} characters at most.`,
        'file/limit',
      );
  }
}

function placeMacro(name: string, input: Input): Macro | undefined {
  if (name === '__LINE__') return { body: String(input.range().line) };
  return name === '__FILE__' ? { body: JSON.stringify(input.file.path) } : undefined;
}
