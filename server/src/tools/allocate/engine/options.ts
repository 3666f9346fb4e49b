import type { UnitKind, UnitOptions } from '../../../formats/settings/unit-kinds';

export interface Weights {
  muxInputs: number;
  wires: number;
  tracks: number;
  longestWire: number;
  /** How many times its length a wire on a critical path counts. */
  critical: number;
}

export interface AllocateOptions {
  steps: number;
  units: Record<UnitKind, UnitOptions>;
  /** The most that may be used. */
  registers?: number;
  registerSize: number;
  weights: Weights;
  /** A multiple of the usual number of annealing moves. */
  effort: number;
  seed: number;
}

export const DEFAULT_WEIGHTS: Weights = { muxInputs: 5, wires: 5, tracks: 0.5, longestWire: 0.5, critical: 1.5 };

/** Roughly what each takes in silicon. It decides which kind is saved first where one can be traded for another. */
export const AREAS: Record<UnitKind, number> = {
  adder: 2,
  multiplier: 8,
  logic: 1,
  shifter: 3,
  selector: 1,
  memory: 6,
};
