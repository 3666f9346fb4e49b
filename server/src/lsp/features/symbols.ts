import {
  DidChangeWorkspaceFoldersNotification,
  type DocumentSymbol,
  type ServerCapabilities,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver/node';
import { comparePlaces, endOf, holds } from '../../base/source';
import { grouped } from '../../base/wording';
import { matches, MOST_ENTRIES } from '../../language/guides/guide';
import type { NameKind, OutlineEntry } from '../../tools/job/annotations';
import { knownKind, rangeOf } from '../convert';
import { filePathOf } from '../documents';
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
export function serveSymbols({ connection, documents, designs, capabilities, folders }: Session): ServerCapabilities {
  const { textDocument, workspace } = capabilities;
  const flat = ({ name, kind, definition }: OutlineEntry, listed?: SymbolKind[]): SymbolInformation => ({
    name: name || '?',
    kind: symbolKind(kind, listed),
    location: documents.locationOf(definition),
  });
  connection.onDocumentSymbol(async ({ textDocument: { uri } }, token) => {
    const file = documents.pathOf(uri);
    const entries = await designs.ask(file, token, 'outline', file);
    if (entries.length > MOST_ENTRIES.outline) {
      const name = `(the outline stops at ${grouped(MOST_ENTRIES.outline)} names)`;
      entries.push({ ...entries.pop()!, name, kind: 'keyword', detail: undefined });
    }
    const listed = textDocument?.documentSymbol?.symbolKind?.valueSet;
    return textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
      ? nested(entries, listed)
      : entries.map((entry) => flat(entry, listed));
  });

  const roots = new Set(folders.map(({ uri }) => uri));
  connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event: { added, removed } }) => {
    for (const { uri } of removed) roots.delete(uri);
    for (const { uri } of added) roots.add(uri);
  });
  connection.onWorkspaceSymbol(async ({ query }, token) => {
    const open = await Promise.all(designs.files().map((file) => designs.ask(file, token, 'search', query)));
    const paths = [...roots].flatMap((uri) => filePathOf(uri) ?? []);
    const modules = (await designs.modulesIn(paths, token)).filter(({ name }) => matches(name, query));
    const distinct = new Map([...open.flat(), ...modules].map((one) => [JSON.stringify(one.definition), one]));
    return [...distinct.values()]
      .sort((a, b) => Number(b.kind === 'module') - Number(a.kind === 'module') || a.name.length - b.name.length)
      .slice(0, MOST_ENTRIES.search)
      .map((entry) => flat(entry, workspace?.symbol?.symbolKind?.valueSet));
  });
  return {
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}

function symbolKind(kind: NameKind, listed?: SymbolKind[]): SymbolKind {
  return knownKind(KINDS[kind], listed, SymbolKind.Field);
}

function nested(entries: OutlineEntry[], listed?: SymbolKind[]): DocumentSymbol[] {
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
      kind: symbolKind(kind, listed),
      range: rangeOf(extent),
      selectionRange: rangeOf(selection),
    };
    (open.at(-1)?.children ?? top).push({ ...symbol, children });
    open.push({ entry, children });
  }
  return top;
}
