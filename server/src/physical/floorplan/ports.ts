import { clamp, minBy } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { centre, type Point, type Rect } from '../../base/geometry';
import { type Layout, pinCentre, type PlacedPort, type Side, SIDES } from '../../db/layout';
import type { Process } from '../../db/process';
import { type Tracks, tracksOver } from '../../db/tracks';
import { isSignal, type Netlist, pinsOnNet } from '../../frontend/netlist';
import type { PortWish } from '../place/options';
import { type PortSlot, portSlots } from './port-slots';

const NEARBY_LINES = 8;

/** The netlist's ports that need a pin of their own: a port for a supply is served by the power grid. */
export function signalPorts(netlist: Netlist, { rails }: Process): number[] {
  const isSupply = (name: string): boolean => name === rails.power.pin || name === rails.ground.pin;
  return netlist.ports.flatMap(({ name, net }, index) =>
    isSupply(name) && (!isSignal(net) || pinsOnNet(netlist, net).length === 0) ? [] : [index],
  );
}

/** Gives each port the free slot that is nearest to its net, which puts a slice's ports in line with it. */
export function placePorts(layout: Layout, wishes: Map<number, PortWish>): PlacedPort[] {
  const { netlist, process, core } = layout;
  const edge = new Edge(layout);
  const pinsOf = (index: number): number[] => {
    const { net } = netlist.ports[index];
    return isSignal(net) ? [...pinsOnNet(netlist, net)] : [];
  };
  // Those with the least choice go first. The ports of a net that has no cell follow each other, and so end up side by side.
  const ranks = netlist.ports.map(({ net }, index) => {
    const wish = wishes.get(index);
    return wish ? Number(wish.at === undefined) : isSignal(net) && pinsOnNet(netlist, net).length > 0 ? 2 : 3 + net;
  });
  const placedOnNet = new Map<number, Point>();
  return signalPorts(netlist, process)
    .sort((a, b) => ranks[a] - ranks[b])
    .map((index): PlacedPort => {
      const { name, net, direction } = netlist.ports[index];
      const wish = wishes.get(index);
      const sides = wish ? [wish.side] : SIDES;
      const pins = pinsOf(index).map((pin) => pinCentre(layout, pin));
      const slot =
        wish?.at !== undefined
          ? edge.take(sides, [{ x: core.x0 + wish.at, y: core.y0 + wish.at }], 0)
          : pins.length > 0
            ? edge.take(sides, pins, NEARBY_LINES)
            : edge.take(sides, [placedOnNet.get(net) ?? { x: core.x0, y: core.y0 }], Infinity);
      if (!slot)
        throw new Refusal(
          'layout/unsupported',
          wish
            ? `There is no room for port ${name} on the ${wish.side} side; choose another side, or make that one longer with the aspect ratio or the utilisation.`
            : `There is no room for port ${name}; lower the utilisation.`,
        );
      placedOnNet.set(net, centre(slot.shape));
      return { name, port: index, net, direction, side: slot.side, shape: slot.shape, fixed: wish?.at !== undefined };
    })
    .sort((a, b) => a.port - b.port);
}

/** The slots around the die that are still free. */
class Edge {
  private readonly core: Rect;
  private readonly tracks: Tracks;
  private readonly sides: Map<Side, { free: PortSlot[][]; inUse: Set<number> }>;

  constructor(layout: Layout) {
    this.core = layout.core;
    this.tracks = tracksOver(layout.core, layout.process, layout.layerCount);
    this.sides = new Map(SIDES.map((side) => [side, { free: portSlots(layout, this.tracks, side), inUse: new Set() }]));
  }

  /**
   * The slot nearest to any of the points. Stacked ports are hard to route from, so one goes above another only if no
   * line within `reach` is empty.
   */
  take(sides: readonly Side[], points: Point[], reach: number): PortSlot | undefined {
    const { origin, pitch } = this.tracks;
    const offers = sides.flatMap((side) => {
      const point = minBy(points, (one) => this.gap(side, one))!;
      const axis = side === 'left' || side === 'right' ? 'y' : 'x';
      const line = Math.round((point[axis] - origin[axis]) / pitch[axis]);
      const alone = this.nearest(side, line, reach, false);
      const slot = alone ?? this.nearest(side, line, Infinity, true);
      return slot ? [{ slot, alone, cost: this.gap(side, point) + Math.abs(slot.line - line) * pitch[axis] }] : [];
    });
    const unstacked = reach === Infinity ? offers.filter(({ alone }) => alone) : [];
    const slot = minBy(unstacked.length > 0 ? unstacked : offers, ({ cost }) => cost)?.slot;
    if (!slot) return undefined;
    const { free, inUse } = this.sides.get(slot.side)!;
    free[slot.line].shift();
    inUse.add(slot.line);
    return slot;
  }

  private gap(side: Side, { x, y }: Point): number {
    const { x0, y0, x1, y1 } = this.core;
    return { left: x - x0, right: x1 - x, bottom: y - y0, top: y1 - y }[side];
  }

  private nearest(side: Side, line: number, reach: number, mayStack: boolean): PortSlot | undefined {
    const { free, inUse } = this.sides.get(side)!;
    const wanted = clamp(line, 0, free.length - 1);
    const at = (other: number): PortSlot | undefined =>
      other >= 0 && other < free.length && (mayStack || !inUse.has(other)) ? free[other].at(0) : undefined;
    for (let away = 0; away <= Math.min(reach, free.length); away++) {
      const slot = at(wanted + away) ?? at(wanted - away);
      if (slot) return slot;
    }
    return undefined;
  }
}
