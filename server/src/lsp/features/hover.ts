import { type CancellationToken, MarkupKind, type ServerCapabilities } from 'vscode-languageserver/node';
import { comparePlaces, endOf, innermost, type Place } from '../../base/source';
import type { Hover } from '../../tools/job/annotations';
import { rangeOf } from '../convert';
import { literal } from '../markdown';
import type { Session } from '../session';

const MOST_REMARKS = 3;
/** In a text this long, a hover does not wait for the analysis of an edit if the one before can answer. */
const LONG_TEXT = 500_000;

function markdown(hovers: Hover[]): string {
  return hovers
    .map(({ title, lines }) => [`**${literal(title)}**`, ...lines.map(literal)].join('  \n'))
    .join('\n\n---\n\n');
}

function plainText(hovers: Hover[]): string {
  return hovers.map(({ title, lines }) => [title, ...lines].join('\n')).join('\n\n');
}

export function serveHovers({ connection, capabilities, documents, designs, layouts }: Session): ServerCapabilities {
  const kind = capabilities.textDocument?.hover?.contentFormat?.[0] ?? MarkupKind.PlainText;

  /** The position or the routed length, from the last layout. */
  async function remarksAt(place: Place, token: CancellationToken): Promise<string[]> {
    const remarks = layouts.toldOf(place.file).find((told) => told.remarks)?.remarks;
    const picked = remarks ? await designs.ask(place.file, token, 'picked', place) : [];
    const keys = picked.flatMap(({ cells, nets }) => [
      ...cells.map((name) => `cell ${name}`),
      ...nets.map((name) => `net ${name}`),
    ]);
    const known = keys.filter((key) => remarks?.has(key));
    const named = (key: string): string => (keys.length > 1 ? `${key.slice(key.indexOf(' ') + 1)}: ` : '');
    const lines = known.slice(0, MOST_REMARKS).map((key) => `${named(key)}${remarks?.get(key)}`);
    return known.length > MOST_REMARKS ? [...lines, `and ${known.length - MOST_REMARKS} more`] : lines;
  }

  async function present(place: Place, token: CancellationToken): Promise<Hover[]> {
    const inspected = await designs.ask(place.file, token, 'hover', place);
    const run = layouts.toldOf(place.file).flatMap(({ hovers = [] }) => innermost(hovers, ({ range }) => range, place));
    // A run knows more than an inspection of the same text.
    const isTold = ({ range }: Hover): boolean =>
      run.some(
        (other) => comparePlaces(other.range, range) === 0 && comparePlaces(endOf(other.range), endOf(range)) === 0,
      );
    const all = [...inspected.filter((one) => !isTold(one)), ...run];
    const distinct = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
    return withLines(distinct, distinct.length > 0 ? await remarksAt(place, token) : []);
  }

  async function earlier(place: Place, token: CancellationToken): Promise<Hover[] | undefined> {
    const text = documents.get(place.file)?.getText() ?? '';
    if (text.length < LONG_TEXT || designs.isSettled(place.file)) return undefined;
    const hovers = await designs.askAtOnce(place.file, token, 'earlierHover', place, text);
    return hovers?.length ? withLines(hovers, ['As it was before the last change']) : undefined;
  }

  connection.onHover(async (params, token) => {
    const place = documents.placeOf(params);
    const hovers = (await earlier(place, token)) ?? (await present(place, token));
    if (hovers.length === 0) return undefined;
    const value = kind === MarkupKind.Markdown ? markdown(hovers) : plainText(hovers);
    return { contents: { kind, value }, range: rangeOf(hovers[0].range) };
  });
  return { hoverProvider: true };
}

/** The lines go below the first. */
function withLines(hovers: Hover[], lines: string[]): Hover[] {
  return hovers.map((hover, k) => (k === 0 ? { ...hover, lines: [...hover.lines, ...lines] } : hover));
}
