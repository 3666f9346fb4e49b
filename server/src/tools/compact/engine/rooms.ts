import { append, DisjointSets, getOrMake } from '../../../base/collections';
import { area, between, closerThan, onLayer, type Rect, type Shape, touches } from '../../../base/geometry';
import { IDENTITY, type Isometry, mapRect } from '../../../base/isometry';
import { meetingKey, type Placed, seenFrom } from '../../rsg/engine/meetings';
import type { Deck } from './deck';
import { boxesIn, type Library } from './library';
import { beyond, type Step } from './unknowns';

const WIRE_ROLES = new Set(['metal', 'poly', 'active']);
/** The share of its box that an overlay has on its host. Cells side by side overlap too, by their wells and rails. */
const OVERLAID = 0.75;

/** Whether more than half of the smaller box lies in the other. */
function isMostlyOn(a: Rect, b: Rect): boolean {
  return closerThan(a, b, 1) && 2 * area(between(a, b)) > Math.min(area(a), area(b));
}

function sideOf(box: Rect, of: Rect): string {
  const x = (box.x0 + box.x1 - of.x0 - of.x1) / (box.x1 - box.x0 + of.x1 - of.x0);
  const y = (box.y0 + box.y1 - of.y0 - of.y1) / (box.y1 - box.y0 + of.y1 - of.y0);
  return Math.abs(x) > Math.abs(y) ? `x${Math.sign(x)}` : `y${Math.sign(y)}`;
}

/** What a sample's interfaces say of the room around each cell. None of it depends on the sample's scale. */
export class Rooms {
  readonly exits = new Map<string, Step[]>();
  /** Cells that lie on another and personalise it. */
  private readonly overlays = new Set<string>();
  private readonly boxes: Map<string, Rect>;
  private readonly declared = new Set<string>();
  /** Each cell's conductors, with those of the cells that it calls, and the connected wire that each is part of. */
  private readonly wires = new Map<string, { shapes: Shape[]; sets: DisjointSets }>();
  private readonly wiresMet = new Map<string, Set<number>>();
  private readonly borders = new Map<string, boolean>();

  constructor(
    private readonly library: Library,
    deck: Deck,
  ) {
    this.boxes = boxesIn(library);
    library.joints.forEach(({ from, to, placement }, joint) => {
      append(this.exits, from, { joint, forward: true });
      append(this.exits, to, { joint, forward: false });
      const [a, b] = [
        { cell: from, at: IDENTITY },
        { cell: to, at: placement },
      ];
      this.declared.add(meetingKey(a, b)).add(meetingKey(b, a));
      const [own, other] = [this.boxOf(a), this.boxOf(b)];
      const [small, large] = [area(own), area(other)].sort((p, q) => p - q);
      if (small < large && isMostlyOn(own, other) && area(between(own, other)) > OVERLAID * small)
        this.overlays.add(area(own) === small ? from : to);
    });
    for (const { name, shapes: own, calls } of library.cells) {
      const shapes = [
        ...own.filter(({ layer }) => WIRE_ROLES.has(deck.layers[layer].role)),
        ...calls.flatMap((call) => this.shapesOf(call.cell, call)),
      ];
      const sets = new DisjointSets(shapes.length);
      shapes.forEach((a, i) =>
        shapes.forEach((b, k) => k < i && a.layer === b.layer && touches(a, b) && sets.union(i, k)),
      );
      this.wires.set(name, { shapes, sets });
    }
  }

  isOverlay({ cell }: Pick<Placed, 'cell'>): boolean {
    return this.overlays.has(cell);
  }

  isDeclared(a: Placed, b: Placed): boolean {
    return this.declared.has(meetingKey(a, b));
  }

  boxOf({ cell, at }: Placed): Rect {
    return mapRect(at, this.boxes.get(cell)!);
  }

  /** Whether the last of a chain can be added to the others. */
  admits(chain: Placed[]): boolean {
    const [from, last] = chain.slice(-2);
    return chain.slice(0, -2).every((other, k) => {
      if (this.isOverlay(other) || this.isOverlay(last) || this.isDeclared(other, last)) return true;
      return (
        !isMostlyOn(this.boxOf(other), this.boxOf(last)) &&
        !this.breaksBorder(other, from, last) &&
        !this.breaksBorder(last, chain[k + 1], other)
      );
    });
  }

  /** Whether `other` is an overlay on the same spot, or sits where an interface of `placed` puts another cell. */
  displaces(placed: Placed, other: Placed): boolean {
    const box = this.boxOf(other);
    if (this.isOverlay(other)) return this.isOverlay(placed) && isMostlyOn(this.boxOf(placed), box);
    return !this.isDeclared(placed, other) && this.beside(placed).some((next) => isMostlyOn(this.boxOf(next), box));
  }

  private beside({ cell, at }: Placed): Placed[] {
    const all = this.exits.get(cell)!.map((step) => beyond(at, this.library.joints[step.joint], step));
    return all.filter((next) => !this.isOverlay(next));
  }

  /**
   * Whether one row of an array would end while the next goes on. The sample then shows how the border runs straight:
   * a rival of `last` fits both `from` and `other`, and carries on a wire of `other` that `last` leaves hanging.
   */
  private breaksBorder(other: Placed, from: Placed, last: Placed): boolean {
    if (this.isOverlay(from)) return false;
    return getOrMake(this.borders, `${meetingKey(other, from)}\n${meetingKey(from, last)}`, () => {
      const [box, base] = [this.boxOf(last), this.boxOf(from)];
      return this.beside(from).some(
        (rival) =>
          (rival.cell === from.cell) !== (last.cell === from.cell) &&
          closerThan(this.boxOf(rival), box, 1) &&
          sideOf(this.boxOf(rival), base) === sideOf(box, base) &&
          this.isDeclared(other, rival) &&
          [...this.met(other, rival)].some((wire) => !this.met(other, last).has(wire)),
      );
    });
  }

  /** The wires of `placed` that `other` touches. */
  private met(placed: Placed, other: Placed): Set<number> {
    return getOrMake(this.wiresMet, meetingKey(placed, other), () => {
      const { shapes, sets } = this.wires.get(placed.cell)!;
      const theirs = this.shapesOf(other.cell, seenFrom(placed, other));
      const isMet = (own: Shape): boolean => theirs.some((shape) => shape.layer === own.layer && touches(shape, own));
      return new Set(shapes.flatMap((own, k) => (isMet(own) ? sets.find(k) : [])));
    });
  }

  private shapesOf(cell: string, at: Isometry): Shape[] {
    return this.wires.get(cell)!.shapes.map((shape) => onLayer(shape.layer, mapRect(at, shape)));
  }
}
