import { sum } from '../../base/collections';
import { metalsOf, type Technology } from '../../db/technology';

/** Of silicon dioxide, in pF a micron. */
const PERMITTIVITY = 3.9 * 8.854e-6;
/** For a LEF that gives none: ohms a square, ohms a cut, and pF a micron of edge. */
const TYPICAL = { sheet: 0.1, cut: 5, edge: 4e-5 };
/** Of a wire before it is routed: the share of its two sides that will have a neighbour on the next track. */
const CROWDING = 0.5;

/** Per database unit of length, in kΩ and pF. A cut layer has only the resistance of one cut. */
export interface LayerModel {
  resistance: number;
  /** To everything above and below. */
  capacitance: number;
  /** To a neighbour on the same layer, times the gap in database units. */
  coupling: number;
}

export interface WireModel {
  layers: LayerModel[];
  /** Of a wire whose layers are not known yet, and of the vias down to each of its pins. */
  typical: { resistance: number; capacitance: number; pinResistance: number };
  /** The metals for which typical figures stand in. */
  guessed: string[];
}

/**
 * The figures of the technology LEF. Its capacitances are those of a lone wire over the substrate, so two plates are
 * added: the side walls to a neighbour, and the faces to the metals above and below.
 */
export function wireModelOf(technology: Technology): WireModel {
  const { layers, unitsPerMicron: units } = technology;
  const guessed: string[] = [];
  const figure = (layer: number, keyword: string): number | undefined => layers[layer]?.rules?.figure(keyword);
  const thickness = (layer: number): number => figure(layer, 'THICKNESS') ?? (2 * layers[layer].width) / units;
  /** The dielectric that a cut layer goes through. Where heights are not given, a cut is twice as deep as it is wide. */
  const depth = (cut: number): number => {
    if (layers[cut]?.kind !== 'cut' || layers[cut - 1]?.kind !== 'routing') return Infinity;
    const gap = (figure(cut + 1, 'HEIGHT') ?? NaN) - (figure(cut - 1, 'HEIGHT') ?? NaN) - thickness(cut - 1);
    return gap > 0 ? gap : (2 * (layers[cut].width || layers[cut - 1].width)) / units;
  };
  const models = layers.map(({ kind, name, width: drawn, rules }, layer): LayerModel => {
    const [ohms, area, edge] = ['RESISTANCE', 'CAPACITANCE', 'EDGECAPACITANCE'].map((keyword) =>
      figure(layer, keyword),
    );
    if (kind !== 'routing' || drawn <= 0)
      return { resistance: (ohms ?? TYPICAL.cut) / 1000, capacitance: 0, coupling: 0 };
    if (rules && (ohms === undefined || (area ?? edge) === undefined)) guessed.push(name);
    const width = drawn / units;
    const alone = (area ?? 0) * width + 2 * (edge ?? TYPICAL.edge);
    return {
      resistance: (ohms ?? TYPICAL.sheet) / 1000 / drawn,
      capacitance: (alone + PERMITTIVITY * width * (1 / depth(layer - 1) + 1 / depth(layer + 1))) / units,
      coupling: PERMITTIVITY * thickness(layer),
    };
  });
  // Most wire lies on the two metals above that of the cells' pins.
  const metals = metalsOf(technology);
  const usual = metals.length > 2 ? metals.slice(1, 3) : metals;
  const mean = (value: (layer: number) => number): number => sum(usual, value) / (usual.length || 1);
  const gap = (layer: number): number => Math.max(1, layers[layer].spacing, layers[layer].pitch - layers[layer].width);
  const typical = {
    resistance: mean((layer) => models[layer].resistance),
    capacitance: mean((layer) => models[layer].capacitance + (2 * CROWDING * models[layer].coupling) / gap(layer)),
    pinResistance: sum(usual, (layer) => models[layer - 1]?.resistance ?? 0),
  };
  return { layers: models, typical, guessed };
}
