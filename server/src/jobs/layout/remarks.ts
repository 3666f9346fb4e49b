import { type Layout, lengthOf } from '../../model/layout';
import { grouped, plural } from '../../model/wording';

/** Each cell's position and each net's length, for hovers. */
export function remarksOn({ netlist, cells, wiring, process }: Layout): Map<string, string> {
  const microns = (length: number): string =>
    grouped(Math.round((100 * length) / process.technology.unitsPerMicron) / 100);
  const remarks = new Map<string, string>();
  for (const { name, x, y, cell } of cells)
    if (cell >= 0) remarks.set(`cell ${name}`, `Placed at (${microns(x)}, ${microns(y)}) µm`);
  for (const [net, own] of wiring ?? [])
    remarks.set(
      `net ${netlist.netName(net)}`,
      `${microns(lengthOf(own))} µm of wire, ${plural(own.vias.length, 'via')}`,
    );
  return remarks;
}
