import { groupBy } from '../../base/collections';
import { type Progress, silent } from '../../base/progress';
import type { Database } from '../../db/database';
import type { Process } from '../../db/process';
import { metalsOf } from '../../db/technology';
import { checkAntennas } from './antennas';
import { checkAreas } from './areas';
import { Conductors } from './conductors';
import { checkAdjacentCuts, checkLandings } from './cuts';
import { checkEdges } from './edges';
import { checkExtent } from './extent';
import type { LayoutFault } from './fault';
import { FaultList } from './fault-list';
import { checkNeighbours } from './neighbours';
import { checkWideMetal } from './wide-metal';

/** How many shapes are looked at between two reports of progress. */
const PULSE = 4096;

/** Finds opens, shorts, antennas, and metal or cuts against the rules of their layers. */
export function checkShapes(db: Database, progress: Progress = silent, process?: Process): LayoutFault[] {
  const conductors = new Conductors(db);
  const { sheets, islands } = conductors;
  const faults = new FaultList(db);
  const metals = metalsOf(db.technology);
  let steps = 0;
  sheets.forEach((sheet, layer) => {
    // Only what layout drew is ever looked around.
    if (sheet.drawn.length === 0) return;
    const pulse = (): void => {
      if (steps++ % PULSE === 0) progress.report('Checking', layer / sheets.length);
    };
    const pieces = checkNeighbours(sheet, islands, faults, pulse);
    checkExtent(db, sheet, process, faults);
    if (sheet.layer.kind === 'cut') {
      const [below, above] = [metals.findLast((metal) => metal < layer), metals.find((metal) => metal > layer)];
      if (below !== undefined) checkLandings(sheet, sheets[below], 'BELOW', islands, faults, pulse);
      if (above !== undefined) checkLandings(sheet, sheets[above], 'ABOVE', islands, faults, pulse);
      checkAdjacentCuts(db, sheet, faults, pulse);
      return;
    }
    for (const piece of pieces) {
      pulse();
      checkAreas(piece, sheet, faults);
    }
    checkWideMetal(pieces, sheet, db.technology, faults, pulse);
    checkEdges(pieces, sheet, faults, pulse);
  });
  return faults.all.concat(opensOf(conductors, faults), checkAntennas(db, conductors, progress, process?.kit));
}

function opensOf({ terminals, islands }: Conductors, faults: FaultList): LayoutFault[] {
  return [...terminals].flatMap(([net, own]): LayoutFault[] => {
    const pieces = [...groupBy(own, ({ island }) => islands.find(island)).values()].sort((a, b) => b.length - a.length);
    if (pieces.length < 2) return [];
    const [stray] = pieces[1];
    const message = `${faults.nameOf(net, true)} is in ${pieces.length} pieces: ${stray.name()} is not joined to ${pieces[0][0].name()}.`;
    return [{ code: 'layout/open', message, box: stray.box, net }];
  });
}
