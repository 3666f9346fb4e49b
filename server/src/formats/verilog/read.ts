import type { Parser } from 'web-tree-sitter';
import type { Diagnostics } from '../../model/diagnostic';
import { type SourceFile, SourceMap } from '../../model/source';
import { type IncludeReader, Preprocessor } from './preprocess';
import { Mistake, Scanner } from './scanner';
import { streamModule } from './stream-reader';
import type { Module } from './syntax';
import { treeModule } from './tree-reader';

export interface VerilogOptions {
  defines: Record<string, string>;
  include: IncludeReader;
  /** Called only when a module needs the full grammar, which is slow to load. */
  parser(): Promise<Parser>;
}

export interface VerilogDesign {
  modules: Map<string, Module>;
  sources: SourceMap;
}

const SKIPPED_UNITS = new Set(['primitive', 'package', 'interface', 'program', 'config']);

export async function readVerilog(
  files: SourceFile[],
  options: VerilogOptions,
  diagnostics: Diagnostics,
): Promise<VerilogDesign> {
  const sources = new SourceMap();
  const modules = new Map<string, Module>();
  const preprocessor = new Preprocessor(options.defines, options.include, diagnostics);
  for (const file of files) {
    const { text, segments, implicitNets } = preprocessor.run(file);
    const scanner = new Scanner(text, sources.add(segments));
    const mistakes: Mistake[] = [];
    while (!scanner.atEnd()) {
      const module = await readUnit(scanner, options, mistakes);
      if (!module?.name) continue;
      module.implicitNets =
        implicitNets.findLast(({ offset }) => offset + scanner.base <= module.start)?.allowed ?? true;
      const earlier = modules.get(module.name);
      if (!earlier) modules.set(module.name, module);
      // A file that is both listed and included defines its modules twice, in the same place.
      else if (JSON.stringify(sources.range(earlier)) !== JSON.stringify(sources.range(module))) {
        diagnostics.add('netlist/duplicate', sources.range(module), `Module ${module.name} is defined twice.`, {
          related: [{ range: sources.range(earlier), message: 'The first definition' }],
        });
      }
    }
    const { openComment } = scanner;
    if (openComment >= 0) mistakes.push(new Mistake('This comment is never closed.', openComment, openComment + 2));
    for (const mistake of mistakes) diagnostics.add('verilog/syntax', sources.range(mistake), mistake.message);
  }
  return { modules, sources };
}

async function readUnit(scanner: Scanner, options: VerilogOptions, mistakes: Mistake[]): Promise<Module | undefined> {
  const { start, end, value } = scanner;
  if (scanner.take(';')) return undefined;
  if (SKIPPED_UNITS.has(value)) {
    while (!scanner.atEnd() && !scanner.take(`end${value}`)) scanner.advance();
    return undefined;
  }
  if (!scanner.is('module') && !scanner.is('macromodule')) {
    mistakes.push(new Mistake(`Expected a Verilog module, found '${value.slice(0, 40)}'.`, start, end));
    while (!scanner.atEnd() && !scanner.is('module')) scanner.advance();
    return undefined;
  }
  const earlierMistakes = mistakes.length;
  let module = streamModule(scanner, mistakes);
  if (!module) {
    mistakes.length = earlierMistakes;
    while (!scanner.atEnd() && !scanner.is('module') && !scanner.is('endmodule')) scanner.advance();
    const closed = scanner.take('endmodule');
    if (!closed) mistakes.push(new Mistake('This module has no endmodule.', start, end));
    const text = scanner.text.slice(start - scanner.base, scanner.previousEnd - scanner.base);
    module = treeModule(await options.parser(), closed ? text : `${text} endmodule`, start, mistakes);
    if (module && !closed) module.damaged = true;
  }
  if (scanner.take(':')) scanner.advance();
  return module;
}
