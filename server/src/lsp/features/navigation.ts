import {
  DocumentHighlightKind,
  MessageType,
  type ServerCapabilities,
  ShowMessageNotification,
} from 'vscode-languageserver/node';
import { grouped } from '../../base/wording';
import { MOST_ENTRIES } from '../../language/guides/guide';
import { rangeOf } from '../convert';
import type { Session } from '../session';

/** Definitions, references and highlights. */
export function serveNavigation({ connection, documents, designs, options }: Session): ServerCapabilities {
  connection.onDefinition(async (params, token) => {
    const place = documents.placeOf(params);
    return (await designs.ask(place.file, token, 'definitions', place)).map((range) => documents.locationOf(range));
  });
  connection.onReferences(async (params, token) => {
    const place = documents.placeOf(params);
    const mentions = await designs.ask(place.file, token, 'mentions', place);
    if (mentions.length > MOST_ENTRIES.mentions)
      void connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Info,
        message: `Only the first ${grouped(MOST_ENTRIES.mentions)} references are listed.`,
      });
    return mentions
      .filter(({ defines }) => params.context.includeDeclaration || !defines)
      .map(({ range }) => documents.locationOf(range));
  });
  connection.onDocumentHighlight(async (params, token) => {
    const place = documents.placeOf(params);
    const peers = options.highlightStage ? await designs.ask(place.file, token, 'peers', place) : [];
    const mentions =
      peers.length > 1
        ? peers.map((range) => ({ range, defines: false }))
        : await designs.ask(place.file, token, 'mentions', place);
    return mentions
      .filter(({ range }) => range.file === place.file)
      .sort((a, b) => Math.abs(a.range.line - place.line) - Math.abs(b.range.line - place.line))
      .slice(0, MOST_ENTRIES.highlights)
      .map(({ range, defines }) => ({
        range: rangeOf(range),
        kind: defines ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
      }));
  });
  return { definitionProvider: true, referencesProvider: true, documentHighlightProvider: true };
}
