import { groupBy } from '../../../base/collections';
import { bounds, onLayer, polygonToRects, type Rect } from '../../../base/geometry';
import type { MaskCell, Masks } from '../../../formats/masks/masks';
import { extract, type Extraction } from './extract';
import { type Flat, flatten } from './flatten';
import { type Pin, pinsOf, type Port, portsOf } from './ports';
import { placesIn, type Stack } from './stack';

/** A generated layout, as the circuit that it is. */
export interface Circuit {
  name: string;
  unitsPerMicron: number;
  stack: Stack;
  /** For each layer of the masks, its place in the stack, or -1. */
  places: number[];
  flat: Flat;
  box: Rect;
  extraction: Extraction;
  pins: Pin[];
  ports: Port[];
}

/** A port as Verilog and Liberty declare it, with its bits from the left. */
export interface Bus {
  name: string;
  bits: Port[];
  range?: [number, number];
}

/** `drawn` holds the cells of the sample. */
export function circuitOf(masks: Masks, drawn: Set<MaskCell>, stack: Stack): Circuit {
  const flat = flatten(masks, drawn);
  const places = placesIn(stack, masks.layers);
  const slabs = flat.polygons.flatMap(({ layer, points }) => polygonToRects(points).map((box) => onLayer(layer, box)));
  const boxes = [...flat.shapes, ...slabs];
  const extraction = extract(
    boxes.flatMap((box) => (places[box.layer] < 0 ? [] : onLayer(places[box.layer], box))),
    stack,
  );
  const pins = pinsOf(flat, extraction, places);
  const { unitsPerMicron, cells } = masks;
  const ports = portsOf(pins, flat, extraction);
  return { name: cells.at(-1)!.name, unitsPerMicron, stack, places, flat, box: bounds(boxes), extraction, pins, ports };
}

export function netOf({ pins }: Port): number {
  return pins[0].piece.net;
}

/** Bits make a bus if their indexes have no gap and they all go one way. */
export function busesOf(ports: Port[]): Bus[] {
  const indexOf = ({ name }: Port): number => Number(/\[(\d+)\]$/.exec(name)?.[1]);
  return [...groupBy(ports, ({ name }) => name.replace(/\[\d+\]$/, ''))].flatMap(([name, own]): Bus[] => {
    const bits = own.toSorted((a, b) => indexOf(b) - indexOf(a));
    const [first] = bits;
    const isBus = bits.every((bit, k) => indexOf(bit) === indexOf(first) - k && bit.direction === first.direction);
    return isBus
      ? [{ name, bits, range: [indexOf(first), indexOf(bits.at(-1)!)] }]
      : own.map((port) => ({ name: port.name, bits: [port] }));
  });
}
