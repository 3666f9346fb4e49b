import { toMicrons } from '../../../base/arithmetic';
import { sum } from '../../../base/collections';
import { rect } from '../../../base/geometry';
import { plural } from '../../../base/wording';
import { cellBounds, type Masks } from '../../../formats/masks/masks';
import type { Workspace } from '../engine/workspace';

export interface LayoutReport {
  top: string;
  /** In microns. */
  width: number;
  height: number;
  /** How many cells are written, and how many calls they hold in all. */
  cells: number;
  calls: number;
  /** How many interfaces the sample declares. */
  interfaces: number;
}

export interface CircuitReport {
  transistors: number;
  ports: string[];
  opens: number;
  shorts: number;
}

export function layoutReport(masks: Masks, { sample }: Workspace): LayoutReport {
  const top = masks.cells.at(-1)!.name;
  const { x0, y0, x1, y1 } = cellBounds(masks).get(top) ?? rect(0, 0, 0, 0);
  return {
    top,
    width: toMicrons(x1 - x0, masks.unitsPerMicron),
    height: toMicrons(y1 - y0, masks.unitsPerMicron),
    cells: masks.cells.length,
    calls: sum(masks.cells, ({ calls }) => calls.length),
    interfaces: sample.interfaces.length,
  };
}

export function layoutSummary({ top, width, height, cells, calls }: LayoutReport): string {
  return `${top}: ${width} by ${height} µm, ${plural(calls, 'call')} in ${plural(cells, 'cell')}`;
}

export function circuitSummary({ transistors, ports, opens, shorts }: CircuitReport): string {
  return `${plural(transistors, 'transistor')}, ${plural(ports.length, 'port')}; ${plural(opens, 'open')}, ${plural(shorts, 'short')}`;
}
