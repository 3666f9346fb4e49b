import { groupBy } from '../../../base/collections';
import { area, covered, grown, onLayer, rect, type Rect, type Shape, unionArea } from '../../../base/geometry';
import type { Congestion } from '../../../physical/route/congestion';
import { mendLayer, piecesOf } from '../../../physical/route/mend';
import type { Gate } from './drawing';
import { type Fabric, METAL1, METAL2 } from './fabric';
import { type CellNet, PIN_REACH } from './terminals';

/** What a flaw adds to the price of the place where it was. */
const FLAW = 2;

/** A net's shapes, on the layers of the rules. Each flaw makes its place dearer for the next route. */
export function draft(
  fabric: Fabric,
  net: CellNet,
  { history, pressure }: Congestion,
): { drawing: Shape[]; flawed: boolean } {
  const { conductors, rules, layers, tile } = fabric.frame;
  const cuts: Shape[] = [];
  const drawn = net.fixed.map(({ level, shape }) => onLayer(level, shape));
  const cut = (layer: number, node: number): void =>
    void cuts.push(onLayer(layer, fabric.square(node, rules.layers[layer].width)));
  const flaws: Shape[] = [];

  for (const accessPoint of net.accessPoints) {
    const { node } = accessPoint;
    const end = net.ends[accessPoint.terminal];
    const own = fabric.wire(node, node);
    drawn.push(onLayer(fabric.levelOf(node), end.kind === 'gate' ? stubTo(end.gate, own) : own));
    if (end.kind === 'diffusion') cut(layers.activeCut, node);
    if (end.kind === 'pin' && isRoofed(fabric, net, node)) {
      accessPoint.cost += 4 * FLAW;
      flaws.push(onLayer(METAL2, own));
    }
  }
  for (const path of net.paths) {
    for (const [from, to] of fabric.stretches(path)) {
      const [below, level] = [Math.min(from, to), fabric.levelOf(Math.min(from, to))];
      if (Math.abs(to - from) !== fabric.area) drawn.push(onLayer(level, fabric.wire(from, to)));
      else {
        drawn.push(onLayer(level, fabric.square(below)), onLayer(level + 1, fabric.square(below)));
        cut(conductors[level].cut!, below);
      }
    }
  }

  const shapes = [...groupBy(drawn, ({ layer }) => layer)].flatMap(([level, own]) => {
    const { layer, width, spacing, area: leastArea } = conductors[level];
    for (const piece of leastArea > tile * tile ? piecesOf(own) : []) {
      if (piece.some((one) => area(one) >= leastArea) || unionArea(piece) >= leastArea) continue;
      const patch = lengthened(fabric, net.net, level, piece[0], Math.ceil(leastArea / tile) - tile);
      if (patch) own.push(onLayer(level, patch));
      else flaws.push(piece[0]);
    }
    const mended = mendLayer(own, { kind: 'routing', width, spacing });
    flaws.push(...mended.flaws.filter((gap) => !isInnerCorner(gap, own)));
    return own.map((shape) => onLayer(layer, shape));
  });
  for (const flaw of flaws)
    for (const node of fabric.nodesNear(flaw.layer, grown(flaw, tile / 2))) history[node] += FLAW * (1 + pressure / 10);
  return { drawing: [...shapes, ...cuts], flawed: flaws.length > 0 };
}

/** A piece of poly, lengthened until it meets the gate. */
function stubTo({ channel }: Gate, { x0, y0, x1, y1 }: Rect): Rect {
  return rect(Math.min(x0, channel.x1), Math.min(y0, channel.y1), Math.max(x1, channel.x0), Math.max(y1, channel.y0));
}

/** Two shapes that lie close corner to corner leave no notch if others join them around one side of the gap. */
function isInnerCorner({ x0, y0, x1, y1 }: Rect, shapes: Rect[]): boolean {
  const oneOf = (a: Rect, b: Rect): boolean => covered(a, shapes) !== covered(b, shapes);
  return oneOf(rect(x0, y0, x1, y0), rect(x0, y1, x1, y1)) && oneOf(rect(x0, y0, x0, y1), rect(x1, y0, x1, y1));
}

/** Whether the net's own second metal takes the room over its pin. */
function isRoofed(fabric: Fabric, { paths }: CellNet, pin: number): boolean {
  const { x0: column, y0: row } = fabric.spot(pin);
  return paths.flat().some((node) => {
    const { x0, y0 } = fabric.spot(node);
    return fabric.levelOf(node) > METAL1 && Math.abs(x0 - column) <= PIN_REACH + 1 && Math.abs(y0 - row) <= 1;
  });
}

/** A lone pad grows to the right or upward. Since no pad grows toward those sides' pads, the gap between them stays enough. */
function lengthened(fabric: Fabric, net: number, level: number, pad: Rect, by: number): Rect | undefined {
  const [node] = fabric.nodesNear(level, pad);
  const ways = [
    { next: node + 1, shape: { ...pad, x1: pad.x1 + by } },
    { next: node + fabric.columns, shape: { ...pad, y1: pad.y1 + by } },
  ];
  return ways.find(({ next }) => fabric.admits(net, next))?.shape;
}
