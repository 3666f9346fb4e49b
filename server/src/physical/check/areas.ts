import { area, bounds, polygonArea, touches, unionArea } from '../../base/geometry';
import { holesOf, regionOf, widthOf } from '../../base/region';
import { polygonBox } from '../../db/shapes';
import type { Conductor, Sheet } from './conductors';
import type { FaultList } from './fault-list';

/** Finds a piece of metal that is too small, and too small a hole in one. */
export function checkAreas(piece: Conductor[], sheet: Sheet, faults: FaultList): void {
  const { name, area: least, rules } = sheet.layer;
  if (piece.every((s) => s.drawn && area(s) < least) && unionArea(piece) < least)
    faults.add('layout/area', piece[0], bounds(piece), `has a piece of ${name} below the least area`);
  // It takes four boxes to go round a hole.
  if (piece.length < 4 || !rules?.minEnclosedArea()) return;
  for (const points of holesOf(regionOf(piece))) {
    const box = polygonBox({ points });
    const widest = piece.reduce((most, s) => (touches(s, box) ? Math.max(most, widthOf(s)) : most), 0);
    if (polygonArea(points) < rules.minEnclosedArea(widest) && sheet.culpritAt(box))
      faults.add('layout/enclosed-area', piece[0], box, `surrounds a hole smaller than ${name} allows`);
  }
}
