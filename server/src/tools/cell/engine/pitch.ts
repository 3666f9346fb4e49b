import type { Highs } from 'highs';
import { minBy } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import { limitsForRows, narrowest, room } from './fold';
import { CellSearch } from './generate';
import type { CellSpec, Device } from './spec';
import { frameOf, MOST_COLUMNS } from './template';

export interface Misfit {
  device: Device;
  /** The least that holds it, in lambdas. */
  pitch: number;
}

const WIDENING = 1.25;
const MOST_TRIALS = 5;

/** The device that is furthest from fitting between the rails, however it is folded. */
export function misfitOf({ frame, devices }: CellSpec): Misfit | undefined {
  const lack = (device: Device): number => narrowest(frame, device) - room(frame, device.transistor.polarity);
  const device = minBy(devices, (one) => 1 / one.width / 2 - lack(one));
  return device && lack(device) > 0 ? { device, pitch: (frame.lastColumn + lack(device)) * frame.tile } : undefined;
}

/** A wider pitch, in lambdas, at which the whole cell has been placed and wired. */
export function workingPitch(highs: Highs, spec: CellSpec, progress: Progress): number | undefined {
  const { frame } = spec;
  let trials = 0;
  for (
    let columns = frame.lastColumn + 1;
    columns <= MOST_COLUMNS && trials < MOST_TRIALS;
    columns = Math.ceil(columns * WIDENING)
  ) {
    const wider = { ...spec, frame: frameOf(frame, columns * frame.tile, frame.wellEdge) };
    // A pitch that cannot hold an n row beside a p row is slow to try, and poor advice.
    if (!limitsForRows(wider, 0)) continue;
    trials++;
    if (new CellSearch(highs, wider, progress).begin()) return wider.frame.pitch;
  }
  return undefined;
}
