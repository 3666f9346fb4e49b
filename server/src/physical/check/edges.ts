import { groupBy, indices, sum } from '../../base/collections';
import { between, bounds, overlap, type Point, pointBox, type Rect, rect } from '../../base/geometry';
import { regionOf, type Ring, ringsOf, turnAt } from '../../base/region';
import type { EndOfLine, MinStep } from '../../db/rules';
import { NONE } from '../../db/table';
import type { Conductor, Sheet } from './conductors';
import type { FaultList } from './fault-list';

/** Holds the outlines of a layer's metal to its rules for the ends of lines and for short edges. */
export function checkEdges(pieces: Conductor[][], sheet: Sheet, faults: FaultList, pulse: () => void): void {
  const { name, rules } = sheet.layer;
  const [ends, steps] = [rules?.endOfLine() ?? [], rules?.minSteps() ?? []];
  if (ends.length + steps.length === 0) return;
  // The ends of a cell's own lines need their room from wires too.
  const touched = new Set(pieces.flat());
  const others = ends.length > 0 ? sheet.shapes.filter((s) => s.island !== NONE && !touched.has(s)) : [];
  for (const piece of [...pieces, ...groupBy(others, ({ island }) => island).values()]) {
    pulse();
    for (const ring of ringsOf(regionOf(piece))) {
      for (const rule of ends) checkEnds(ring, piece[0], rule, sheet, faults);
      for (const corners of steps.flatMap((rule) => shortRuns(ring, rule))) {
        const box = bounds(corners.map(pointBox));
        if (sheet.culpritAt(box)) faults.add('layout/step', piece[0], box, `has a step shorter than ${name} allows`);
      }
    }
  }
}

function edgeLength(ring: Ring, k: number): number {
  const [from, to] = [ring[k % ring.length], ring[(k + 1) % ring.length]];
  return Math.abs(to.x - from.x) + Math.abs(to.y - from.y);
}

/** The corners of each run of short edges that breaks the rule. */
export function shortRuns(ring: Ring, { length, edges, turn, sum: allowed }: MinStep): Point[][] {
  const isShort = (k: number): boolean => edgeLength(ring, k) < length;
  const long = indices(ring.length).filter((k) => !isShort(k));
  if (long.length === 0) return ring.length > (edges ?? 0) ? [ring] : [];
  return long.flatMap((before) => {
    const run: number[] = [];
    for (let k = before + 1; isShort(k); k++) run.push(k);
    if (run.length === 0) return [];
    const corners = [...run, before + run.length + 1];
    const turns = sum(corners, (k) => turnAt(ring, k));
    const kind = turns === 0 ? 'STEP' : turns > 0 ? 'OUTSIDECORNER' : 'INSIDECORNER';
    const isFault =
      edges === undefined
        ? kind === turn && (kind === 'STEP' || run.length > 1) && sum(run, (k) => edgeLength(ring, k)) > allowed
        : run.length > edges;
    return isFault ? [corners.map((k) => ring[k % ring.length])] : [];
  });
}

function checkEnds(ring: Ring, owner: Conductor, rule: EndOfLine, sheet: Sheet, faults: FaultList): void {
  const { spacing, width, within, parallel } = rule;
  ring.forEach((from, k) => {
    const length = edgeLength(ring, k);
    if (length >= width || turnAt(ring, k) < 0 || turnAt(ring, k + 1) < 0) return;
    const to = ring[(k + 1) % ring.length];
    const [dx, dy] = [Math.sign(to.x - from.x), Math.sign(to.y - from.y)];
    // Measured along the edge from its start, and outward, which is to its right.
    const window = (a0: number, a1: number, out0: number, out1: number): Rect =>
      rect(
        from.x + a0 * dx + out0 * dy,
        from.y + a0 * dy - out0 * dx,
        from.x + a1 * dx + out1 * dy,
        from.y + a1 * dy - out1 * dx,
      );
    const metalIn = (box: Rect): Conductor[] => sheet.near(box).filter((s) => overlap(s, box));
    const room = window(-within, length + within, 0, spacing);
    const intruders = metalIn(room);
    if (intruders.length === 0) return;
    if (parallel) {
      const sides = [-parallel.spacing, length].map((at) =>
        window(at, at + parallel.spacing, -parallel.within, within),
      );
      if (sides.filter((side) => metalIn(side).length > 0).length < (parallel.twoEdges ? 2 : 1)) return;
    }
    const end = window(0, length, 0, 0);
    const isDrawn = sheet.culpritAt(end) !== undefined;
    for (const other of intruders) {
      const what = `has the end of a line too close to ${faults.otherOf(owner, other)} on ${sheet.layer.name}`;
      if (isDrawn) faults.add('layout/end-of-line', owner, end, what, other);
      else if (other.drawn && sheet.culpritAt(between(other, room)))
        faults.add(
          'layout/end-of-line',
          other,
          end,
          `is too close to the end of a cell's line on ${sheet.layer.name}`,
          owner,
        );
    }
  });
}
