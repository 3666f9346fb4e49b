import { plural } from '../../../base/wording';
import type { Change } from '../engine/candidate';
import { METAL1 } from '../engine/fabric';
import type { CellLayout } from '../engine/generate';
import type { CellSpec } from '../engine/spec';
import { microns } from '../engine/template';

/** Lengths are in microns. */
export interface CellReport {
  subckt: string;
  rules: string;
  pitch: number;
  height: number;
  area: number;
  /** The height before wiring. */
  placedHeight: number;
  /** The least height that the search had not ruled out for the chosen components and relative positions, and its share below `placedHeight`. */
  bound: number;
  gap: number;
  transistors: number;
  fingers: number;
  nets: number;
  pins: number;
  components: number;
  integerVariables: number;
  placementsTried: number;
  metals: number;
  wellOverlap: Change;
  netLength: Change;
}

export function cellReport({ circuit, frame, devices }: CellSpec, layout: CellLayout): CellReport {
  const { floor, placement, bound, nets } = layout;
  const length = (tiles: number): number => microns(frame, tiles * frame.tile);
  const change = ({ before, after }: Change): Change => ({ before: length(before), after: length(after) });
  const used = new Set(nets.flatMap(({ shapes }) => shapes.map(({ layer }) => layer)));
  return {
    subckt: circuit.name,
    rules: frame.rules.name,
    pitch: microns(frame, frame.pitch),
    height: length(floor.rows),
    area: length(floor.rows * microns(frame, frame.pitch)),
    placedHeight: length(placement.rows),
    bound: length(bound),
    gap: Math.round(1000 * (1 - bound / placement.rows)) / 1000,
    transistors: devices.length,
    fingers: floor.gates.length,
    nets: nets.length,
    pins: floor.gates.length + floor.diffusions.length,
    components: placement.placed.length,
    integerVariables: layout.integers,
    placementsTried: layout.trials,
    metals: frame.conductors.slice(METAL1).filter(({ layer }) => used.has(layer)).length,
    wellOverlap: change(layout.wellOverlap),
    netLength: change(layout.netLength),
  };
}

export function cellSummary(report: CellReport): string[] {
  const { subckt, pitch, height, area, placedHeight, gap, wellOverlap, netLength } = report;
  return [
    `${subckt}: ${plural(report.transistors, 'transistor')} as ${plural(report.fingers, 'finger')} in ${plural(report.components, 'component')}`,
    `pitch ${pitch} µm, height ${height} µm, ${area} µm², wired on poly and ${plural(report.metals, 'metal')}`,
    `placed at ${placedHeight} µm with a gap of ${Math.round(100 * gap)}%, after ${plural(report.placementsTried, 'trial')}`,
    `well overlap ${wellOverlap.before} to ${wellOverlap.after} µm, net length ${netLength.before} to ${netLength.after} µm`,
  ];
}
