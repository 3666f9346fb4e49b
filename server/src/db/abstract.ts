import { groupBy } from '../base/collections';
import { bounds, covered, grown, moved, onLayer, type Shape, without } from '../base/geometry';
import type { Database } from './database';
import type { Port } from './objects';
import { macrosInUse } from './queries';
import type { Statement } from './rules';
import { asBoxes, cellBox, portDrawing, topDrawing } from './shapes';
import { type Macro, type MacroPin, macroShapes, metalsOf } from './technology';

/** A finished block as a macro, with the die's lower left corner at the origin. */
export function abstractOf(db: Database, antennaStatements: (port: Port) => Statement[]): Macro {
  const { die } = db.floorplan;
  const home = (s: Shape): Shape => moved(s, -die.x0, -die.y0);
  const pins = db.ports.all().map((port): MacroPin => {
    const supply = port.special ? db.nets.get(port.net).supply : undefined;
    const shapes = asBoxes(portDrawing(port)).map(home);
    const statements = supply ? [] : antennaStatements(port);
    return {
      name: port.name,
      direction: supply ? 'inout' : (port.direction ?? 'inout'),
      threeState: false,
      supply,
      shapes,
      statements,
    };
  });
  const obstructions = obstructionsOf(db).map(home);
  return { name: db.name, kind: 'BLOCK', width: die.x1 - die.x0, height: die.y1 - die.y0, pins, obstructions };
}

/** On each metal, the box of all that is on it, less the pins and the room that a wire on one of them needs. */
function obstructionsOf(db: Database): Shape[] {
  const pins = db.ports.all().flatMap((port) => asBoxes(portDrawing(port)));
  const reach = new Map(
    macrosInUse(db).map((macro) => [macro, [...new Set(macroShapes(macro).map(({ layer }) => layer))]]),
  );
  const cells = db.instances
    .all()
    .flatMap((cell) => reach.get(cell.macro)!.map((layer) => onLayer(layer, cellBox(cell))));
  const drawn = groupBy([...asBoxes(topDrawing(db)), ...cells], ({ layer }) => layer);
  return metalsOf(db.technology).flatMap((layer) => {
    const { spacing, rules } = db.technology.layers[layer];
    const own = pins.filter((pin) => pin.layer === layer);
    const others = (drawn.get(layer) ?? []).filter((s) => !own.some((pin) => covered(s, [pin])));
    const halos = own.map((pin) =>
      grown(pin, Math.max(spacing, rules?.spacing(Math.min(pin.x1 - pin.x0, pin.y1 - pin.y0), Infinity) ?? 0)),
    );
    return others.length > 0 ? without(bounds(others), halos).map((box) => onLayer(layer, box)) : [];
  });
}
