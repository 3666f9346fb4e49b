import type { Side } from '../model/layout';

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
  layerCount: number;
  seed: number;
  /** By index among the netlist's ports; lengths in database units. */
  ports: Map<number, PortWish>;
}
