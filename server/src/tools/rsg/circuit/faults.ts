// Opens and shorts, told by what the labels say the cells mean.
import { boxIndex } from '../../../base/box-index';
import { getOrMake, groupBy, indices } from '../../../base/collections';
import type { Code } from '../../../base/diagnostics/table';
import { bounds, centre, closerThan, overlap, type Point, pointBox, type Rect } from '../../../base/geometry';
import type { SourceRange } from '../../../base/source';
import { listed } from '../../../base/wording';
import { pointText } from '../../../formats/masks/masks';
import { supplyNamed } from '../../../formats/spice/circuit';
import type { Circuit } from './circuit';
import type { Piece } from './extract';
import type { Placed } from './flatten';
import type { Pin } from './ports';
import { conducts } from './stack';

export interface CircuitFault {
  code: Extract<Code, 'rsg/open' | 'rsg/short'>;
  message: string;
  source?: SourceRange;
}

export function faultsOf(circuit: Circuit): CircuitFault[] {
  const { flat, places, stack, unitsPerMicron, ports, extraction, pins } = circuit;
  const faults: CircuitFault[] = [];
  const open = (source: SourceRange | undefined, message: string): void =>
    void faults.push({ code: 'rsg/open', source, message });
  const at = (point: Point): string => pointText(point, unitsPerMicron);
  const pinText = ({ label, owner }: Pin): string => `${label.text} of ${owner.cell.name} at ${at(label)}`;
  const sourceOf = ({ label, owner }: Pin): SourceRange | undefined =>
    owner === flat.placed[0] ? label.source : owner.source;

  // The box of a cell's conductors, since wells and implants reach far into its neighbours.
  const cells = flat.placed.flatMap((owner) => {
    const own = flat.shapes
      .slice(owner.first, owner.end)
      .filter(({ layer }) => places[layer] >= 0 && conducts(stack.layers[places[layer]]));
    return own.length > 0 ? { ...bounds(own), owner } : [];
  });
  const near = boxIndex(cells);
  const ownerOf = (box: Rect): Placed =>
    near(box)
      .map((k) => cells[k])
      .find((one) => overlap(one, box))?.owner ?? flat.placed[0];

  for (const pin of pins)
    if (!pin.piece && pin.owner === flat.placed[0])
      open(sourceOf(pin), `The port ${pin.label.text} at ${at(pin.label)} lies on no conductor.`);
  for (const { pins: own } of ports)
    for (const [stray] of [...groupBy(own, ({ piece }) => piece.net).values()].slice(1))
      open(sourceOf(stray), `${pinText(stray)} is not joined to ${pinText(own[0])}.`);
  const names = groupBy(
    ports.flatMap(({ name, pins: own }) =>
      Array.from(groupBy(own, ({ piece }) => piece.net).values(), ([pin]) => ({ name, pin })),
    ),
    ({ pin }) => pin.piece.net,
  );
  for (const own of names.values())
    if (own.length > 1)
      faults.push({
        code: 'rsg/short',
        source: sourceOf(own[1].pin),
        message: `${listed(own.map(({ pin }) => pinText(pin)))} are one net.`,
      });

  for (const [a, b] of brokenAbutments(circuit, cells, near))
    open(
      b.owner.source,
      `${pinText(b)} comes to the edge that it shares with ${a.owner.cell.name}, but misses the ${a.label.text} of that.`,
    );

  const { devices, bodies } = extraction;
  const driven = new Set([...names.keys(), ...devices.flatMap(({ ends }) => ends)]);
  // Without labels on its inputs, no gate of a layout would be driven.
  const floating = ports.some(({ supply }) => !supply) ? devices.filter(({ gate }) => !driven.has(gate)) : [];
  const transistorText = (box: Rect): string => `transistor of ${ownerOf(box).cell.name} at ${at(centre(box))}`;
  for (const [{ box }] of groupBy(floating, ({ gate }) => gate).values())
    open(ownerOf(box).source, `Nothing drives the gate of the ${transistorText(box)}.`);
  for (const { box, ends } of devices)
    if (ends.length !== 2)
      open(
        ownerOf(box).source,
        `The ${transistorText(box)} has ${ends.length} ends, in place of a source and a drain.`,
      );
  for (const [body, [{ box }]] of groupBy(devices, (device) => device.body)) {
    const [what, supply] = body ? ['well', 'power'] : ['substrate', 'ground'];
    const fed = new Set(
      ports.flatMap((port) => (port.supply === supply ? port.pins.map(({ piece }) => piece.net) : [])),
    );
    if (fed.size === 0) continue;
    if (bodies[body].length === 0)
      open(ownerOf(box).source, `The ${what} under the ${transistorText(box)} has no tap.`);
    for (const [tap] of groupBy(bodies[body], ({ net }) => net).values())
      if (!fed.has(tap.net))
        open(
          ownerOf(tap).source,
          `The ${what}'s tap in ${ownerOf(tap).cell.name} at ${at(centre(tap))} is not wired to ${supply}.`,
        );
  }
  return faults;
}

/** Pairs of pins of one name in two cells that abut, whose wires both come to the other cell, and yet are apart. */
function brokenAbutments(
  { pins, flat, places }: Circuit,
  cells: (Rect & { owner: Placed })[],
  near: (box: Rect) => number[],
): [Pin, Pin][] {
  const signals = groupBy(
    pins.filter(({ piece, label }) => piece && !supplyNamed(label.text)),
    ({ owner }) => owner,
  );
  const wires = new Map<Pin, Rect[]>();
  const wireOf = (pin: Pin): Rect[] =>
    getOrMake(wires, pin, () => {
      const own = flat.shapes
        .slice(pin.owner.first, pin.owner.end)
        .filter(({ layer }) => places[layer] === pin.piece!.layer);
      const found = new Set<Rect>([pointBox(pin.label)]);
      for (const box of found) for (const other of own) if (closerThan(box, other, 1)) found.add(other);
      return [...found];
    });
  const layerOf = ({ piece }: Pin): Piece['layer'] => piece!.layer;
  // A wire that only runs past a corner, or along the edge, is not meant to cross it.
  const endsAt = (pin: Pin, own: Rect, other: Rect): boolean => {
    const wire = bounds(wireOf(pin));
    const isAcross =
      Math.min(own.x1, other.x1) - Math.max(own.x0, other.x0) < Math.min(own.y1, other.y1) - Math.max(own.y0, other.y0);
    return isAcross === wire.x1 - wire.x0 > wire.y1 - wire.y0 && closerThan(wire, other, 1);
  };
  return indices(cells.length).flatMap((k) =>
    (signals.get(cells[k].owner) ?? []).flatMap((pin) =>
      near(cells[k]).flatMap((j): [Pin, Pin][] => {
        const namesakes =
          (j < k && signals.get(cells[j].owner)?.filter(({ label }) => label.text === pin.label.text)) || [];
        if (namesakes.some(({ piece }) => piece!.net === pin.piece!.net) || !endsAt(pin, cells[k], cells[j])) return [];
        const missed = namesakes.find((other) => layerOf(other) === layerOf(pin) && endsAt(other, cells[j], cells[k]));
        return missed ? [[missed, pin]] : [];
      }),
    ),
  );
}
