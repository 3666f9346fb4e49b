import { getOrMake, groupBy, indices } from '../../model/collections';
import { bounds, centre, rect, type Shape } from '../../model/geometry';
import { cellBox, inCell, type Layout, lengthOf, shapesOf } from '../../model/layout';
import { cellRange, isSignal, pinOf, pinsOnNet } from '../../model/netlist';
import { NET_CLASSES } from '../../model/regularity';
import { metalColour, type PackedShapes, type Scene, type SceneObject, type SceneSymbol } from '../../model/scene';
import type { Macro } from '../../model/technology';
import { plural } from '../../model/wording';
import type { Design } from '../analyse';
import { flightLines } from '../flight-lines';
import { CUT_COLOUR } from '../mask-colours';
import { congestionOf } from './congestion';
import { faultRange, type LayoutResult } from './layout';
import { layoutFigures } from '../report';

export function layoutScene(design: Design, result: LayoutResult): Scene {
  const { netlist, regularity, deviations } = design;
  const { layout, faults } = result;
  const { technology, metals, site, rails } = layout.process;
  const used = [...technology.layers.keys()].filter(
    (layer) => layer >= metals[0] && layer <= metals[layout.layerCount - 1],
  );
  const pack = (shapes: Shape[]): PackedShapes =>
    shapes.flatMap(({ layer, x0, y0, x1, y1 }) => (used.includes(layer) ? [layer - used[0], x0, y0, x1, y1] : []));
  const symbols: SceneSymbol[] = [];
  const symbolIndexes = new Map<Macro, number>();
  const symbolOf = (macro: Macro): number =>
    getOrMake(symbolIndexes, macro, () => {
      const { name, width, height, pins } = macro;
      return (
        symbols.push({
          name,
          box: rect(0, 0, width, height),
          shapes: pack(pins.flatMap((pin) => (pin.supply ? [] : pin.shapes))),
        }) - 1
      );
    });
  const microns = (length: number): number => Math.round((10 * length) / technology.unitsPerMicron) / 10;
  const open = new Set(faults.filter(({ code }) => code === 'layout/open').map(({ net }) => net));
  const odd = new Set(deviations.filter(({ standing }) => standing === 'fault').map(({ cell }) => cell));

  const cells = layout.cells.map((placed): SceneObject => {
    const { name, macro, orientation, cell } = placed;
    const object = { name, box: cellBox(placed), symbol: symbolOf(macro), orientation };
    if (cell < 0) return { kind: 'fill', ...object };
    const stage = regularity.cellStages[cell];
    const place =
      stage < 0 ? {} : { datapath: regularity.stages[stage].datapath, slice: regularity.cellSlices[cell], stage };
    const note = netlist.types[netlist.cellTypes[cell]].description;
    return {
      kind: 'cell',
      ...object,
      ...place,
      odd: odd.has(cell) || undefined,
      source: cellRange(netlist, cell),
      note,
    };
  });
  const drawn = (kind: SceneObject['kind'], name: string, shapes: Shape[]): SceneObject => ({
    kind,
    name,
    box: bounds(shapes),
    shapes: pack(shapes),
  });
  const portShapes = groupBy(layout.ports, ({ net }) => net);
  const nets = indices(netlist.netCount).flatMap((net): SceneObject[] => {
    const wiring = layout.wiring?.get(net);
    const ends = isSignal(net) ? (portShapes.get(net) ?? []).map(({ shape }) => shape) : [];
    const pins = Array.from(pinsOnNet(netlist, net), (pin) => pinShapes(layout, pin)).filter(({ length }) => length);
    const shapes = wiring ? shapesOf(wiring).concat(ends) : [];
    if (shapes.length + pins.length === 0) return [];
    const isLoose = isSignal(net) && (!layout.wiring || open.has(net));
    const facts: [string, string][] = [
      ['Class', NET_CLASSES[regularity.netClasses[net]]],
      ['Pins', String(pins.length + ends.length)],
    ];
    if (wiring) facts.push(['Wire', `${microns(lengthOf(wiring))} µm`], ['Vias', String(wiring.vias.length)]);
    return [
      {
        ...drawn('net', netlist.netName(net), shapes),
        box: bounds([shapes, ends, ...pins].flat()),
        pins: pack(pins.flat()),
        lines: isLoose ? flightLines([...pins.map(bounds), ...ends].map(centre)) : undefined,
        critical: open.has(net) || undefined,
        source: netlist.sources.range(netlist.netSpan(net)),
        facts,
      },
    ];
  });
  const regions = Array.from(
    groupBy(
      cells.filter(({ datapath }) => datapath !== undefined),
      ({ datapath }) => datapath!,
    ),
    ([datapath, members]): SceneObject => {
      const { name, sliceCount, stages } = regularity.datapaths[datapath];
      const note = `${plural(sliceCount, 'slice')}, ${plural(stages.length, 'stage')}`;
      return { kind: 'region', name: `datapath ${name}`, box: bounds(members.map(({ box }) => box)), note };
    },
  );
  const ports = layout.ports
    .filter(({ port }) => port >= 0)
    .map(({ name, port, shape, direction, side }): SceneObject => ({
      ...drawn('port', name, [shape]),
      source: netlist.sources.range(netlist.ports[port].span),
      note: `${direction} on the ${side}`,
    }));
  const supplies = (['power', 'ground'] as const).map((supply) =>
    drawn('supply', rails[supply].pin, shapesOf(layout.supplies[supply], true)),
  );
  const markers = faults.map((fault): SceneObject => ({
    kind: 'marker',
    name: fault.code,
    box: fault.box,
    source: faultRange(design, fault),
    note: fault.message,
  }));

  const figures = layoutFigures(result);
  return {
    title: netlist.name,
    view: 'Layout',
    style: 'placement',
    unitsPerMicron: technology.unitsPerMicron,
    bounds: layout.die,
    rows: layout.rows.map(({ x, y, sites }) => ({ x0: x, y0: y, x1: x + sites * site.width, y1: y + site.height })),
    layers: used.map((layer) => ({
      name: technology.layers[layer].name,
      colour: metals.includes(layer) ? metalColour(metals.indexOf(layer)) : CUT_COLOUR,
    })),
    symbols,
    objects: [...cells, ...supplies, ...nets, ...ports, ...regions, ...markers],
    congestion: congestionOf(layout, nets),
    datapaths: regularity.datapaths.map(({ name }) => name),
    figures: [
      { name: 'Area', value: Math.round(figures.area), unit: 'µm²' },
      { name: 'Utilisation', value: Math.round(1000 * figures.utilisation) / 10, unit: '%' },
      ...(figures.routed
        ? [
            { name: 'Wire', value: Math.round(figures.wireLength), unit: 'µm' },
            { name: 'Vias', value: figures.vias, unit: '' },
            { name: 'Faults', value: figures.faults, unit: '' },
          ]
        : [{ name: 'Half-perimeter', value: Math.round(figures.halfPerimeter), unit: 'µm' }]),
    ],
    notes: [
      ...(figures.estimate ? ['An estimate: some cells have no real footprint.'] : []),
      ...(result.isDraft ? ['A draft: the placer is still at work.'] : []),
    ],
  };
}

function pinShapes({ netlist, cells }: Layout, pin: number): Shape[] {
  const cell = cells[netlist.pinCells[pin]];
  const { name } = pinOf(netlist, pin);
  const shapes = cell.macro.pins.find((one) => one.name === name)?.shapes ?? [];
  return shapes.map((own) => inCell(own, cell));
}
