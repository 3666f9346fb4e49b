import type { Process } from '../db/process';
import type { Macro } from '../db/technology';
import { usefulLayerCount } from '../db/tracks';

/** The options of Buddi's DPLAYOUT. Nets are given by id. */
export interface ChannelOptions {
  merge?: boolean;
  widthFactor?: number;
  window?: number;
  minDensity?: number;
  priorities?: number[];
  related?: number[][];
  dataOrder?: number[];
}

export interface PassOptions {
  /** Width over height. Without it, whatever is best between 0.5 and 2. */
  aspect?: number;
  /** The share of the core that cells may take. */
  utilisation: number;
  /** The share of the tracks that wires are expected to fill anywhere, at most. */
  trackUse: number;
  metalCount: number;
  seed: number;
  /** Whether placement goes by the slices. */
  regularity: boolean;
  /** The names of a datapath's units and registers, in the order that placement starts from. */
  stack?: string[];
  /** In place of the library's own, widest first. */
  fillers?: Macro[];
  channels?: ChannelOptions;
}

/** The router has been seen to finish up to about here. More packs cells closer, and risks a second attempt. */
const TRACK_USE = 0.715;

export function passOptions(process: Process, given: Partial<PassOptions> = {}): PassOptions {
  const {
    utilisation = 1,
    trackUse = TRACK_USE,
    metalCount = process.kit?.metalCount ?? usefulLayerCount(process),
    seed = 1,
  } = given;
  return { ...given, utilisation, trackUse, metalCount, seed, regularity: given.regularity ?? true };
}
