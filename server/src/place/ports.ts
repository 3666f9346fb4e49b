import { minBy } from '../model/collections';
import { Refusal } from '../model/diagnostic';
import { bounds, centre, type Point } from '../model/geometry';
import { cellBox, inCell, type Layout, type PlacedPort, type Side, SIDES } from '../model/layout';
import { isSignal, type Netlist, pinOf, pinsOnNet } from '../model/netlist';
import { type PortSlot, portSlots } from '../model/port-slots';
import type { Process } from '../model/process';
import { tracksOver } from '../model/tracks';
import type { PortWish } from './options';

const NEARBY_LINES = 8;

/** The netlist's ports that need a pin of their own: a port for a supply is served by the power grid. */
export function signalPorts(netlist: Netlist, { rails }: Process): number[] {
  const isSupply = (name: string): boolean => name === rails.power.pin || name === rails.ground.pin;
  return netlist.ports.flatMap(({ name, net }, index) =>
    isSupply(name) && (!isSignal(net) || pinsOnNet(netlist, net).length === 0) ? [] : [index],
  );
}

export function pinCentre({ netlist, cells }: Layout, pin: number): Point {
  const cell = cells[netlist.pinCells[pin]];
  const { name } = pinOf(netlist, pin);
  const shapes = cell.macro.pins.find((other) => other.name === name)?.shapes ?? [];
  return centre(shapes.length > 0 ? inCell({ ...bounds(shapes), layer: 0 }, cell) : cellBox(cell));
}

/** Gives each port the free slot that is nearest to its net, which puts a slice's ports in line with it. */
export function placePorts(layout: Layout, wishes: Map<number, PortWish>): PlacedPort[] {
  const { netlist, process, core } = layout;
  const tracks = tracksOver(core, process, layout.layerCount);
  const free = new Map(SIDES.map((side) => [side, portSlots(layout, tracks, side)]));
  const isUpright = (side: Side): boolean => side === 'left' || side === 'right';
  const lineAt = (side: Side, { x, y }: Point): number =>
    Math.round(isUpright(side) ? (y - tracks.origin.y) / tracks.pitch.y : (x - tracks.origin.x) / tracks.pitch.x);
  const gap = (side: Side, { x, y }: Point): number =>
    ({ left: x - core.x0, right: core.x1 - x, bottom: y - core.y0, top: core.y1 - y })[side];
  const taken = new Set<string>();
  const nearestFree = (side: Side, point: Point, exact: boolean): PortSlot | undefined => {
    const lines = free.get(side)!;
    const wanted = Math.max(0, Math.min(lines.length - 1, lineAt(side, point)));
    const nearest = (isOpen: (slot: PortSlot) => boolean, reach: number): PortSlot | undefined => {
      for (let away = 0; away <= reach; away++) {
        const slot = [wanted + away, wanted - away].flatMap((line) => lines[line]?.at(0) ?? []).find(isOpen);
        if (slot) return slot;
      }
      return undefined;
    };
    // A port goes above another only if no line nearby is empty: stacked ports are hard to route from.
    return (
      nearest(({ line }) => !taken.has(`${side} ${line}`), exact ? 0 : NEARBY_LINES) ??
      nearest(() => true, lines.length)
    );
  };

  const placedOnNet = new Map<number, Point>();
  const urgency = (index: number): number => {
    const { net } = netlist.ports[index];
    return wishes.get(index)?.at !== undefined ? 0 : isSignal(net) && pinsOnNet(netlist, net).length > 0 ? 1 : 2;
  };
  return signalPorts(netlist, process)
    .sort((a, b) => urgency(a) - urgency(b))
    .map((index): PlacedPort => {
      const { name, net, direction } = netlist.ports[index];
      const wish = wishes.get(index);
      let points = Array.from(isSignal(net) ? pinsOnNet(netlist, net) : [], (pin) => pinCentre(layout, pin));
      if (wish?.at !== undefined) points = [{ x: core.x0 + wish.at, y: core.y0 + wish.at }];
      else if (points.length === 0) points = [placedOnNet.get(net) ?? { x: core.x0, y: core.y0 }];
      const offers = (wish ? [wish.side] : SIDES).flatMap((side) => {
        const point = minBy(points, (one) => gap(side, one))!;
        const slot = nearestFree(side, point, wish?.at !== undefined);
        const detour =
          slot && Math.abs(slot.line - lineAt(side, point)) * (isUpright(side) ? tracks.pitch.y : tracks.pitch.x);
        return slot ? [{ slot, cost: gap(side, point) + (detour ?? 0) }] : [];
      });
      const slot = minBy(offers, ({ cost }) => cost)?.slot;
      if (!slot)
        throw new Refusal(
          'layout/unsupported',
          `There is no room for port ${name}${wish ? ` on the ${wish.side} side` : ''}; lower the utilisation.`,
        );
      free.get(slot.side)![slot.line].shift();
      taken.add(`${slot.side} ${slot.line}`);
      placedOnNet.set(net, centre(slot.shape));
      return { name, port: index, net, direction, side: slot.side, shape: slot.shape, fixed: wish?.at !== undefined };
    })
    .sort((a, b) => a.port - b.port);
}
