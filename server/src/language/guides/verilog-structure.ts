import type { SourceRange } from '../../base/source';
import type { FileIndex, Role } from '../../frontend/names/file-index';
import type { TokenList } from '../../frontend/names/tokens';
import { COMMENT } from '../../frontend/verilog/macros';
import type { NameKind, OutlineEntry } from '../../tools/job/annotations';
import { type Guide, limited, matches, MOST_ENTRIES } from './guide';
import type { VerilogSources } from './verilog-sources';

export const NAME_KINDS: Partial<Record<Role, NameKind>> = {
  module: 'module',
  port: 'port',
  parameter: 'parameter',
  function: 'function',
  block: 'block',
  instance: 'instance',
  net: 'variable',
  variable: 'variable',
};

/** The outline, symbol search and folding of Verilog. */
export function structureGuide(sources: VerilogSources): Partial<Guide> {
  const inFile = <T>(path: string, find: (index: FileIndex) => Iterable<T>, most: number): T[] => {
    const index = sources.indexOf(path);
    return index ? limited(find(index), most) : [];
  };
  return {
    outline: (path) => inFile(path, (index) => entriesOf(index, ''), MOST_ENTRIES.outline),
    search: (query) => sources.files.flatMap((index) => limited(entriesOf(index, query), MOST_ENTRIES.search)),
    folds: (path) => inFile(path, foldsOf, MOST_ENTRIES.folds),
  };
}

/** Modules first and nets last, so that a list cut short loses the least. */
function* entriesOf(index: FileIndex, query: string): Generator<OutlineEntry> {
  const { tokens, scopes } = index;
  for (const [role, kind] of Object.entries(NAME_KINDS)) {
    for (const { definitions } of role === 'module' ? scopes.slice(0, 1) : scopes) {
      for (const [name, at] of definitions) {
        if (index.role(at) !== role || !matches(name, query)) continue;
        const instance = role === 'instance' ? index.instanceAround(at) : undefined;
        const { first, last } = instance ?? index.scopesByName.get(at) ?? { first: at, last: at };
        const detail = instance && tokens.word(instance.type);
        yield { name, kind, detail, definition: tokens.range(at), extent: tokens.range(first, Math.max(at, last)) };
      }
    }
  }
}

function* foldsOf(index: FileIndex): Generator<SourceRange> {
  const { tokens } = index;
  for (const { first, last } of index.scopes.slice(1)) {
    // The line that closes it stays in sight.
    const range = tokens.range(first, last);
    if (range.endLine - 1 > range.line) yield { ...range, endLine: range.endLine - 1 };
  }
  for (const range of commentsOf(tokens)) if (range.endLine > range.line) yield range;
  for (let k = 0; k < index.instanceCount; k++) {
    const { first, last } = index.instance(k);
    const range = tokens.range(first, last);
    if (range.endLine > range.line) yield range;
  }
}

/** Those between two tokens, where `//` comments on neighbouring lines count as one. */
function* commentsOf({ file, count, starts, ends }: TokenList): Generator<SourceRange> {
  for (let at = 0; at <= count; at++) {
    const [from, to] = [ends[at - 1] ?? 0, starts[at] ?? file.text.length];
    const gap = file.text.slice(from, to);
    if (!gap.includes('/')) continue;
    let run: SourceRange | undefined;
    for (const { index, 0: comment } of gap.matchAll(new RegExp(COMMENT, 'g'))) {
      const range = file.range(from + index, from + index + comment.length);
      if (comment.startsWith('/*')) yield range;
      else if (run?.endLine === range.line - 1) run = { ...range, line: run.line, column: run.column };
      else {
        if (run) yield run;
        run = range;
      }
    }
    if (run) yield run;
  }
}
