import {
  type DocumentSymbol,
  type ServerCapabilities,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver/node';
import { matches, MOST_ENTRIES, type OutlineEntry } from '../../jobs/guides/guide';
import type { NameKind } from '../../model/annotations';
import { comparePlaces, endOf, holds } from '../../model/source';
import { grouped } from '../../model/wording';
import { locationOf, pathOf, rangeOf } from '../convert';
import type { Session } from '../session';

const KINDS: Record<NameKind, SymbolKind> = {
  module: SymbolKind.Module,
  cell: SymbolKind.Class,
  instance: SymbolKind.Object,
  function: SymbolKind.Function,
  variable: SymbolKind.Variable,
  parameter: SymbolKind.Constant,
  port: SymbolKind.Interface,
  block: SymbolKind.Namespace,
  keyword: SymbolKind.Key,
};

/** The outline, and symbols across the workspace. */
export function serveSymbols({ connection, designs, capabilities, folders }: Session): ServerCapabilities {
  connection.onDocumentSymbol(async ({ textDocument: { uri } }) => {
    const entries = await designs.ask(pathOf(uri), 'outline', pathOf(uri));
    if (entries.length > MOST_ENTRIES.outline) {
      const name = `(the outline stops at ${grouped(MOST_ENTRIES.outline)} names)`;
      entries.push({ ...entries.pop()!, name, kind: 'keyword', detail: undefined });
    }
    return capabilities.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
      ? nested(entries)
      : entries.map(flat);
  });
  connection.onWorkspaceSymbol(async ({ query }) => {
    const open = await Promise.all(designs.files().map((file) => designs.ask(file, 'search', query)));
    const modules = (await designs.modulesIn(folders)).filter(({ name }) => matches(name, query));
    const distinct = new Map([...open.flat(), ...modules].map((one) => [JSON.stringify(one.definition), one]));
    return [...distinct.values()]
      .sort((a, b) => Number(b.kind === 'module') - Number(a.kind === 'module') || a.name.length - b.name.length)
      .slice(0, MOST_ENTRIES.search)
      .map(flat);
  });
  return { documentSymbolProvider: true, workspaceSymbolProvider: true };
}

function flat({ name, kind, definition }: OutlineEntry): SymbolInformation {
  return { name, kind: KINDS[kind], location: locationOf(definition) };
}

function nested(entries: OutlineEntry[]): DocumentSymbol[] {
  const top: DocumentSymbol[] = [];
  const open: { entry: OutlineEntry; children: DocumentSymbol[] }[] = [];
  const order = (a: OutlineEntry, b: OutlineEntry): number =>
    comparePlaces(a.extent, b.extent) || comparePlaces(endOf(b.extent), endOf(a.extent));
  for (const entry of entries.sort(order)) {
    const { name, kind, detail, definition, extent } = entry;
    while (open.length > 0 && !holds(open[open.length - 1].entry.extent, endOf(extent))) open.pop();
    // VS Code drops the whole outline for one empty name, or one that lies outside its extent.
    const selection = holds(extent, definition) && holds(extent, endOf(definition)) ? definition : extent;
    const children: DocumentSymbol[] = [];
    const symbol = {
      name: name || '?',
      detail,
      kind: KINDS[kind],
      range: rangeOf(extent),
      selectionRange: rangeOf(selection),
    };
    (open.at(-1)?.children ?? top).push({ ...symbol, children });
    open.push({ entry, children });
  }
  return top;
}
