import { dirname, resolve } from 'node:path';
import {
  type CancellationToken,
  ErrorCodes,
  ResponseError,
  type ServerCapabilities,
  WorkspaceEdit,
} from 'vscode-languageserver/node';
import { FORMATS, type Target } from '../../base/target';
import { filePathOf } from '../documents';
import { APPLY_FIX, EXPORT_LAYOUT, SHOW_LAYOUT, WRITE_LAYOUT, type WriteResult } from '../protocol';
import type { Session } from '../session';

const refusal = (message: string): ResponseError => new ResponseError(ErrorCodes.InvalidParams, message);

export function serveCommands({ connection, documents, layouts }: Session): ServerCapabilities {
  function write([uri, ...rest]: unknown[], token: CancellationToken): Promise<WriteResult> {
    const target = Object.hasOwn(FORMATS, (rest[0] as Target | undefined)?.tool ?? '') ? rest.shift() : undefined;
    const paths = rest.filter((path) => typeof path === 'string');
    if (typeof uri !== 'string' || paths.length === 0 || paths.length < rest.length)
      throw refusal(`${WRITE_LAYOUT} takes a document's URI and one or more paths.`);
    // The server's own working folder means nothing to the user.
    const outputs = paths.map((path) => resolve(dirname(filePathOf(uri) ?? '.'), path));
    return layouts.write(documents.pathOf(uri), outputs, token, target as Target | undefined);
  }

  connection.onExecuteCommand(({ command, arguments: given = [] }, token) => {
    if (command === WRITE_LAYOUT) return write(given, token);
    if (command === APPLY_FIX && WorkspaceEdit.is(given[0])) return connection.workspace.applyEdit(given[0]);
    if (command === SHOW_LAYOUT || command === EXPORT_LAYOUT)
      throw refusal(`This lens needs VS Code. Elsewhere, use ${WRITE_LAYOUT} or the command line.`);
    throw refusal(`There is no command ${command} with these arguments.`);
  });
  return { executeCommandProvider: { commands: [WRITE_LAYOUT, APPLY_FIX] } };
}
