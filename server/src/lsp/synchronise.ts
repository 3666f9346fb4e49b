import { type ServerCapabilities, TextDocumentSyncKind } from 'vscode-languageserver/node';
import { getOrMake } from '../base/collections';
import { diskHost } from '../runtime/disk-host';
import { isForeign } from './languages';
import type { Session } from './session';

const POLL_MILLISECONDS = 500;

/** Tells the designs and the layouts of every edit, save and change on disk. */
export function synchronise({ connection, documents, designs, layouts, options }: Session): ServerCapabilities {
  const disk = diskHost({ assets: __dirname, confinement: options.confinement });
  /** Each input's version on disk when it was last looked at. */
  let versions = new Map<string, string>();
  /** Open files that another program has written. The editor is given one poll's time to reload them. */
  let reloading: string[] = [];

  documents.listen(connection, {
    changed(file, document, isEdit) {
      if (isEdit) layouts.edited(file);
      if (!designs.files().includes(file) && !isForeign(file, document.languageId, document.getText())) {
        designs.opened(file);
        layouts.opened(file);
      }
      designs.edited(file);
    },
    saved(file) {
      versions.set(file, disk.version(file));
      reloading = reloading.filter((other) => other !== file);
      designs.saved(file);
      layouts.saved([file]);
    },
    closed(file) {
      designs.closed(file);
      layouts.stop(file);
    },
  });

  /** An editor's watcher, if it has one, sees only the workspace, and libraries are mostly kept outside it. */
  const poll = (): void => {
    const earlier = versions;
    const changed = new Set<string>();
    versions = new Map();
    for (const [file, asRead] of [...designs.inputs(), ...layouts.inputs()].flatMap((inputs) => [...inputs])) {
      const version = getOrMake(versions, file, () => disk.version(file));
      if (version !== (earlier.get(file) ?? asRead ?? version)) changed.add(file);
    }
    const closed = [...changed].filter((file) => !documents.get(file));
    designs.changedOnDisk(closed);
    layouts.saved([...closed, ...reloading]);
    reloading = [...changed].filter((file) => documents.get(file));
  };
  setInterval(poll, POLL_MILLISECONDS).unref();
  return { textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true } };
}
