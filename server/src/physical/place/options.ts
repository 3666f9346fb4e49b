import type { Side } from '../../db/layout';

/** Where the user wants a port: a side, and perhaps a distance along it from the core's lower left corner. */
export interface PortWish {
  side: Side;
  at?: number;
}

export interface PlaceOptions {
  /** Width over height. Without it, whatever is best between 0.5 and 2. */
  aspect?: number;
  /** The share of the core that cells may take. */
  utilisation: number;
  /** The share of the tracks that wires are expected to fill anywhere, at most. */
  trackUse: number;
  layerCount: number;
  seed: number;
  /** By index among the netlist's ports; lengths in database units. */
  ports: Map<number, PortWish>;
}

/** The router has been seen to finish up to about here. */
export const TRACK_USE = 0.7;
