type DeviationKind =
  'cell-type' | 'missing-cell' | 'extra-cell' | 'bus-bit' | 'control' | 'chain' | 'connection' | 'pairing';

/** One place where a slice differs from the others. */
export interface Deviation {
  kind: DeviationKind;
  /**
   * `fault` stands out from regular surroundings; `same` does too, but leaves the slice's function as it is; `end` is in
   * an end slice; `noise` is among many others.
   */
  standing: 'fault' | 'same' | 'end' | 'noise';
  datapath: number;
  slice: number;
  /** The cell to blame, and its pin if one is at fault. */
  cell: number;
  pin?: number;
  /** What a conforming slice has in this place; for a missing cell, that cell's like. */
  peer: number;
  peerPin?: number;
  /** The net that the pattern calls for, where there is one. */
  wantedNet?: number;
  /** How many slices up the pin's signal comes from in the others. */
  offset?: number;
  /** The stages involved. */
  stages: number[];
}
