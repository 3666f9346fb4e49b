import type { Highs } from 'highs';
import type { Point } from '../model/geometry';
import type { Brief } from './brief';
import type { Component } from './component';
import { type Lowest, placeLowest } from './height';
import { mirrorForNets, netLength } from './mirror-nets';
import { mirrorForWells, wellOverlap } from './mirror-wells';
import { isLegal } from './placement';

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
  brief: Brief,
  components: Component[],
  centres: Point[],
  mostRows?: number,
): Candidate | undefined {
  const { frame } = brief;
  const lowest = placeLowest(highs, brief, components, centres, mostRows);
  if (!lowest) return undefined;
  const welled = mirrorForWells(highs, frame, lowest.placement);
  const placement = mirrorForNets(highs, brief, welled);
  if (![lowest.placement, welled, placement].every((one) => isLegal(frame, one)))
    throw new Error('A placement breaks its own rules.');
  return {
    ...lowest,
    placement,
    wellOverlap: { before: wellOverlap(frame, lowest.placement.placed), after: wellOverlap(frame, welled.placed) },
    netLength: { before: netLength(brief, welled), after: netLength(brief, placement) },
  };
}
