import { toMicrons } from '../base/arithmetic';
import { Refusal } from '../base/diagnostics/diagnostic';
import type { Process } from './process';
import type { Macro } from './technology';

/** In row heights, far beyond any real process. Grids and tracks are sized by these, so a slip would exhaust the machine. */
const FINEST = 1 / 500;
const COARSEST = 50;
const WIDEST_CELL = 1000;

/** Throws a `Refusal` for a length that is out of all proportion to the rows. `cells` are those one row high. */
export function insistOnProportions({ technology, metals, site, rails }: Process, cells: Macro[]): void {
  const insist = (what: string, length: number, least: number, most = COARSEST): void => {
    if (length >= least * site.height && length <= most * site.height) return;
    const microns = (units: number): number => toMicrons(units, technology.unitsPerMicron);
    throw new Refusal(
      'lef/incomplete',
      `The LEF files make ${what} ${microns(length)} µm, which cannot go with rows ${microns(site.height)} µm high.`,
    );
  };
  insist(`the width of site ${site.name}`, site.width, FINEST);
  insist('the manufacturing grid', technology.grid, 0, 1);
  for (const { pin, width } of Object.values(rails)) insist(`the width of rail ${pin}`, width, FINEST);
  for (const { name, pitch, width, area } of metals.map((index) => technology.layers[index])) {
    insist(`the WIDTH of ${name}`, width, FINEST);
    insist(`the PITCH of ${name}`, pitch, FINEST);
    insist(`the shortest wire with the AREA of ${name}`, area / width, 0);
  }
  for (const { name, spacing } of technology.layers) insist(`the SPACING of ${name}`, spacing, 0);
  for (const { name, bottom, cuts, top } of technology.vias)
    for (const { x0, y0, x1, y1 } of [bottom, ...cuts, top])
      insist(`the reach of via ${name}`, Math.max(-x0, -y0, x1, y1), 0);
  for (const { name, width } of cells) insist(`the width of ${name}`, width, 0, WIDEST_CELL);
}
