import {
  type Connection,
  createConnection,
  ErrorCodes,
  ExitNotification,
  InitializeRequest,
  Message,
  type MessageStrategy,
  type RequestMessage,
  ResponseError,
  ShutdownRequest,
} from 'vscode-languageserver/node';
import { faultInParams } from './params';

/** A request that is not to be served is handed to this method, with the error to answer. */
const REFUSE = '$/slicewright/refuse';

/**
 * A connection that takes nothing before `initialize`, only `exit` after `shutdown`, and no malformed parameters. The
 * library leaves that to servers.
 */
export function orderlyConnection(): Connection {
  let phase: 'new' | 'serving' | 'shut down' = 'new';
  const isInTurn = (method: string): boolean =>
    method === ExitNotification.type.method || phase === (method === InitializeRequest.method ? 'new' : 'serving');
  const refusalOf = (method: string, params: unknown): ResponseError | undefined => {
    if (!isInTurn(method))
      return phase === 'new'
        ? new ResponseError(ErrorCodes.ServerNotInitialized, 'The server is not initialised yet.')
        : new ResponseError(ErrorCodes.InvalidRequest, `The server is already ${phase}.`);
    const fault = faultInParams(method, params);
    return fault === undefined ? undefined : new ResponseError(ErrorCodes.InvalidParams, fault);
  };
  const messageStrategy: MessageStrategy = {
    handleMessage(message, next) {
      if (!Message.isRequest(message) && !Message.isNotification(message)) return next(message);
      const refusal = refusalOf(message.method, message.params);
      if (Message.isRequest(message)) {
        if (refusal) return next({ ...message, method: REFUSE, params: { refusal } } as RequestMessage);
        phase = message.method === ShutdownRequest.method ? 'shut down' : 'serving';
      }
      if (!refusal) return next(message);
      // A notification takes no answer, so the client's log is told.
      if (refusal.code === ErrorCodes.InvalidParams) connection.console.error(`InvalidParams: ${refusal.message}`);
    },
  };
  const connection = createConnection({ messageStrategy });
  connection.onRequest(REFUSE, (params?: { refusal?: unknown }) =>
    params?.refusal instanceof ResponseError
      ? params.refusal
      : new ResponseError(ErrorCodes.MethodNotFound, `Unhandled method ${REFUSE}`),
  );
  return connection;
}
