import type { MaskCell, Masks } from '../../../formats/masks/masks';
import { masksScene } from '../../../view/masks-scene';
import type { Scene } from '../../../view/scene';
import type { Sample } from '../engine/workspace';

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
