import { groupBy } from '../../../base/collections';
import { bounds, grown, onLayer, type Rect, rect } from '../../../base/geometry';
import { mapRect } from '../../../base/isometry';
import { POLARITIES, type Polarity } from '../../../formats/spice/circuit';
import { flightLines } from '../../../view/flight-lines';
import { masksScene } from '../../../view/masks-scene';
import type { Scene, SceneObject } from '../../../view/scene';
import { describe } from '../editor/annotations';
import type { Candidate } from '../engine/candidate';
import { activeOf, type Gate } from '../engine/drawing';
import { floorOf } from '../engine/floor';
import type { CellLayout } from '../engine/generate';
import { type CellSpec, isSupply } from '../engine/spec';
import { microns } from '../engine/template';
import { cellMasks, inUnits, TURN, turned, unitsOf } from './masks';
import type { CellReport } from './report';

const COLOURS: Record<Polarity, string> = { n: '#5cb874', p: '#e0a45c' };
const [OUTLINE, RAIL, NET] = ['#8f959e', '#4f86f7', '#b06be0'];

const railsLabel = (turn: boolean): string => (turn ? 'along x' : 'along y');

/** A finger with the half of each neighbouring diffusion that is its own. */
function fingerObject(spec: CellSpec, kind: SceneObject['kind'], { finger, channel, ends: [a, b] }: Gate): SceneObject {
  const { frame, circuit } = spec;
  const { transistor } = finger.device;
  const reach = frame.tile - frame.conductors[0].width / 2;
  const [dx, dy] = a.y === b.y ? [0, reach] : [reach, 0];
  return {
    kind,
    name: transistor.name,
    box: inUnits(frame, rect(channel.x0 - dx, channel.y0 - dy, channel.x1 + dx, channel.y1 + dy)),
    colour: COLOURS[transistor.polarity],
    source: transistor.range,
    facts: [...describe(circuit, transistor), ['This finger', `${microns(frame, finger.width)} µm`]],
  };
}

/** The masks as they are written. */
export function layoutScene(spec: CellSpec, layout: CellLayout, report: CellReport, turn = false): Scene {
  const { frame, circuit } = spec;
  const masks = cellMasks(spec, layout);
  const scene = masksScene(turn ? turned(masks) : masks, circuit.name);
  const laid = (box: Rect): Rect => (turn ? mapRect(TURN, box) : box);
  const layerOf = (layer: number): number =>
    scene.layers.findIndex(({ name }) => name === frame.rules.layers[layer].cif);
  const nets = layout.nets
    .filter(({ shapes }) => shapes.length > 0)
    .map(({ net, shapes }): SceneObject => {
      const scaled = shapes.map((s) => onLayer(s.layer, laid(inUnits(frame, s))));
      const pins = scaled.flatMap(({ layer, x0, y0, x1, y1 }) => [layerOf(layer), x0, y0, x1, y1]);
      return { kind: 'net', name: circuit.nets[net], box: bounds(scaled), pins };
    });
  return {
    ...scene,
    objects: [
      ...scene.objects,
      ...nets,
      ...layout.floor.gates
        .map((gate) => fingerObject(spec, 'region', gate))
        .map((finger) => ({ ...finger, box: laid(finger.box), label: '' })),
    ],
    controls: [
      {
        name: 'Rails',
        chosen: railsLabel(turn),
        options: [false, true].map((one) => ({ label: railsLabel(one), overrides: { cell: { turn: one } } })),
      },
    ],
    figures: [
      { name: 'Pitch', value: report.pitch, unit: 'µm' },
      { name: 'Height', value: report.height, unit: 'µm' },
      { name: 'Area', value: report.area, unit: 'µm²' },
      { name: 'Transistors', value: report.transistors, unit: '' },
    ],
  };
}

/** The components as the integer programs left them, with straight lines for the signals. */
export function placementScene(spec: CellSpec, { placement }: Candidate): Scene {
  const { frame, circuit } = spec;
  const { tile, pitch, railReach } = frame;
  const top = placement.rows * tile;
  const components = placement.placed.map((one): SceneObject => {
    const drawing = floorOf(frame, { ...placement, placed: [one] });
    const [shape, rotated, ...mirrors] = one.pose.choices;
    return {
      kind: 'region',
      name: [...new Set(drawing.gates.map(({ finger }) => finger.device.transistor.name))].join(' '),
      label: '',
      box: inUnits(frame, bounds(POLARITIES.flatMap((polarity) => activeOf(drawing, polarity)))),
      colour: OUTLINE,
      facts: [
        ['Shape', String(shape + 1)],
        ['Gates', rotated ? 'along the rails' : 'across the pitch'],
        ['Mirrored', ['x', 'y'].filter((_, k) => mirrors[k]).join(' and ') || 'no'],
      ],
    };
  });
  const step = tile * unitsOf(frame).perLambda;
  const pins = placement.placed.flatMap(({ pose, x, y }) =>
    pose.pins.map((pin) => ({ net: pin.net, x: (x + pin.x) * step, y: (y + pin.y) * step })),
  );
  const nets = [...groupBy(pins, ({ net }) => net)]
    .filter(([net, own]) => own.length > 1 && !isSupply(spec, net))
    .map(([net, own]): SceneObject => {
      const box = bounds(own.map(({ x, y }) => rect(x, y, x, y)));
      return { kind: 'net', name: circuit.nets[net], box, colour: NET, lines: flightLines(own) };
    });
  const rail = (net: number, x: number): SceneObject => ({
    kind: 'cell',
    name: circuit.nets[net],
    colour: RAIL,
    box: inUnits(frame, rect(x - railReach, 0, x + railReach, top)),
  });
  const outline = grown(rect(0, 0, pitch, top), railReach);
  return {
    title: `${circuit.name}, before wiring`,
    view: 'Placement',
    style: 'masks',
    unitsPerMicron: unitsOf(frame).unitsPerMicron,
    bounds: inUnits(frame, outline),
    layers: [],
    symbols: [],
    objects: [
      rail(spec.supplies.ground, 0),
      rail(spec.supplies.power, pitch),
      ...components,
      ...floorOf(frame, placement).gates.map((gate) => fingerObject(spec, 'cell', gate)),
      ...nets,
    ],
    figures: [
      { name: 'Height', value: microns(frame, top), unit: 'µm' },
      { name: 'Components', value: components.length, unit: '' },
    ],
    notes: [],
    legend: [
      ...POLARITIES.map((polarity) => ({ name: `${polarity} transistor`, colour: COLOURS[polarity] })),
      { name: 'rail', colour: RAIL },
    ],
  };
}
