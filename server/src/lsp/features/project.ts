import type { ServerCapabilities } from 'vscode-languageserver/node';
import { filePathOf } from '../documents';
import { PROJECT_PLACES, SET_UP_CHOICES } from '../protocol';
import type { Session } from '../session';

/** Where a design's project is, what one could be set up with, and its lists of files when one is renamed. */
export function serveProjects({ connection, documents, service }: Session): ServerCapabilities {
  connection.onRequest(PROJECT_PLACES, ({ uri }: { uri: string }) => service.placesOf(documents.pathOf(uri)));
  connection.onRequest(SET_UP_CHOICES, ({ uri, folders }: { uri: string; folders: string[] }) =>
    service.setUpChoices(
      documents.pathOf(uri),
      folders.flatMap((folder) => filePathOf(folder) ?? []),
    ),
  );
  connection.workspace.onWillRenameFiles(async ({ files }) => {
    const each = files.map(({ oldUri, newUri }) =>
      service.renamingFile(documents.pathOf(oldUri), documents.pathOf(newUri)),
    );
    const edits = (await Promise.all(each)).flat();
    return edits.length > 0 ? documents.editOf(edits) : null;
  });
  const filters = [
    { scheme: 'file', pattern: { glob: '**/*.{v,vg,gv,sv,vh,svh,sdc}', matches: 'file' as const } },
    { scheme: 'file', pattern: { glob: '**', matches: 'folder' as const } },
  ];
  return { workspace: { fileOperations: { willRename: { filters } } } };
}
