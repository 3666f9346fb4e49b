import { toMicrons } from '../base/arithmetic';
import { sum } from '../base/collections';
import { bounds, rect } from '../base/geometry';
import { ORIENTATIONS } from '../base/isometry';
import type { SourceRange } from '../base/source';
import { cellBounds, type MaskCell, type Masks, under } from '../formats/masks/masks';
import { layerLooks } from './mask-colours';
import type { Scene, SceneSymbol } from './scene';

/** Past this many, a call's source is left out: the ranges would outweigh the picture. */
const MOST_SOURCES = 50_000;

/** The top cell and all that it calls, as a picture that keeps the hierarchy. */
export function masksScene(all: Masks, title: string): Scene {
  const masks = under(all, all.cells[all.cells.length - 1].name);
  const { cells, unitsPerMicron } = masks;
  const used = new Set<number>();
  for (const { shapes, polygons = [], labels } of cells)
    for (const items of [shapes, polygons, labels]) for (const { layer } of items) used.add(layer);
  const looks = layerLooks(masks.layers).filter(({ index }) => used.has(index));
  const places = new Map(looks.map(({ index }, place) => [index, place]));
  const numbers = new Map(cells.map(({ name }, k) => [name, k]));
  const boxes = cellBounds(masks);
  const sources = new Map<SourceRange, number>();
  const sourceIndex = (source?: SourceRange): number => {
    if (source && sources.size < MOST_SOURCES && !sources.has(source)) sources.set(source, sources.size);
    return (source && sources.get(source)) ?? -1;
  };

  const symbolOf = ({ name, shapes, polygons = [], labels, calls, source }: MaskCell): SceneSymbol => {
    const packedShapes: number[] = [];
    for (const { layer, x0, y0, x1, y1 } of shapes) packedShapes.push(places.get(layer)!, x0, y0, x1, y1);
    const packedCalls: number[] = [];
    for (const call of calls)
      packedCalls.push(
        numbers.get(call.cell)!,
        ORIENTATIONS.indexOf(call.orientation),
        call.x,
        call.y,
        sourceIndex(call.source),
      );
    return {
      name,
      box:
        boxes.get(name) ?? (labels.length > 0 ? bounds(labels.map(({ x, y }) => rect(x, y, x, y))) : rect(0, 0, 0, 0)),
      shapes: packedShapes,
      polygons: polygons.map(({ layer, points }) => [places.get(layer)!, ...points.flatMap(({ x, y }) => [x, y])]),
      calls: packedCalls,
      labels: labels.map(({ layer, text, x, y }) => ({ layer: places.get(layer)!, text, x, y })),
      source,
    };
  };
  const symbols = cells.map(symbolOf);
  const { name, box, source } = symbols[symbols.length - 1];
  const [width, height] = [box.x1 - box.x0, box.y1 - box.y0].map((side) => toMicrons(side, unitsPerMicron));
  return {
    title,
    view: 'Layout',
    style: 'masks',
    unitsPerMicron,
    bounds:
      box.x1 > box.x0 && box.y1 > box.y0 ? box : rect(box.x0, box.y0, box.x1 + unitsPerMicron, box.y1 + unitsPerMicron),
    layers: looks.map((look) => ({ name: look.name, colour: look.colour, faint: look.faint })),
    symbols,
    objects: [{ kind: 'instance', name, box, symbol: symbols.length - 1, orientation: 'N', source }],
    sources: [...sources.keys()],
    figures: [
      { name: 'Width', value: width, unit: 'µm' },
      { name: 'Height', value: height, unit: 'µm' },
      { name: 'Cells', value: cells.length, unit: '' },
      { name: 'Instances', value: instanceCount(masks), unit: '' },
    ],
    notes: boxes.has(name) ? [] : [`${name} holds no shapes.`],
  };
}

/** How many instances the top cell holds, at every depth. */
function instanceCount({ cells }: Masks): number {
  const counts = new Map<string, number>();
  for (const { name, calls } of cells)
    counts.set(
      name,
      sum(calls, ({ cell }) => 1 + counts.get(cell)!),
    );
  return counts.get(cells[cells.length - 1].name)!;
}
