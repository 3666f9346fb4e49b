import { minBy } from '../../../base/collections';
import { area, centre, moved, onLayer, type Shape } from '../../../base/geometry';
import type { MaskCell, Masks } from '../../../formats/masks/masks';
import type { RowLayout } from './draw';
import type { RowSpec } from './fingers';
import { box, type RowStyle } from './style';

const SUPPLIES = ['ground', 'power'] as const;
/** Labels lie on this grid, in nanometres. */
const LABEL_GRID = 5;

/** The cell with a label on each port, in the layers of its style. */
export function rowCellMasks(
  { style, circuit, supplies, pins }: RowSpec,
  { floor, nets, shapes }: RowLayout,
): MaskCell {
  const metals = style.levels.slice(1);
  const cell: MaskCell = { name: circuit.name, shapes: [...shapes], labels: [], calls: [], source: circuit.range };
  const mark = (text: string, on: Shape, layers = style.pinLayers?.get(on.layer)): void => {
    const [x, y] = Object.values(centre(on)).map((at: number) => LABEL_GRID * Math.round(at / LABEL_GRID));
    cell.labels.push({ text, layer: layers?.label ?? on.layer, x, y });
    if (layers) cell.shapes.push(onLayer(layers.pin, on));
  };
  for (const net of pins) {
    const [lowest] = metals
      .map(({ layer }) => nets[net].filter((s) => s.layer === layer))
      .filter(({ length }) => length > 0);
    mark(
      circuit.nets[net],
      minBy(lowest, (s) => -area(s))!,
    );
  }
  for (const supply of SUPPLIES) {
    const [rail] = style.rail(supply, floor.width);
    mark(circuit.nets[supplies[supply]], rail);
    const well = style.wellPins?.[supply];
    if (well) mark(well.name, moved(box(well.layer, metals[0].width), style.site.width / 2, centre(rail).y), well);
  }
  return cell;
}

/** Cells as a file holds them, with one layer for each mask. */
export function rowMasks({ layers }: RowStyle, cells: MaskCell[]): Masks {
  const masks = layers.filter(({ name }, k) => layers.findIndex((other) => other.name === name) === k);
  const maskOf = layers.map(({ name }) => masks.findIndex((other) => other.name === name));
  const onMask = <T extends { layer: number }>(thing: T): T => ({ ...thing, layer: maskOf[thing.layer] });
  return {
    unitsPerMicron: 1000,
    layers: masks.map(({ name, numbers }) => ({ name, numbers })),
    cells: cells.map((cell) => ({ ...cell, shapes: cell.shapes.map(onMask), labels: cell.labels.map(onMask) })),
  };
}
