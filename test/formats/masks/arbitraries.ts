import fc from 'fast-check';
import { shape } from '../../../server/src/base/geometry';
import { ORIENTATIONS } from '../../../server/src/base/isometry';
import type { MaskCell, Masks } from '../../../server/src/formats/masks/masks';

const coordinate = fc.integer({ min: -100_000, max: 100_000 });
const size = fc.integer({ min: 1, max: 5000 });
const layer = fc.nat(2);

const box = fc
  .tuple(layer, coordinate, coordinate, size, size)
  .map(([on, x, y, width, height]) => shape(on, x, y, x + width, y + height));
const triangle = fc.tuple(layer, coordinate, coordinate, size, size).map(([on, x, y, width, height]) => ({
  layer: on,
  points: [
    { x, y },
    { x: x + width, y },
    { x, y: y + height },
  ],
}));
const label = fc.record({
  layer,
  x: coordinate,
  y: coordinate,
  text: fc.constantFrom('7', 'ref', 'a[3]', 'd(0)', 'µ/Ω', '__proto__'),
});
const call = fc.record({ cell: fc.nat(), orientation: fc.constantFrom(...ORIENTATIONS), x: coordinate, y: coordinate });
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 4 });
const NAMES = ['__proto__', 'inv$1', 'End', 'top'];

/** Hierarchies with boxes of odd sizes, polygons, labels, and calls in all eight orientations. */
export const anyMasks = fc
  .tuple(
    fc.constantFrom(1000, 2000),
    fc.array(
      fc.record({ first: box, shapes: few(box), polygons: few(triangle), labels: few(label), calls: few(call) }),
      { minLength: 1, maxLength: 4 },
    ),
  )
  .map(([unitsPerMicron, cells]): Masks => ({
    unitsPerMicron,
    layers: [
      [49, 0],
      [7, 3],
      [300, 20],
    ].map(([a, b]) => ({ name: `L${a}D${b}`, numbers: [a, b] })),
    cells: cells.map(({ first, shapes, calls, ...rest }, k): MaskCell => ({
      ...rest,
      name: NAMES[k],
      shapes: [first, ...shapes],
      calls:
        k === 0
          ? []
          : [{ cell: k - 1, orientation: 'N' as const, x: 0, y: 0 }, ...calls].map((one) => ({
              ...one,
              cell: NAMES[one.cell % k],
            })),
    })),
  }));

/** Each cell's contents in nanometres, as text that does not depend on the order of layers or shapes. */
export function contents({ unitsPerMicron, layers, cells }: Masks) {
  const text = (...values: number[]) => values.map((value) => (value * 1000) / unitsPerMicron).join(' ');
  return cells.map(({ name, shapes, polygons = [], labels, calls }) => [
    name,
    ...[
      ...shapes.map(({ layer: on, x0, y0, x1, y1 }) => `box ${layers[on].name} ${text(x0, y0, x1, y1)}`),
      ...polygons.map(
        ({ layer: on, points }) => `polygon ${layers[on].name} ${text(...points.flatMap(({ x, y }) => [x, y]))}`,
      ),
      ...labels.map((one) => `label ${layers[one.layer].name} ${one.text} ${text(one.x, one.y)}`),
    ].sort(),
    ...calls.map(({ cell, orientation, x, y }) => `call ${cell} ${orientation} ${text(x, y)}`),
  ]);
}
