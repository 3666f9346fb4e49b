import { toMicrons } from '../base/arithmetic';
import { sum } from '../base/collections';
import { area } from '../base/geometry';
import { hpwlOf, logicCells } from '../db/queries';
import { lengthOf } from '../db/wiring';
import { slicedShareOf } from '../physical/place/bit-order';
import type { Figure } from '../view/scene';
import type { LayoutResult } from './layout';
import type { PowerFigures } from './power-figures';
import type { CheckReport } from './report';
import type { NetlistChanges } from './timing-closure';
import { type TimingFigures, timingPanelFigures } from './timing-report';

/** Lengths are in microns, areas in square microns. */
export interface LayoutFigures extends Partial<NetlistChanges>, Partial<PowerFigures> {
  placement: LayoutResult['strategy'];
  /** The share of the cells' area in stages that lie in line with their slices. */
  slicedShare: number;
  estimate: boolean;
  routed: boolean;
  attempts: number;
  width: number;
  height: number;
  area: number;
  dieArea: number;
  utilisation: number;
  halfPerimeter: number;
  wireLength: number;
  vias: number;
  faults: number;
  timing?: TimingFigures;
}

export type LayoutReport = CheckReport & Partial<LayoutFigures>;

export function layoutFigures({
  db,
  strategy,
  estimated,
  routed,
  attempts,
  faults,
  timing,
  power,
}: LayoutResult): LayoutFigures {
  const { core, die } = db.floorplan;
  const { unitsPerMicron } = db.technology;
  const used = sum(logicCells(db), ({ macro }) => macro.width * macro.height);
  const wires = db.wires.all().filter(({ special }) => !special);
  return {
    placement: strategy,
    slicedShare: Math.round(1000 * slicedShareOf(db)) / 1000,
    estimate: estimated.length > 0,
    routed,
    attempts,
    width: toMicrons(core.x1 - core.x0, unitsPerMicron, 2),
    height: toMicrons(core.y1 - core.y0, unitsPerMicron, 2),
    area: toMicrons(area(core), unitsPerMicron ** 2, 2),
    dieArea: toMicrons(area(die), unitsPerMicron ** 2, 2),
    utilisation: Math.round((1000 * used) / area(core)) / 1000,
    halfPerimeter: toMicrons(hpwlOf(db), unitsPerMicron, 2),
    wireLength: toMicrons(lengthOf({ wires }), unitsPerMicron, 2),
    vias: sum(db.vias, ({ special }) => Number(!special)),
    faults: faults.length,
    ...(timing && { timing: timing.figures, ...timing.changes }),
    ...power,
  };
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
    ...(figures.timing ? timingPanelFigures(figures.timing) : []),
  ];
}
