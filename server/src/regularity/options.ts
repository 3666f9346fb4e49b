export const METHODS = ['auto', 'wave', 'trace', 'hierarchy'] as const;

export interface ExtractOptions {
  method: (typeof METHODS)[number];
  /** Buses or registers to start from, before any other. */
  seeds: string[];
  /** Nijssen's upper limit on the regularity metric; 0 takes only stages that are alike in every slice. */
  maxIrregularity: number;
  /** Nijssen's lower limit on a stage's width, in slices. */
  minSlices: number;
  /** The share of the stage before it that a new stage must span: Ogawa's TH. */
  minShare: number;
}

export const DEFAULT_EXTRACT: ExtractOptions = {
  method: 'auto',
  seeds: [],
  maxIrregularity: 1,
  minSlices: 3,
  minShare: 0.6,
};

/** A narrower bus may be a few flags or taps. */
export const LEAST_WORD = 4;
