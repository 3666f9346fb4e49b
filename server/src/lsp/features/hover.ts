import { MarkupKind, type ServerCapabilities } from 'vscode-languageserver/node';
import type { Hover } from '../../model/annotations';
import { comparePlaces, endOf, innermost, type Place } from '../../model/source';
import { placeOf, rangeOf } from '../convert';
import type { Session } from '../session';

const MOST_REMARKS = 3;

/** Names are the user's text, and must not turn into links, icons or markup. */
function literal(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, '\\$&').replace(/\s+/g, ' ');
}

export function serveHovers({ connection, designs, layouts }: Session): ServerCapabilities {
  /** The position or the routed length, from the last layout. */
  async function remarksAt(place: Place): Promise<string[]> {
    const remarks = layouts.toldOf(place.file).find((told) => told.remarks)?.remarks;
    const picked = remarks ? await designs.ask(place.file, 'picked', place) : [];
    const keys = picked.flatMap(({ cells, nets }) => [
      ...cells.map((name) => `cell ${name}`),
      ...nets.map((name) => `net ${name}`),
    ]);
    const known = keys.filter((key) => remarks?.has(key));
    const named = (key: string): string => (keys.length > 1 ? `${key.slice(key.indexOf(' ') + 1)}: ` : '');
    const lines = known.slice(0, MOST_REMARKS).map((key) => `${named(key)}${remarks?.get(key)}`);
    return known.length > MOST_REMARKS ? [...lines, `and ${known.length - MOST_REMARKS} more`] : lines;
  }

  connection.onHover(async (params) => {
    const place = placeOf(params);
    const inspected = await designs.ask(place.file, 'hover', place);
    const run = layouts.toldOf(place.file).flatMap(({ hovers = [] }) => innermost(hovers, ({ range }) => range, place));
    // A run knows more than an inspection of the same text.
    const isTold = ({ range }: Hover): boolean =>
      run.some(
        (other) => comparePlaces(other.range, range) === 0 && comparePlaces(endOf(other.range), endOf(range)) === 0,
      );
    const hovers = [
      ...new Map(
        [...inspected.filter((one) => !isTold(one)), ...run].map((one) => [JSON.stringify(one), one]),
      ).values(),
    ];
    if (hovers.length === 0) return undefined;
    const sections = hovers.map(({ title, lines }) => [`**${literal(title.trim())}**`, ...lines.map(literal)]);
    sections[0].push(...(await remarksAt(place)).map(literal));
    const value = sections.map((lines) => lines.join('  \n')).join('\n\n---\n\n');
    return { contents: { kind: MarkupKind.Markdown, value }, range: rangeOf(hovers[0].range) };
  });
  return { hoverProvider: true };
}
