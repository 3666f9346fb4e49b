import { append, DisjointSets } from '../../base/collections';
import { between, covered, grown, type Rect, rect, type Shape } from '../../base/geometry';
import { keepNumbersInline } from '../../base/inline-numbers';
import type { Database } from '../../db/database';
import { pinNetFinder } from '../../db/queries';
import { asBoxes, cellBox, drawingOf, inCell, isPlaced, portBox, portDrawing, routingBlockages } from '../../db/shapes';
import { NONE } from '../../db/table';
import { type Layer, metalsOf } from '../../db/technology';
import { BinIndex } from './bin-index';

/** A shape as the checker sees it. */
export interface Conductor extends Shape {
  net: number;
  /** Shapes of one pin are joined inside their cell, and share this. `NONE` for a box that is only partly metal. */
  island: number;
  /** The library's own shapes are taken as they are; only what layout drew can be at fault. */
  drawn: boolean;
}

keepNumbersInline((n) => ({ layer: n, x0: n, y0: n, x1: n, y1: n, net: n, island: n, drawn: n }));

/** In place of a net. */
export const OBSTRUCTION = -2;
export const BLOCKAGE = -3;

/** A pin or a port that its net has to join. */
export interface Terminal {
  island: number;
  name(): string;
  box: Rect;
}

/** All the shapes of one layer. */
export class Sheet {
  readonly shapes: Conductor[] = [];
  readonly drawn: Conductor[] = [];
  private index?: BinIndex;

  constructor(readonly layer: Layer) {}

  /** The places in `shapes` of those within `by` of a box. A negative `by` asks for that much overlap. */
  placesNear(box: Rect, by = 0): number[] {
    return (this.index ??= new BinIndex(this.shapes)).near(box, by);
  }

  near(box: Rect, by = 0): Conductor[] {
    return this.placesNear(box, by).map((k) => this.shapes[k]);
  }

  /** A shape that layout drew at this place, where the library has no metal of its own. */
  culpritAt(box: Rect): Conductor | undefined {
    const place = grown(box, 1);
    const around = this.near(place, -1);
    return around.find((s) => s.drawn && addsMetal(s, between(s, place), around));
  }
}

/** A pad that lies wholly on its pin, or a rail on the cells' own, adds no metal. */
export function addsMetal({ net }: Conductor, part: Rect, around: Conductor[]): boolean {
  return !covered(
    part,
    around.filter((s) => !s.drawn && s.net === net),
  );
}

/** The metal and cuts of a whole layout, those of its cells too. */
export class Conductors {
  /** By layer. */
  readonly sheets: Sheet[];
  readonly islands = new DisjointSets();
  readonly terminals = new Map<number, Terminal[]>();
  /** What layout drew, by net. */
  readonly drawn = new Map<number, Conductor[]>();
  private readonly lowest: number;

  constructor(private readonly db: Database) {
    this.sheets = db.technology.layers.map((layer) => new Sheet(layer));
    this.lowest = metalsOf(db.technology)[0];
    this.addCells();
    for (const s of routingBlockages(db)) this.add(s, BLOCKAGE, NONE, false);
    for (const port of db.ports) {
      const { name, net } = port;
      const island = this.islands.add();
      for (const s of asBoxes(portDrawing(port))) this.add(s, net, island, true);
      append(this.terminals, net, { island, name: () => `port ${name}`, box: portBox(port) ?? rect(0, 0, 0, 0) });
    }
    for (const special of [true, false])
      for (const { id } of db.nets)
        for (const s of asBoxes(drawingOf(db.wiringOf(id, special), special)))
          this.add(s, id, this.islands.add(), true);
  }

  private addCells(): void {
    const { db, islands } = this;
    const { layers } = db.technology;
    const netOf = pinNetFinder(db);
    for (const cell of db.instances.all().filter(isPlaced)) {
      const own = db.pinsOf(cell.id);
      const join = (net: number, name: string, island: number): void =>
        append(this.terminals, net, { island, name: () => `${cell.name}.${name}`, box: cellBox(cell) });
      for (const pin of cell.macro.pins) {
        const { name, supply, shapes } = pin;
        const net = netOf(pin, own);
        const island = islands.add();
        for (const s of shapes) this.add(inCell(s, cell), net, island, false);
        for (const s of pin.slanted?.cover ?? []) this.add(inCell(s, cell), net, NONE, false);
        // Well contacts have no metal, and are joined through the taps.
        const needsWire = !supply || shapes.some(({ layer }) => layers[layer].kind === 'routing');
        if (net !== NONE && needsWire) join(net, name, island);
      }
      // A pin that the footprint lacks is reached by no wire.
      for (const { name, net } of own)
        if (net !== NONE && !cell.macro.pins.some((pin) => pin.name === name)) join(net, name, islands.add());
      const inside = islands.add();
      for (const s of cell.macro.obstructions) this.add(inCell(s, cell), OBSTRUCTION, inside, false);
    }
  }

  private add({ layer, x0, y0, x1, y1 }: Shape, net: number, island: number, drawn: boolean): void {
    const sheet = this.sheets[layer];
    if (layer < this.lowest || sheet.layer.kind === 'other') return;
    const conductor = { layer, x0, y0, x1, y1, net, island, drawn };
    sheet.shapes.push(conductor);
    if (!drawn) return;
    sheet.drawn.push(conductor);
    append(this.drawn, net, conductor);
  }
}
