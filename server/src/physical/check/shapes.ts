import { toMicrons } from '../../base/arithmetic';
import { boxIndex } from '../../base/box-index';
import { append, DisjointSets, groupBy } from '../../base/collections';
import type { Code } from '../../base/diagnostics/table';
import {
  area,
  between,
  bounds,
  closerThan,
  covered,
  grown,
  pinched,
  type Rect,
  rect,
  type Shape,
  slender,
  touches,
  unionArea,
} from '../../base/geometry';
import type { Database } from '../../db/database';
import { pinNetFinder } from '../../db/queries';
import { asBoxes, cellBox, drawingOf, inCell, isPlaced, portBox, portDrawing, routingBlockages } from '../../db/shapes';
import { NONE } from '../../db/table';
import { type Layer, metalsOf } from '../../db/technology';
import type { LayoutFault } from './fault';

/** A shape as the checker sees it. */
interface Conductor extends Shape {
  net: number;
  /** Shapes of one pin are joined inside their cell, and share this. `NONE` for a box that is only partly metal. */
  island: number;
  /** The library's own shapes are taken as they are; only what layout drew can be at fault. */
  drawn: boolean;
}

const OBSTRUCTION = -2;

/** Finds opens, shorts, and metal that is too close, too thin or too small. */
export function checkShapes(db: Database): LayoutFault[] {
  return new ShapeCheck(db).run();
}

/** A pad that lies wholly on its pin, or a rail on the cells' own, adds no metal. */
function addsMetal({ net }: Conductor, part: Rect, around: Conductor[]): boolean {
  return !covered(
    part,
    around.filter((s) => !s.drawn && s.net === net),
  );
}

class ShapeCheck {
  private readonly faults: LayoutFault[] = [];
  private readonly layers: Conductor[][];
  private readonly islands = new DisjointSets();
  /** What each net has to join: its pins and its ports. */
  private readonly terminals = new Map<number, { island: number; name(): string; box: Rect }[]>();
  private readonly reported = new Set<string>();

  constructor(private readonly db: Database) {
    this.layers = db.technology.layers.map(() => []);
  }

  run(): LayoutFault[] {
    this.gather();
    const rules = this.db.technology.layers;
    // Only what layout drew is ever looked around.
    const indexes = this.layers.map((shapes) => boxIndex(shapes.some(({ drawn }) => drawn) ? shapes : []));
    const metals = metalsOf(this.db.technology);
    this.layers.forEach((shapes, layer) => {
      this.checkLayer(layer, indexes[layer]);
      if (rules[layer].kind !== 'cut') return;
      const neighbours = [metals.findLast((metal) => metal < layer), metals.find((metal) => metal > layer)].filter(
        (metal) => metal !== undefined,
      );
      for (const cut of shapes.filter(({ drawn }) => drawn)) {
        for (const metal of neighbours) {
          for (const k of indexes[metal](cut, -1))
            if (this.layers[metal][k].net === cut.net && this.layers[metal][k].island !== NONE)
              this.islands.union(cut.island, this.layers[metal][k].island);
        }
      }
    });
    this.checkOpens();
    return this.faults;
  }

  private gather(): void {
    const { db } = this;
    const { layers } = db.technology;
    const lowest = metalsOf(db.technology)[0];
    const netOf = pinNetFinder(db);
    const add = (s: Shape, net: number, island: number, drawn: boolean): void => {
      if (s.layer < lowest || layers[s.layer].kind === 'other') return;
      this.layers[s.layer].push({ layer: s.layer, x0: s.x0, y0: s.y0, x1: s.x1, y1: s.y1, net, island, drawn });
    };
    for (const cell of db.instances.all().filter(isPlaced)) {
      const own = db.pinsOf(cell.id);
      for (const pin of cell.macro.pins) {
        const { name, supply, shapes } = pin;
        const net = netOf(pin, own);
        const island = this.islands.add();
        for (const s of shapes) add(inCell(s, cell), net, island, false);
        for (const s of pin.slanted?.cover ?? []) add(inCell(s, cell), net, NONE, false);
        // Well contacts have no metal, and are joined through the taps.
        const needsWire = !supply || shapes.some(({ layer }) => layers[layer].kind === 'routing');
        if (net !== NONE && needsWire)
          append(this.terminals, net, { island, name: () => `${cell.name}.${name}`, box: cellBox(cell) });
      }
      // A pin that the footprint lacks is reached by no wire.
      for (const { name, net } of own)
        if (net !== NONE && !cell.macro.pins.some((pin) => pin.name === name))
          append(this.terminals, net, {
            island: this.islands.add(),
            name: () => `${cell.name}.${name}`,
            box: cellBox(cell),
          });
      for (const s of cell.macro.obstructions) add(inCell(s, cell), OBSTRUCTION, 0, false);
    }
    for (const s of routingBlockages(db)) add(s, OBSTRUCTION, 0, false);
    for (const port of db.ports) {
      const { name, net } = port;
      const island = this.islands.add();
      for (const s of asBoxes(portDrawing(port))) add(s, net, island, true);
      append(this.terminals, net, { island, name: () => `port ${name}`, box: portBox(port) ?? rect(0, 0, 0, 0) });
    }
    for (const special of [true, false])
      for (const { id } of db.nets)
        for (const s of asBoxes(drawingOf(db.wiringOf(id, special), special))) add(s, id, this.islands.add(), true);
  }

  private checkLayer(layer: number, near: (r: Rect, by: number) => number[]): void {
    const shapes = this.layers[layer];
    const rules = this.db.technology.layers[layer];
    const pieces = new DisjointSets(rules.area ? shapes.length : 0);
    shapes.forEach((a, i) => {
      if (!a.drawn) return;
      if (rules.kind === 'routing' && slender(a, rules.width, () => near(a, rules.width).map((k) => shapes[k])))
        this.report('layout/width', a, a, a, `has a piece thinner than ${rules.name} allows`);
      const nearby = near(a, rules.spacing);
      let found: Conductor[] | undefined;
      const around = (): Conductor[] => (found ??= nearby.map((k) => shapes[k]));
      for (const j of nearby) {
        const b = shapes[j];
        if (j === i || (b.drawn && j < i) || (b.island === NONE && a.net === b.net)) continue;
        if (a.net !== b.net || !touches(a, b)) {
          this.checkApart(a, b, rules, around);
          continue;
        }
        this.islands.union(a.island, b.island);
        if (rules.area) pieces.union(i, j);
        if (rules.kind === 'routing' && pinched(a, b, rules.width, around) && addsMetal(a, a, around()))
          this.report('layout/width', a, b, between(a, b), `has a neck thinner than ${rules.name} allows`);
      }
    });
    if (!rules.area) return;
    for (const members of groupBy(shapes.keys(), (k) => pieces.find(k)).values()) {
      const piece = members.map((k) => shapes[k]);
      if (piece.some((s) => !s.drawn || area(s) >= rules.area) || unionArea(piece) >= rules.area) continue;
      this.report(
        'layout/area',
        piece[0],
        piece[0],
        bounds(piece),
        `has a piece of ${rules.name} below the least area`,
      );
    }
  }

  /** Two shapes that are not joined on purpose. `around` gives all that lie near the first. */
  private checkApart(a: Conductor, b: Conductor, { name, spacing }: Layer, around: () => Conductor[]): void {
    const contact = touches(a, b);
    if (!contact && !closerThan(a, b, spacing)) return;
    if (!b.drawn && !addsMetal(a, between(a, grown(b, contact ? 0 : spacing)), around())) return;
    const gap = between(a, b);
    if (contact) return this.report('layout/short', a, b, gap, `touches ${this.nameOf(b.net)} on ${name}`);
    // Where two corners meet, the gap is a point, which any shape with that corner would seem to cover.
    const isFilled = closerThan(a, b, 1)
      ? !pinched(a, b, 1, around)
      : covered(gap, area(gap) > 0 ? around() : around().filter((s) => s !== a && s !== b));
    if (isFilled) return;
    const other = a.net === b.net ? 'itself' : this.nameOf(b.net);
    this.report('layout/spacing', a, b, gap, `is too close to ${other} on ${name}`);
  }

  private checkOpens(): void {
    for (const [net, terminals] of this.terminals) {
      const pieces = [...groupBy(terminals, ({ island }) => this.islands.find(island)).values()].sort(
        (a, b) => b.length - a.length,
      );
      if (pieces.length < 2) continue;
      const [stray] = pieces[1];
      const message = `${this.nameOf(net, true)} is in ${pieces.length} pieces: ${stray.name()} is not joined to ${pieces[0][0].name()}.`;
      this.faults.push({ code: 'layout/open', message, box: stray.box, net });
    }
  }

  private report(code: Code, a: Conductor, b: Conductor, box: Rect, what: string): void {
    const key = `${code} ${a.layer} ${Math.min(a.net, b.net)} ${Math.max(a.net, b.net)}`;
    if (this.reported.size === this.reported.add(key).size) return;
    const { unitsPerMicron } = this.db.technology;
    const other = b.net >= 0 && b.net !== a.net ? b.net : undefined;
    const place = [box.x0, box.y0].map((at) => toMicrons(at, unitsPerMicron)).join(', ');
    this.faults.push({
      code,
      message: `${this.nameOf(a.net, true)} ${what} at (${place}) µm.`,
      box,
      net: a.net,
      other,
    });
  }

  private nameOf(net: number, opening = false): string {
    if (net < 0) return net === NONE ? 'an unused pin' : 'an obstruction';
    const { name, supply } = this.db.nets.get(net);
    return supply ? name : `${opening ? 'Net' : 'net'} ${name}`;
  }
}
