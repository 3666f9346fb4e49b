import { groupBy } from '../../base/collections';
import { between, bounds, closerThan, covered, grown, type Rect } from '../../base/geometry';
import { maximalRects, regionOf, runLength, widthOf } from '../../base/region';
import type { Technology } from '../../db/technology';
import { addsMetal, BLOCKAGE, type Conductor, OBSTRUCTION, type Sheet } from './conductors';
import type { FaultList } from './fault-list';

/** Holds wide metal to its layer's spacing table and greatest width. Width is that of the metal, however it was drawn. */
export function checkWideMetal(
  pieces: Conductor[][],
  sheet: Sheet,
  technology: Technology,
  faults: FaultList,
  pulse: () => void,
): void {
  const { name, rules } = sheet.layer;
  if (!rules) return;
  const widest = rules.maxWidth();
  const plain = Math.min(rules.plainWidth(), widest);
  if (plain === Infinity) return;
  for (const piece of pieces) {
    pulse();
    if (widthOf(bounds(piece)) <= plain) continue;
    for (const box of maximalRects(regionOf(piece), plain)) {
      if (widthOf(box) > widest && sheet.culpritAt(box))
        faults.add('layout/width', piece[0], box, `has a piece wider than ${name} allows`);
      checkRoom(box, piece[0].net, sheet, faults);
    }
  }
  const obstructionsAreMetal = technology.statements?.some((words) => /^USEMINSPACING OBS OFF$/i.test(words.join(' ')));
  const done = new Set<Conductor>();
  for (const piece of pieces) for (const s of piece) if (!s.drawn) done.add(s);
  for (const s of sheet.shapes) {
    if (s.drawn || widthOf(s) <= plain || s.net === BLOCKAGE || done.has(s)) continue;
    pulse();
    if (s.net !== OBSTRUCTION || obstructionsAreMetal) checkRoom(s, s.net, sheet, faults);
  }
}

function checkRoom(wide: Rect, net: number, sheet: Sheet, faults: FaultList): void {
  const { name, spacing, rules } = sheet.layer;
  const width = widthOf(wide);
  const reach = rules!.spacing(width, Math.max(wide.x1 - wide.x0, wide.y1 - wide.y0));
  if (reach <= spacing) return;
  const [room, around] = [grown(wide, reach), sheet.near(wide, reach - 1)];
  if (!around.some((s) => s.drawn && addsMetal(s, between(s, room), around))) return;
  for (const [other, shapes] of groupBy(around, (s) => s.net)) {
    if (shapes.every((s) => covered(s, [wide]))) continue;
    for (const box of maximalRects(regionOf(shapes.map((s) => between(s, room))))) {
      const run = runLength(wide, box);
      const needed = rules!.spacing(width, run);
      if (needed <= spacing || closerThan(wide, box, 1) || !closerThan(wide, box, needed)) continue;
      // A wire that leaves a macro's pin passes the corners of the obstruction around that pin.
      if (net === OBSTRUCTION && run <= 0) continue;
      const gap = between(wide, box);
      const culprit = !covered(gap, around) && sheet.culpritAt(gap);
      if (!culprit) continue;
      const second = { layer: culprit.layer, net: culprit.net === net ? other : net };
      const need = `${faults.microns(width)} µm of ${name} needs ${faults.microns(needed)} µm`;
      faults.add(
        'layout/spacing',
        culprit,
        gap,
        `is too close to ${faults.otherOf(culprit, second)}, where ${need},`,
        second,
      );
    }
  }
}
