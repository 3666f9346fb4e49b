import type { CancellationToken, ServerCapabilities, TextDocumentPositionParams } from 'vscode-languageserver/node';
import { cancellable } from '../cancellation';
import {
  ANALYSED,
  CANCEL_ALL,
  START_OVER,
  CANCEL_LAYOUT,
  COMPARE_LAYOUT,
  type CompareParams,
  DATAPATH_TREE,
  PICKED_AT,
  type TreeParams,
  WATCH_LAYOUT,
  type WatchParams,
} from '../protocol';
import type { Session } from '../session';

/** Slicewright's own messages: those of the panels and the tree. */
export function servePanels({ connection, options, documents, service }: Session): ServerCapabilities {
  // Some editors warn of each message that they do not know.
  if (options.announce)
    service.onInspected((file) => void connection.sendNotification(ANALYSED, { uri: documents.uriOf(file) }));
  connection.onNotification(WATCH_LAYOUT, ({ id, uri, watch, target, compare }: WatchParams) =>
    watch ? service.watch(id, documents.pathOf(uri), target, compare) : service.unwatch(id),
  );
  connection.onNotification(CANCEL_LAYOUT, ({ id }: { id: string }) => service.cancel(id));
  connection.onNotification(START_OVER, () => service.startOver());
  connection.onNotification(CANCEL_ALL, () => service.cancelAll());
  connection.onNotification(COMPARE_LAYOUT, ({ id, compare }: CompareParams) => service.compare(id, compare));
  connection.onRequest(PICKED_AT, (params: TextDocumentPositionParams, token: CancellationToken) =>
    cancellable(token, (signal) => service.picked(documents.placeOf(params), signal)),
  );
  connection.onRequest(DATAPATH_TREE, ({ uri, path }: TreeParams, token: CancellationToken) =>
    cancellable(token, (signal) => service.tree(documents.pathOf(uri), path, signal)),
  );
  return {};
}
