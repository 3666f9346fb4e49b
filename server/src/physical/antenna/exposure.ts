import { DisjointSets, groupBy, sum } from '../../base/collections';
import { area as areaOf, overlap, type Rect, type Shape, touches } from '../../base/geometry';
import { measuresOf, regionOf } from '../../base/region';
import type { Technology } from '../../db/technology';
import type { PinAreas } from './pin-areas';

/** A pin where it stands, and by layer what lies behind it. */
export interface End {
  shapes: Shape[];
  areas: PinAreas[];
}

/** One piece of a net once `layer` is made, with all that is joined to it by then. */
export interface Exposure extends PinAreas {
  layer: number;
  /** By their places among the net's. */
  ends: number[];
  /** Its drawn shapes on this layer. */
  added: Shape[];
  /** Whether a drawn shape, by its place, is part of it. This holds only until the next layer is made. */
  holds(drawn: number): boolean;
}

/** What turns a perimeter into square microns of side. */
export function sideFactor({ layers, unitsPerMicron }: Technology, layer: number): number {
  return (layers[layer].rules?.figure('THICKNESS') ?? 0) / unitsPerMicron;
}

/** Quick, and never less than the true ones, since what overlaps counts twice. */
export function roughMeasures(boxes: Rect[]): { area: number; perimeter: number } {
  return { area: sum(boxes, areaOf), perimeter: sum(boxes, ({ x0, y0, x1, y1 }) => 2 * (x1 - x0 + y1 - y0)) };
}

/** Makes a net layer by layer, as the factory will, and gives each piece that has a pin. */
export function* exposures(
  technology: Technology,
  ends: End[],
  drawn: Shape[],
  measures = (boxes: Rect[]): ReturnType<typeof roughMeasures> => measuresOf(regionOf(boxes)),
): Generator<Exposure> {
  // The first members of the sets are the pins, each with all its shapes, and the rest the drawn shapes.
  const sets = new DisjointSets(ends.length + drawn.length);
  const parts = ends.flatMap(({ shapes }, member) => shapes.map((shape) => ({ shape, member })));
  drawn.forEach((shape, k) => parts.push({ shape, member: ends.length + k }));
  const onLayers = groupBy(parts, ({ shape }) => shape.layer);
  const ratios = { routing: ends.map(() => ({ area: 0, side: 0 })), cut: ends.map(() => ({ area: 0, side: 0 })) };
  let below: typeof parts = [];
  for (const [layer, { kind }] of technology.layers.entries()) {
    if (kind === 'other') continue;
    const own = onLayers.get(layer) ?? [];
    const both = own.length > 0 ? below.concat(own).sort((a, b) => a.shape.x0 - b.shape.x0) : [];
    both.forEach((a, i) => {
      for (let j = i + 1; j < both.length && both[j].shape.x0 <= a.shape.x1; j++) {
        const meet = a.shape.layer === both[j].shape.layer ? touches : overlap;
        if (meet(a.shape, both[j].shape)) sets.union(a.member, both[j].member);
      }
    });
    below = own;

    const metal = groupBy(own, ({ member }) => sets.find(member));
    for (const [root, members] of groupBy(ends.keys(), (k) => sets.find(k))) {
      const total = (key: keyof PinAreas): number => sum(members, (k) => ends[k].areas[layer][key]);
      const piece = metal.get(root) ?? [];
      const outside = measures(piece.map(({ shape }) => shape));
      const gate = total('gate');
      const area = outside.area / technology.unitsPerMicron ** 2 + total('area');
      const side = outside.perimeter * sideFactor(technology, layer) + total('side');
      let [areaRatio, sideRatio] = [0, 0];
      for (const k of members) {
        const [sofar, inside] = [ratios[kind][k], ends[k].areas[layer]];
        if (inside.gate === 0) continue;
        // A ratio that a pin states has its own metal on this layer in it already.
        sofar.area = Math.max(sofar.area, inside.areaRatio - inside.area / gate) + area / gate;
        sofar.side = Math.max(sofar.side, inside.sideRatio - inside.side / gate) + side / gate;
        areaRatio = Math.max(areaRatio, sofar.area);
        sideRatio = Math.max(sideRatio, sofar.side);
      }
      const added = piece.flatMap(({ shape, member }) => (member < ends.length ? [] : shape));
      const holds = (k: number): boolean => sets.find(ends.length + k) === root;
      yield {
        layer,
        ends: members,
        gate,
        diffusion: total('diffusion'),
        area,
        side,
        areaRatio,
        sideRatio,
        added,
        holds,
      };
    }
  }
}
