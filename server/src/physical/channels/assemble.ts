import { getOrMake, minBy } from '../../base/collections';
import { moved, type Shape, shape } from '../../base/geometry';
import type { Isometry } from '../../base/isometry';
import type { Database, New } from '../../db/database';
import type { Floorplan, Port } from '../../db/objects';
import { snap } from '../../db/technology';
import { across, slimmestVias, trackPitches } from '../../db/tracks';
import { noWiring, shapesOf, wire, type Wiring } from '../../db/wiring';
import { floorplanAround } from '../floorplan/floorplan';
import { strapCentres } from '../power/grid';
import { mendLayer } from '../route/mend';
import type { RoutedChannel } from './detail';
import type { ChannelNet, Exit, Stop } from './global';
import type { Terminals } from './terminals';

/** A layout in channels, not yet in the database. */
export interface Assembly {
  floorplan: New<Floorplan>;
  /** The y of each row, from the bottom. */
  levels: number[];
  /** In the order of the cells. */
  places: Isometry[];
  ports: Map<Port, Shape>;
  wiring: Map<number, Wiring>;
}

/** Gives the rows and the routed channels their coordinates: trunks on the first metal, branches on the second. */
export function assemble(db: Database, terminals: Terminals, channels: RoutedChannel[], minTracks: number): Assembly {
  const { process } = db;
  const { technology, metals, site, rails } = process;
  const [trunk, branch] = metals.map((index) => ({ index, ...technology.layers[index] }));
  const pitch = trackPitches(process);
  const via = minBy(slimmestVias(process, metals[0]), ({ bottom, top }) => across(bottom, false) + across(top, false))!;
  const spacing = Math.max(trunk.spacing, branch.spacing);
  const padHeight = Math.max(across(via.bottom, true), across(via.top, true), trunk.width);
  const roundUp = (length: number): number => Math.ceil(length / technology.grid) * technology.grid;
  // The shortest branch is a jog between neighbouring tracks, and must have its layer's least area.
  const trackPitch = roundUp(Math.max(padHeight + spacing, branch.area / branch.width - padHeight));
  const edge = roundUp(Math.max(rails.power.width, rails.ground.width) / 2 + spacing + padHeight / 2);
  const heights = channels.map(
    ({ tracks }) => Math.ceil((2 * edge + (Math.max(1, tracks, minTracks) - 1) * trackPitch) / pitch.y) * pitch.y,
  );

  const sites = Math.max(...channels.map(({ columns }) => columns));
  const height = heights.reduce((a, b) => a + b) + (channels.length - 1) * site.height;
  const floorplan = floorplanAround(process, 2, sites * site.width, height);
  const { core, die } = floorplan;
  /** The upper edge of each channel, which is the lower edge of the row with its number. */
  const tops = [core.y1];
  for (const channelHeight of heights) tops.push(tops[tops.length - 1] - channelHeight - site.height);
  const xOf = (column: number): number => core.x0 + snap(technology, pitch.x / 2) + column * pitch.x;
  const places = terminals.corners.map(({ row, column }): Isometry => ({
    x: core.x0 + column * site.width,
    y: tops[row],
    orientation: 'N',
  }));

  const wiring = new Map<number, Wiring>();
  const numbers = new Map(Array.from(terminals.nets, ([number, net]) => [net, number]));
  const drawing = (net: ChannelNet): Wiring => getOrMake(wiring, numbers.get(net)!, noWiring);
  const upright = (net: ChannelNet, x: number, y0: number, y1: number): void => {
    if (y0 !== y1) drawing(net).wires.push(wire(branch.index, branch.width, { x, y: y0 }, { x, y: y1 }));
  };
  const ports = new Map<Port, Shape>();
  const addPort = (exit: Exit, pin: Shape): unknown => ports.set(terminals.ports.get(exit)!, pin);

  channels.forEach(({ runs, tracks, trunks, branches, contacts }, channel) => {
    const yOf = (track: number): number =>
      tops[channel] - (track < 0 ? 0 : track === tracks ? heights[channel] : edge + track * trackPitch);
    for (const { net, column, from, to } of branches) upright(runs[net].net, xOf(column), yOf(from), yOf(to));
    for (const { net, column, track } of contacts)
      drawing(runs[net].net).vias.push({ via, x: xOf(column), y: yOf(track) });
    for (const { net: run, track, from, to } of trunks) {
      const { net, left, right } = runs[run];
      const y = yOf(track);
      const ends = (
        [
          [from < 0 && left, Math.max(0, from), -1],
          [to === Infinity && right, to, sites],
        ] as const
      ).map(([exit, column, beyond]) => {
        if (!exit) return xOf(column);
        const half = trunk.width / 2;
        const x = xOf(beyond);
        if (terminals.ports.has(exit)) {
          addPort(
            exit,
            shape(trunk.index, beyond < 0 ? die.x0 : x - half, y - half, beyond < 0 ? x + half : die.x1, y + half),
          );
          return x;
        }
        const strap = strapCentres(process, die)[db.nets.get(numbers.get(net)!).supply ?? 'power'];
        drawing(net).vias.push({ via, x: strap, y });
        return strap;
      });
      if (ends[0] !== ends[1])
        drawing(net).wires.push(wire(trunk.index, trunk.width, { x: ends[0], y }, { x: ends[1], y }));
    }
  });

  const crossRow = (net: ChannelNet, stop: Stop): void => {
    const { slot, goesUp, goesDown } = stop;
    const way = terminals.pins.get(stop);
    const [x, bottom] = [xOf(slot.column), tops[slot.row]];
    const y = bottom + (way?.y ?? 0);
    if (!goesUp && !goesDown) return;
    // A stub along the column is drawn as part of it. Its end would otherwise seem a corner beside the via's pad.
    const stubs = way?.landing.stubs.map((stub) => ({ ...stub, ...moved(stub, x, y) })) ?? [];
    const along = stubs.filter((stub) => stub.layer === branch.index && stub.x0 === x && stub.x1 === x);
    const ys = [goesDown ? bottom : y, goesUp ? bottom + site.height : y, ...along.flatMap(({ y0, y1 }) => [y0, y1])];
    upright(net, x, Math.min(...ys), Math.max(...ys));
    if (!way) return;
    drawing(net).vias.push({ via: way.landing.via, x: x + way.landing.offset.x, y: y + way.landing.offset.y });
    drawing(net).wires.push(...stubs.filter((stub) => !along.includes(stub)));
  };
  for (const net of terminals.nets.values()) {
    for (const stop of [...net.pins, ...net.feeds]) crossRow(net, stop);
    for (const exit of net.exits) {
      if (!exit.stop) continue;
      const [x, half] = [xOf(exit.stop.slot.column), branch.width / 2];
      addPort(
        exit,
        shape(
          branch.index,
          x - half,
          exit.side === 'top' ? core.y1 : die.y0,
          x + half,
          exit.side === 'top' ? die.y1 : core.y0,
        ),
      );
    }
  }
  for (const drawn of wiring.values()) {
    const hasStubs = drawn.wires.some(({ layer, y0, y1 }) => layer === branch.index && y0 === y1);
    if (hasStubs)
      drawn.patches = mendLayer(
        shapesOf(drawn).filter(({ layer }) => layer === branch.index),
        branch,
      ).patches;
  }
  return { floorplan, levels: tops.slice(1, -1).reverse(), places, ports, wiring };
}
