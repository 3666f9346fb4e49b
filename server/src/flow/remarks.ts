import { toMicrons } from '../base/arithmetic';
import { grouped, plural } from '../base/wording';
import { type Layout, lengthOf } from '../db/layout';

/** Each cell's position and each net's length, for hovers. */
export function remarksOn({ netlist, cells, wiring, process }: Layout): Map<string, string> {
  const shown = (length: number): string => grouped(toMicrons(length, process.technology.unitsPerMicron, 2));
  const remarks = new Map<string, string>();
  for (const { name, x, y, cell } of cells)
    if (cell >= 0) remarks.set(`cell ${name}`, `Placed at (${shown(x)}, ${shown(y)}) µm`);
  for (const [net, own] of wiring ?? [])
    remarks.set(`net ${netlist.netName(net)}`, `${shown(lengthOf(own))} µm of wire, ${plural(own.vias.length, 'via')}`);
  return remarks;
}
