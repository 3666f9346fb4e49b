import FlatQueue from 'flatqueue';
import { boxIndex } from '../../base/box-index';
import { clamp, firstWhere, groupBy, minBy, sum } from '../../base/collections';
import { Refusal } from '../../base/diagnostics/diagnostic';
import { covered, overlap, type Rect } from '../../base/geometry';
import { inRow, isMirrored, isUpsideDown } from '../../base/isometry';
import type { Database } from '../../db/database';
import type { Instance, Row } from '../../db/objects';
import { supplyBelow } from '../../db/process';
import { cellBox, isFixed, isPlaced, placementBlockages, rowBox } from '../../db/shapes';
import type { Site } from '../../db/technology';
import { distanceTo, planExchanges, type Segment } from './exchanges';
import { freeSpans } from './fill';

/** Legalises a few instances in a placement that is otherwise legal, moving as little else as it can. */

/** What it costs to disturb a neighbour, in row heights of displacement. More keeps wires, and sends new cells further. */
const DISTURBANCE = 0.5;

/** A cell that would cost more than this, in row heights, has room made for it nearer by. */
const FAR = 5;

interface Insertion {
  segment: Segment;
  /** The new place of each cell that moves, the inserted one first. */
  moves: [Instance, number][];
  cost: number;
  /** A narrower cell that must go elsewhere to make the room. */
  evicted?: Instance;
}

/**
 * Puts each instance on the free sites nearest to where it now is. Neighbours are pushed along their row, and fill that
 * is in the way is removed. Throws a `Refusal`, and changes nothing, if there is no room.
 */
export function legaliseInstances(db: Database, ids: Iterable<number>): void {
  const mark = db.mark();
  try {
    db.as('legalise', () => new Legaliser(db, new Set(ids)).run());
  } catch (error) {
    db.undo(mark);
    throw error;
  }
}

class Legaliser {
  private readonly site: Site;
  private readonly fill: Instance[] = [];
  private readonly obstacles: Rect[];
  private standing: Instance[] = [];
  private readonly waiting: Instance[] = [];
  private readonly taken: Rect[] = [];

  constructor(
    private readonly db: Database,
    ids: Set<number>,
  ) {
    const { site, fillers } = db.process;
    this.site = site;
    this.obstacles = placementBlockages(db);
    for (const instance of db.instances) {
      if (ids.has(instance.id)) this.waiting.push(instance);
      else if (!isPlaced(instance)) continue;
      else if (isFixed(instance) || instance.macro.height !== site.height) this.obstacles.push(cellBox(instance));
      else (fillers.includes(instance.macro) ? this.fill : this.standing).push(instance);
    }
  }

  run(): void {
    const { db, site, waiting } = this;
    const isTall = ({ macro }: Instance): boolean => macro.height !== site.height;
    for (const instance of waiting.filter(isTall)) this.placeTall(instance);
    const segments = this.segments();
    // The widest have the least choice, so they are taken first, from the end.
    const queue = waiting.filter((one) => !isTall(one)).sort((a, b) => a.macro.width - b.macro.width || b.id - a.id);
    for (let cell; (cell = queue.pop());) {
      let found = this.best(cell, segments, false);
      if (!found || found.cost > FAR * site.height)
        found = this.afterGathering(cell, segments, found?.cost ?? Infinity) ?? this.best(cell, segments, false);
      found ??= this.best(cell, segments, true) ?? this.refuse(cell);
      this.insert(found);
      if (found.evicted) queue.push(found.evicted);
    }
    const near = boxIndex(this.taken);
    for (const filler of this.fill) if (near(cellBox(filler), -1).length > 0) db.removeInstance(filler.id);
  }

  private insert({ segment, moves, evicted }: Insertion): void {
    const moved = moves.map(([one, x]) => this.put(one, x, segment.row));
    const gone = new Set([evicted?.id, ...moved.map(({ id }) => id)]);
    segment.cells = [...segment.cells.filter(({ id }) => !gone.has(id)), ...moved].sort((a, b) => a.x - b.x);
  }

  /** In full rows the free sites are scattered. Exchanges of cells bring them to where the cell wants to be. */
  private afterGathering(cell: Instance, segments: Segment[], mostCost: number): Insertion | undefined {
    const { site } = this;
    const near = segments.toSorted((a, b) => distanceTo(a, cell) - distanceTo(b, cell));
    const home = near.find(({ from, to }) => to - from >= cell.macro.width);
    const exchanges = home && planExchanges(home, near, cell.macro.width, site, mostCost);
    for (const { leaving, other, coming } of exchanges ?? []) {
      // Earlier exchanges may have pushed either along its row.
      const take = (from: Segment, { id }: Instance): Instance =>
        from.cells.splice(
          from.cells.findIndex((one) => one.id === id),
          1,
        )[0];
      const [first, second] = [take(home!, leaving), coming && take(other, coming)];
      this.insert(this.insertion({ ...first, x: second?.x ?? first.x }, other)!);
      if (second) this.insert(this.insertion({ ...second, x: first.x }, home!)!);
    }
    return exchanges && this.insertion(cell, home);
  }

  private put({ id, orientation }: Instance, x: number, row: Row): Instance {
    const placed = this.db.place(id, {
      x,
      y: row.y,
      orientation: inRow(isMirrored(orientation), isUpsideDown(row.orientation)),
    });
    this.taken.push(cellBox(placed));
    return placed;
  }

  private segments(): Segment[] {
    const near = boxIndex(this.obstacles);
    const inRows = groupBy(
      this.standing.sort((a, b) => a.x - b.x),
      ({ y }) => y,
    );
    return this.db.rows.all().flatMap((row) => {
      const box = rowBox(row);
      return freeSpans(
        box,
        near(box, -1).map((k) => this.obstacles[k]),
        this.site.width,
      ).map(([from, to]) => {
        return { row, from, to, cells: inRows.get(row.y)?.filter(({ x }) => from <= x && x < to) ?? [] };
      });
    });
  }

  private best(cell: Instance, segments: Segment[], mayEvict: boolean): Insertion | undefined {
    let best: Insertion | undefined;
    const queue = new FlatQueue<Segment>();
    for (const segment of segments) queue.push(segment, distanceTo(segment, cell));
    while (queue.length > 0 && queue.peekValue()! < (best?.cost ?? Infinity)) {
      const segment = queue.pop()!;
      const isNarrower = ({ macro }: Instance): boolean => macro.width < cell.macro.width;
      for (const evicted of mayEvict ? segment.cells.filter(isNarrower) : [undefined]) {
        const found = this.insertion(cell, segment, evicted);
        if (found && found.cost < (best?.cost ?? Infinity)) best = found;
      }
    }
    return best;
  }

  private insertion(cell: Instance, segment: Segment, evicted?: Instance): Insertion | undefined {
    const { site } = this;
    const width = ({ macro }: Instance): number => Math.ceil(macro.width / site.width) * site.width;
    const others = segment.cells.filter((one) => one !== evicted);
    const split = firstWhere(others, (one) => one.x + width(one) / 2 > cell.x + width(cell) / 2);
    const [left, right] = [others.slice(0, split).reverse(), others.slice(split)];
    const [least, most] = [segment.from + sum(left, width), segment.to - sum(right, width) - width(cell)];
    if (least > most) return undefined;
    const wanted = segment.from + Math.round((cell.x - segment.from) / site.width) * site.width;
    // Against either neighbour, the cell may push no other.
    const places = [
      wanted,
      ...left.slice(0, 1).map((one) => one.x + width(one)),
      ...right.slice(0, 1).map(({ x }) => x - width(cell)),
    ];
    const insertions = places.map((place): Insertion => {
      const x = clamp(place, least, most);
      const moves: Insertion['moves'] = [[cell, x]];
      let edge = x;
      for (let k = 0; k < left.length && left[k].x + width(left[k]) > edge; k++)
        moves.push([left[k], (edge -= width(left[k]))]);
      edge = x + width(cell);
      for (let k = 0; k < right.length && right[k].x < edge; k++)
        moves.push([right[k], (edge += width(right[k])) - width(right[k])]);
      const disturbance = DISTURBANCE * site.height * (moves.length - 1);
      const cost = Math.abs(segment.row.y - cell.y) + sum(moves, ([one, to]) => Math.abs(to - one.x)) + disturbance;
      return { segment, moves, evicted, cost: cost + (evicted ? width(evicted) : 0) };
    });
    return minBy(insertions, ({ cost }) => cost);
  }

  /** A cell several rows high takes the nearest place that no obstacle has, and the cells there look for others. */
  private placeTall(cell: Instance): void {
    const { db, site } = this;
    const { width, height, pins } = cell.macro;
    const rows = db.rows.all().map(rowBox);
    const below = pins.find(
      ({ supply, shapes }) =>
        supply && shapes.some(({ y0, layer }) => y0 <= 0 && layer === db.process.rails[supply].layer),
    );
    const places = db.rows.all().flatMap((row) => {
      const strip = { ...rowBox(row), y1: row.y + height };
      const isEven = (height / site.height) % 2 === 0;
      if (isEven && below && below.supply !== supplyBelow(db.process, row)) return [];
      return freeSpans(
        strip,
        this.obstacles.filter((one) => overlap(one, strip)),
        site.width,
      ).flatMap(([from, to]) => {
        const x =
          from +
          site.width * clamp(Math.round((cell.x - from) / site.width), 0, Math.floor((to - from - width) / site.width));
        return to - from >= width && covered({ ...strip, x0: x, x1: x + width }, rows) ? [{ row, x }] : [];
      });
    });
    const { row, x } =
      minBy(places, (one) => Math.abs(one.x - cell.x) + Math.abs(one.row.y - cell.y)) ?? this.refuse(cell);
    const box = cellBox(this.put(cell, x, row));
    this.obstacles.push(box);
    this.waiting.push(...this.standing.filter((one) => overlap(cellBox(one), box)));
    this.standing = this.standing.filter((one) => !overlap(cellBox(one), box));
  }

  private refuse({ name, macro }: Instance): never {
    throw new Refusal(
      'layout/unsupported',
      `The rows have no room for ${name}, a ${macro.name}; lower the utilisation.`,
    );
  }
}
