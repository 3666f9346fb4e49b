import { indices } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { moved, type Shape, shape } from '../../../base/geometry';
import type { Contact, Rules } from '../../../formats/rules/rules';
import { rulesBetween, templateOf } from '../engine/template';
import { box, type RowStyle } from './style';

/** In sites. */
const USUAL_HEIGHT = 10;
const MOST_HEIGHT = 30;
/** Of what the row leaves for diffusion, the share of the n strip. */
const N_SHARE = 0.4;

/** A row for a rule file, `pitch` microns high. A site is one contacted gate wide. Throws a `Refusal` if none can be made. */
export function scalableStyle(rules: Rules, pitch?: number): RowStyle {
  const template = templateOf(rules);
  const { layers: at, conductors } = template;
  const { spacing, enclosure } = rulesBetween(rules);
  const nm = (lambdas: number): number => lambdas * Math.round(1000 * rules.lambda);
  const nameOf = (layer: number): string => rules.layers[layer].name;
  const indexOf = (name: string): number => rules.layers.findIndex((layer) => layer.name === name);
  const contactOf = (cut: number): Contact => rules.contacts.find((one) => one.cut === nameOf(cut))!;
  const formOf = (layer: number): Shape[] => {
    const { lower, upper, lowerEnclosure, upperEnclosure } = contactOf(layer);
    const side = (by: number): number => nm(rules.layers[layer].width + 2 * by);
    return [box(layer, side(0)), box(indexOf(lower), side(lowerEnclosure)), box(indexOf(upper), side(upperEnclosure))];
  };
  const [poly, metal] = conductors;
  const tile = nm(template.tile);
  const site = 2 * tile;
  const height = pitch === undefined ? USUAL_HEIGHT * site : Math.round(1000 * pitch);
  const contact = formOf(at.activeCut);
  const vias = [poly, metal].map(({ cut }) => formOf(cut!));
  const tie = contact[1].y1;
  const [active, nwell] = [nameOf(at.active), nameOf(at.nwell)];
  const cutToActive = nm(spacing(nameOf(at.activeCut), active) - contactOf(at.activeCut).lowerEnclosure);
  const activeSpacing = Math.max(nm(rules.layers[at.active].spacing), cutToActive);
  const selectBy = nm(
    Math.max(
      ...['n', 'p', 'wellTie', 'substrateTie'].flatMap((thing) =>
        [at.nselect, at.pselect].map((select) => enclosure(nameOf(select), thing)),
      ),
    ),
  );
  const toTie = nm(
    Math.max(spacing('n', 'substrateTie'), spacing('p', 'wellTie'), template.polyExtension + template.polyToActive),
  );
  // The narrowest finger must hold a contact on a track that clears the rail.
  const edge = tile * Math.max(2, Math.ceil((2 * tie + Math.max(toTie, activeSpacing, 2 * selectBy)) / tile)) - tie;
  const toWell = nm(Math.max(spacing('n', nwell), enclosure(nwell, 'p'), spacing('n', 'p') / 2));
  // Between the strips lie two poly contacts, one above the other.
  const middle = Math.max(2 * toWell, 2 * site + tile / 2);
  const room = height - 2 * edge - middle;
  const least = 2 * edge + middle + (2 * tile) / N_SHARE;
  if (height % site !== 0 || height < least || height > MOST_HEIGHT * site)
    throw new Refusal(
      'cell/pitch',
      `With the rules ${rules.name}, a row is a multiple of ${site / 1000} µm high, from ${(Math.ceil(least / site) * site) / 1000} to ${(MOST_HEIGHT * site) / 1000}.`,
    );
  const widestN = nm(Math.round((N_SHARE * room) / nm(1)));
  const wellEdge = edge + widestN + nm(Math.floor(middle / 2 / nm(1)));
  const pad = vias[1][1];
  const padLength = Math.max(2 * pad.x1, 2 * nm(Math.ceil(metal.area / ((2 * pad.x1) / nm(1)) / 2)));
  const wellReach = Math.max(toWell, tie + nm(enclosure(nwell, 'wellTie')), nm(rules.layers[at.nwell].width) / 2);
  const pwell = rules.layers.findIndex(({ role }) => role === 'pwell');
  const routed = [poly.layer, poly.cut!, at.activeCut, metal.layer, metal.cut!, conductors[2].layer];

  return {
    name: rules.name,
    layers: rules.layers.map(({ name, cif, gds }, k) => ({
      name: cif,
      numbers: gds,
      lef:
        k === metal.layer ||
        rules.contacts.some(
          (one) =>
            indexOf(one.lower) !== at.active &&
            indexOf(one.lower) !== poly.layer &&
            [one.cut, one.upper].includes(name),
        )
          ? name.replace(/\W/g, '_')
          : undefined,
    })),
    active: at.active,
    polyCut: poly.cut!,
    site: { name: 'sw_site', width: site, height },
    grains: { width: nm(1), length: nm(1) },
    step: tile / 2,
    tracks: indices(height / tile + 1).map((k) => k * tile),
    levels: conductors.slice(0, 3).map(({ layer, width, area }, level) => ({
      layer,
      // A wire as wide as its pads leaves no notch beside them.
      width: level === 0 ? nm(width) : 2 * vias[level - 1][2].x1,
      area: area * nm(1) ** 2,
      costs: (
        [
          [1.3, 1],
          [1, 1],
          [12, 6],
        ] as [number, number][]
      )[level],
    })),
    vias: vias.map((form) => [form]),
    contacts: [contact],
    // The second metal stays free from each pin to one edge of the row, where the channels style has its wires.
    landings: [box(metal.layer, 2 * pad.x1, padLength), box(metal.layer, padLength, 2 * pad.x1)].flatMap((one) =>
      [{ y1: height }, { y0: -height }].map((reach) => ({
        level: 1,
        shapes: [one],
        room: [{ ...box(conductors[2].layer, tile), ...reach }],
      })),
    ),
    pinGrid: { offset: tile, pitch: site },
    spacings: [
      ...routed.map((layer): [number, number, number] => [layer, layer, nm(rules.layers[layer].spacing)]),
      ...routed.flatMap((a) =>
        routed.map((b): [number, number, number] => [a, b, a === b ? 0 : nm(spacing(nameOf(a), nameOf(b)))]),
      ),
      [poly.layer, at.active, nm(template.polyToActive)],
      [poly.cut!, at.active, nm(template.polyCutToActive)],
    ],
    isEuclidean: false,
    strips: { n: { edge, widest: widestN }, p: { edge: height - edge, widest: room - widestN } },
    gate: {
      narrowest: 2 * tie,
      polyExtension: nm(template.polyExtension),
      activeExtension: nm(Math.max(...rules.gates.map(({ activeExtension }) => activeExtension))),
      toCut: tile - contact[0].x1 - nm(poly.width) / 2,
    },
    activeSpacing,
    cutToStep: nm(spacing(nameOf(at.activeCut), active)),

    rail(supply, width) {
      const y = supply === 'power' ? height : 0;
      const reach = nm(template.railReach);
      return [
        shape(metal.layer, 0, y - reach, width, y + reach),
        shape(at.active, 0, y - tie, width, y + tie),
        ...indices(width / site).map((k) => moved(contact[0], (k + 0.5) * site, y)),
      ];
    },
    keepOuts: () => [],
    surround({ width }) {
      const band = (layer: number, y0: number, y1: number, by = selectBy): Shape =>
        shape(layer, -by, y0, width + by, y1);
      const tied = tie + selectBy;
      return [
        band(at.nwell, wellEdge, height + wellReach, wellReach),
        ...(pwell < 0 ? [] : [band(pwell, -wellReach, wellEdge, wellReach)]),
        band(at.pselect, -tied, tied),
        band(at.nselect, tied, wellEdge),
        band(at.pselect, wellEdge, height - tied),
        band(at.nselect, height - tied, height + tied),
      ];
    },
    modelOf: (_, written) => written,
  };
}
