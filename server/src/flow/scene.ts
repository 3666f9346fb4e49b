import { toMicrons } from '../base/arithmetic';
import { getOrMake, groupBy, indices } from '../base/collections';
import { bounds, centre, rect, type Shape } from '../base/geometry';
import { plural } from '../base/wording';
import { cellBox, type Layout, lengthOf, pinShapes, shapesOf } from '../db/layout';
import type { Macro } from '../db/technology';
import { cellRange, isSignal, pinsOnNet } from '../frontend/netlist';
import { NET_CLASSES } from '../regularity/regularity';
import { flightLines } from '../view/flight-lines';
import { CUT_COLOUR } from '../view/mask-colours';
import { metalColour, type PackedShapes, type Scene, type SceneObject, type SceneSymbol } from '../view/scene';
import type { AnalysedDesign } from './analyse';
import { congestionOf } from './congestion';
import { layoutFigures, panelFigures } from './figures';
import { faultRange, type LayoutResult } from './layout';

export function layoutScene(design: AnalysedDesign, result: LayoutResult): Scene {
  const { netlist, regularity } = design;
  const { layout, faults } = result;
  const { technology, metals, site, rails } = layout.process;
  const { cells, symbols } = cellObjects(design, layout);
  const nets = netObjects(design, result);
  const supplies = (['power', 'ground'] as const).map((supply) =>
    drawn(layout, 'supply', rails[supply].pin, shapesOf(layout.supplies[supply], true)),
  );
  const ports = layout.ports
    .filter(({ port }) => port >= 0)
    .map(({ name, port, shape, direction, side }): SceneObject => ({
      ...drawn(layout, 'port', name, [shape]),
      source: netlist.sources.range(netlist.ports[port].span),
      note: `${direction} on the ${side}`,
    }));
  const markers = faults.map((fault): SceneObject => ({
    kind: 'marker',
    name: fault.code,
    box: fault.box,
    source: faultRange(design, fault),
    note: fault.message,
  }));
  return {
    title: netlist.name,
    view: 'Layout',
    style: 'placement',
    unitsPerMicron: technology.unitsPerMicron,
    bounds: layout.die,
    rows: layout.rows.map(({ x, y, sites }) => ({ x0: x, y0: y, x1: x + sites * site.width, y1: y + site.height })),
    layers: [...technology.layers.keys()].slice(metals[0], metals[layout.layerCount - 1] + 1).map((layer) => ({
      name: technology.layers[layer].name,
      colour: metals.includes(layer) ? metalColour(metals.indexOf(layer)) : CUT_COLOUR,
    })),
    symbols,
    objects: [...cells, ...supplies, ...nets, ...ports, ...regionObjects(design, cells), ...markers],
    congestion: congestionOf(layout, nets),
    datapaths: regularity.datapaths.map(({ name }) => name),
    figures: panelFigures(layoutFigures(result)),
    notes: [
      ...(result.estimated.length > 0 ? ['An estimate: some cells have no real footprint.'] : []),
      ...(result.isDraft ? ['A draft: the placer is still at work.'] : []),
    ],
  };
}

/** The scene's layers run from the lowest metal to the highest in use. */
function pack({ process: { metals }, layerCount }: Layout, shapes: Shape[]): PackedShapes {
  return shapes.flatMap(({ layer, x0, y0, x1, y1 }) =>
    layer >= metals[0] && layer <= metals[layerCount - 1] ? [layer - metals[0], x0, y0, x1, y1] : [],
  );
}

function drawn(layout: Layout, kind: SceneObject['kind'], name: string, shapes: Shape[]): SceneObject {
  return { kind, name, box: bounds(shapes), shapes: pack(layout, shapes) };
}

function cellObjects(
  { netlist, regularity, deviations }: AnalysedDesign,
  layout: Layout,
): { cells: SceneObject[]; symbols: SceneSymbol[] } {
  const symbols: SceneSymbol[] = [];
  const symbolIndexes = new Map<Macro, number>();
  const addSymbol = ({ name, width, height, pins }: Macro): number => {
    const shapes = pins.flatMap((pin) => (pin.supply ? [] : pin.shapes));
    return symbols.push({ name, box: rect(0, 0, width, height), shapes: pack(layout, shapes) }) - 1;
  };
  const odd = new Set(deviations.filter(({ standing }) => standing === 'fault').map(({ cell }) => cell));
  const cells = layout.cells.map((placed): SceneObject => {
    const { name, macro, orientation, cell } = placed;
    const symbol = getOrMake(symbolIndexes, macro, () => addSymbol(macro));
    const object = { name, box: cellBox(placed), symbol, orientation };
    if (cell < 0) return { kind: 'fill', ...object };
    const stage = regularity.cellStages[cell];
    return {
      kind: 'cell',
      ...object,
      ...(stage >= 0 && { datapath: regularity.stages[stage].datapath, slice: regularity.cellSlices[cell], stage }),
      odd: odd.has(cell) || undefined,
      source: cellRange(netlist, cell),
      note: netlist.types[netlist.cellTypes[cell]].description,
    };
  });
  return { cells, symbols };
}

function netObjects({ netlist, regularity }: AnalysedDesign, { layout, faults }: LayoutResult): SceneObject[] {
  const { unitsPerMicron } = layout.process.technology;
  const open = new Set(faults.filter(({ code }) => code === 'layout/open').map(({ net }) => net));
  const ports = groupBy(layout.ports, ({ net }) => net);
  return indices(netlist.netCount).flatMap((net): SceneObject[] => {
    const wiring = layout.wiring?.get(net);
    const ends = isSignal(net) ? (ports.get(net) ?? []).map(({ shape }) => shape) : [];
    const pins = Array.from(pinsOnNet(netlist, net), (pin) => pinShapes(layout, pin)).filter(({ length }) => length);
    const shapes = wiring ? shapesOf(wiring).concat(ends) : [];
    if (shapes.length + pins.length === 0) return [];
    const isLoose = isSignal(net) && (!layout.wiring || open.has(net));
    const facts: [string, string][] = [
      ['Class', NET_CLASSES[regularity.netClasses[net]]],
      ['Pins', String(pins.length + ends.length)],
    ];
    if (wiring)
      facts.push(
        ['Wire', `${toMicrons(lengthOf(wiring), unitsPerMicron, 1)} µm`],
        ['Vias', String(wiring.vias.length)],
      );
    return [
      {
        ...drawn(layout, 'net', netlist.netName(net), shapes),
        box: bounds([shapes, ends, ...pins].flat()),
        pins: pack(layout, pins.flat()),
        lines: isLoose ? flightLines([...pins.map(bounds), ...ends].map(centre)) : undefined,
        critical: open.has(net) || undefined,
        note: open.has(net) ? 'Routing failed to join it.' : undefined,
        source: netlist.sources.range(netlist.netSpan(net)),
        facts,
      },
    ];
  });
}

function regionObjects({ regularity }: AnalysedDesign, cells: SceneObject[]): SceneObject[] {
  return [...groupBy(cells, ({ datapath }) => datapath)].flatMap(([datapath, members]): SceneObject[] => {
    if (datapath === undefined) return [];
    const { name, sliceCount, stages } = regularity.datapaths[datapath];
    const note = `${plural(sliceCount, 'slice')}, ${plural(stages.length, 'stage')}`;
    return [{ kind: 'region', name: `datapath ${name}`, box: bounds(members.map(({ box }) => box)), note }];
  });
}
