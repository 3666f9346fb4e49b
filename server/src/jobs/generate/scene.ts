import type { MaskCell, Masks } from '../../model/masks';
import type { Scene } from '../../model/scene';
import type { Sample } from '../../rsg/workspace';
import { masksScene } from '../masks-scene';

/** The sample's cells lose their sources, so that a click on a part of one reveals what placed the whole. */
export function sceneOver(sample: Sample, masks: Masks, title: string): Scene {
  const drawn = new Set(sample.masks.cells);
  const unsourced = (cell: MaskCell): MaskCell => ({
    ...cell,
    source: undefined,
    calls: cell.calls.map((call) => ({ ...call, source: undefined })),
  });
  return masksScene({ ...masks, cells: masks.cells.map((cell) => (drawn.has(cell) ? unsourced(cell) : cell)) }, title);
}
