import { indices, minBy, sum } from '../../../base/collections';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import type { CellSpec, Device } from './spec';
import { columnsFor, type Frame, RAIL_MARGIN } from './template';

/** One gate of a device. A device that is not folded is its only finger. */
export interface Finger {
  device: Device;
  width: number;
}

/** The most tiles that a finger of each polarity may span. */
export type Limits = Record<Polarity, number>;

/** Folding into slivers, or into more fingers than this, would cost more than it saves. */
const LEAST_TILES = 2;
const MOST_FOLDS = 32;

export function tilesOf({ tile }: Frame, width: number): number {
  return Math.ceil(width / tile);
}

/** The fewest tiles that the device can be folded into. */
export function narrowest(frame: Frame, { width }: Device): number {
  return Math.max(Math.min(LEAST_TILES, tilesOf(frame, width)), tilesOf(frame, width / MOST_FOLDS));
}

export function room(frame: Frame, polarity: Polarity): number {
  const [first, last] = columnsFor(frame, polarity);
  return last - first + 1;
}

/**
 * Folds each device into as few fingers as the limit allows. A folded device on a dynamic net gets an even number, so
 * that the net lies between its gates. Netlist comparers add up equal fingers more surely, so those are worth
 * the next larger count; failing that, widths differ by a lambda and still add up exactly.
 */
export function fold({ frame, dynamic }: CellSpec, devices: Device[], limits: Limits): Finger[] {
  const leastWidth = frame.rules.layers[frame.layers.active].width;
  return devices.flatMap((device) => {
    const { polarity, drain, source, fingers } = device.transistor;
    const limit = Math.max(limits[polarity], narrowest(frame, device)) * frame.tile;
    const least = Math.max(fingers, Math.ceil(device.width / limit));
    const step = least > 1 && (dynamic.has(drain) || dynamic.has(source)) ? 2 : 1;
    const first = step * Math.ceil(least / step);
    const most = Math.floor(device.width / leastWidth);
    const count = [first, first + step].find((n) => n <= most && device.width % n === 0) ?? Math.min(first, most);
    return indices(count).map((k) => ({ device, width: Math.floor((device.width + k) / count) }));
  });
}

/** The tiles that an n row and a p row may share between them, side by side. */
export function roomForBoth({ lastColumn, wellReach }: Frame): number {
  return lastColumn - 2 * RAIL_MARGIN + 1 - (2 * wellReach - 1);
}

/** How to share the pitch between an n row and a p row, with `spare` tiles more between them, for the fewest fingers. */
export function limitsForRows(spec: CellSpec, spare: number): Limits | undefined {
  const { frame, devices } = spec;
  const total = roomForBoth(frame) - spare;
  const fits = (limits: Limits): boolean =>
    devices.every((device) => narrowest(frame, device) <= limits[device.transistor.polarity]);
  const shares = indices(Math.max(0, total + 1)).map((n) => ({ n, p: total - n }));
  return minBy(shares.filter(fits), (limits) => {
    const fingers = fold(spec, devices, limits);
    const counts = POLARITIES.map((polarity) =>
      sum(fingers, ({ device }) => Number(device.transistor.polarity === polarity)),
    );
    return Math.max(...counts) + fingers.length / 1000;
  });
}
