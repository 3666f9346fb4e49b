import { toMicrons } from '../../base/arithmetic';
import { sum } from '../../base/collections';
import { area, bounds, centre, onLayer, type Rect, rect, type Shape } from '../../base/geometry';
import { landing, mapRect } from '../../base/isometry';
import { plural } from '../../base/wording';
import type { Technology } from '../../db/technology';
import type { DefDesign, DefNet, Drawn } from '../../formats/def/design';
import { flightLines } from '../../view/flight-lines';
import { CUT_COLOUR } from '../../view/mask-colours';
import { type Figure, type Geometry, metalColour, type Scene, type SceneObject } from '../../view/scene';
import { type Footprint, guessedRowHeight } from './footprints';

function boxesOf({ shapes, polygons }: Drawn): Rect[] {
  return [...shapes, ...polygons.flatMap(({ points }) => points.map(({ x, y }) => rect(x, y, x, y)))];
}

function isWired({ shapes, polygons }: DefNet): boolean {
  return shapes.length + polygons.length > 0;
}

export function defScene(design: DefDesign, footprints: Map<string, Footprint>, lef: Technology | undefined): Scene {
  const { unitsPerMicron, layers, components, fills } = design;
  const used = new Set<number>();
  for (const { shapes } of footprints.values()) for (const { layer } of shapes) used.add(layer);
  for (const { shapes, polygons } of [...design.ports, ...design.nets, fills])
    for (const { layer } of [...shapes, ...polygons]) used.add(layer);
  // With no LEF the layers come as the file mentions them, and their names are the best guide to their order.
  const level = (layer: number): number =>
    lef ? layer : 2 * Number(/\d+/.exec(layers[layer].name)?.[0] ?? 0) + Number(layers[layer].kind === 'cut');
  const order = [...layers.keys()].sort((a, b) => level(a) - level(b));
  const metals = order.filter((layer) => layers[layer].kind === 'routing');
  const places = new Map(order.filter((layer) => used.has(layer)).map((layer, k) => [layer, k]));
  const pack = (shapes: Shape[]): number[] =>
    shapes.flatMap(({ layer, x0, y0, x1, y1 }) => [places.get(layer)!, x0, y0, x1, y1]);
  const packed = ({ shapes, polygons }: Drawn): Geometry => ({
    shapes: pack(shapes),
    polygons:
      polygons.length === 0
        ? undefined
        : polygons.map(({ layer, points }) => [places.get(layer)!, ...points.flatMap(({ x, y }) => [x, y])]),
  });
  const microns = (length: number): number => toMicrons(length, unitsPerMicron, 1);

  const symbols = new Map([...footprints.keys()].map((name, k) => [name, k]));
  const placed = components.flatMap(({ name, macro, place, source }) => {
    if (!place) return [];
    const footprint = footprints.get(macro)!;
    return [{ name, source, footprint, at: landing(footprint.box, place.orientation, place) }];
  });
  const cells = placed.map(({ name, source, footprint, at }): SceneObject => ({
    kind: footprint.isFill ? 'fill' : 'cell',
    name,
    box: mapRect(at, footprint.box),
    symbol: symbols.get(footprint.name),
    orientation: at.orientation,
    source,
    note: footprint.guessed ? 'Its size is a guess: no LEF has this cell.' : undefined,
  }));
  const ports = design.ports.flatMap(({ name, source, direction, at, ...own }): SceneObject[] =>
    at
      ? [
          {
            kind: 'port',
            name,
            box: bounds([rect(at.x, at.y, at.x, at.y), ...boxesOf(own)]),
            ...packed(own),
            source,
            note: direction,
          },
        ]
      : [],
  );

  const cellsByName = new Map(placed.map((cell) => [cell.name, cell]));
  const portBoxes = new Map(ports.map(({ name, box }) => [name, box]));
  /** A pin's shapes, and a box that stands for it even if it has none. */
  const terminal = ({ component, pin }: DefNet['pins'][number]): { shapes: Shape[]; box: Rect }[] => {
    if (component === undefined) return portBoxes.has(pin) ? [{ shapes: [], box: portBoxes.get(pin)! }] : [];
    const cell = cellsByName.get(component);
    if (!cell) return [];
    const shapes = (cell.footprint.pins.get(pin) ?? []).map((own) => onLayer(own.layer, mapRect(cell.at, own)));
    return [{ shapes, box: shapes.length > 0 ? bounds(shapes) : mapRect(cell.at, cell.footprint.box) }];
  };
  const wiredNames = new Set(design.nets.filter(isWired).map(({ name }) => name));
  const nets = design.nets.flatMap((net): SceneObject[] => {
    const { name, source, isSupply, length, vias } = net;
    const terminals = isSupply ? [] : net.pins.flatMap(terminal);
    if (terminals.length === 0 && !isWired(net)) return [];
    const facts: [string, string][] = isSupply ? [] : [['Pins', String(net.pins.length)]];
    if (isWired(net)) facts.push(['Wire', `${microns(length)} µm`], ['Vias', String(vias)]);
    return [
      {
        kind: isSupply ? 'supply' : 'net',
        name,
        box: bounds([...boxesOf(net), ...terminals.map(({ box }) => box)]),
        ...packed(net),
        pins: pack(terminals.flatMap(({ shapes }) => shapes)),
        lines: wiredNames.has(name) ? undefined : flightLines(terminals.map(({ box }) => centre(box))),
        source,
        facts,
      },
    ];
  });
  const fill: SceneObject[] =
    boxesOf(fills).length > 0
      ? [{ kind: 'supply', name: 'metal fill', box: bounds(boxesOf(fills)), ...packed(fills) }]
      : [];
  const regions = design.areas.map((region): SceneObject => ({ kind: 'region', ...region }));
  const objects = [
    ...cells,
    ...fill,
    ...nets.filter(({ kind }) => kind === 'supply'),
    ...nets.filter(({ kind }) => kind === 'net'),
    ...ports,
    ...regions,
  ];

  const rows = rowsOf(design, lef);
  const all = [...(design.die ? [design.die] : rows), ...objects.map(({ box }) => box)];
  const box = all.length > 0 ? bounds(all) : rect(0, 0, unitsPerMicron, unitsPerMicron);
  const guesses = sum(footprints.values(), ({ guessed }) => Number(guessed));
  return {
    title: design.name,
    view: 'Layout',
    style: 'placement',
    unitsPerMicron,
    bounds: box,
    rows,
    layers: [...places.keys()].map((layer) => ({
      name: layers[layer].name,
      colour: metals.includes(layer) ? metalColour(metals.indexOf(layer)) : CUT_COLOUR,
    })),
    symbols: [...footprints.values()].map((own) => ({ name: own.name, box: own.box, shapes: pack(own.shapes) })),
    objects,
    figures: figuresOf(design, design.die ?? box, guesses === 0 ? rows : [], cells),
    notes: notesOn(lef, guesses, components.length - placed.length),
  };
}

function figuresOf(
  { unitsPerMicron, components, nets }: DefDesign,
  die: Rect,
  rows: Rect[],
  cells: SceneObject[],
): Figure[] {
  const signals = nets.filter(({ isSupply }) => !isSupply);
  const figures: Figure[] = [
    { name: 'Area', value: Math.round(area(die) / unitsPerMicron ** 2), unit: 'µm²' },
    { name: 'Cells', value: components.length, unit: '' },
    { name: 'Nets', value: new Set(signals.map(({ name }) => name)).size, unit: '' },
  ];
  if (rows.length > 0) {
    const share = sum(cells, (cell) => (cell.kind === 'cell' ? area(cell.box) : 0)) / sum(rows, area);
    figures.push({ name: 'Utilisation', value: Math.round(1000 * share) / 10, unit: '%' });
  }
  if (signals.some(isWired))
    figures.push(
      {
        name: 'Wire',
        value: toMicrons(
          sum(signals, ({ length }) => length),
          unitsPerMicron,
          0,
        ),
        unit: 'µm',
      },
      { name: 'Vias', value: sum(signals, ({ vias }) => vias), unit: '' },
    );
  return figures;
}

function notesOn(lef: Technology | undefined, guesses: number, unplaced: number): string[] {
  const notes: string[] = [];
  if (!lef)
    notes.push(
      'No LEF is given: the sizes of cells and the widths of wires are guesses, and pins and most vias are left out.',
    );
  else if (guesses > 0) notes.push(`No LEF has ${plural(guesses, 'kind')} of cell, whose sizes are guesses.`);
  if (unplaced > 0) notes.push(`Unplaced, and so not drawn: ${plural(unplaced, 'cell')}.`);
  return notes;
}

function rowsOf(design: DefDesign, lef: Technology | undefined): Rect[] {
  const by = design.unitsPerMicron / (lef?.unitsPerMicron ?? 1);
  const guess = guessedRowHeight(design);
  return design.rows.map(({ site: name, orientation, x, y, columns, rows, step }) => {
    const site = lef?.sites.find((one) => one.name === name);
    const upright = site ? [site.width * by, site.height * by] : [step.x || guess, guess];
    const [width, height] = site && /[EW]/.test(orientation) ? upright.reverse() : upright;
    return rect(x, y, x + (columns - 1) * (step.x || width) + width, y + (rows - 1) * (step.y || height) + height);
  });
}
