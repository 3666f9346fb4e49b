import { type Polygon, type Shape, shape } from '../base/geometry';
import type { Macro, Technology } from './technology';

/** The same technology in units that are `by` times finer. */
export function scaledTechnology(technology: Technology, by: number): Technology {
  const unitsPerMicron = technology.unitsPerMicron * by;
  const all = (shapes: Shape[]): Shape[] => shapes.map((s) => scaledShape(s, by));
  const sized = <T extends { width: number; height: number }>(item: T): T => ({
    ...item,
    width: item.width * by,
    height: item.height * by,
  });
  const macro = (own: Macro): Macro => ({
    ...sized(own),
    pins: own.pins.map((pin) => ({
      ...pin,
      shapes: all(pin.shapes),
      slanted: pin.slanted && {
        polygons: pin.slanted.polygons.map((one) => scaledPolygon(one, by)),
        cover: all(pin.slanted.cover),
      },
    })),
    obstructions: all(own.obstructions),
    foreign: own.foreign && { ...own.foreign, x: own.foreign.x * by, y: own.foreign.y * by },
  });
  if (by === 1) return technology;
  return {
    ...technology,
    unitsPerMicron,
    grid: technology.grid * by,
    layers: technology.layers.map((layer) => ({
      ...layer,
      pitch: layer.pitch * by,
      width: layer.width * by,
      spacing: layer.spacing * by,
      area: layer.area * by * by,
      rules: layer.rules?.inUnits(unitsPerMicron),
    })),
    vias: technology.vias.map((via) => {
      const [bottom, top] = all([via.bottom, via.top]);
      return { ...via, shapes: all(via.shapes), bottom, cuts: all(via.cuts), top };
    }),
    sites: technology.sites.map(sized),
    macros: new Map(Array.from(technology.macros, ([name, own]) => [name, macro(own)])),
  };
}

export function scaledShape({ layer, x0, y0, x1, y1 }: Shape, by: number): Shape {
  return shape(layer, x0 * by, y0 * by, x1 * by, y1 * by);
}

export function scaledPolygon({ layer, points }: Polygon, by: number): Polygon {
  return { layer, points: points.map(({ x, y }) => ({ x: x * by, y: y * by })) };
}
