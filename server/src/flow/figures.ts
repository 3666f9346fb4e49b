import { toMicrons } from '../base/arithmetic';
import { groupBy, indices, sum } from '../base/collections';
import { area, bounds, centre, rect } from '../base/geometry';
import { type Layout, lengthOf, pinCentre } from '../db/layout';
import { isSignal, pinsOnNet } from '../frontend/netlist';
import type { Figure } from '../view/scene';
import type { LayoutResult } from './layout';
import type { CheckReport } from './report';

/** Lengths are in microns, areas in square microns. */
export interface LayoutFigures {
  placement: LayoutResult['strategy'];
  estimate: boolean;
  routed: boolean;
  width: number;
  height: number;
  area: number;
  dieArea: number;
  utilisation: number;
  halfPerimeter: number;
  wireLength: number;
  vias: number;
  faults: number;
}

export type LayoutReport = CheckReport & Partial<LayoutFigures>;

export function layoutFigures({ layout, strategy, estimated, faults }: LayoutResult): LayoutFigures {
  const { core, die, cells, wiring, process } = layout;
  const { unitsPerMicron } = process.technology;
  const used = sum(cells, ({ cell, macro }) => (cell < 0 ? 0 : macro.width * macro.height));
  return {
    placement: strategy,
    estimate: estimated.length > 0,
    routed: wiring !== undefined,
    width: toMicrons(core.x1 - core.x0, unitsPerMicron, 2),
    height: toMicrons(core.y1 - core.y0, unitsPerMicron, 2),
    area: toMicrons(area(core), unitsPerMicron ** 2, 2),
    dieArea: toMicrons(area(die), unitsPerMicron ** 2, 2),
    utilisation: Math.round((1000 * used) / area(core)) / 1000,
    halfPerimeter: toMicrons(halfPerimeterOf(layout), unitsPerMicron, 2),
    wireLength: toMicrons(sum(wiring?.values() ?? [], lengthOf), unitsPerMicron, 2),
    vias: sum(wiring?.values() ?? [], ({ vias }) => vias.length),
    faults: faults.length,
  };
}

function halfPerimeterOf(layout: Layout): number {
  const { netlist } = layout;
  const ports = groupBy(layout.ports, ({ net }) => net);
  return sum(indices(netlist.netCount).filter(isSignal), (net) => {
    const pins = Array.from(pinsOnNet(netlist, net), (pin) => pinCentre(layout, pin));
    if (pins.length === 0) return 0;
    const points = pins.concat((ports.get(net) ?? []).map(({ shape }) => centre(shape)));
    const { x0, y0, x1, y1 } = bounds(points.map(({ x, y }) => rect(x, y, x, y)));
    return x1 - x0 + y1 - y0;
  });
}

/** The few that the panel shows. */
export function panelFigures(figures: LayoutFigures): Figure[] {
  return [
    { name: 'Area', value: Math.round(figures.area), unit: 'µm²' },
    { name: 'Utilisation', value: Math.round(1000 * figures.utilisation) / 10, unit: '%' },
    ...(figures.routed
      ? [
          { name: 'Wire', value: Math.round(figures.wireLength), unit: 'µm' },
          { name: 'Vias', value: figures.vias, unit: '' },
          { name: 'Faults', value: figures.faults, unit: '' },
        ]
      : [{ name: 'Half-perimeter', value: Math.round(figures.halfPerimeter), unit: 'µm' }]),
  ];
}
