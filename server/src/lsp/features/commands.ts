import { dirname, resolve } from 'node:path';
import {
  type CancellationToken,
  ErrorCodes,
  ResponseError,
  type ServerCapabilities,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import { cancellable } from '../cancellation';
import { filePathOf } from '../documents';
import { faultIn, URI_TEXT, WORKSPACE_EDIT, WRITE_TARGET } from '../params';
import {
  APPLY_FIX,
  EXPORT_LAYOUT,
  EXPORT_VIEWS,
  SET_UP,
  SHOW_LAYOUT,
  WRITE_LAYOUT,
  type WriteResult,
  type WriteTarget,
} from '../protocol';
import type { Session } from '../session';

const refusal = (message: string): ResponseError => new ResponseError(ErrorCodes.InvalidParams, message);

export function serveCommands({ connection, documents, service }: Session): ServerCapabilities {
  function write([uri, ...rest]: unknown[], token: CancellationToken): Promise<WriteResult> {
    const target = typeof rest[0] === 'object' ? (rest.shift() as WriteTarget) : undefined;
    const paths = rest.filter((path) => typeof path === 'string');
    if (typeof uri !== 'string' || paths.length === 0 || paths.length < rest.length)
      throw refusal(`${WRITE_LAYOUT} takes a document's URI and one or more paths.`);
    const fault =
      faultIn(URI_TEXT, uri, 'uri') ?? (target === undefined ? undefined : faultIn(WRITE_TARGET, target, 'target'));
    if (fault) throw refusal(`${WRITE_LAYOUT} has invalid arguments. ${fault}`);
    // The server's own working folder means nothing to the user.
    const outputs = paths.map((path) => resolve(dirname(filePathOf(uri) ?? '.'), path));
    return cancellable(token, (signal) => service.write(documents.pathOf(uri), outputs, target, signal));
  }

  connection.onExecuteCommand(({ command, arguments: given }, token) => {
    if (command === WRITE_LAYOUT) return write(given ?? [], token);
    if (command === APPLY_FIX && !faultIn(WORKSPACE_EDIT, given?.[0], 'edit'))
      return connection.workspace.applyEdit(given![0] as WorkspaceEdit);
    if ([SHOW_LAYOUT, EXPORT_LAYOUT, EXPORT_VIEWS, SET_UP].includes(command))
      throw refusal(`This lens needs VS Code. Elsewhere, use ${WRITE_LAYOUT} or the command line.`);
    throw refusal(`There is no command ${command} with these arguments.`);
  });
  return { executeCommandProvider: { commands: [WRITE_LAYOUT, APPLY_FIX] } };
}
