import type { Highs } from 'highs';
import type { Point } from '../../../base/geometry';
import type { Component } from './component';
import { type Lowest, placeLowest } from './height';
import { mirrorForNets, netLength } from './mirror-nets';
import { mirrorForWells, wellOverlap } from './mirror-wells';
import { isLegal } from './placement';
import type { CellSpec } from './spec';

export interface Change {
  before: number;
  after: number;
}

/** A placement that has been through every phase of the paper. Its figures are in tiles. */
export interface Candidate extends Lowest {
  wellOverlap: Change;
  netLength: Change;
}

/** Geometric placement and post-processing. There is no result if none is found within `mostRows`. */
export function candidateFor(
  highs: Highs,
  spec: CellSpec,
  components: Component[],
  centres: Point[],
  mostRows?: number,
): Candidate | undefined {
  const { frame } = spec;
  const lowest = placeLowest(highs, spec, components, centres, mostRows);
  if (!lowest) return undefined;
  const welled = mirrorForWells(highs, frame, lowest.placement);
  const placement = mirrorForNets(highs, spec, welled);
  if (![lowest.placement, welled, placement].every((one) => isLegal(frame, one)))
    throw new Error('A placement breaks its own rules.');
  return {
    ...lowest,
    placement,
    wellOverlap: { before: wellOverlap(frame, lowest.placement.placed), after: wellOverlap(frame, welled.placed) },
    netLength: { before: netLength(spec, welled), after: netLength(spec, placement) },
  };
}
