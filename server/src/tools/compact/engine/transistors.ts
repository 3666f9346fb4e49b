import { getOrMake, sum } from '../../../base/collections';
import type { Deck } from './deck';
import { piecesOf } from './measures';
import { scan } from './scan';
import type { Chain, Unknowns } from './unknowns';

/** A transistor's width and length, in database units. */
export type GateSize = [number, number];

/** The distinct sizes of a cell's transistors in the sample and in the result, from the weakest up. */
export interface Resizing {
  cell: string;
  before: GateSize[];
  after: GateSize[];
}

/** The cells whose transistors have shrunk, or changed their ratio of width to length. */
export function resizings(sample: Unknowns, result: Unknowns, chains: Chain[], deck: Deck): Resizing[] {
  const [drawn, compacted] = [sample, result].map((unknowns) => gateSizes(unknowns, chains, deck));
  return [...drawn]
    .map(([cell, before]) => ({ cell, before, after: compacted.get(cell) ?? [] }))
    .filter(
      ({ before, after }) =>
        before.length !== after.length ||
        before.some(([width, length], k) => after[k][0] < width || after[k][0] * length !== after[k][1] * width),
    );
}

/** A transistor that two cells make together counts for the one that draws its polysilicon. */
function gateSizes(unknowns: Unknowns, chains: Chain[], deck: Deck): Map<string, GateSize[]> {
  const sizes = new Map<string, Map<string, GateSize>>();
  for (const chain of chains) {
    for (const axis of [0, 1] as const) {
      const view = scan(unknowns.edgesOf(unknowns.instancesOf(chain), axis), deck.regions);
      for (const { region, poly } of deck.gates) {
        for (const piece of piecesOf(view, region).filter((sides) => sides.every(({ edge }) => edge.layer === poly))) {
          const spans = piece.map(({ first, end }) => view.levels[end] - view.levels[first]);
          const width = sum(spans, (span) => span) / 2;
          const length = Math.round(
            sum(piece.entries(), ([k, { opens, at }]) => (opens ? -at : at) * spans[k]) / width,
          );
          getOrMake(sizes, piece[0].edge.owner, () => new Map<string, GateSize>()).set(`${width} ${length}`, [
            width,
            length,
          ]);
        }
      }
    }
  }
  const byStrength = (a: GateSize, b: GateSize): number => a[0] * b[1] - b[0] * a[1] || a[0] - b[0];
  return new Map([...sizes].map(([cell, own]) => [cell, [...own.values()].sort(byStrength)]));
}
