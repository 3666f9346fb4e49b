import { boxIndex } from '../../base/box-index';
import { clamp, groupBy, indices, minBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { centre, type Point, type Rect } from '../../base/geometry';
import { splitIndex } from '../../base/indexed-name';
import type { Database } from '../../db/database';
import { type Pin, type Port, type Side, SIDES } from '../../db/objects';
import { isPlaced, pinCentre, portDrawing, portPart } from '../../db/shapes';
import { trackLayers, trackPitches, type Tracks, tracksOver } from '../../db/tracks';
import type { Pass } from '../pass';
import { type PortSlot, portSlots, portStride } from './port-slots';

/** How far a port goes along its side rather than lie above another. More eases its route, and lengthens it. */
const NEARBY_LINES = 8;

/** Gives each port the free slot that is nearest to its net, which puts a slice's ports in line with it. */
export const placePorts: Pass = {
  name: 'ports',
  step: 'place',
  needs: ['floorplanned', 'placed'],
  ensures: ['given its ports'],
  run(db) {
    const { core } = db.floorplan;
    const edge = new Edge(db);
    const pinsOf = ({ net }: Port): Pin[] => (db.nets.get(net).supply ? [] : db.pinsOn(net));
    // Those with the least choice go first. The ports of a net that has no cell follow each other, and so end up side by side.
    const rank = (port: Port): number =>
      port.wish ? Number(port.wish.at === undefined) : pinsOf(port).length > 0 ? 2 : 3 + port.net;
    const waiting = db.ports.all().filter(({ parts, special }) => !special && !parts.some(isPlaced));
    const ranks = new Map(waiting.map((port) => [port, rank(port)]));
    const placedOnNet = new Map<number, Point>();
    for (const port of waiting.sort((a, b) => ranks.get(a)! - ranks.get(b)!)) {
      const { id, name, net, wish } = port;
      const sides = wish ? [wish.side] : SIDES;
      const pins = pinsOf(port).map((pin) => pinCentre(db, pin));
      const slot =
        wish?.at !== undefined
          ? edge.take(sides, [{ x: core.x0 + wish.at, y: core.y0 + wish.at }], 0)
          : pins.length > 0
            ? edge.take(sides, pins, NEARBY_LINES)
            : edge.take(sides, [placedOnNet.get(net) ?? { x: core.x0, y: core.y0 }], Infinity);
      if (!slot) throw noRoomFor(name, wish?.side);
      placedOnNet.set(net, centre(slot.shape));
      db.updatePort(id, { parts: [portPart(slot.shape, core, db.technology)], movable: wish?.at === undefined });
    }
  },
};

/** Spreads the buses that were given a side along it, each from its lowest bit, for the placer to draw the cells to. */
export function placeBuses(db: Database): void {
  const { core } = db.floorplan;
  const edge = new Edge(db);
  const waiting = db.ports
    .all()
    .filter(({ name, base, wish, parts }) => name !== base && wish && wish.at === undefined && !parts.some(isPlaced));
  const bit = ({ name }: Port): number => splitIndex(name, false)?.index ?? 0;
  for (const [side, ports] of groupBy(waiting, ({ wish }) => wish!.side)) {
    const inOrder = [...groupBy(ports, ({ base }) => base).values()].flatMap((bus) =>
      bus.sort((a, b) => bit(a) - bit(b)),
    );
    const slots = edge.spread(side, inOrder.length);
    if (slots.length < inOrder.length) throw noRoomFor(inOrder[slots.length].name, side);
    inOrder.forEach(({ id }, k) =>
      db.updatePort(id, { parts: [portPart(slots[k].shape, core, db.technology)], movable: false }),
    );
  }
}

/** How long the core must be each way, for the ports that were given a side to lie there on one layer. */
export function lengthForPorts(db: Database, metalCount: number): Point {
  const { process } = db;
  const pitch = trackPitches(process);
  const along = (axis: 'x' | 'y', sides: Side[]): number => {
    const layers = trackLayers(process, metalCount).filter(({ rules }) => rules.horizontal === (axis === 'y'));
    const stride = Math.min(...layers.map((layer) => portStride(process, layer)));
    const count = Math.max(...sides.map((side) => sum(db.ports, ({ wish }) => Number(wish?.side === side))));
    return count > 0 && stride < Infinity ? (count + 1) * stride * pitch[axis] : 0;
  };
  return { x: along('x', ['bottom', 'top']), y: along('y', ['left', 'right']) };
}

function noRoomFor(port: string, side?: Side): Refusal {
  return new Refusal(
    'layout/unsupported',
    side
      ? `There is no room for port ${port} on the ${side} side; choose another side, or make that one longer with the aspect ratio or the utilisation.`
      : `There is no room for port ${port}; lower the utilisation.`,
  );
}

/** The slots around the die that are still free. */
class Edge {
  private readonly core: Rect;
  private readonly tracks: Tracks;
  private readonly sides: Map<Side, { free: PortSlot[][]; inUse: Set<number> }>;

  constructor(db: Database) {
    const { core, metalCount } = db.floorplan;
    this.core = core;
    this.tracks = tracksOver(core, db.process, metalCount);
    const placed = db.ports.all().flatMap((port) => (port.special ? [] : portDrawing(port).shapes));
    const near = boxIndex(placed);
    const isFree = ({ shape }: PortSlot): boolean =>
      near(shape, db.technology.layers[shape.layer].spacing - 1).every((k) => placed[k].layer !== shape.layer);
    this.sides = new Map(
      Array.from(portSlots(db, this.tracks), ([side, lines]) => [
        side,
        { free: lines.map((slots) => slots.filter(isFree)), inUse: new Set() },
      ]),
    );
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

  /** Up to `count` slots in order along a side, evenly apart, and above each other only if the lines are too few. */
  spread(side: Side, count: number): PortSlot[] {
    const lines = this.sides.get(side)!.free;
    const lowest = lines.flatMap((stack) => stack.slice(0, 1));
    const all = lowest.length >= count ? lowest : lines.flat();
    return all.length <= count ? all : indices(count).map((k) => all[Math.floor(((k + 0.5) * all.length) / count)]);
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
