export const UNIT_KINDS = ['adder', 'multiplier', 'logic', 'shifter', 'selector', 'memory'] as const;

export type UnitKind = (typeof UNIT_KINDS)[number];

export interface UnitOptions {
  /** In control steps. */
  delay: number;
  /** Whether it takes new operands in every step. */
  pipelined: boolean;
  /** Its length along the stack. */
  size: number;
  /** The share of the clock period that its logic takes in each step. */
  time: number;
}

const unit = (delay: number, time: number): UnitOptions => ({ delay, pipelined: false, size: 1, time });

export const DEFAULT_UNITS: Record<UnitKind, UnitOptions> = {
  adder: unit(1, 0.8),
  multiplier: unit(2, 1),
  logic: unit(1, 0.3),
  shifter: unit(1, 0.6),
  selector: unit(1, 0.3),
  memory: unit(1, 1),
};
