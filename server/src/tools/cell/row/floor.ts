import { closerThan, covered, onLayer, type Rect, rect, type Shape } from '../../../base/geometry';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import { type Columns, EMPTY, type Order } from './columns';
import { type Finger, Reaches, type RowSpec } from './fingers';
import { type Diffusions, type RowStyle, spacingTable } from './style';

/** A source or a drain: the diffusion between two gates, or beyond the last. */
export interface Junction {
  net: number;
  polarity: Polarity;
  boxes: Rect[];
}

/** The poly of one gate, or of two that face each other on one net. Wires join it between two heights. */
export interface Stem {
  net: number;
  x: number;
  low: number;
  high: number;
  shapes: Shape[];
}

/** The transistors in their places, before any wire. */
export interface Floor {
  width: number;
  channels: { finger: Finger; box: Rect }[];
  diffusions: Diffusions;
  junctions: Junction[];
  stems: Stem[];
}

/** Draws an order where `columns` last placed it. */
export function floorOf({ style }: RowSpec, columns: Columns, order: Order, width: number): Floor {
  const { strips, tracks, gate, levels, active } = style;
  const reaches = new Reaches(style);
  const { layer: poly, width: wire } = levels[0];
  const clearance = Math.max(spacingTable(style)[poly][active] + wire / 2, gate.polyExtension - wire / 2);
  const floor: Floor = { width, channels: [], diffusions: { n: [], p: [] }, junctions: [], stems: [] };
  const stems = new Map<number, Stem>();
  POLARITIES.forEach((polarity, strip) => {
    const { edge } = strips[polarity];
    const inward = polarity === 'n' ? 1 : -1;
    const across = (x0: number, x1: number, depth: number): Rect => rect(x0, edge, x1, edge + inward * depth);
    let before: { junction: Junction; box: Rect; width: number } | undefined;
    order[strip].forEach((entry, column) => {
      if (entry === EMPTY) return;
      const finger = columns.fingers[entry >> 1];
      const [x, half, end] = [columns.xs[column], finger.length / 2, reaches.end(finger)];
      const box = across(x - half, x + half, finger.width);
      const [left, right] = [across(x - end, x - half, finger.width), across(x + half, x + end, finger.width)];
      floor.channels.push({ finger, box });
      floor.diffusions[polarity].push(across(x - end, x + end, finger.width));
      if (before?.junction.net === columns.left[entry]) {
        const bridge = across(before.box.x1, box.x0, Math.min(before.width, finger.width));
        before.junction.boxes.push(left, bridge);
        floor.diffusions[polarity].push(bridge);
      } else floor.junctions.push({ net: columns.left[entry], polarity, boxes: [left] });
      before = { junction: { net: columns.right[entry], polarity, boxes: [right] }, box, width: finger.width };
      floor.junctions.push(before.junction);

      const y =
        polarity === 'n'
          ? tracks.find((at) => at >= box.y1 + clearance)!
          : tracks.findLast((at) => at <= box.y0 - clearance)!;
      const net = columns.gate[entry];
      const facing = stems.get(column);
      const stem = facing?.net === net ? facing : { net, x, low: y, high: y, shapes: [] };
      [stem.low, stem.high] = [Math.min(stem.low, y), Math.max(stem.high, y)];
      const tip = (inward > 0 ? stem.high : stem.low) + (inward * wire) / 2;
      stem.shapes.push(
        onLayer(poly, rect(box.x0, box.y0 - gate.polyExtension, box.x1, box.y1 + gate.polyExtension)),
        onLayer(poly, rect(x - wire / 2, edge, x + wire / 2, tip)),
      );
      if (stem !== facing) floor.stems.push(stem);
      stems.set(column, stem);
    });
  });
  return floor;
}

/** Whether a contact faces an edge of its own diffusion, across the inner corner of a step, from too near. */
export function isByStep({ cutToStep }: RowStyle, { diffusions }: Floor, cut: Rect): boolean {
  const near = [...diffusions.n, ...diffusions.p].filter((one) => closerThan(cut, one, cutToStep));
  const depth = ({ y0, y1 }: Rect): number => y1 - y0;
  return near.some(
    (one) =>
      cut.y0 >= one.y1 ||
      cut.y1 <= one.y0 ||
      !covered(
        cut,
        near.filter((own) => depth(own) >= depth(one)),
      ),
  );
}
