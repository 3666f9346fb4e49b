import { toMicrons } from '../base/arithmetic';
import { append } from '../base/collections';
import { type Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import { didYouMean } from '../base/wording';
import { usefulLayerCount } from '../db/tracks';
import { cellRange, type Netlist } from '../frontend/netlist';
import { type PlaceOptions, type PortWish, TRACK_USE } from '../physical/place/options';
import type { Design as PlacerInput } from '../physical/place/place';
import type { Project } from '../tools/job/project';
import type { Analysis, AnalysedDesign } from './analyse';

export interface LayoutInputs {
  design: PlacerInput;
  options: PlaceOptions;
  estimated: string[];
}

/** Turns the settings and the libraries into what the placers take. Returns nothing if it has reported an error. */
export function layoutInputs(
  { project, diagnostics }: Analysis,
  { netlist, catalogue, regularity }: AnalysedDesign,
): LayoutInputs | undefined {
  const { layout = {}, seed = 1 } = project.settings;
  const process = catalogue.process();
  const { technology, site, metals } = process;
  const footprints = netlist.types.map((type) => catalogue.footprint(type));
  footprints.forEach(({ macro }, type) => {
    if (macro.height === site.height) return;
    const [own, row] = [macro, site].map(({ height }) => toMicrons(height, technology.unitsPerMicron));
    const message = `${macro.name} is ${own} µm high, and only cells one row high (${row} µm) can be placed.`;
    diagnostics.add('layout/unsupported', cellRange(netlist, netlist.cellTypes.indexOf(type)), message);
  });

  const layerCount = layout.layers ?? usefulLayerCount(process);
  if (layerCount > metals.length)
    throw new Refusal('layout/unsupported', `The technology has ${metals.length} metals, not ${layerCount}.`);
  if (layerCount < 3 && layout.style !== 'channels')
    throw new Refusal(
      'layout/unsupported',
      'The rows style needs three metals: that of the cells, and one for each direction. The channels style needs two.',
    );

  const ports = portWishes(project, netlist, technology.unitsPerMicron, diagnostics);
  if (diagnostics.hasErrors) return undefined;
  return {
    design: {
      netlist,
      process,
      macros: footprints.map(({ macro }) => macro),
      regularity: layout.regularity === false ? undefined : regularity,
    },
    options: {
      aspect: layout.aspect,
      utilisation: layout.utilisation ?? 1,
      trackUse: TRACK_USE,
      layerCount,
      seed,
      ports,
    },
    estimated: netlist.types.filter((_, type) => footprints[type].estimated).map(({ name }) => name),
  };
}

/** By index among the netlist's ports. */
function portWishes(
  project: Project,
  netlist: Netlist,
  unitsPerMicron: number,
  diagnostics: Diagnostics,
): Map<number, PortWish> {
  const bitsByName = new Map<string, number[]>();
  netlist.ports.forEach(({ name, base }, k) => new Set([name, base]).forEach((one) => append(bitsByName, one, k)));
  const wishes = new Map<number, PortWish>();
  for (const [name, wish] of Object.entries(project.settings.layout?.ports ?? {})) {
    const { side, at } = typeof wish === 'string' ? { side: wish, at: undefined } : wish;
    const bits = bitsByName.get(name) ?? [];
    const range = project.locate(['layout', 'ports', name]);
    if (bits.length === 0) {
      const nearest = didYouMean(name, new Set(netlist.ports.map(({ base }) => base)));
      diagnostics.add('netlist/not-a-port', range, `${name} is not a port of ${netlist.name}.${nearest}`);
    } else if (at !== undefined && bits.length > 1)
      diagnostics.add('settings/invalid', range, `${name} is a bus; give a position to each of its bits.`);
    // A bit's own entry wins over that of its bus, whichever comes first.
    for (const k of bits.filter((bit) => bits.length === 1 || !wishes.has(bit)))
      wishes.set(k, { side, at: at === undefined ? undefined : Math.round(at * unitsPerMicron) });
  }
  return wishes;
}
