import { onLayer, type Shape, shape } from '../../../base/geometry';
import { mapRect } from '../../../base/isometry';
import { type Layer, type Macro, type MacroPin, simpleVia, type Technology, type Via } from '../../../db/technology';
import { writeLef } from '../../../formats/lef/write';
import { METAL1 } from '../engine/fabric';
import type { CellLayout } from '../engine/generate';
import type { CellSpec } from '../engine/spec';
import { directionOf } from '../engine/survey';
import { inUnits, TURN, unitsOf, withoutHidden } from './masks';

/** The cell as a row takes it, with its rails along x, and enough of a technology for the file to be used alone. */
export function abstractOf({ frame, circuit, supplies, pins }: CellSpec, { floor, nets }: CellLayout): string {
  const { rules, tile, pitch } = frame;
  const { unitsPerMicron, perLambda } = unitsOf(frame);
  const metals = frame.conductors.slice(METAL1);
  const stack = metals.flatMap(({ layer, cut }, level) => (level + 1 < metals.length ? [layer, cut!] : [layer]));
  const layers = stack.map((index, k): Layer => {
    const { name, width, spacing } = rules.layers[index];
    const lengths = { pitch: 2 * tile * perLambda, width: width * perLambda, spacing: spacing * perLambda };
    return {
      name: name.replace(/\W/g, '_'),
      kind: k % 2 ? 'cut' : 'routing',
      horizontal: k % 4 === 0,
      area: 0,
      ...lengths,
    };
  });
  const box = (layer: number, width: number, height = width): Shape =>
    inUnits(frame, shape(layer, -width / 2, -height / 2, width / 2, height / 2));
  const viaAt = (k: number): Via =>
    simpleVia(
      `${layers[k].name}_default`,
      // Two vias in a stack leave only a pad between them, so that alone has the metal's least area.
      box(k - 1, tile, k > 1 ? Math.max(tile, Math.ceil(rules.layers[stack[k - 1]].area / tile)) : tile),
      [box(k, rules.layers[stack[k]].width)],
      box(k + 1, tile),
    );
  const vias = layers.flatMap(({ kind }, k) => (kind === 'cut' ? [viaAt(k)] : []));
  const site = { name: `pitch${pitch}`, width: 2 * tile * perLambda, height: pitch * perLambda };

  // A cut needs no obstruction of its own, since the metal over it keeps other vias away.
  const metalOf = (net: number): Shape[] =>
    withoutHidden(nets.find((one) => one.net === net)?.shapes ?? [])
      .filter((s) => stack.indexOf(s.layer) % 2 === 0)
      .map((s) => onLayer(stack.indexOf(s.layer), inUnits(frame, mapRect(TURN, s))));
  const pinOf = (net: number, supply?: MacroPin['supply']): MacroPin => ({
    name: circuit.nets[net],
    direction: supply ? 'inout' : directionOf(circuit, supplies, net),
    threeState: false,
    supply,
    shapes: metalOf(net),
  });
  const outer = [...pins, supplies.ground, supplies.power];
  const macro: Macro = {
    name: circuit.name,
    kind: 'CORE',
    site: site.name,
    width: floor.rows * tile * perLambda,
    height: site.height,
    pins: [...pins.map((net) => pinOf(net)), pinOf(supplies.ground, 'ground'), pinOf(supplies.power, 'power')],
    obstructions: nets.flatMap(({ net }) => (outer.includes(net) ? [] : metalOf(net))),
  };
  const technology: Technology = {
    unitsPerMicron,
    grid: perLambda / 2,
    layers,
    vias,
    sites: [site],
    macros: new Map(),
  };
  return writeLef(technology, [macro]);
}
