import { groupBy } from '../base/collections';
import { type Netlist, typeOf } from '../frontend/netlist';
import type { Deviation } from './deviation';

/**
 * In a netlist that synthesis has been through, an unproved difference is more often its work than a slip. There, what a
 * slip does not look like is no fault: a change that is made alike in several slices, or a cell with other inputs.
 */
export function excuseRewrites(netlist: Netlist, deviations: Deviation[]): void {
  if (!deviations.some(({ standing }) => standing === 'noise' || standing === 'same')) return;
  const faults = deviations.filter(({ standing }) => standing === 'fault');
  const pinCount = (cell: number): number => typeOf(netlist, cell).pins.length;
  // Two slices that have traded bits are one slip.
  const alike = groupBy(
    faults.filter(({ kind }) => kind !== 'bus-bit'),
    ({ kind, datapath, cell }) => `${kind} ${datapath} ${netlist.cellTypes[cell]}`,
  );
  for (const group of alike.values())
    for (const fault of group) {
      const isRepeated = group.some(({ slice }) => slice !== fault.slice);
      if (isRepeated || (fault.kind === 'cell-type' && pinCount(fault.cell) !== pinCount(fault.peer)))
        fault.standing = 'noise';
    }
}
