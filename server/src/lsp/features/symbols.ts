import {
  DidChangeWorkspaceFoldersNotification,
  type DocumentSymbol,
  type ServerCapabilities,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver/node';
import { endOf, holds } from '../../base/source';
import { nested, type OutlineNode } from '../../language/features/outline';
import type { NameKind, OutlineEntry } from '../../tools/job/annotations';
import { cancellable } from '../cancellation';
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
export function serveSymbols({ connection, documents, service, capabilities, folders }: Session): ServerCapabilities {
  const { textDocument, workspace } = capabilities;
  const flat = ({ name, kind, definition }: OutlineEntry, listed?: SymbolKind[]): SymbolInformation => ({
    name: name || '?',
    kind: symbolKind(kind, listed),
    location: documents.locationOf(definition),
  });
  connection.onDocumentSymbol(async ({ textDocument: { uri } }, token) => {
    const entries = await cancellable(token, (signal) => service.outline(documents.pathOf(uri), signal));
    const listed = textDocument?.documentSymbol?.symbolKind?.valueSet;
    return textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
      ? nested(entries).map((node) => documentSymbol(node, listed))
      : entries.map((entry) => flat(entry, listed));
  });

  const roots = new Set(folders.map(({ uri }) => uri));
  connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event: { added, removed } }) => {
    for (const { uri } of removed) roots.delete(uri);
    for (const { uri } of added) roots.add(uri);
  });
  connection.onWorkspaceSymbol(async ({ query }, token) => {
    const paths = [...roots].flatMap((uri) => filePathOf(uri) ?? []);
    const entries = await cancellable(token, (signal) => service.search(query, paths, signal));
    return entries.map((entry) => flat(entry, workspace?.symbol?.symbolKind?.valueSet));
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

function documentSymbol(node: OutlineNode, listed?: SymbolKind[]): DocumentSymbol {
  const { name, kind, detail, definition, extent, children } = node;
  // VS Code drops the whole outline for one empty name, or one that lies outside its extent.
  const selection = holds(extent, definition) && holds(extent, endOf(definition)) ? definition : extent;
  return {
    name: name || '?',
    detail,
    kind: symbolKind(kind, listed),
    range: rangeOf(extent),
    selectionRange: rangeOf(selection),
    children: children.map((child) => documentSymbol(child, listed)),
  };
}
