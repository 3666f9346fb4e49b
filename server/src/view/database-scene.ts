import { toMicrons } from '../base/arithmetic';
import { getOrMake, groupBy, sum } from '../base/collections';
import { bounds, centre, onLayer, rect, type Shape } from '../base/geometry';
import { plural } from '../base/wording';
import type { Database } from '../db/database';
import type { Drawing } from '../db/objects';
import { isFiller } from '../db/queries';
import {
  boxesOf,
  cellBox,
  drawingOf,
  isPlaced,
  merged,
  pinBox,
  pinShapes,
  polygonBox,
  portBox,
  portDrawing,
  rowBox,
  sideOf,
} from '../db/shapes';
import { NONE } from '../db/table';
import { type Macro, metalsOf } from '../db/technology';
import { hasMetal, lengthOf, type Wiring } from '../db/wiring';
import { flightLines } from './flight-lines';
import { CUT_COLOUR } from './mask-colours';
import { type Geometry, metalColour, type PackedShapes, type Scene, type SceneObject, type SceneSymbol } from './scene';

export interface SceneOptions {
  /** The technology's layers that are drawn, from the bottom. */
  layers: number[];
  /** What is drawn of a cell. */
  drawingOf(macro: Macro): Drawing;
  /** The instances that differ from their peers in the other slices, and the nets that routing failed to join. */
  odd?: Set<number>;
  open?: Set<number>;
}

/** The picture of a design, as far as it is placed and routed. Figures and notes are the caller's to add. */
export function databaseScene(db: Database, options: SceneOptions): Scene {
  const { unitsPerMicron, layers } = db.technology;
  const painter = new Painter(db, options);
  const cells = painter.cells();
  const objects = [...cells, ...painter.supplies(), ...painter.nets(), ...painter.ports(), ...painter.regions(cells)];
  const rows = db.rows.all().map(rowBox);
  const all = [...(db.hasFloorplan ? [db.floorplan.die] : rows), ...objects.map(({ box }) => box)];
  // A metal keeps its colour whichever others are in use.
  const drawn = options.layers.filter((layer) => layers[layer].kind === 'routing');
  const metals = layers.some(({ width }) => width > 0) ? metalsOf(db.technology) : drawn;
  return {
    title: db.name,
    view: 'Layout',
    style: 'placement',
    unitsPerMicron,
    bounds: all.length > 0 ? bounds(all) : rect(0, 0, unitsPerMicron, unitsPerMicron),
    rows,
    layers: options.layers.map((layer) => ({
      name: layers[layer].name,
      colour: metals.includes(layer) ? metalColour(metals.indexOf(layer)) : CUT_COLOUR,
    })),
    symbols: painter.symbols,
    objects,
    datapaths: db.groups.all().flatMap(({ kind, name }) => (kind === 'datapath' ? name : [])),
    figures: [],
    notes: [],
  };
}

class Painter {
  readonly symbols: SceneSymbol[] = [];
  /** Each drawn layer's place among the scene's. */
  private readonly places: Map<number, number>;

  constructor(
    private readonly db: Database,
    private readonly options: SceneOptions,
  ) {
    this.places = new Map(options.layers.map((layer, k) => [layer, k]));
  }

  cells(): SceneObject[] {
    const { db, options, symbols } = this;
    const symbolIndexes = new Map<Macro, number>();
    const addSymbol = (macro: Macro): number =>
      symbols.push({
        name: macro.name,
        box: rect(0, 0, macro.width, macro.height),
        ...this.geometry(options.drawingOf(macro)),
      }) - 1;
    return db.instances
      .all()
      .filter(isPlaced)
      .map((instance): SceneObject => {
        const { id, name, macro, type, orientation, physical } = instance;
        const stage = instance.stage === NONE ? undefined : db.groups.get(instance.stage);
        return {
          kind: physical || (!type && isFiller(macro)) ? 'fill' : 'cell',
          name,
          box: cellBox(instance),
          symbol: getOrMake(symbolIndexes, macro, () => addSymbol(macro)),
          orientation,
          ...(stage && {
            datapath: db.groups.get(stage.parent).index,
            slice: db.groups.get(instance.slice).index,
            stage: stage.index,
          }),
          odd: options.odd?.has(id) || undefined,
          source: db.rangeOf(instance),
          note: macro.guessed ? 'Its size is a guess: no LEF has this cell.' : type?.description,
        };
      });
  }

  /** Metal fill, and all special wiring. */
  supplies(): SceneObject[] {
    const { db } = this;
    const fill = merged(db.blockages.all().filter(({ kind }) => kind === 'fill'));
    const objects = db.nets.all().map((net) => {
      const wiring = db.wiringOf(net.id, true);
      const source = net.def && db.rangeOf(net);
      return { name: net.name, drawing: drawingOf(wiring, true), source, facts: this.factsOf(wiring) };
    });
    return [{ name: 'metal fill', drawing: fill }, ...objects].flatMap(({ drawing, ...rest }): SceneObject[] => {
      const boxes = boxesOf(drawing);
      return boxes.length > 0 ? [{ kind: 'supply', box: bounds(boxes), ...this.geometry(drawing), ...rest }] : [];
    });
  }

  nets(): SceneObject[] {
    const { db, options } = this;
    return db.nets.all().flatMap((net): SceneObject[] => {
      const { id, name, supply, role } = net;
      const wiring = db.wiringOf(id);
      const ports = supply ? [] : db.portsOn(id);
      const pins = db.pinsOn(id).filter(({ instance, special }) => !special && isPlaced(db.instances.get(instance)));
      const ends = [...pins.map((pin) => pinBox(db, pin)), ...ports.flatMap((port) => portBox(port) ?? [])];
      if (pins.length === 0 && !hasMetal(wiring) && ends.length < 2) return [];
      const drawing = merged(hasMetal(wiring) ? [drawingOf(wiring), ...ports.map(portDrawing)] : []);
      const isOpen = options.open?.has(id);
      const isLoose = !supply && (isOpen || !(hasMetal(wiring) || hasMetal(db.wiringOf(id, true))));
      const facts: [string, string][] = role ? [['Class', role]] : [];
      return [
        {
          kind: 'net',
          name,
          box: bounds([...boxesOf(drawing), ...ends]),
          ...this.geometry(drawing),
          pins: this.pack(pins.flatMap((pin) => pinShapes(db, pin))),
          lines: isLoose ? flightLines(ends.map(centre)) : undefined,
          critical: isOpen || undefined,
          note: isOpen ? 'Routing failed to join it.' : undefined,
          source: db.rangeOf(net),
          facts: [...facts, ['Pins', String(ends.length)], ...this.factsOf(wiring)],
        },
      ];
    });
  }

  ports(): SceneObject[] {
    const { db } = this;
    return db.ports.all().flatMap((port): SceneObject[] => {
      const [box, source] = [portBox(port), db.rangeOf(port)];
      // One that the power grid made is the end of its strap, and is drawn with that.
      if (!box || (port.special && !source)) return [];
      const side = db.hasFloorplan ? ` on the ${sideOf(box, db.floorplan.die)}` : '';
      const note = `${port.direction ?? 'port'}${side}`;
      return [{ kind: 'port', name: port.name, box, ...this.geometry(portDrawing(port)), source, note }];
    });
  }

  regions(cells: SceneObject[]): SceneObject[] {
    const { db } = this;
    const members = groupBy(cells, ({ datapath }) => datapath);
    const children = groupBy(db.groups, ({ parent }) => parent);
    const groups = db.groups.all().flatMap((group): SceneObject[] => {
      const { id, kind, name, index, boxes = [] } = group;
      if (kind !== 'datapath') return boxes.map((box) => ({ kind: 'region', name, box, source: db.rangeOf(group) }));
      const count = (of: string): string =>
        plural(
          sum(children.get(id) ?? [], (child) => Number(child.kind === of)),
          of,
        );
      const own = members.get(index)?.map(({ box }) => box);
      return own
        ? [{ kind: 'region', name: `datapath ${name}`, box: bounds(own), note: `${count('slice')}, ${count('stage')}` }]
        : [];
    });
    const blockages = db.blockages.all().flatMap((blockage): SceneObject[] => {
      const { kind, shapes, polygons } = blockage;
      const boxes = [...shapes, ...polygons.map((polygon) => onLayer(polygon.layer, polygonBox(polygon)))];
      return (kind === 'fill' ? [] : boxes).map(({ layer, ...box }) => {
        const name = `${kind === 'placement' ? kind : db.technology.layers[layer].name} blockage`;
        return { kind: 'region', name, box, source: db.rangeOf(blockage) };
      });
    });
    return [...groups, ...blockages];
  }

  private factsOf(wiring: Wiring): [string, string][] {
    if (!hasMetal(wiring)) return [];
    return [
      ['Wire', `${toMicrons(lengthOf(wiring), this.db.technology.unitsPerMicron, 1)} µm`],
      ['Vias', String(wiring.vias.length)],
    ];
  }

  private geometry({ shapes, polygons }: Drawing): Geometry {
    const packed = polygons.flatMap(({ layer, points }) =>
      this.places.has(layer) ? [[this.places.get(layer)!, ...points.flatMap(({ x, y }) => [x, y])]] : [],
    );
    return { shapes: this.pack(shapes), polygons: packed.length > 0 ? packed : undefined };
  }

  private pack(shapes: Shape[]): PackedShapes {
    const packed: PackedShapes = [];
    for (const { layer, x0, y0, x1, y1 } of shapes) {
      const place = this.places.get(layer);
      if (place !== undefined) packed.push(place, x0, y0, x1, y1);
    }
    return packed;
  }
}
