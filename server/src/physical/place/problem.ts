import { getOrMake, sum } from '../../base/collections';
import { bounds, centre, type Point, rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import { type Instance, type Pin, type PortWish, SIDES } from '../../db/objects';
import type { Process } from '../../db/process';
import { signalNets } from '../../db/queries';
import { isPlaced, pinCentre, portBox } from '../../db/shapes';
import { NONE } from '../../db/table';
import type { Macro } from '../../db/technology';

/** A pin's place in an upright cell: a column, and the stretch of it where a wire can land. */
export interface PinSite {
  cell: number;
  x: number;
  low: number;
  high: number;
}

export interface ProblemNet {
  pins: PinSite[];
  weight: number;
  /** One bit for each of `SIDES` that the net's port may go to; 0 without a port. */
  exits: number;
  /** A port whose place is fixed. */
  anchor?: Required<PortWish>;
  /** For a pattern that repeats upward: how far each pin's own copy lies above this one. */
  lifts?: number[];
  /** No link of the net costs more than this, because a wire from the next copy would serve instead. */
  cap?: number;
}

/** Cells of whole sites to be put in rows, and the nets that pull them together. Lengths are database units. */
export interface Problem {
  widths: Int32Array;
  siteWidth: number;
  rowHeight: number;
  nets: ProblemNet[];
  /** What a length of sideways wire counts as, where an upright one counts 1. By default the same. */
  sideways?: number;
  /** For the first cells: how far above the middle global placement starts each, as a share of the height. */
  startHeights?: Float64Array;
}

export interface Floor {
  rows: number;
  sites: number;
}

/** A legal placement. Odd rows are upside down. */
export interface Arrangement extends Floor {
  row: Int32Array;
  site: Int32Array;
  mirrored: Uint8Array;
}

const ANY_SIDE = 15;
export const LEFT_OR_RIGHT = 3;

export function sitesOf(macro: Macro, { site }: Process): number {
  return Math.ceil(macro.width / site.width);
}

export function totalSites({ widths }: Problem): number {
  return sum(widths, (width) => width);
}

/** The problem's cells are `cells`, by their places in it. `pads` holds the empty sites that go with each.
 * `fixedAt` gives a pin for each place outside those cells that a net must reach; without it, those pull nothing. */
export function problemOf(
  db: Database,
  cells: Instance[],
  pads: Int32Array,
  fixedAt?: (place: Point) => PinSite,
): Problem {
  const { process } = db;
  const { site } = process;
  const places = new Int32Array(db.instances.idLimit).fill(NONE);
  cells.forEach(({ id }, cell) => (places[id] = cell));
  const known = new Map<Macro, Map<string, Omit<PinSite, 'cell'>>>();
  const pinSite = ({ instance, name }: Pin): PinSite => {
    const cell = places[instance];
    const { macro } = cells[cell];
    const { x, low, high } = getOrMake(
      getOrMake(known, macro, () => new Map()),
      name,
      () => {
        const shapes = macro.pins.find((pin) => pin.name === name)?.shapes ?? [];
        const { x0, y0, x1, y1 } = shapes.length > 0 ? bounds(shapes) : rect(0, 0, macro.width, macro.height);
        const inset = Math.min((y1 - y0) / 2, site.height / 10);
        return { x: (x0 + x1) / 2, low: y0 + inset, high: y1 - inset };
      },
    );
    return { cell, x: x + (pads[cell] * site.width) / 2, low, high };
  };
  const nets = signalNets(db).flatMap(({ id, weight }): ProblemNet[] => {
    const pins = db.pinsOn(id).filter(({ instance }) => places[instance] !== NONE);
    if (pins.length === 0) return [];
    const net: ProblemNet = { pins: pins.map(pinSite), weight, exits: 0 };
    for (const pin of db.pinsOn(id))
      if (fixedAt && places[pin.instance] === NONE && isPlaced(db.instances.get(pin.instance)))
        net.pins.push(fixedAt(pinCentre(db, pin)));
    for (const port of db.portsOn(id)) {
      const { wish } = port;
      const box = port.movable ? undefined : portBox(port);
      if (fixedAt && box) net.pins.push(fixedAt(centre(box)));
      else if (wish?.at !== undefined) net.anchor = { side: wish.side, at: wish.at };
      else net.exits = wish ? 1 << SIDES.indexOf(wish.side) : net.exits || ANY_SIDE;
    }
    return net.pins.length > 1 || net.exits || net.anchor ? [net] : [];
  });
  return {
    widths: Int32Array.from(cells, ({ macro }, cell) => sitesOf(macro, process) + pads[cell]),
    siteWidth: site.width,
    rowHeight: site.height,
    nets,
  };
}

export function anchorPoint({ side, at }: Required<PortWish>, width: number, height: number): [number, number] {
  return side === 'left' ? [0, at] : side === 'right' ? [width, at] : side === 'bottom' ? [at, 0] : [at, height];
}

/** How far a box is from the nearest of the allowed sides. */
export function exitDistance(exits: number, left: number, right: number, bottom: number, top: number): number {
  let distance = exits & 1 ? left : Infinity;
  if (exits & 2 && right < distance) distance = right;
  if (exits & 4 && bottom < distance) distance = bottom;
  return exits & 8 && top < distance ? top : distance;
}
