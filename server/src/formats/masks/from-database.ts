import { centre } from '../../base/geometry';
import { compose, IDENTITY, inverse, type Isometry } from '../../base/isometry';
import type { Database } from '../../db/database';
import { asBoxes, isometryOf, isPlaced, mapDrawing, portDrawing, topDrawing } from '../../db/shapes';
import { type Macro, macroDrawing } from '../../db/technology';
import { emptyCell, type MaskCell, type Masks } from './masks';

/** A design as mask geometry, with each cell's pins and obstructions standing for the cell. */
export function masksOf(db: Database, numbers: Record<string, [number, number]> = {}): Masks {
  const { layers, unitsPerMicron } = db.technology;
  const cells = db.instances.all().filter(isPlaced);
  const foreignOf = ({ name, foreign = { name, ...IDENTITY } }: Macro): Isometry & { name: string } => foreign;
  const abstracts = Array.from(
    new Map(cells.map(({ macro }) => [foreignOf(macro).name, macro])),
    ([name, macro]): MaskCell => {
      return { ...emptyCell(name), ...mapDrawing(inverse(foreignOf(macro)), macroDrawing(macro)) };
    },
  );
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
      cell: foreignOf(cell.macro).name,
      ...compose(isometryOf(cell), foreignOf(cell.macro)),
    })),
  };
  return {
    unitsPerMicron,
    layers: layers.map(({ name }, k) => ({ name, numbers: Object.hasOwn(numbers, name) ? numbers[name] : [k + 1, 0] })),
    cells: [...abstracts, top],
  };
}
