import { centre, moved, type Point } from '../../base/geometry';
import type { Database } from '../../db/database';
import { asBoxes, isPlaced, pointInCell, portDrawing, topDrawing } from '../../db/shapes';
import { type Macro, macroShapes } from '../../db/technology';
import { emptyCell, type MaskCell, type Masks } from './masks';

/** A design as mask geometry, with each cell's pins and obstructions standing for the cell. */
export function masksOf(db: Database, numbers: Record<string, [number, number]> = {}): Masks {
  const { layers, unitsPerMicron } = db.technology;
  const cells = db.instances.all().filter(isPlaced);
  const originOf = ({ origin = { x: 0, y: 0 } }: Macro): Point => origin;
  const abstracts = [...new Set(cells.map(({ macro }) => macro))].map((macro): MaskCell => {
    const { x, y } = originOf(macro);
    return { ...emptyCell(macro.name), shapes: macroShapes(macro).map((s) => moved(s, -x, -y)) };
  });
  const top: MaskCell = {
    name: db.name === '' || abstracts.some(({ name }) => name === db.name) ? `${db.name}_top` : db.name,
    ...topDrawing(db),
    labels: db.ports.all().flatMap((port) =>
      asBoxes(portDrawing(port))
        .slice(0, 1)
        .map((pin) => ({
          text: port.name,
          layer: pin.layer,
          x: Math.round(centre(pin).x),
          y: Math.round(centre(pin).y),
        })),
    ),
    calls: cells.map((cell) => ({
      cell: cell.macro.name,
      orientation: cell.orientation,
      ...pointInCell(originOf(cell.macro), cell),
    })),
  };
  return {
    unitsPerMicron,
    layers: layers.map(({ name }, k) => ({ name, numbers: Object.hasOwn(numbers, name) ? numbers[name] : [k + 1, 0] })),
    cells: [...abstracts, top],
  };
}
