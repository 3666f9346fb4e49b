import { toMicrons } from '../base/arithmetic';
import { grouped, plural } from '../base/wording';
import type { Database } from '../db/database';
import { logicCells } from '../db/queries';
import { hasMetal, lengthOf } from '../db/wiring';

/** Each cell's position and each net's length, for hovers. */
export function remarksOn(db: Database): Map<string, string> {
  const shown = (length: number): string => grouped(toMicrons(length, db.technology.unitsPerMicron, 2));
  const remarks = new Map<string, string>();
  for (const { name, x, y } of logicCells(db)) remarks.set(`cell ${name}`, `Placed at (${shown(x)}, ${shown(y)}) µm`);
  for (const { id, name } of db.nets) {
    const own = db.wiringOf(id);
    if (hasMetal(own))
      remarks.set(`net ${name}`, `${shown(lengthOf(own))} µm of wire, ${plural(own.vias.length, 'via')}`);
  }
  return remarks;
}
