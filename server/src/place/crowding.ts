import { sum } from '../model/collections';
import { area } from '../model/geometry';
import { trackLayers, trackPitches } from '../model/tracks';
import type { Design, Placement } from './place';

/** No placement has been seen to route with more of its tracks in use than this. */
const MOST_TRACK_USE = 0.62;

/** Estimated wire over the track length that can be used; above 1, routing is not worth trying. */
export function crowding({ layout, wireEstimate }: Placement): number {
  const { process, layerCount, core } = layout;
  const pitch = trackPitches(process);
  const supply = sum(
    trackLayers(process, layerCount),
    ({ rules, stride }) => area(core) / (stride * (rules.horizontal ? pitch.y : pitch.x)),
  );
  return wireEstimate / supply / MOST_TRACK_USE;
}

/** The highest utilisation at which the core's edge is long enough for the ports, with a slot to spare for each. */
export function roomForPorts({ netlist, macros, process }: Design, layerCount: number): number {
  const pitch = trackPitches(process);
  const slotsPerLength = sum(
    trackLayers(process, layerCount),
    ({ rules, stride }) => 2 / (stride * (rules.horizontal ? pitch.y : pitch.x)),
  );
  const side = (2 * netlist.ports.length) / slotsPerLength;
  return sum(netlist.cellTypes, (type) => macros[type].width * macros[type].height) / side ** 2;
}
