import { sum } from '../../base/collections';
import { bounds } from '../../base/geometry';
import { SIDES } from '../../db/layout';
import type { Process } from '../../db/process';
import type { Macro } from '../../db/technology';
import { isSignal, type Netlist, pinsOnNet } from '../../frontend/netlist';
import type { PlaceOptions, PortWish } from './options';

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
/** A net this large runs everywhere whatever the placement. */
const IGNORED_FANOUT = 3000;

export function sitesOf(macro: Macro, { site }: Process): number {
  return Math.ceil(macro.width / site.width);
}

export function totalSites({ widths }: Problem): number {
  return sum(widths, (width) => width);
}

/** `macros` holds the footprint of each of the netlist's types, and `pads` the empty sites that go with each cell. */
export function problemOf(
  netlist: Netlist,
  macros: Macro[],
  process: Process,
  options: PlaceOptions,
  pads: Int32Array,
): Problem {
  const { site } = process;
  const pinSites = netlist.types.map(({ pins }, type) =>
    pins.map(({ name }) => {
      const macro = macros[type];
      const shapes = macro.pins.find((pin) => pin.name === name)?.shapes ?? [];
      const { x0, y0, x1, y1 } =
        shapes.length > 0 ? bounds(shapes) : { x0: 0, y0: 0, x1: macro.width, y1: macro.height };
      const inset = Math.min((y1 - y0) / 2, site.height / 10);
      return { x: (x0 + x1) / 2, low: y0 + inset, high: y1 - inset };
    }),
  );
  const nets = new Map<number, ProblemNet>();
  for (let net = 0; net < netlist.netCount; net++) {
    const pins = Array.from(isSignal(net) ? pinsOnNet(netlist, net) : [], (pin): PinSite => {
      const cell = netlist.pinCells[pin];
      const { x, low, high } = pinSites[netlist.cellTypes[cell]][pin - netlist.firstPins[cell]];
      return { cell, x: x + (pads[cell] * site.width) / 2, low, high };
    });
    if (pins.length > 0 && pins.length < IGNORED_FANOUT) nets.set(net, { pins, weight: 1, exits: 0 });
  }
  netlist.ports.forEach((port, index) => {
    const net = nets.get(port.net);
    const wish = options.ports.get(index);
    if (net && wish?.at !== undefined) net.anchor = { side: wish.side, at: wish.at };
    else if (net) net.exits = wish ? 1 << SIDES.indexOf(wish.side) : net.exits || ANY_SIDE;
  });
  return {
    widths: netlist.cellTypes.map((type, cell) => sitesOf(macros[type], process) + pads[cell]),
    siteWidth: site.width,
    rowHeight: site.height,
    nets: [...nets.values()].filter(({ pins, exits, anchor }) => pins.length > 1 || exits || anchor),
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
