import { area, centre, covered, onLayer, type Point, type Rect, type Shape } from '../../../base/geometry';
import { compose, type Isometry, mapPoint, mapRect, type Orientation } from '../../../base/isometry';
import { emptyCell, type MaskCell, type Masks } from '../../../formats/masks/masks';
import { POLARITIES } from '../../../formats/spice/circuit';
import { activeOf } from '../engine/drawing';
import { METAL1 } from '../engine/fabric';
import type { CellLayout } from '../engine/generate';
import type { CellSpec } from '../engine/spec';
import type { Frame } from '../engine/template';

/** A cut of odd size on a rail's centre lies on half lambdas. */
export function unitsOf({ rules: { lambda } }: Frame): { unitsPerMicron: number; perLambda: number } {
  const nanometres = Math.round(lambda * 1000);
  const fineness = 1 + (nanometres % 2);
  return { unitsPerMicron: 1000 * fineness, perLambda: nanometres * fineness };
}

export function inUnits<R extends Rect>(frame: Frame, r: R): R {
  const { perLambda } = unitsOf(frame);
  return { ...r, x0: r.x0 * perLambda, y0: r.y0 * perLambda, x1: r.x1 * perLambda, y1: r.y1 * perLambda };
}

/** By layer, and without those that lie within another. */
export function withoutHidden(shapes: Shape[]): Shape[] {
  const sorted = shapes.toSorted((a, b) => a.layer - b.layer || area(b) - area(a));
  return sorted.filter((s, k) => !sorted.some((other, j) => j < k && other.layer === s.layer && covered(s, [other])));
}

/** The cell, from the ground rail's centre at x = 0 to the power rail's at the pitch, with a label on each port. */
export function cellMasks({ frame, circuit, supplies }: CellSpec, { floor, wells, nets }: CellLayout): Masks {
  const { rules, layers, conductors, pitch, tile } = frame;
  const { unitsPerMicron, perLambda } = unitsOf(frame);
  const shapes: Shape[] = [
    ...wells,
    ...POLARITIES.flatMap((polarity) => activeOf(floor, polarity)).map((piece) => onLayer(layers.active, piece)),
    ...nets.flatMap((net) => net.shapes),
  ];
  const label = (net: number, { x, y }: Point): MaskCell['labels'][0] => ({
    text: circuit.nets[net],
    layer: conductors[METAL1].layer,
    x: x * perLambda,
    y: y * perLambda,
  });
  const labels = [
    label(supplies.ground, { x: 0, y: tile }),
    label(supplies.power, { x: pitch, y: tile }),
    ...nets.flatMap(({ net, pin }) => (pin ? [label(net, centre(pin))] : [])),
  ];
  return {
    unitsPerMicron,
    layers: rules.layers.map(({ cif, gds }) => ({ name: cif, numbers: gds })),
    cells: [
      {
        name: circuit.name,
        shapes: withoutHidden(shapes).map((s) => inUnits(frame, s)),
        labels,
        calls: [],
        source: circuit.range,
      },
    ],
  };
}

/** Exchanges x and y, which lays the ground rail along the bottom as in a row of standard cells. */
export const TURN: Isometry = { orientation: 'FW', x: 0, y: 0 };

export function turned(masks: Masks): Masks {
  const cells = masks.cells.map((cell) => ({
    ...cell,
    shapes: cell.shapes.map((s) => onLayer(s.layer, mapRect(TURN, s))),
    labels: cell.labels.map((label) => ({ ...label, ...mapPoint(TURN, label) })),
    calls: cell.calls.map((call) => ({ ...call, ...compose(TURN, compose(call, TURN)) })),
  }));
  return { ...masks, cells };
}

/**
 * An RSG sample. Interface 1 leads across the power rail to the mirrored slice, and 2 across the ground rail. Interface 3
 * leads up the slice, unless a line ends at the top or the bottom, where only the cell that it is meant for may abut.
 */
export function sampleMasks(spec: CellSpec, layout: CellLayout): Masks {
  const masks = cellMasks(spec, layout);
  const { frame, circuit, bristles } = spec;
  const { perLambda } = unitsOf(frame);
  const [pitch, height] = [frame.pitch * perLambda, layout.floor.rows * frame.tile * perLambda];
  const interfaces: [Orientation, Point, Point][] = [
    ['FN', { x: 2 * pitch, y: 0 }, { x: pitch, y: height / 2 }],
    ['FN', { x: 0, y: 0 }, { x: 0, y: height / 2 }],
  ];
  if (!bristles.some(({ side }) => side === 'top' || side === 'bottom'))
    interfaces.push(['N', { x: 0, y: height }, { x: pitch / 2, y: height }]);
  const top = emptyCell(`${circuit.name}_sample`);
  const { layer } = frame.conductors[METAL1];
  interfaces.forEach(([orientation, other, meeting], k) => {
    const left = pitch * [0, 4, 6][k];
    top.calls.push(
      { cell: circuit.name, orientation: 'N', x: left, y: 0 },
      { cell: circuit.name, orientation, x: left + other.x, y: other.y },
    );
    top.labels.push(
      { text: String(k + 1), layer, x: left + meeting.x, y: meeting.y },
      { text: 'ref', layer, x: left + pitch / 2, y: height / 2 },
    );
  });
  return { ...masks, cells: [...masks.cells, top] };
}
