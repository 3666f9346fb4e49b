import { boxIndex } from '../../base/box-index';
import { groupBy, indices, minBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { bounds, centre, covered, grown, onLayer, overlap, type Rect, type Shape, shape } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { Straps } from '../../db/kit';
import type { Instance, Net } from '../../db/objects';
import type { Process } from '../../db/process';
import { pinNetFinder } from '../../db/queries';
import { asBoxes, cellBox, inCell, isFixed, portDrawing, portPart, routingBlockages } from '../../db/shapes';
import { furtherSupplies, furtherSupplyOf } from '../../db/supplies';
import { type Layer, macroShapes, signalPins, sitsInRows, snap, type Supply } from '../../db/technology';
import { trackPitches } from '../../db/tracks';
import { noWiring, type Wire, wire, wireShape } from '../../db/wiring';
import { hardMacros } from '../floorplan/macros';
import type { Pass } from '../pass';
import { freeSpans } from '../place/fill';
import { firstSupply, railLevels, setSupplyPort } from './grid';
import { ViaStacks } from './via-stack';

const SUPPLIES = ['power', 'ground'] as const;

/** Metal of a supply that a strap may pass over and feed: a rail, or a macro's pin. */
type Feed = Shape & { net: number };

/** Without a kit: on the highest upright metal, as wide as three rails, and some twenty rows apart. */
export function strapsOf(process: Process, metalCount: number): Straps {
  const { kit, metals, technology, rails, site } = process;
  const above = metals.slice(metals.indexOf(rails.power.layer) + 1, metalCount);
  const layer = above.findLast((index) => !technology.layers[index].horizontal) ?? above.at(-1) ?? metals.at(-1)!;
  const width = 2 * snap(technology, Math.max(3 * rails.power.width, 2 * technology.layers[layer].width) / 2);
  return kit?.straps ?? { layer, width, pitch: 20 * site.height };
}

/** The least width of rows that holds a strap of each supply. */
export function narrowestCore(db: Database, metalCount: number): number {
  const { layer, width } = strapsOf(db.process, metalCount);
  return (
    (3 + furtherSupplies(db).length) * (width + spacingOf(db.technology.layers[layer], width)) +
    2 * trackPitches(db.process).x
  );
}

function spacingOf({ spacing, rules }: Layer, width: number): number {
  return Math.max(spacing, rules?.spacing(width, Infinity) ?? 0);
}

/** A rail along every row edge, and straps across the core that are the supplies' ports. Macros are fed from them too. */
export const buildStraps: Pass = {
  name: 'power',
  step: 'place',
  needs: ['floorplanned', 'placed'],
  ensures: ['powered'],
  run: (db) => new StrapGrid(db).run(),
};

class StrapGrid {
  private readonly straps: Straps;
  private readonly spacing: number;
  private readonly nets: Net[];
  private readonly stacks: ViaStacks;
  private readonly rails: Feed[];
  private readonly macroFeeds: { cell: Instance; name: string; shapes: Feed[] }[];
  private readonly macroPins: Feed[];
  /** What else is on the straps' layer, the straps drawn so far among it. */
  private readonly obstacles: (Rect & { net?: number })[];
  /** The x of each port above or below the core. */
  private readonly portLanes: number[];
  private readonly drawn: Feed[] = [];
  private readonly fed = new Set<Feed>();
  /** How far up and down the straps run. */
  private readonly reach: Rect;

  constructor(private readonly db: Database) {
    const { process } = db;
    const { die, core, metalCount } = db.floorplan;
    this.straps = strapsOf(process, metalCount);
    this.spacing = spacingOf(db.technology.layers[this.straps.layer], this.straps.width);
    this.stacks = new ViaStacks(db, this.straps);
    const first = SUPPLIES.map((supply) => firstSupply(db, supply));
    this.nets = [...first, ...furtherSupplies(db)];
    this.rails = first.flatMap((net) => addRails(db, net));
    const macros = hardMacros(db);
    const netOfPin = pinNetFinder(db);
    const supplyPins = macros.flatMap((cell) =>
      cell.macro.pins.flatMap((pin) => {
        const net = netOfPin(pin, db.pinsOf(cell.id));
        return pin.supply
          ? { cell, name: pin.name, shapes: pin.shapes.map((s): Feed => ({ ...inCell(s, cell), net })) }
          : [];
      }),
    );
    // A via from any lower piece of a pin would pass through the macro's own metal.
    this.macroFeeds = supplyPins.map((pin) => {
      const top = Math.max(...pin.shapes.map(({ layer }) => (layer <= this.straps.layer ? layer : -1)));
      return { ...pin, shapes: pin.shapes.filter(({ layer }) => layer === top) };
    });
    this.macroPins = this.macroFeeds.flatMap(({ shapes }) => shapes);
    const ports = db.ports.all().flatMap((port) => asBoxes(portDrawing(port)));
    this.portLanes = ports.flatMap((pin) => (pin.y0 >= core.y1 || pin.y1 <= core.y0 ? centre(pin).x : []));
    const theirs = macros.flatMap((cell) =>
      macroShapes({ ...cell.macro, pins: signalPins(cell.macro) }).map((s) => inCell(s, cell)),
    );
    this.obstacles = [...ports, ...theirs, ...routingBlockages(db), ...this.macroPins].filter(
      ({ layer }) => layer === this.straps.layer,
    );
    // Past fixed ports there is the chip's own wiring. Otherwise the straps run to the edge, for those of a flow above to meet.
    this.reach = ports.length > 0 ? grown(core, Math.min(core.y0 - die.y0, this.straps.width / 2)) : die;
  }

  run(): void {
    const { db, straps } = this;
    const { core } = db.floorplan;
    for (const pin of this.macroPins)
      if (pin.y1 - pin.y0 > pin.x1 - pin.x0 && !this.fed.has(pin))
        this.draw(
          pin.net,
          snap(db.technology, centre(pin).x),
          pin.layer === straps.layer ? pin.x1 - pin.x0 : straps.width,
          pin,
        );
    const pairs = Math.max(1, Math.round((core.x1 - core.x0) / straps.pitch));
    for (const k of indices(pairs)) {
      const middle = core.x0 + ((k + 0.5) * (core.x1 - core.x0)) / pairs;
      for (const { id: net } of this.nets) {
        const isServed = this.drawn.some(
          (one) =>
            one.net === net &&
            Math.abs(centre(one).x - middle) < straps.pitch / 2 &&
            one.y1 - one.y0 >= core.y1 - core.y0,
        );
        if (!isServed) this.drawNear(net, middle, core);
      }
    }
    // A piece of row between macros, or a macro between two straps, needs one of its own.
    for (const feed of [...this.rails, ...this.macroPins.filter(({ layer }) => layer < straps.layer)])
      if (!this.fed.has(feed) && feed.x1 - feed.x0 >= straps.width) this.drawNear(feed.net, centre(feed).x, feed);
    const unfed = this.macroFeeds.find(({ shapes }) => shapes.length > 0 && !shapes.some((one) => this.fed.has(one)));
    if (unfed)
      throw new Refusal(
        'layout/floorplan',
        `No strap on ${db.technology.layers[straps.layer].name} can reach pin ${unfed.name} of macro ${unfed.cell.name}. Where the macro must be fed from above, give a higher metal with --strap-layer.`,
      );
    for (const net of this.nets) this.addPort(net);
  }

  /** At the nearest place on or between two tracks that has the longest run through `within`. */
  private drawNear(net: number, x: number, within: Rect): void {
    const { db, straps } = this;
    const pitch = snap(db.technology, trackPitches(db.process).x / 2);
    const first =
      db.floorplan.core.x0 + pitch * Math.ceil((within.x0 + straps.width / 2 - db.floorplan.core.x0) / pitch);
    const count = Math.floor((within.x1 - straps.width / 2 - first) / pitch) + 1;
    const places = indices(Math.max(0, count))
      .map((k) => first + k * pitch)
      .filter((place) => Math.abs(place - x) < straps.pitch / 2);
    const { die } = db.floorplan;
    // A port beyond the strap's end still needs the way in from it, so the whole height of the die counts.
    const clear = (place: number): number =>
      sum(this.runsAt(net, place, straps.width, die), (run) => (overlap(run, within) ? run.y1 - run.y0 : 0));
    // So does one on a lower metal, which the strap's vias would block.
    const isOverPort = (place: number): boolean =>
      this.portLanes.some((lane) => Math.abs(lane - place) < straps.width / 2);
    const best = minBy(
      places.sort((a, b) => Math.abs(a - x) - Math.abs(b - x)),
      (place) => Number(isOverPort(place)) / 2 - clear(place),
    );
    if (best !== undefined) this.draw(net, best, straps.width);
  }

  /** The stretches of an upright line that keep clear of all that is not a macro's pin right under it. */
  private runsAt(net: number, x: number, width: number, { y0, y1 }: Rect): Shape[] {
    const line = shape(this.straps.layer, x - width / 2, y0, x + width / 2, y1);
    const isOwnPin = (one: Rect & { net?: number }): boolean =>
      one.net === net && one.x0 === line.x0 && one.x1 === line.x1 && !this.drawn.includes(one as Feed);
    const inTheWay = this.obstacles
      .filter((one) => !isOwnPin(one))
      .map((one) => grown(one, this.spacing))
      .filter((one) => overlap(one, line));
    const turned = ({ x0, y0: low, x1, y1: high }: Rect): Rect => ({ x0: low, y0: x0, x1: high, y1: x1 });
    return freeSpans(turned(line), inTheWay.map(turned), 1).map(([from, to]) => ({ ...line, y0: from, y1: to }));
  }

  /** Draws those stretches that meet a rail, and so the other straps. If it is for one feed, they must meet that too. */
  private draw(net: number, x: number, width: number, wanted?: Feed): void {
    const { db, straps, reach } = this;
    for (const free of this.runsAt(net, x, width, reach)) {
      const isUnder = (feed: Feed): boolean =>
        feed.net === net &&
        covered({ ...feed, x0: free.x0, x1: free.x1 }, [free]) &&
        feed.x0 <= free.x0 &&
        free.x1 <= feed.x1;
      const rails = this.rails.filter(isUnder);
      // An upright pin on a lower metal may be narrower than the strap that runs along it.
      const isAlong = (pin: Feed): boolean => pin === wanted && pin.layer < straps.layer && covered(pin, [free]);
      const feeds = [...rails, ...this.macroPins.filter((pin) => isUnder(pin) || isAlong(pin))];
      if (rails.length === 0 || (wanted && !feeds.includes(wanted))) continue;
      // One that a macro cuts short stays out of its halo, which the wires need.
      const used = grown(bounds(feeds), width / 2);
      const run = {
        ...free,
        y0: free.y0 > reach.y0 ? Math.max(free.y0, used.y0) : free.y0,
        y1: free.y1 < reach.y1 ? Math.min(free.y1, used.y1) : free.y1,
      };
      db.addWiring(
        net,
        { ...noWiring(), wires: [wire(straps.layer, width, { x, y: run.y0 }, { x, y: run.y1 })] },
        { special: true },
      );
      for (const feed of feeds) {
        db.addWiring(
          net,
          this.stacks.between(
            feed.layer,
            straps.layer,
            { x: snap(db.technology, x), y: snap(db.technology, centre(feed).y) },
            feed.x1 - feed.x0,
          ),
          { special: true },
        );
        this.fed.add(feed);
      }
      const strap = { ...run, net };
      this.drawn.push(strap);
      this.obstacles.push(strap);
    }
  }

  /** The straps that cross the whole core, or failing any, all of them. */
  private addPort(net: Net): void {
    const { db } = this;
    const { core } = db.floorplan;
    const own = this.drawn.filter((strap) => strap.net === net.id);
    const whole = own.filter(({ y0, y1 }) => y0 <= core.y0 && y1 >= core.y1);
    const parts = (whole.length > 0 ? whole : own).map((strap) =>
      portPart(onLayer(strap.layer, strap), core, db.technology),
    );
    setSupplyPort(db, net, parts);
  }
}

/** Draws the rails of a first supply. Those along the fixed cells of a further one are that one's. */
function addRails(db: Database, { id, supply }: Net): Feed[] {
  const cells = supply === 'power' ? db.instances.all().filter((cell) => isFixed(cell) && sitsInRows(cell.macro)) : [];
  const near = boxIndex(cells.map(cellBox));
  return railsOf(db, supply!).map((rail) => {
    const beside = near(rail).at(0);
    const net = (beside === undefined ? undefined : furtherSupplyOf(db, cells[beside].id)) ?? id;
    db.addWiring(net, { ...noWiring(), wires: [rail] }, { special: true });
    return { ...wireShape(rail, true), net };
  });
}

/** The rails of a supply, joined where one row's goes on in the next. */
function railsOf(db: Database, supply: Supply): Wire[] {
  return [...groupBy(railLevels(db, supply), ({ layer, y }) => `${layer} ${y}`).values()].flatMap((pieces) => {
    const wires: Wire[] = [];
    for (const { layer, width, y, x0, x1 } of pieces.sort((a, b) => a.x0 - b.x0)) {
      const last = wires.at(-1);
      if (last && x0 <= last.x1) last.x1 = Math.max(last.x1, x1);
      else wires.push(wire(layer, width, { x: x0, y }, { x: x1, y }));
    }
    return wires;
  });
}
