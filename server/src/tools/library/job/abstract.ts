import { sum } from '../../../base/collections';
import { area, moved, onLayer, type Shape, unionArea } from '../../../base/geometry';
import {
  type Layer,
  type Macro,
  type MacroPin,
  simpleVia,
  type Technology,
  unknownLayer,
} from '../../../db/technology';
import type { Rules } from '../../../formats/rules/rules';
import { box, type RowStyle } from '../../cell/row/style';
import type { LibraryCell } from '../engine/cell';
import { supplyPinsOf } from './logic';

export interface RowTechnology {
  technology: Technology;
  /** By the name of each of its layers. */
  gdsLayers: Record<string, [number, number]>;
}

/** For a process whose own LEF has the rules: only the names of the layers. */
export function namedTechnology({ layers, site }: RowStyle): RowTechnology {
  const named = layers.flatMap(({ lef }) => (lef ? unknownLayer(lef, 'other') : []));
  return {
    technology: { unitsPerMicron: 1000, grid: 1, layers: named, vias: [], sites: [site], macros: new Map() },
    gdsLayers: {},
  };
}

/** Every metal of a rule file, with one track a site. */
export function scalableTechnology(
  { layers: drawn, contacts }: Rules,
  { site, grains: { width: grain }, levels }: RowStyle,
): RowTechnology {
  const named = (name: string): Rules['layers'][0] => drawn.find((layer) => layer.name === name)!;
  const stack = [drawn[levels[1].layer]];
  const joints: Rules['contacts'] = [];
  const above = ({ lower, upper }: Rules['contacts'][0]): boolean =>
    lower === stack[stack.length - 1].name && named(upper).role === 'metal' && !stack.includes(named(upper));
  for (let next; (next = contacts.find(above)); joints.push(next)) stack.push(named(next.cut), named(next.upper));
  const sideOf = (k: number, by: 'lowerEnclosure' | 'upperEnclosure'): number =>
    grain * (named(joints[k].cut).width + 2 * joints[k][by]);
  const layers = stack.map(({ name, width, spacing }, k): Layer => {
    const widest = Math.max(
      grain * width,
      ...(k % 2
        ? []
        : [joints[k / 2] ? sideOf(k / 2, 'lowerEnclosure') : 0, k > 0 ? sideOf(k / 2 - 1, 'upperEnclosure') : 0]),
    );
    return {
      name: name.replace(/\W/g, '_'),
      kind: k % 2 ? 'cut' : 'routing',
      horizontal: k % 4 === 0,
      pitch: site.width * Math.ceil((widest + grain * spacing) / site.width),
      width: grain * width,
      spacing: grain * spacing,
      area: k % 2 ? 0 : stack[k].area * grain * grain,
    };
  });
  const vias = joints.map((_, k) => {
    const side = sideOf(k, 'lowerEnclosure');
    // Two vias in a stack leave only a pad between them, so that alone has the metal's least area.
    const long = k === 0 ? side : Math.max(side, grain * Math.ceil(layers[2 * k].area / side / grain));
    const pad = layers[2 * k].horizontal ? box(2 * k, long, side) : box(2 * k, side, long);
    return simpleVia(
      `sw_via${k + 1}${k + 2}`,
      pad,
      [box(2 * k + 1, layers[2 * k + 1].width)],
      box(2 * k + 2, sideOf(k, 'upperEnclosure')),
    );
  });
  return {
    technology: { unitsPerMicron: 1000, grid: grain / 2, layers, vias, sites: [site], macros: new Map() },
    gdsLayers: Object.fromEntries(layers.map(({ name }, k) => [name, stack[k].gds])),
  };
}

/** A pin is all the metal of its net, and all other metal is an obstruction. */
export function macroOf(
  { spec, layout, directions, outputs, characteristics }: LibraryCell,
  { layers }: Technology,
): Macro {
  const { style, circuit, supplies, pins } = spec;
  const { floor, nets } = layout;
  const inLef = (shapes: Shape[]): Shape[] =>
    shapes.flatMap((s) => {
      const layer = layers.findIndex(({ name }) => name === style.layers[s.layer].lef);
      return layer < 0 ? [] : onLayer(layer, s);
    });
  const isMetal = ({ layer }: Shape): boolean => style.levels.some((level) => level.layer === layer);
  const signalPin = (net: number): MacroPin => {
    const areas = {
      ANTENNAGATEAREA: sum(floor.channels, ({ finger, box: gate }) =>
        finger.transistor.gate === net ? area(gate) : 0,
      ),
      ANTENNADIFFAREA: sum(floor.junctions, (one) => (one.net === net ? unionArea(one.boxes) : 0)),
    };
    return {
      name: circuit.nets[net],
      direction: directions.get(net)!,
      threeState: characteristics?.pins[outputs.indexOf(net)]?.threeState !== undefined,
      shapes: inLef(nets[net].filter(isMetal)),
      statements: Object.entries(areas).flatMap(([keyword, size]) =>
        size > 0 ? [[keyword, (size / 1e6).toFixed(6)]] : [],
      ),
    };
  };
  // Of a supply, only the rail's own metal is a pin. What lies below it is the cell's.
  const isOnRail = (s: Shape): boolean => s.layer === style.rail('ground', floor.width)[0].layer;
  const supplyPins = supplyPinsOf(spec).map(({ name, supply, isWell }): MacroPin => {
    const layer = style.wellPins?.[supply].layer ?? 0;
    const well =
      layout.shapes.find((s) => s.layer === layer) ?? moved(box(layer, style.levels[1].width), style.site.width / 2, 0);
    const [rail] = style.rail(supply, floor.width);
    const shapes = isWell ? [well] : style.wellPins ? [rail] : nets[supplies[supply]].filter(isOnRail);
    return { name, direction: 'inout', threeState: false, supply, shapes: inLef(shapes) };
  });
  const isInPin = (net: number, s: Shape): boolean =>
    pins.includes(net)
      ? isMetal(s)
      : Object.values(supplies).includes(net) &&
        isOnRail(s) &&
        (!style.wellPins || s.y0 < 0 || s.y1 > style.site.height);
  return {
    name: circuit.name,
    kind: pins.length + circuit.transistors.length > 0 ? 'CORE' : 'CORE SPACER',
    site: style.site.name,
    width: floor.width,
    height: style.site.height,
    pins: [...pins.map(signalPin), ...supplyPins],
    obstructions: inLef(nets.flatMap((shapes, net) => shapes.filter((s) => !isInPin(net, s)))),
  };
}
