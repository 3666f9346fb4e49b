import { moved } from '../../base/geometry';
import { landing, mapPoint } from '../../base/isometry';
import type { DefDesign } from '../../formats/def/design';
import { emptyCell, type MaskCell, type Masks } from '../../formats/masks/masks';
import type { Footprint } from './footprints';

/** A DEF design as mask geometry, with each cell's pins and obstructions standing for the cell. */
export function defMasks(
  design: DefDesign,
  footprints: Map<string, Footprint>,
  numbers: Record<string, [number, number]> = {},
): Masks {
  const { name, unitsPerMicron, layers, components, ports, nets, fills } = design;
  const drawn = [...ports, ...nets, fills];
  const top: MaskCell = {
    name: footprints.has(name) || name === '' ? `${name}_top` : name,
    shapes: drawn.flatMap(({ shapes }) => shapes),
    polygons: drawn.flatMap(({ polygons }) => polygons),
    labels: ports.flatMap(({ name: text, shapes, polygons, at }) => {
      const [first] = [...shapes, ...polygons];
      return at && shapes.length + polygons.length > 0 ? [{ text, layer: first.layer, x: at.x, y: at.y }] : [];
    }),
    calls: components.flatMap(({ macro, place }) => {
      if (!place) return [];
      const { box, origin } = footprints.get(macro)!;
      return [
        { cell: macro, orientation: place.orientation, ...mapPoint(landing(box, place.orientation, place), origin) },
      ];
    }),
  };
  const abstracts = [...footprints].map(([macro, { shapes, origin }]) => ({
    ...emptyCell(macro),
    shapes: shapes.map((own) => moved(own, -origin.x, -origin.y)),
  }));
  return {
    unitsPerMicron,
    layers: layers.map((layer, k) => ({
      name: layer.name,
      numbers: Object.hasOwn(numbers, layer.name) ? numbers[layer.name] : [k + 1, 0],
    })),
    cells: [...abstracts, top],
  };
}
