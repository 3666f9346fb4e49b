// Which labels of a layout are its ports.
import { boxIndex } from '../../../base/box-index';
import { groupBy, minBy } from '../../../base/collections';
import { bounds, grown, covered, pointBox } from '../../../base/geometry';
import type { Direction, Supply } from '../../../db/technology';
import type { MaskLabel } from '../../../formats/masks/masks';
import { supplyNamed } from '../../../formats/spice/circuit';
import { REFERENCE_LABEL } from '../engine/sample';
import type { Extraction, Piece } from './extract';
import type { Flat, Placed } from './flatten';

/** A label of one cell where that lies, and the conductor under it, if there is one. */
export interface Pin {
  label: MaskLabel;
  owner: Placed;
  piece?: Piece;
}

export interface Port {
  name: string;
  supply?: Supply;
  direction: Direction;
  /** All that bear the name. In a sound layout they are on one net. */
  pins: Required<Pin>[];
}

/** `places` takes a label's layer to the stack's. One with nothing under it on its own layer names the highest conductor there. */
export function pinsOf({ placed }: Flat, { pieces }: Extraction, places: number[]): Pin[] {
  const near = boxIndex(pieces);
  return placed.flatMap((owner) =>
    owner.labels.flatMap((label) => {
      if (label.text === REFERENCE_LABEL || /^[+-]?\d+$/.test(label.text)) return [];
      const under = near(pointBox(label)).map((k) => pieces[k]);
      return { label, owner, piece: minBy(under, ({ layer }) => (layer === places[label.layer] ? -Infinity : -layer)) };
    }),
  );
}

/**
 * The supplies, the labels that the design gave the top cell, and those of its cells on other nets that come to the edge
 * of the layout. A design that names its ports gets only such further ones as nothing inside can drive.
 */
export function portsOf(all: Pin[], { placed: [top] }: Flat, extraction: Extraction): Port[] {
  const pins = all.filter((pin): pin is Required<Pin> => pin.piece !== undefined);
  const isSupply = ({ label }: Pin): boolean => supplyNamed(label.text) !== undefined;
  const supplies = pins.filter(isSupply);
  const given = pins.filter((pin) => pin.owner === top && !isSupply(pin));
  const byPolarity = new Map<number, Set<string>>();
  for (const { ends, polarity } of extraction.devices)
    for (const net of ends) byPolarity.set(net, (byPolarity.get(net) ?? new Set<string>()).add(polarity));
  // A net that only one kind of transistor can pull, such as a bit line, may be driven from outside too.
  const directionOf = (net: number): Direction =>
    (['input', 'inout', 'output'] as const)[byPolarity.get(net)?.size ?? 0];
  const others = pins.filter(({ piece }) => given.length === 0 || directionOf(piece.net) === 'input');
  const signals = [
    ...groupBy(given, ({ label }) => label.text),
    ...outerPins(others, [...supplies, ...given], extraction),
  ];
  const sortKey = ({ name }: Port): string => name.replace(/\d+/g, (digits) => digits.padStart(9, '0'));
  return [
    ...Array.from(signals, ([name, own]): Port => ({ name, pins: own, direction: directionOf(own[0].piece.net) })).sort(
      (a, b) => (sortKey(a) < sortKey(b) ? -1 : 1),
    ),
    ...Array.from(
      groupBy(supplies, ({ label }) => label.text),
      ([name, own]): Port => ({ name, pins: own, direction: 'inout', supply: supplyNamed(name) }),
    ).sort((a, b) => (a.supply! < b.supply! ? 1 : -1)),
  ];
}

/** A name that several nets share makes a bus, from the lower left. */
function outerPins(
  pins: Required<Pin>[],
  named: Required<Pin>[],
  { pieces }: Extraction,
): Map<string, Required<Pin>[]> {
  const inside = grown(bounds(pieces), -1);
  const outer = new Set(pieces.flatMap((piece) => (covered(piece, [inside]) ? [] : piece.net)));
  for (const { piece } of named) outer.delete(piece.net);
  const taken = new Set(named.map(({ label }) => label.text.replace(/\[\d+\]$/, '')));
  const sorted = pins.toSorted((a, b) => a.label.y - b.label.y || a.label.x - b.label.x);
  // A net takes the first name that it has.
  const firsts = sorted.filter(({ piece, label }) => !taken.has(label.text) && outer.delete(piece.net));
  return new Map(
    [...groupBy(firsts, ({ label }) => label.text)].flatMap(([name, own]) =>
      own.map((pin, k) => [own.length > 1 ? `${name}[${k}]` : name, [pin]] as const),
    ),
  );
}
