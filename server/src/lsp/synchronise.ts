import { basename } from 'node:path';
import {
  DidChangeWatchedFilesNotification,
  type ServerCapabilities,
  type TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { SETTINGS_NAME } from '../jobs/file-kind';
import { diskHost } from '../jobs/host';
import { getOrMake } from '../model/collections';
import { pathOf } from './convert';
import type { Session } from './session';

const POLL_MILLISECONDS = 500;

/** Tells the designs and the layouts of every edit, save and change on disk. */
export function synchronise(session: Session, documents: TextDocuments<TextDocument>): ServerCapabilities {
  const { connection, designs, layouts, capabilities, options } = session;
  const disk = diskHost({ assets: __dirname, confinement: options.confinement });
  // New settings may concern any design.
  const touching = (files: string[]): ((input: string) => boolean) =>
    files.some((file) => basename(file) === SETTINGS_NAME) ? () => true : (input) => files.includes(input);
  const open = new Set<string>();
  /** Each input's version on disk when it was last looked at. */
  let versions = new Map<string, string>();
  /** Open files that another program has written. The editor is given one poll's time to reload them. */
  let reloading: string[] = [];

  documents.onDidChangeContent(({ document: { uri } }) => {
    const file = pathOf(uri);
    designs.edited(file);
    if (open.has(file)) layouts.edited(file);
    else layouts.opened(file);
    open.add(file);
  });
  documents.onDidClose(({ document: { uri } }) => {
    const file = pathOf(uri);
    open.delete(file);
    designs.closed(file);
    layouts.stop(file);
  });
  documents.onDidSave(({ document: { uri } }) => {
    const file = pathOf(uri);
    versions.set(file, disk.version(file));
    reloading = reloading.filter((other) => other !== file);
    designs.saved(file);
    layouts.saved(touching([file]));
  });

  /** An editor's watcher sees only the workspace, and libraries are mostly kept outside it. */
  const poll = (reported: string[] = []): void => {
    const earlier = versions;
    versions = new Map([...designs.inputs(), ...layouts.inputs()].map((file) => [file, disk.version(file)]));
    const changed = [...versions.keys()].filter(
      (file) => (earlier.get(file) ?? versions.get(file)) !== versions.get(file),
    );
    const closed = [...changed, ...reported.filter((file) => !earlier.has(file))].filter((file) => !open.has(file));
    designs.changed(touching(closed));
    layouts.saved(touching([...closed, ...reloading]));
    reloading = changed.filter((file) => open.has(file));
  };
  setInterval(poll, POLL_MILLISECONDS).unref();
  designs.onInspected(() => {
    for (const file of designs.inputs()) getOrMake(versions, file, () => disk.version(file));
  });
  connection.onDidChangeWatchedFiles(({ changes }) => poll(changes.map(({ uri }) => pathOf(uri))));
  connection.onInitialized(() => {
    // Settings that do not exist yet are nobody's input.
    const watchers = [{ globPattern: `**/${SETTINGS_NAME}` }];
    if (capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      void connection.client.register(DidChangeWatchedFilesNotification.type, { watchers });
  });
  return { textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true } };
}
