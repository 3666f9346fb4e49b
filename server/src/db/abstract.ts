import { groupBy, sum } from '../base/collections';
import { bounds, covered, grown, moved, onLayer, overlap, type Rect, type Shape, unionArea } from '../base/geometry';
import type { Database } from './database';
import { macrosInUse } from './queries';
import type { Statement } from './rules';
import { asBoxes, cellBox, drawingOf, portDrawing, topDrawing } from './shapes';
import { type Macro, type MacroPin, macroShapes, metalsOf } from './technology';

/** A finished block as a macro, with the die's lower left corner at the origin. */
export function abstractOf(db: Database): Macro {
  const { die } = db.floorplan;
  const home = (s: Shape): Shape => moved(s, -die.x0, -die.y0);
  const pins = db.ports.all().map((port): MacroPin => {
    const supply = port.special ? db.nets.get(port.net).supply : undefined;
    const shapes = asBoxes(portDrawing(port)).map(home);
    const statements = supply ? [] : antennaStatements(db, port.net);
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

/** The box less the holes, in upright strips. */
function without(box: Rect, holes: Rect[]): Rect[] {
  const inside = holes.filter((hole) => overlap(hole, box)).sort((a, b) => a.y0 - b.y0);
  const xs = [...new Set([box.x0, box.x1, ...inside.flatMap(({ x0, x1 }) => [x0, x1])])]
    .filter((x) => x >= box.x0 && x <= box.x1)
    .sort((a, b) => a - b);
  const open = new Map<string, Rect>();
  const pieces: Rect[] = [];
  xs.slice(1).forEach((x1, k) => {
    const x0 = xs[k];
    let y0 = box.y0;
    for (const hole of [...inside.filter((one) => one.x0 < x1 && one.x1 > x0), { y0: box.y1, y1: box.y1 }]) {
      const before = open.get(`${y0} ${hole.y0}`);
      if (before?.x1 === x0) before.x1 = x1;
      else if (hole.y0 > y0) open.set(`${y0} ${hole.y0}`, pieces[pieces.push({ x0, y0, x1, y1: hole.y0 }) - 1]);
      y0 = Math.max(y0, hole.y1);
    }
  });
  return pieces;
}

/** The gates, diffusion and metal that a wire on this net's pin is joined to. */
function antennaStatements(db: Database, net: number): Statement[] {
  const { layers, unitsPerMicron } = db.technology;
  const theirs = db
    .pinsOn(net)
    .flatMap(
      ({ instance, name }) => db.instances.get(instance).macro.pins.find((pin) => pin.name === name)?.statements ?? [],
    );
  const figure = (keyword: string, value: number, ...rest: string[]): Statement[] =>
    value > 0 ? [[keyword, value.toFixed(6), ...rest]] : [];
  const total = (keyword: string, layer?: string): number =>
    sum(theirs, ([first, value, , on]) =>
      first.toUpperCase() === keyword && (!layer || on === layer) ? Number(value) : 0,
    );
  const metal = groupBy(asBoxes(drawingOf(db.wiringOf(net))), ({ layer }) => layer);
  return [
    ...['ANTENNAGATEAREA', 'ANTENNADIFFAREA'].flatMap((keyword) => figure(keyword, total(keyword))),
    ...metalsOf(db.technology).flatMap((layer) => {
      const { name, rules } = layers[layer];
      const shapes = metal.get(layer) ?? [];
      const edge = sum(shapes, ({ x0, y0, x1, y1 }) => 2 * (x1 - x0 + y1 - y0)) / unitsPerMicron;
      const own = {
        ANTENNAPARTIALMETALAREA: unionArea(shapes) / unitsPerMicron ** 2,
        ANTENNAPARTIALMETALSIDEAREA: edge * (rules?.figure('THICKNESS') ?? 0),
      };
      return Object.entries(own).flatMap(([keyword, value]) =>
        figure(keyword, value + total(keyword, name), 'LAYER', name),
      );
    }),
  ];
}
