import { groupBy } from '../../../base/collections';
import { bounds } from '../../../base/geometry';
import { listed, plural } from '../../../base/wording';
import { calleeOf, rangeOf } from '../../../formats/spice/cards';
import type { Circuit, Transistor } from '../../../formats/spice/circuit';
import type { Deck, Subcircuit } from '../../../formats/spice/deck';
import type { Annotations, Hover, Name } from '../../job/annotations';
import type { CellLayout } from '../engine/generate';
import type { CellSpec } from '../engine/spec';
import { microns } from '../engine/template';

export function describe(
  { nets }: Circuit,
  { model, polarity, width, length, copies, drain, gate, source, bulk }: Transistor,
): [string, string][] {
  return [
    ['Model', `${model}, ${polarity}-channel`],
    ['W/L', `${width} / ${length} µm${copies > 1 ? `, ${copies} in parallel` : ''}`],
    ['Drain', nets[drain]],
    ['Gate', nets[gate]],
    ['Source', nets[source]],
    ['Bulk', nets[bulk]],
  ];
}

/** A transistor in a called subcircuit is described where that is defined. */
function ownTransistors({ transistors }: Circuit, { extent }: Subcircuit): Transistor[] {
  return transistors.filter(
    ({ range }) => range.file === extent.file && range.line >= extent.line && range.line <= extent.endLine,
  );
}

function hoverOn(circuit: Circuit, transistor: Transistor, more: string[] = []): Hover {
  return {
    range: transistor.range,
    title: transistor.name,
    lines: [...describe(circuit, transistor).map((fact) => fact.join(': ')), ...more],
  };
}

/** For the subcircuits of one file. Those with errors have no circuit. */
export function annotationsOf(deck: Deck, circuits: Map<Subcircuit, Circuit | undefined>): Annotations {
  const calls = groupBy(
    [...deck.subcircuits.values()].flatMap(({ cards }) => cards.filter(calleeOf)),
    (card) => calleeOf(card)!.key,
  );
  const all = [...circuits];
  return {
    lenses: all.map(([{ name, header }, circuit]) => ({
      range: rangeOf(header, header.words[1]),
      title: circuit ? `Lay out cell (${plural(circuit.transistors.length, 'transistor')})` : 'Lay out cell',
      target: { tool: 'cell', subject: name, overrides: { cell: { subckt: name } } },
    })),
    hovers: all.flatMap(([subcircuit, circuit]) =>
      circuit ? ownTransistors(circuit, subcircuit).map((one) => hoverOn(circuit, one)) : [],
    ),
    names: all.map(([{ name, header, extent }]): Name => ({
      name,
      kind: 'module',
      detail: header.words
        .slice(2)
        .map(({ text }) => text)
        .join(' '),
      definition: rangeOf(header, header.words[1]),
      extent,
      uses: (calls.get(header.words[1].key) ?? []).map((card) => rangeOf(card, calleeOf(card))),
      fixed: 'Other files and tools know a subcircuit by its name.',
    })),
    folds: all.map(([{ extent }]) => extent),
  };
}

/** The same hovers, with how each transistor was drawn. */
export function drawnHovers(
  { circuit, frame }: CellSpec,
  subcircuit: Subcircuit,
  { floor, placement }: CellLayout,
  isTurned = false,
): Hover[] {
  const gates = groupBy(floor.gates, ({ finger }) => finger.device.transistor);
  return ownTransistors(circuit, subcircuit).map((transistor) => {
    const own = gates.get(transistor)!;
    const { x0, y0 } = bounds(own.map(({ channel }) => channel));
    const corner = (isTurned ? [y0, x0] : [x0, y0]).map((length) => microns(frame, length));
    const company = placement.placed
      .map(({ pose }) => pose.drawing.gates.map(({ finger }) => finger.device.transistor))
      .flatMap((members) => (members.includes(transistor) ? members.filter((other) => other !== transistor) : []));
    return hoverOn(circuit, transistor, [
      `Drawn as ${plural(own.length, 'finger')} of ${microns(frame, own[0].finger.width)} µm, from (${corner.join(', ')})`,
      ...(company.length > 0
        ? [`In one component with ${listed([...new Set(company.map(({ name }) => name))], 8)}`]
        : []),
    ]);
  });
}
