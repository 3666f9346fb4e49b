import { sum } from '../../../base/collections';
import { bounds, grown, type Rect, rect } from '../../../base/geometry';
import { compose, IDENTITY, type Isometry, mapRect } from '../../../base/isometry';
import { cellBounds, emptyCell, pointText } from '../../../formats/masks/masks';
import { categoryColour, type Scene, type SceneObject } from '../../../view/scene';
import type { DeclaredInterface } from '../engine/sample';
import type { Sample } from '../engine/workspace';
import { sceneOver } from './scene';

const [REFERENCE_COLOUR, OTHER_COLOUR] = [categoryColour(0), categoryColour(1)];
/** How wide a character of a caption is, for its height. */
const CHARACTER_WIDTH = 0.6;

/** Each interface of the sample as the thesis draws it: the reference upright, and a line to the other's point of call. */
export function interfacesScene(sample: Sample, title: string): Scene {
  const { masks, interfaces } = sample;
  const boxes = cellBounds(masks);
  const boxOf = (cell: string, place: Isometry): Rect => mapRect(place, boxes.get(cell) ?? rect(0, 0, 0, 0));
  const extents = interfaces.map(({ reference, other, placement }) =>
    bounds([boxOf(reference.cell, IDENTITY), boxOf(other.cell, placement), rect(0, 0, placement.x, placement.y)]),
  );
  const { frames, captionHeight } = shelve(extents, interfaces.map(captionOf));
  const tiles = interfaces.map((declared, k) => {
    const origin = { ...IDENTITY, x: frames[k].x0 - extents[k].x0, y: frames[k].y0 - extents[k].y0 };
    return { declared, origin, end: compose(origin, declared.placement) };
  });

  const gallery = emptyCell(' interfaces');
  gallery.calls = tiles.flatMap(({ declared: { reference, other, source }, origin, end }) => [
    { ...origin, cell: reference.cell, source },
    { ...end, cell: other.cell, source },
  ]);
  const scene = sceneOver(sample, { ...masks, cells: [...masks.cells, gallery] }, title);
  const outlines = tiles.flatMap(({ declared, origin, end }): SceneObject[] => {
    const { reference, other, index, placement, source } = declared;
    const facts: [string, string][] = [
      ['Interface', String(index)],
      ['Reference', reference.cell],
      ['Other', other.cell],
      ['Vector', pointText(placement, masks.unitsPerMicron)],
      ['Orientation', placement.orientation],
    ];
    const common = { kind: 'region', name: captionOf(declared), label: '', source, facts } as const;
    return [
      { ...common, box: boxOf(reference.cell, origin), colour: REFERENCE_COLOUR },
      { ...common, box: boxOf(other.cell, end), colour: OTHER_COLOUR, lines: [[origin.x, origin.y, end.x, end.y]] },
    ];
  });
  const captions = frames.map(({ x0, x1, y1 }, k) => ({
    ...rect(x0, y1 - captionHeight, x1, y1),
    text: captionOf(interfaces[k]),
    align: 'left' as const,
  }));
  return {
    ...scene,
    view: 'Interfaces',
    bounds: frames.length > 0 ? grown(bounds(frames), captionHeight) : scene.bounds,
    objects: [...scene.objects, ...outlines],
    captions,
    legend: [
      { name: 'Reference', colour: REFERENCE_COLOUR },
      { name: 'Other', colour: OTHER_COLOUR },
    ],
    figures: [{ name: 'Interfaces', value: interfaces.length, unit: '' }],
    notes: interfaces.length > 0 ? [] : ['The sample declares no interface.'],
  };
}

function captionOf({ reference, other, index }: DeclaredInterface): string {
  return `${reference.cell} → ${other.cell} ${index}`;
}

/** Sets tiles in rows that fill a square, like words. Each has room for its picture below its caption. */
function shelve(pictures: Rect[], captions: string[]): { frames: Rect[]; captionHeight: number } {
  const side = Math.sqrt(sum(pictures, ({ x0, y0, x1, y1 }) => Math.max(x1 - x0, y1 - y0) ** 2));
  const captionHeight = Math.ceil(side / Math.max(20, 5 * Math.sqrt(pictures.length))) || 1;
  const gap = 2 * captionHeight;
  const sizes = pictures.map(({ x0, y0, x1, y1 }, k) => ({
    width: Math.max(x1 - x0, Math.ceil(captions[k].length * CHARACTER_WIDTH * captionHeight)),
    height: y1 - y0 + Math.ceil(1.4 * captionHeight),
  }));
  const rowWidth = Math.sqrt(sum(sizes, ({ width, height }) => (width + gap) * (height + gap)));
  let [x, top, bottom] = [0, 0, 0];
  const frames = sizes.map(({ width, height }) => {
    if (x > 0 && x + width > 1.2 * rowWidth) [x, top] = [0, bottom - gap];
    const tile = rect(x, top - height, x + width, top);
    [x, bottom] = [x + width + gap, Math.min(bottom, tile.y0)];
    return tile;
  });
  return { frames, captionHeight };
}
