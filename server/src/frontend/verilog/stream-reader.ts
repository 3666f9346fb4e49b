import { LIMITS } from '../../base/limits';
import type { Progress } from '../../base/progress';
import type { Span } from '../../base/source';
import { COMMENT } from './macros';
import { Mistake, type Scanner, tooDeep } from './scanner';
import { readName } from './stream-expression';
import { ItemReader } from './stream-item';
import type { Item, Module } from './syntax';

const words = (list: string): Set<string> => new Set(list.split(/\s+/));

const BEYOND_STRUCTURE = words(
  `generate genvar for if else case begin function task initial always always_comb always_ff
   always_latch integer real realtime time event typedef enum struct int import assert assume cover final class property
   covergroup $info $warning $error $fatal`,
);
/** Casts, patterns, streams and types that this reader stumbles over, though they are sound. */
const SYSTEM_VERILOG =
  /'\s*[({]|[=!]=\?|\{\s*(<<|>>)|\}\s*\[|::|\b(inside|var|int|integer|bit|byte|shortint|longint|real)\b/;
const COMMENTS = new RegExp(COMMENT, 'g');
const OPENERS = words(
  '( [ { begin case casex casez function task generate fork class property sequence clocking covergroup',
);
/** `assert property`, `disable fork` and `import "DPI-C" function` have no closing word. */
const NO_BLOCK_AFTER = /^(assert|assume|cover|restrict|disable|wait|extern|context|pure|typedef|".*)$/;
const BRACKET_CLOSERS = words(') ] }');
const BLOCK_CLOSERS = words(
  `end endcase endfunction endtask endgenerate join join_any join_none endclass endproperty endsequence endclocking
   endgroup`,
);
const REPORT_EVERY = 4096;

export interface Streamed {
  /** Without what the grammar is needed for, if it is. */
  module: Module;
  mistakes: Mistake[];
  /** Whether `endmodule` was found. */
  closed: boolean;
  /** What the grammar must read, from the header on, and the items that need no second reading. */
  rest?: { headerRead: boolean; stretches: Span[]; besides: Item[] };
}

/**
 * Reads a module in one pass, with the scanner on its `module` keyword. A million cells are too many for a syntax tree,
 * so only the statements that are beyond this reader are left for the full grammar.
 */
export function streamModule(scanner: Scanner, progress: Progress): Streamed {
  return new StreamReader(scanner).read(progress);
}

class StreamReader {
  private readonly reader: ItemReader;
  private readonly mistakes: Mistake[] = [];
  private readonly unread: Span[] = [];
  /** Items of statements that broke off. The grammar would find these again. */
  private readonly doubtful = new Set<Item>();
  private needsGrammar = false;
  /** Such a module is written by hand, so what this reader stumbles over may well be sound. */
  private hasParameters = false;

  constructor(private readonly scanner: Scanner) {
    this.reader = new ItemReader(scanner);
  }

  read(progress: Progress): Streamed {
    const { scanner, reader, mistakes, doubtful } = this;
    const { start, end } = scanner;
    const module: Module = { name: '', start, end, ports: [], items: reader.items, damaged: false, implicitNets: true };
    const headerRead = this.header(module);
    const item = (): void => reader.item();
    for (let count = 1; !this.atModuleEnd(); count++) {
      if (count % REPORT_EVERY === 0)
        progress.report('Reading', (0.5 * (scanner.start - scanner.base)) / scanner.text.length);
      this.hasParameters ||= reader.atParameter();
      if (scanner.token === 'word' && BEYOND_STRUCTURE.has(scanner.value)) {
        this.needsGrammar = true;
        this.leave(scanner.start);
      } else this.statement(item);
    }
    const closed = scanner.take('endmodule');
    module.damaged = !closed || mistakes.length > 0;
    this.needsGrammar ||= this.hasParameters && mistakes.length > 0;
    // What is past a limit is not safe to give to the grammar.
    const limits = mistakes.filter(({ code }) => code === 'file/limit');
    if (!this.needsGrammar || limits.length > 0)
      return { module, mistakes: this.needsGrammar ? limits : mistakes, closed };
    const rest = { headerRead, stretches: this.unread, besides: reader.items.filter((one) => !doubtful.has(one)) };
    return { module, mistakes: [], closed, rest };
  }

  /** Returns whether the header is read in full. */
  private header(module: Module): boolean {
    const { scanner, reader } = this;
    const { start } = scanner;
    const read = this.statement(() => {
      scanner.advance();
      Object.assign(module, readName(scanner, "the module's name"));
      if (/^(automatic|static)$/.test(module.name) && scanner.atName()) Object.assign(module, readName(scanner, ''));
      this.needsGrammar = scanner.is('import');
      // An import has a semicolon of its own, and the header goes on after it.
      while (scanner.is('import')) this.leave(scanner.start);
      if (this.needsGrammar) return void this.leave(scanner.start);
      this.hasParameters = scanner.is('#');
      reader.parameterList();
      reader.portList(module.ports);
    });
    this.unread.splice(0, Infinity, { start, end: scanner.previousEnd });
    return read && !this.needsGrammar;
  }

  private atModuleEnd(): boolean {
    const { scanner } = this;
    return scanner.atEnd() || scanner.is('endmodule') || scanner.is('module');
  }

  /** Returns whether the statement could be read. */
  private statement(read: () => void): boolean {
    const { scanner, reader } = this;
    const { start } = scanner;
    const count = reader.items.length;
    try {
      read();
      return true;
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      for (const item of reader.items.slice(count)) this.doubtful.add(item);
      // Amid procedural code this may be sound after all, and then its brackets tell where it ends.
      if (this.needsGrammar) scanner.seek(start);
      // A statement that runs into the end of the file is cut off, which is said of its module.
      if (this.leave(start) || !scanner.atEnd()) this.mistakes.push(error);
      const written = scanner.text.slice(start - scanner.base, scanner.previousEnd - scanner.base);
      this.needsGrammar ||= this.hasParameters || SYSTEM_VERILOG.test(written.replace(COMMENTS, ''));
      return false;
    }
  }

  /** Passes over the rest of a statement, and notes it for the grammar. Returns whether it has an end. */
  private leave(start: number): boolean {
    const { scanner } = this;
    let deepest: Mistake | undefined;
    let ended = false;
    let previous = '';
    for (let depth = 0, dots = 0; !ended && !this.atModuleEnd(); scanner.advance()) {
      const word = scanner.token === 'escaped' ? '' : scanner.value;
      if (!this.needsGrammar) ended = word === ';';
      else if (OPENERS.has(word)) depth += Number(word.length === 1 || !NO_BLOCK_AFTER.test(previous));
      else if (BRACKET_CLOSERS.has(word)) depth--;
      else if (BLOCK_CLOSERS.has(word)) ended = --depth <= 0;
      else ended = word === ';' && depth <= 0;
      // The grammar's time grows steeply with the length of a dotted name.
      dots = word === '.' ? dots + 1 : scanner.atName() || /^[[\]\d]/.test(word) ? dots : 0;
      previous = word;
      if (depth > 2 * LIMITS.nesting || dots > LIMITS.nesting) deepest ??= tooDeep(scanner);
    }
    if (deepest) this.mistakes.push(deepest);
    this.unread.push({ start, end: scanner.previousEnd });
    this.reader.interrupted = true;
    return ended;
  }
}
