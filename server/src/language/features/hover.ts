import { comparePlaces, endOf, innermost, type Place } from '../../base/source';
import type { Hover } from '../../tools/job/annotations';
import type { Workspace } from '../workspace';

const MOST_REMARKS = 3;
/** In a text this long, a hover does not wait for the analysis of an edit if the one before can answer. */
const LONG_TEXT = 500_000;

export async function hoversAt(workspace: Workspace, place: Place, signal: AbortSignal): Promise<Hover[]> {
  return (await earlier(workspace, place)) ?? present(workspace, place, signal);
}

async function earlier({ texts, inspector }: Workspace, place: Place): Promise<Hover[] | undefined> {
  const text = texts.get(place.file) ?? '';
  if (text.length < LONG_TEXT || inspector.isSettled(place.file)) return undefined;
  const hovers = await inspector.askAtOnce(place.file, 'earlierHover', place, text);
  return hovers?.length ? withLines(hovers, ['As it was before the last change']) : undefined;
}

async function present(workspace: Workspace, place: Place, signal: AbortSignal): Promise<Hover[]> {
  const { inspector, watches } = workspace;
  const inspected = await inspector.ask(place.file, signal, 'hover', place);
  const run = watches.toldOf(place.file).flatMap(({ hovers = [] }) => innermost(hovers, ({ range }) => range, place));
  // A run knows more than an inspection of the same text.
  const isTold = ({ range }: Hover): boolean =>
    run.some(
      (other) => comparePlaces(other.range, range) === 0 && comparePlaces(endOf(other.range), endOf(range)) === 0,
    );
  const all = [...inspected.filter((one) => !isTold(one)), ...run];
  const distinct = [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
  return withLines(distinct, distinct.length > 0 ? await remarksAt(workspace, place, signal) : []);
}

/** The position or the routed length, from the last layout. */
async function remarksAt({ inspector, watches }: Workspace, place: Place, signal: AbortSignal): Promise<string[]> {
  const remarks = watches.toldOf(place.file).find((told) => told.remarks)?.remarks;
  const picked = remarks ? await inspector.ask(place.file, signal, 'picked', place) : [];
  const keys = picked.flatMap(({ cells, nets }) => [
    ...cells.map((name) => `cell ${name}`),
    ...nets.map((name) => `net ${name}`),
  ]);
  const known = keys.filter((key) => remarks?.has(key));
  const named = (key: string): string => (keys.length > 1 ? `${key.slice(key.indexOf(' ') + 1)}: ` : '');
  const lines = known.slice(0, MOST_REMARKS).map((key) => `${named(key)}${remarks?.get(key)}`);
  return known.length > MOST_REMARKS ? [...lines, `and ${known.length - MOST_REMARKS} more`] : lines;
}

/** The lines go below the first. */
function withLines(hovers: Hover[], lines: string[]): Hover[] {
  return hovers.map((hover, k) => (k === 0 ? { ...hover, lines: [...hover.lines, ...lines] } : hover));
}
