import {
  DocumentHighlightKind,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
} from 'vscode-languageserver/node';
import { grouped } from '../../base/wording';
import { cancellable } from '../cancellation';
import { rangeOf } from '../convert';
import type { Session } from '../session';

/** Definitions, references and highlights. */
export function serveNavigation({ connection, documents, service }: Session): ServerCapabilities {
  connection.onDefinition(async (params, token) => {
    const ranges = await cancellable(token, (signal) => service.definitions(documents.placeOf(params), signal));
    return ranges.map((range) => documents.locationOf(range));
  });
  connection.onReferences(async (params, token) => {
    const { items, cutAt } = await cancellable(token, (signal) =>
      service.references(documents.placeOf(params), signal),
    );
    if (cutAt !== undefined)
      void connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Info,
        message: `Only the first ${grouped(cutAt)} references are listed.`,
      });
    return items
      .filter(({ defines }) => params.context.includeDeclaration || !defines)
      .map(({ range }) => documents.locationOf(range));
  });
  connection.onDocumentHighlight(async (params, token) => {
    const mentions = await cancellable(token, (signal) => service.highlights(documents.placeOf(params), signal));
    return mentions.map(({ range, defines }) => ({
      range: rangeOf(range),
      kind: defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
    }));
  });
  return { definitionProvider: true, referencesProvider: true, documentHighlightProvider: true };
}
