// What the layers of a process mean to extraction, from a rule set or from a process kit.
import type { KitFile } from '../../../formats/kit/schema';
import { scmosName } from '../../../formats/masks/layers';
import type { MaskLayer } from '../../../formats/masks/masks';
import type { Role, Rules } from '../../../formats/rules/rules';
import type { Polarity } from '../../../formats/spice/circuit';

export interface StackLayer {
  name: string;
  /** A `tap` is diffusion that only ties a well or the substrate. */
  role: Role | 'tap';
  gds: [number, number];
  cif?: string;
  /** Of a cut: the layers that it joins. */
  joins?: string[];
  /** Of a metal: the numbers of its pins and of their names. */
  pin?: [number, number];
  label?: [number, number];
}

export interface Stack {
  name: string;
  /** The metals among them go from the bottom up. */
  layers: StackLayer[];
  models: Record<Polarity, string>;
  kit?: KitFile;
}

export function stackOfRules({ name, layers, contacts }: Rules): Stack {
  const joins = (cut: string): string[] => contacts.flatMap((one) => (one.cut === cut ? [one.lower, one.upper] : []));
  return {
    name,
    layers: layers.map((layer) => ({ ...layer, joins: joins(layer.name) })),
    models: { n: 'nfet', p: 'pfet' },
  };
}

/** Nothing, for a kit that does not describe its transistors. */
export function stackOfKit(kit: KitFile): Stack | undefined {
  if (!kit.transistors) return undefined;
  const { models, nwell, diffusion, tap, poly, contact, others } = kit.transistors;
  const names = Object.keys(kit.layers);
  const wiring = Object.entries(kit.layers).map(([name, { drawing: gds, pin, label }], k): StackLayer =>
    k % 2 ? { name, gds, role: 'cut', joins: [names[k - 1], names[k + 1]] } : { name, gds, role: 'metal', pin, label },
  );
  const layers: StackLayer[] = [
    { name: 'nwell', role: 'nwell', gds: nwell },
    { name: 'diffusion', role: 'active', gds: diffusion },
    { name: 'tap', role: 'tap', gds: tap },
    { name: 'poly', role: 'poly', gds: poly },
    { name: 'contact', role: 'cut', gds: contact, joins: ['diffusion', 'tap', 'poly', names[0]] },
    ...wiring,
    ...[...others, kit.boundary].map((gds): StackLayer => ({ name: gds.join('/'), role: 'other', gds })),
  ];
  return { name: kit.name, layers, models, kit };
}

/** For each layer of some masks, its place in the stack, or -1. A metal's pins and their names count as the metal. */
export function placesIn({ layers }: Stack, drawn: MaskLayer[]): number[] {
  return drawn.map(({ name, numbers }) => {
    const isIt = (own?: [number, number]): boolean => own?.[0] === numbers[0] && own[1] === numbers[1];
    const named = layers.findIndex(({ cif }) => cif === name);
    const isNumbered = /^L?\d/.test(name) || scmosName(numbers) !== undefined;
    return named >= 0 || !isNumbered ? named : layers.findIndex(({ gds, pin, label }) => [gds, pin, label].some(isIt));
  });
}

export function conducts({ role }: StackLayer): boolean {
  return role === 'metal' || role === 'poly' || role === 'active' || role === 'tap';
}
