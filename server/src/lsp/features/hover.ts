import { MarkupKind, type ServerCapabilities } from 'vscode-languageserver/node';
import type { Hover } from '../../tools/job/annotations';
import { cancellable } from '../cancellation';
import { rangeOf } from '../convert';
import { literal } from '../markdown';
import type { Session } from '../session';

function markdown(hovers: Hover[]): string {
  return hovers
    .map(({ title, lines }) => [`**${literal(title)}**`, ...lines.map(literal)].join('  \n'))
    .join('\n\n---\n\n');
}

function plainText(hovers: Hover[]): string {
  return hovers.map(({ title, lines }) => [title, ...lines].join('\n')).join('\n\n');
}

export function serveHovers({ connection, capabilities, documents, service }: Session): ServerCapabilities {
  const kind = capabilities.textDocument?.hover?.contentFormat?.[0] ?? MarkupKind.PlainText;
  connection.onHover(async (params, token) => {
    const hovers = await cancellable(token, (signal) => service.hovers(documents.placeOf(params), signal));
    if (hovers.length === 0) return undefined;
    const value = kind === MarkupKind.Markdown ? markdown(hovers) : plainText(hovers);
    return { contents: { kind, value }, range: rangeOf(hovers[0].range) };
  });
  return { hoverProvider: true };
}
