import type { UnitKind, UnitOptions } from '../../../formats/settings/unit-kinds';
import type { Prices } from './prices';

export interface Weights {
  muxInputs: number;
  wires: number;
  tracks: number;
  longestWire: number;
  /** Of all the nets together, along the stack. */
  wireLength: number;
  /** How many times its length a wire on a critical path counts. */
  critical: number;
}

export interface AllocateOptions {
  steps: number;
  units: Record<UnitKind, UnitOptions>;
  /** They decide which kind is saved first where one can be traded for another. */
  areas: Record<UnitKind, number>;
  /** The most that may be used. */
  registers?: number;
  registerSize: number;
  /** With these, the last floorplan goes by the area that each place has come to have, unless its kind's size is given. */
  sizing?: { prices: Prices; given: (UnitKind | 'register')[] };
  weights: Weights;
  /** A multiple of the usual number of annealing moves. */
  effort: number;
  seed: number;
}

export const DEFAULT_WEIGHTS: Weights = {
  muxInputs: 5,
  wires: 5,
  tracks: 0.5,
  longestWire: 0.5,
  wireLength: 0,
  critical: 1.5,
};
/** With a library, lengths are real, and their sum is what a layout will pay. */
export const PRICED_WEIGHTS: Weights = { ...DEFAULT_WEIGHTS, wireLength: 1 };

/** Roughly what each takes in silicon, where no library tells. */
export const AREAS: Record<UnitKind, number> = {
  adder: 2,
  multiplier: 8,
  logic: 1,
  shifter: 3,
  selector: 1,
  memory: 6,
};
