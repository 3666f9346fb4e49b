import type { Parser } from 'web-tree-sitter';
import { lastAtOrBelow, sum } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import { type Progress, silent } from '../../base/progress';
import { type SourceFile, SourceMap, type Span, wholeFile } from '../../base/source';
import { grouped } from '../../base/wording';
import { type IncludeReader, Preprocessor } from './preprocess';
import { Mistake, Scanner } from './scanner';
import { type Streamed, streamModule } from './stream-reader';
import type { Module } from './syntax';
import { treeModule } from './tree-reader';

export interface VerilogOptions {
  defines: Record<string, string>;
  include: IncludeReader;
  /** Called only when a module needs the full grammar, which is slow to load. */
  parser(): Promise<Parser>;
  progress?: Progress;
}

export interface VerilogDesign {
  modules: Map<string, Module>;
  sources: SourceMap;
  /** A file ends too soon or a directive has failed, so that what is missing proves nothing. */
  incomplete: boolean;
}

const SKIPPED_UNITS = new Set(['primitive', 'package', 'interface', 'program', 'config']);
const SKIPPED_STATEMENTS = new Set([';', 'timeunit', 'timeprecision', 'import']);
const ANY_HEADER = 'module m(p);';

export async function readVerilog(
  files: SourceFile[],
  options: VerilogOptions,
  diagnostics: Diagnostics,
): Promise<VerilogDesign> {
  const design: VerilogDesign = { modules: new Map(), sources: new SourceMap(), incomplete: false };
  const { sources } = design;
  const preprocessor = new Preprocessor(options.defines, options.include, diagnostics);
  for (const file of files) {
    const { text, segments, implicitNets } = preprocessor.run(file);
    if (preprocessor.exhausted) return { ...design, modules: new Map(), incomplete: true };
    const scanner = new Scanner(text, sources.add(segments));
    if (scanner.atEnd() && scanner.openComment < 0 && !file.text.includes('`'))
      diagnostics.add(
        'netlist/no-module',
        wholeFile(file.path),
        'The file holds only comments, and no Verilog module.',
      );
    const { modules, mistakes, cutOff } = await readUnits(scanner, options);
    const switches = implicitNets.map(({ offset }) => offset + scanner.base);
    for (const module of modules) {
      module.implicitNets =
        !(switches[0] <= module.start) || implicitNets[lastAtOrBelow(switches, module.start)].allowed;
      addModule(design, module, diagnostics);
    }
    design.incomplete ||= cutOff || preprocessor.failed;
    for (const mistake of mistakes) diagnostics.add(mistake.code, sources.range(mistake), mistake.message);
  }
  return design;
}

function addModule({ modules, sources }: VerilogDesign, module: Module, diagnostics: Diagnostics): void {
  const earlier = modules.get(module.name);
  if (!earlier) modules.set(module.name, module);
  // A file that is both listed and included defines its modules twice, in the same place.
  else if (JSON.stringify(sources.range(earlier)) !== JSON.stringify(sources.range(module))) {
    diagnostics.add('netlist/duplicate', sources.range(module), `Module ${module.name} is defined twice.`, {
      related: [{ range: sources.range(earlier), message: 'The first definition' }],
    });
  }
}

async function readUnits(
  scanner: Scanner,
  options: VerilogOptions,
): Promise<{ modules: Module[]; mistakes: Mistake[]; cutOff: boolean }> {
  const modules: Module[] = [];
  const mistakes: Mistake[] = [];
  let unfinished: Mistake | undefined;
  const skipPast = (word: string): boolean => {
    while (!scanner.atEnd() && !scanner.is(word)) scanner.advance();
    return scanner.take(word);
  };
  while (!scanner.atEnd()) {
    const { start, end, value } = scanner;
    if (scanner.is('module') || scanner.is('macromodule')) {
      const streamed = streamModule(scanner, options.progress ?? silent);
      const { module, mistakes: own } = await withGrammar(streamed, scanner, options);
      const title = module.name ? `Module ${module.name}` : 'This module';
      const unclosed = (why: string): Mistake =>
        new Mistake(`${title} has no endmodule${why}.`, module.start, module.end);
      if (module.name) modules.push(module);
      module.highImpedance = highImpedanceIn(scanner, start);
      if (!streamed.closed && scanner.atEnd()) {
        unfinished = unclosed('; the file may be cut off');
        // The grammar cannot tell the statement that was cut from a fault.
        if (streamed.rest) own.length = 0;
      } else if (!streamed.closed) own.push(unclosed(''));
      for (const mistake of own) mistakes.push(mistake);
    } else if (SKIPPED_UNITS.has(value) || SKIPPED_STATEMENTS.has(value)) {
      const closer = SKIPPED_UNITS.has(value) ? `end${value}` : ';';
      if (!skipPast(closer))
        unfinished = new Mistake(`This ${value} has no '${closer}'; the file may be cut off.`, start, end);
    } else {
      mistakes.push(new Mistake(`Expected a Verilog module, found '${value.slice(0, 40)}'.`, start, end));
      while (!scanner.atEnd() && !scanner.is('module')) scanner.advance();
    }
    if (scanner.take(':')) scanner.advance();
  }
  const { openComment } = scanner;
  if (openComment >= 0)
    unfinished = new Mistake('This comment is never closed; the file may be cut off.', openComment, openComment + 2);
  return { modules, mistakes: unfinished ? [...mistakes, unfinished] : mistakes, cutOff: unfinished !== undefined };
}

/** Other strengths only decide between drivers, which is a fault already. This one turns a level off. */
function highImpedanceIn({ text, base, previousEnd }: Scanner, start: number): Span | undefined {
  if (!text.slice(start - base, previousEnd - base).includes('highz')) return undefined;
  const again = new Scanner(text, base, start);
  while (again.start < previousEnd && !again.atEnd() && !again.is('highz0') && !again.is('highz1')) again.advance();
  return again.start < previousEnd && !again.atEnd() ? { start: again.start, end: again.end } : undefined;
}

/** Has the grammar read what the streaming reader left of a module, with blanks in place of the rest. */
async function withGrammar(
  { module, mistakes, closed, rest }: Streamed,
  { text, base }: Scanner,
  options: VerilogOptions,
): Promise<{ module: Module; mistakes: Mistake[] }> {
  if (!rest) return { module, mistakes };
  const { headerRead, stretches, besides } = rest;
  const damaged = { ...module, damaged: true };
  if (sum(stretches, ({ start, end }) => end - start) > LIMITS.grammarCharacters) {
    const message = `A module may hold ${grouped(LIMITS.grammarCharacters)} characters of generate blocks and procedural code at most.`;
    return { module: damaged, mistakes: [new Mistake(message, module.start, module.end, 'file/limit')] };
  }
  const kept = stretches.map(
    ({ start, end }, k) => ' '.repeat(k && start - stretches[k - 1].end) + text.slice(start - base, end - base),
  );
  // A header that is read already gets a stand-in, unless it is too short to hold any port.
  const { name, start, end, ports } = module;
  if (headerRead && kept[0].length >= ANY_HEADER.length) kept[0] = ANY_HEADER.padEnd(kept[0].length);
  const found: Mistake[] = [];
  const parsed = treeModule(await options.parser(), `${kept.join('')} endmodule`, stretches[0].start, found);
  if (!parsed) return { module: damaged, mistakes: found };
  const items = [...parsed.items, ...besides].sort((a, b) => a.start - b.start);
  return {
    module: { ...parsed, ...(headerRead && { name, start, end, ports }), items, damaged: parsed.damaged || !closed },
    mistakes: found,
  };
}
