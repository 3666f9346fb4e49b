// A generated layout as a hard macro: its LEF, and its masks with pins.
import { boxIndex } from '../../../base/box-index';
import { groupBy, sum } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import {
  bounds,
  centre,
  grown,
  moved,
  movedPolygon,
  onLayer,
  type Rect,
  rect,
  type Shape,
  unionArea,
  without,
} from '../../../base/geometry';
import { maximalRects, regionOf } from '../../../base/region';
import { type Macro, type MacroPin, unknownLayer } from '../../../db/technology';
import { writeAbstract } from '../../../formats/lef/write';
import type { MaskLayer, Masks } from '../../../formats/masks/masks';
import { type Circuit, netOf } from './circuit';
import type { Port } from './ports';

/** In microns: more than any metal's spacing. */
const WIDEST_HALO = 0.6;

/** The port's metal on the layer of its label, or else on its highest; and only where a wire from outside can be let in. */
function shapesOf({ extraction, stack }: Circuit, port: Port): Shape[] {
  const own = extraction.pieces.filter(({ net, layer }) => net === netOf(port) && stack.layers[layer].role === 'metal');
  const layers = new Set(own.map(({ layer }) => layer));
  const labelled = port.pins[0].piece.layer;
  const layer = layers.has(labelled) && !port.supply ? labelled : Math.max(...layers);
  if (layers.size === 0)
    throw new Refusal(
      'file/unwritable',
      `The port ${port.name} has no metal, so no wire can be joined to it.`,
      port.pins[0].label.source,
    );
  return maximalRects(regionOf(own.filter((piece) => piece.layer === layer))).map((box) => onLayer(layer, box));
}

/** On each metal, the box of all that is no pin, less as much room round each pin as the layout itself leaves. */
function obstructionsOf({ extraction, stack, ports, unitsPerMicron }: Circuit, pins: Shape[][]): Shape[] {
  const isPin = new Set(ports.map((port, k) => `${netOf(port)} ${pins[k][0].layer}`));
  const others = extraction.pieces.filter(
    ({ net, layer }) => stack.layers[layer].role === 'metal' && !isPin.has(`${net} ${layer}`),
  );
  const most = Math.round(WIDEST_HALO * unitsPerMicron);
  const gap = (a: Rect, b: Rect): number => Math.max(a.x0 - b.x1, b.x0 - a.x1, a.y0 - b.y1, b.y0 - a.y1);
  return [...groupBy(others, ({ layer }) => layer)].flatMap(([layer, boxes]) => {
    const near = boxIndex(boxes);
    const halos = pins.flat().flatMap((pin) =>
      pin.layer === layer
        ? grown(
            pin,
            near(pin, most).reduce((least, k) => Math.min(least, gap(pin, boxes[k])), most),
          )
        : [],
    );
    return without(bounds(boxes), halos).map((box) => onLayer(layer, box));
  });
}

/** In square microns, of the gates and of the diffusion on a net. */
export function areasOn(
  { extraction, stack, unitsPerMicron }: Circuit,
  net: number,
): { gate: number; diffusion: number } {
  const diffusion = extraction.pieces.filter(
    (piece) => piece.net === net && stack.layers[piece.layer].role === 'active',
  );
  return {
    gate:
      sum(extraction.devices, ({ gate, width, length }) => (gate === net ? width * length : 0)) / unitsPerMicron ** 2,
    diffusion: unionArea(diffusion) / unitsPerMicron ** 2,
  };
}

/** With `isMoved`, it stands for the masks of `macroMasks`, and otherwise for those as they were generated. */
export function abstractOf(circuit: Circuit, isMoved: boolean): string {
  const { name, box, ports, stack, unitsPerMicron } = circuit;
  const home = (one: Shape): Shape => moved(one, -box.x0, -box.y0);
  const shapes = ports.map((port) => shapesOf(circuit, port));
  const pins = ports.map((port, k): MacroPin => {
    const { gate, diffusion } = areasOn(circuit, netOf(port));
    const statements = Object.entries(port.supply ? {} : { ANTENNAGATEAREA: gate, ANTENNADIFFAREA: diffusion }).flatMap(
      ([keyword, value]) => (value > 0 ? [[keyword, value.toFixed(6)]] : []),
    );
    return {
      name: port.name,
      direction: port.direction,
      supply: port.supply,
      threeState: false,
      shapes: shapes[k].map(home),
      statements,
    };
  });
  const macro: Macro = {
    name,
    kind: 'BLOCK',
    width: box.x1 - box.x0,
    height: box.y1 - box.y0,
    pins,
    obstructions: obstructionsOf(circuit, shapes).map(home),
    foreign: isMoved ? undefined : { name, orientation: 'N', x: -box.x0, y: -box.y0 },
  };
  const layers = stack.layers.map((layer) => unknownLayer(layer.name, 'routing'));
  return writeAbstract({ unitsPerMicron, layers }, macro);
}

/**
 * One flat cell with its lower left corner at the origin, and a label on each port. Cells that overlap make no transistors
 * on their own, which a hierarchical rule check would object to.
 */
export function macroMasks(circuit: Circuit, drawn: MaskLayer[]): Masks {
  const { name, box, flat, ports, stack, places, unitsPerMicron } = circuit;
  const layers = [...drawn];
  const layerOf = (numbers: [number, number]): number => {
    const known = layers.findIndex((layer) => layer.numbers.join() === numbers.join());
    return known >= 0 ? known : layers.push({ name: `L${numbers.join('D')}`, numbers }) - 1;
  };
  const home = (one: Shape): Shape => moved(one, -box.x0, -box.y0);
  const pins = ports.flatMap((port) =>
    shapesOf(circuit, port).map((one, k) => ({ port, one: home(one), isFirst: k === 0 })),
  );
  const marks = pins.flatMap(({ one }) => {
    const { pin } = stack.layers[one.layer];
    return pin ? onLayer(layerOf(pin), one) : [];
  });
  const outline = stack.kit ? [onLayer(layerOf(stack.kit.boundary), rect(0, 0, box.x1 - box.x0, box.y1 - box.y0))] : [];
  const labels = pins.flatMap(({ port, one, isFirst }) => {
    const { label } = stack.layers[one.layer];
    const { x, y } = centre(one);
    const step = stack.kit ? unitsPerMicron / 100 : 1;
    const at = {
      x: one.x0 + step * Math.floor((x - one.x0) / step),
      y: one.y0 + step * Math.floor((y - one.y0) / step),
    };
    return isFirst ? { text: port.name, layer: label ? layerOf(label) : places.indexOf(one.layer), ...at } : [];
  });
  const shapes = [...flat.shapes.map(home), ...marks, ...outline];
  const polygons = flat.polygons.map((polygon) => movedPolygon(polygon, -box.x0, -box.y0));
  return { unitsPerMicron, layers, cells: [{ name, shapes, polygons, labels, calls: [] }] };
}
