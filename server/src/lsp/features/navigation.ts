import { DocumentHighlightKind, type ServerCapabilities } from 'vscode-languageserver/node';
import { MOST_ENTRIES } from '../../jobs/guides/guide';
import { grouped } from '../../model/wording';
import { locationOf, placeOf, rangeOf } from '../convert';
import type { Session } from '../session';

/** Definitions, references and highlights. */
export function serveNavigation({ connection, designs, options }: Session): ServerCapabilities {
  connection.onDefinition(async (params) => {
    const place = placeOf(params);
    return (await designs.ask(place.file, 'definitions', place)).map(locationOf);
  });
  connection.onReferences(async (params) => {
    const place = placeOf(params);
    const mentions = await designs.ask(place.file, 'mentions', place);
    if (mentions.length > MOST_ENTRIES.mentions)
      connection.window.showInformationMessage(
        `Only the first ${grouped(MOST_ENTRIES.mentions)} references are listed.`,
      );
    return mentions
      .filter(({ defines }) => params.context.includeDeclaration || !defines)
      .map(({ range }) => locationOf(range));
  });
  connection.onDocumentHighlight(async (params) => {
    const place = placeOf(params);
    const peers = options.highlightStage ? await designs.ask(place.file, 'peers', place) : [];
    const mentions =
      peers.length > 1
        ? peers.map((range) => ({ range, defines: false }))
        : await designs.ask(place.file, 'mentions', place);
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
