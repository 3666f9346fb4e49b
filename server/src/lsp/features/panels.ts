import {
  ErrorCodes,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentPositionParams,
} from 'vscode-languageserver/node';
import { FORMATS, type Target } from '../../model/target';
import { pathOf, placeOf, uriOf } from '../convert';
import {
  ANALYSED,
  CANCEL_LAYOUT,
  COMPARE_LAYOUT,
  type CompareParams,
  DATAPATH_TREE,
  PICKED_AT,
  type TreeParams,
  WATCH_LAYOUT,
  type WatchParams,
  WRITE_LAYOUT,
} from '../protocol';
import type { Session } from '../session';

/** Slicewright's own messages: those of the panels, the tree and export. */
export function servePanels({ connection, designs, layouts }: Session): ServerCapabilities {
  designs.onInspected((file) => void connection.sendNotification(ANALYSED, { uri: uriOf(file) }));
  connection.onNotification(WATCH_LAYOUT, (params: WatchParams) => layouts.watch(params));
  connection.onNotification(CANCEL_LAYOUT, ({ id }: { id: string }) => layouts.cancel(id));
  connection.onNotification(COMPARE_LAYOUT, ({ id, compare }: CompareParams) => layouts.compare(id, compare));
  connection.onRequest(PICKED_AT, (params: TextDocumentPositionParams) => {
    const place = placeOf(params);
    return designs.ask(place.file, 'picked', place);
  });
  connection.onRequest(DATAPATH_TREE, ({ uri, path }: TreeParams) => designs.ask(pathOf(uri), 'tree', path));
  connection.onExecuteCommand(({ arguments: [uri, ...rest] = [] }) => {
    const target = Object.hasOwn(FORMATS, (rest[0] as Target | undefined)?.tool ?? '')
      ? (rest.shift() as Target)
      : undefined;
    if (rest.length === 0 || [uri, ...rest].some((one) => typeof one !== 'string'))
      return new ResponseError(
        ErrorCodes.InvalidParams,
        `${WRITE_LAYOUT} takes a document's URI and one or more paths.`,
      );
    return layouts.write(uri as string, rest as string[], target);
  });
  return { executeCommandProvider: { commands: [WRITE_LAYOUT] } };
}
