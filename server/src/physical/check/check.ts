import Flatbush from 'flatbush';
import { toMicrons } from '../../base/arithmetic';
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
  type Shape,
  slender,
  touches,
  unionArea,
} from '../../base/geometry';
import { cellBox, inCell, type Layout, shapesOf } from '../../db/layout';
import type { Layer } from '../../db/technology';
import { HIGH, isSignal, LOW, NO_NET, typeOf } from '../../frontend/netlist';

/** Something wrong in a layout, and what it belongs to. */
export interface LayoutFault {
  code: Code;
  message: string;
  box: Rect;
  net?: number;
  cell?: number;
}

/** A shape as the checker sees it. */
interface Metal extends Shape {
  net: number;
  /** Shapes of one pin are joined inside their cell, and share this. */
  island: number;
  /** The library's own shapes are taken as they are; only what layout drew can be at fault. */
  drawn: boolean;
}

const OBSTRUCTION = -2;

/** Verifies a layout from its shapes alone, trusting nothing that the placer or the router believes. */
export function checkLayout(layout: Layout): LayoutFault[] {
  return layout.wiring ? checkPlacement(layout).concat(new ShapeCheck(layout).run()) : checkPlacement(layout);
}

function checkPlacement({ cells, rows, process }: Layout): LayoutFault[] {
  const faults: LayoutFault[] = [];
  const rowAt = new Map(rows.map((row) => [row.y, row]));
  for (const [y, inRow] of groupBy(cells, (cell) => cell.y)) {
    const row = rowAt.get(y);
    inRow
      .sort((a, b) => a.x - b.x)
      .forEach((cell, k) => {
        const box = cellBox(cell);
        const fault = (what: string): void => {
          faults.push({
            code: 'layout/placement',
            message: `${cell.name} ${what}.`,
            box,
            cell: cell.cell < 0 ? undefined : cell.cell,
          });
        };
        if (
          !row ||
          box.x0 < row.x ||
          box.x1 > row.x + row.sites * process.site.width ||
          cell.macro.height !== process.site.height
        )
          fault('is not within a row');
        else if ((cell.x - row.x) % process.site.width !== 0) fault('is off the sites of its row');
        else if (row.upsideDown !== cell.orientation.endsWith('S')) fault('is upside down in its row');
        if (k > 0 && cellBox(inRow[k - 1]).x1 > box.x0) fault(`overlaps ${inRow[k - 1].name}`);
      });
  }
  return faults;
}

/** A pad that lies wholly on its pin, or a rail on the cells' own, adds no metal. */
function addsMetal({ net }: Metal, part: Rect, around: Metal[]): boolean {
  return !covered(
    part,
    around.filter((s) => !s.drawn && s.net === net),
  );
}

class ShapeCheck {
  private readonly faults: LayoutFault[] = [];
  private readonly layers: Metal[][];
  private readonly islands = new DisjointSets();
  /** What each net has to join: its pins and its ports. */
  private readonly terminals = new Map<number, { island: number; name(): string; box: Rect }[]>();
  private readonly reported = new Set<string>();

  constructor(private readonly layout: Layout) {
    this.layers = layout.process.technology.layers.map(() => []);
  }

  run(): LayoutFault[] {
    this.gather();
    const rules = this.layout.process.technology.layers;
    const indexes = this.layers.map((shapes) => {
      if (shapes.length === 0) return undefined;
      const index = new Flatbush(shapes.length, 16, Int32Array);
      for (const s of shapes) index.add(s.x0, s.y0, s.x1, s.y1);
      index.finish();
      return index;
    });
    const near = (layer: number, r: Rect, by: number): number[] =>
      indexes[layer]?.search(r.x0 - by, r.y0 - by, r.x1 + by, r.y1 + by) ?? [];
    const { metals } = this.layout.process;
    this.layers.forEach((shapes, layer) => {
      this.checkLayer(layer, (r, by) => near(layer, r, by));
      if (rules[layer].kind !== 'cut') return;
      const neighbours = [metals.findLast((metal) => metal < layer), metals.find((metal) => metal > layer)].filter(
        (metal) => metal !== undefined,
      );
      for (const cut of shapes.filter(({ drawn }) => drawn)) {
        for (const metal of neighbours) {
          for (const k of near(metal, cut, -1))
            if (this.layers[metal][k].net === cut.net) this.islands.union(cut.island, this.layers[metal][k].island);
        }
      }
    });
    this.checkOpens();
    return this.faults;
  }

  private gather(): void {
    const { netlist, cells, ports, supplies, wiring, process } = this.layout;
    const add = (s: Shape, net: number, island: number, drawn: boolean): void => {
      if (s.layer < process.metals[0] || process.technology.layers[s.layer].kind === 'other') return;
      this.layers[s.layer].push({ layer: s.layer, x0: s.x0, y0: s.y0, x1: s.x1, y1: s.y1, net, island, drawn });
    };
    for (const cell of cells) {
      const own = cell.cell < 0 ? [] : typeOf(netlist, cell.cell).pins;
      for (const { name, supply, shapes } of cell.macro.pins) {
        const k = own.findIndex((pin) => pin.name === name);
        const net = supply
          ? supply === 'power'
            ? HIGH
            : LOW
          : k < 0
            ? NO_NET
            : netlist.pinNets[netlist.firstPins[cell.cell] + k];
        const island = this.islands.add();
        for (const s of shapes) add(inCell(s, cell), net, island, false);
        // Well contacts have no metal, and are joined through the taps.
        const needsWire = !supply || shapes.some(({ layer }) => process.metals.includes(layer));
        if (net !== NO_NET && needsWire)
          append(this.terminals, net, { island, name: () => `${cell.name}.${name}`, box: cellBox(cell) });
      }
      for (const s of cell.macro.obstructions) add(inCell(s, cell), OBSTRUCTION, 0, false);
    }
    for (const { name, net, shape } of ports) {
      const island = this.islands.add();
      add(shape, net, island, true);
      append(this.terminals, net, { island, name: () => `port ${name}`, box: shape });
    }
    for (const s of shapesOf(supplies.power, true)) add(s, HIGH, this.islands.add(), true);
    for (const s of shapesOf(supplies.ground, true)) add(s, LOW, this.islands.add(), true);
    for (const [net, drawn] of wiring ?? []) for (const s of shapesOf(drawn)) add(s, net, this.islands.add(), true);
  }

  private checkLayer(layer: number, near: (r: Rect, by: number) => number[]): void {
    const shapes = this.layers[layer];
    const rules = this.layout.process.technology.layers[layer];
    const pieces = new DisjointSets(rules.area ? shapes.length : 0);
    shapes.forEach((a, i) => {
      if (!a.drawn) return;
      if (rules.kind === 'routing' && slender(a, rules.width, () => near(a, rules.width).map((k) => shapes[k])))
        this.report('layout/width', a, a, a, `has a piece thinner than ${rules.name} allows`);
      const nearby = near(a, rules.spacing);
      let found: Metal[] | undefined;
      const around = (): Metal[] => (found ??= nearby.map((k) => shapes[k]));
      for (const j of nearby) {
        const b = shapes[j];
        if (j === i || (b.drawn && j < i)) continue;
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
  private checkApart(a: Metal, b: Metal, { name, spacing }: Layer, around: () => Metal[]): void {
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

  private report(code: Code, a: Metal, b: Metal, box: Rect, what: string): void {
    const key = `${code} ${a.layer} ${Math.min(a.net, b.net)} ${Math.max(a.net, b.net)}`;
    if (this.reported.size === this.reported.add(key).size) return;
    const { unitsPerMicron } = this.layout.process.technology;
    const place = [box.x0, box.y0].map((at) => toMicrons(at, unitsPerMicron)).join(', ');
    this.faults.push({ code, message: `${this.nameOf(a.net, true)} ${what} at (${place}) µm.`, box, net: a.net });
  }

  private nameOf(net: number, opening = false): string {
    if (net < 0) return net === NO_NET ? 'an unused pin' : 'an obstruction';
    const { netlist, process } = this.layout;
    return isSignal(net)
      ? `${opening ? 'Net' : 'net'} ${netlist.netName(net)}`
      : process.rails[net === HIGH ? 'power' : 'ground'].pin;
  }
}
