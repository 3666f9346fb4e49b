import type { Diagnostics } from '../../model/diagnostic';
import { LIMITS } from '../../model/limits';
import { type Segment, SourceFile } from '../../model/source';

interface Macro {
  parameters?: string[];
  body: string;
}

export interface Preprocessed {
  text: string;
  segments: Segment[];
  /** Offsets in `text` at which implicit nets are turned off or on. */
  implicitNets: { offset: number; allowed: boolean }[];
}

/** Finds an included file, or says why it cannot. */
export type IncludeReader = (name: string, from: string) => SourceFile | string;

/** Comments, strings and escaped names are matched only so that a backtick inside them is passed over. */
const DIRECTIVE = /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|\\\S*|`(\w*)/g;
const DEFINITION = /[ \t]+(\w+)(?:\(([^)]*)\))?((?:\\\r?\n|[^\r\n])*)/y;
const WORD = /[ \t]+(\w+)/y;
const FILE_NAME = /[ \t]*["<]([^">\r\n]*)[">]/y;
const REST_OF_LINE = /(?:(?!\/[/*])[^\r\n])*/y;
const IGNORED = new Set(
  `celldefine endcelldefine nounconnected_drive end_keywords protect endprotect suppress_faults nosuppress_faults
   enable_portfaults disable_portfaults delay_mode_path delay_mode_unit delay_mode_zero delay_mode_distributed`.split(
    /\s+/,
  ),
);
const IGNORED_WITH_LINE = new Set(['timescale', 'line', 'pragma', 'unconnected_drive', 'begin_keywords']);

/** Expands `define, `ifdef and `include. Macros carry over from one file to the next, as in a simulator. */
export class Preprocessor {
  private readonly macros = new Map<string, Macro>();
  private pieces: string[] = [];
  private result: Preprocessed = { text: '', segments: [], implicitNets: [] };
  private length = 0;
  private expanded = 0;

  constructor(
    defines: Record<string, string>,
    private readonly include: IncludeReader,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const [name, body] of Object.entries(defines)) this.macros.set(name, { body });
  }

  run(file: SourceFile): Preprocessed {
    this.pieces = [];
    this.length = 0;
    this.result = { text: '', segments: [], implicitNets: [] };
    this.process(file, 0);
    return { ...this.result, text: this.pieces.join('') };
  }

  /** `use` is the macro use that `file` is the expansion of, if it is one. */
  private process(file: SourceFile, depth: number, use?: Segment): void {
    const { text } = file;
    const conditions: { taken: boolean; active: boolean; start: number }[] = [];
    const active = (): boolean => conditions.every((condition) => condition.active);
    const emit = (start: number, end: number): void => {
      const length = end - start;
      this.pieces.push(text.slice(start, end));
      this.result.segments.push(use ? { ...use, length } : { file, start, end, length, verbatim: true });
      this.length += length;
    };
    const complain = (start: number, end: number, message: string): void =>
      this.diagnostics.add(
        'verilog/directive',
        use ? use.file.range(use.start, use.end) : file.range(start, end),
        message,
      );

    let copied = 0;
    const finder = new RegExp(DIRECTIVE);
    for (let found = text.includes('`') && finder.exec(text); found; found = finder.exec(text)) {
      const name = found[1] as string | undefined;
      if (name === undefined) continue;
      const start = found.index;
      let end = finder.lastIndex;
      const take = (pattern: RegExp): string[] => {
        pattern.lastIndex = end;
        const match = pattern.exec(text);
        if (match) end = pattern.lastIndex;
        return match ?? [];
      };
      if (active()) emit(copied, start);

      if (name === 'ifdef' || name === 'ifndef') {
        const holds = this.macros.has(take(WORD)[1]) === (name === 'ifdef');
        conditions.push({ taken: holds, active: holds, start });
      } else if (name === 'else' || name === 'elsif' || name === 'endif') {
        const open = name === 'endif' ? conditions.pop() : conditions.at(-1);
        const holds = name !== 'elsif' || this.macros.has(take(WORD)[1]);
        if (open) Object.assign(open, { active: holds && !open.taken, taken: holds || open.taken });
        else complain(start, end, `\`${name} has no \`ifdef before it.`);
      } else if (name === 'define') {
        const [, defined, parameters, body] = take(DEFINITION);
        if (active() && !defined) complain(start, end, "`define needs the macro's name.");
        else if (active()) this.define(defined, parameters, body);
      } else if (!active() || IGNORED.has(name)) {
        // Nothing to do.
      } else if (name === 'undef') this.macros.delete(take(WORD)[1]);
      else if (IGNORED_WITH_LINE.has(name)) take(REST_OF_LINE);
      else if (name === 'default_nettype' || name === 'resetall') {
        this.result.implicitNets.push({
          offset: this.length,
          allowed: name === 'resetall' || take(WORD)[1] !== 'none',
        });
      } else if (depth >= LIMITS.nesting / 4 || this.expanded > LIMITS.macroCharacters) {
        complain(start, end, 'Macros or includes expand without end.');
        this.expanded = Infinity;
      } else if (name === 'include') {
        const target = take(FILE_NAME).at(1);
        const included = target
          ? this.include(target, (use?.file ?? file).path)
          : '`include needs a file name in quotes.';
        if (typeof included === 'string') complain(start, end, included);
        else this.expand(included, depth);
      } else {
        const macro = this.macros.get(name);
        const actuals = macro?.parameters && readActuals(text, end);
        if (actuals) end = actuals.end;
        if (!macro) complain(start, end, `The macro \`${name} is not defined.`);
        else if (macro.parameters && actuals?.values.length !== macro.parameters.length) {
          complain(start, end, `The macro \`${name} takes (${macro.parameters.join(', ')}).`);
        } else {
          const body = macro.body.replace(/``|\w+/g, (word) =>
            word === '``' ? '' : (actuals?.values[macro.parameters?.indexOf(word) ?? -1] ?? word),
          );
          this.expand(new SourceFile(file.path, body), depth, use ?? { file, start, end, length: 0, verbatim: false });
        }
      }
      copied = finder.lastIndex = end;
    }
    emit(active() ? copied : text.length, text.length);
    for (const { start } of conditions) complain(start, start + 6, 'This conditional has no `endif.');
  }

  private expand(file: SourceFile, depth: number, use?: Segment): void {
    // Each expansion is charged something, or empty macros could double for ever.
    this.expanded += file.text.length + 50;
    this.process(file, depth + 1, use);
  }

  private define(name: string, parameters: string | undefined, written: string): void {
    const body = written
      .replace(/\/\/.*/g, '')
      .replace(/\\\r?\n/g, ' ')
      .trim();
    // An escaped name needs the white space that ends it.
    this.macros.set(name, {
      parameters: parameters?.split(',').map((one) => one.trim()),
      body: /\\\S*$/.test(body) ? `${body} ` : body,
    });
  }
}

function readActuals(text: string, from: number): { values: string[]; end: number } | undefined {
  let at = from;
  while (/\s/.test(text[at] ?? '')) at++;
  if (text[at] !== '(') return undefined;
  const values: string[] = [];
  for (let start = ++at, depth = 0; at < text.length; at++) {
    if (depth === 0 && (text[at] === ',' || text[at] === ')')) {
      values.push(text.slice(start, at).trimStart());
      start = at + 1;
      if (text[at] === ')') return { values, end: at + 1 };
    } else if ('([{'.includes(text[at])) depth++;
    else if (')]}'.includes(text[at])) depth--;
  }
  return undefined;
}
