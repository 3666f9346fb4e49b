import { getOrMake } from '../../base/collections';
import { centre, onLayer } from '../../base/geometry';
import type { Database } from '../../db/database';
import { supplyNet } from '../../db/queries';
import { asBoxes, portDrawing } from '../../db/shapes';
import { snap } from '../../db/technology';
import type { KitFile } from '../kit/schema';
import type { Masks } from './masks';

/** The masks with what makes the top cell a block to other tools: its outline, and each port's shapes and name. */
export function withPinsAndBoundary(masks: Masks, db: Database, kit: KitFile): Masks {
  const layers = [...masks.layers];
  const added = new Map<string, number>();
  const layerFor = (name: string, numbers: [number, number]): number =>
    getOrMake(added, name, () => layers.push({ name, numbers }) - 1);
  const purposeOf = (layer: number, purpose: 'pin' | 'label'): number => {
    const { name } = layers[layer];
    const numbers = Object.hasOwn(kit.layers, name) ? kit.layers[name][purpose] : undefined;
    return numbers ? layerFor(`${name} ${purpose}`, numbers) : layer;
  };
  const pins = db.ports.all().flatMap((port) => asBoxes(portDrawing(port)).map((box) => ({ box, text: port.name })));
  const top = masks.cells[masks.cells.length - 1];
  const shapes = [
    ...top.shapes,
    ...pins.map(({ box }) => onLayer(purposeOf(box.layer, 'pin'), box)),
    onLayer(layerFor('boundary', kit.boundary), db.floorplan.die),
  ];
  const labels = pins.map(({ box, text }) => {
    const { x, y } = centre(box);
    return { text, layer: purposeOf(box.layer, 'label'), x: snap(db.technology, x), y: snap(db.technology, y) };
  });
  const ground = supplyNet(db, 'ground');
  const rail =
    ground && db.wiringOf(ground.id, true).wires.find(({ layer }) => layer === db.process.rails.ground.layer);
  if (rail && kit.substrateLabel)
    labels.push({
      text: ground.name,
      layer: layerFor('substrate label', kit.substrateLabel),
      x: rail.x0 + db.process.site.width,
      y: rail.y0,
    });
  return { ...masks, layers, cells: [...masks.cells.slice(0, -1), { ...top, shapes, labels }] };
}
