// Bamji asks that a sample show every way in which two cells can meet. Samples seldom do: cells also meet corner to
// corner, across a thin third cell, and as overlays of one host. So we follow chains of interfaces from each cell,
// and judge which of them a design might use. What a named design does use needs no judging.
import { getOrMake } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import { area, closerThan } from '../../../base/geometry';
import type { Progress } from '../../../base/progress';
import { grouped } from '../../../base/wording';
import { meetingKey, type Placed } from '../../rsg/engine/meetings';
import type { Deck } from './deck';
import { FittedLayout } from './design';
import { DrawnRules } from './drawn-rules';
import type { Library } from './library';
import { Rooms } from './rooms';
import { type Chain, gapsBetween, type Instance, type Unknowns, upright } from './unknowns';

const MOST_STEPS = 6;
const SMALL = 3;
const MOST_PLACES = 20_000;

interface Place extends Chain {
  instances: Instance[];
  /** Its steps, but for those along an array of cells that are much smaller than the root. */
  length: number;
}

/** How cells can lie to one another, as judged from the sample before anything moves. */
export class Neighbours {
  /** Each cell that can stand alone, and each interface. */
  readonly shown: Chain[];
  /** Longer chains, one for each way in which their two ends can lie. */
  readonly implied: Chain[] = [];
  /** Two chains that end in the same place, as they must still do afterwards. */
  readonly loops: [Chain, Chain][] = [];
  readonly drawnRules: DrawnRules;
  readonly designs: FittedLayout[];
  private readonly rooms: Rooms;
  private readonly layers = new Map<string, number>();
  private readonly reaches = new Map<string, number>();
  private readonly verdicts = new Map<Chain, boolean>();
  private readonly used = new Map<Library, Chain[]>();
  private readonly listed = new Set<string>();
  private readonly closed = new Set<string>();

  constructor(
    private readonly sample: Unknowns,
    private readonly deck: Deck,
    layouts: Placed[][],
    progress: Progress,
  ) {
    const { cells, joints } = sample.library;
    const rooms = (this.rooms = new Rooms(sample.library, deck));
    for (const { name, shapes, calls } of cells) {
      const bits = [...shapes.map(({ layer }) => 1 << layer), ...calls.map(({ cell }) => this.layers.get(cell)!)];
      this.layers.set(
        name,
        bits.reduce((all, some) => all | some, 0),
      );
    }
    const called = new Set(cells.flatMap(({ calls }) => calls.map(({ cell }) => cell)));
    const standsAlone = (cell: string): boolean =>
      rooms.exits.has(cell) ? !rooms.isOverlay({ cell }) : !called.has(cell);
    this.shown = [
      ...cells.filter(({ name }) => standsAlone(name)).map(({ name }) => ({ root: name, steps: [] })),
      ...joints.map(({ from }, joint) => ({ root: from, steps: [{ joint, forward: true }] })),
    ];
    this.drawnRules = new DrawnRules(sample, deck, this.shown);
    [...rooms.exits.keys()].forEach((root, k) =>
      this.explore(root, () => progress.report('Finding neighbours', k / rooms.exits.size)),
    );
    this.designs = layouts.map((leaves) => new FittedLayout(leaves, sample, rooms.exits));
    for (const design of this.designs) for (const loop of design.loops) this.loops.push(loop);
  }

  /** The chains whose ends the named designs bring within reach, once the interfaces are those of `library`. */
  usedIn(library: Library): Chain[] {
    const farthest = Math.max(this.deck.lambda, ...this.deck.gaps.map(({ distance }) => distance));
    return getOrMake(this.used, library, () =>
      this.designs.flatMap((design) => [...design.chainsNearIn(library, (a, b) => this.reach(a, b), farthest)]),
    );
  }

  /** How far apart two cells can be and still have a rule between them. */
  reach(a: string, b: string): number {
    const { gaps, regions, lambda } = this.deck;
    const draws = (cell: string, region: number): boolean =>
      (this.layers.get(cell)! & (regions[region].all | regions[region].none)) !== 0;
    return getOrMake(this.reaches, `${a}\n${b}`, () => {
      const bearing = gaps.filter(
        ({ between: [p, q] }) =>
          (draws(a, p.region) && draws(b, q.region)) || (draws(a, q.region) && draws(b, p.region)),
      );
      return Math.max(lambda, ...bearing.map(({ distance }) => distance));
    });
  }

  /** False if the chain's cells clash in the sample, as two overlays do of which a design uses one or the other. */
  canOccur(chain: Chain): boolean {
    return getOrMake(this.verdicts, chain, () => {
      const instances = this.sample.instancesOf(chain);
      const unlikely = instances.some((a, i) =>
        instances.some((b, k) => Math.abs(i - k) > 1 && this.rooms.displaces(a, b)),
      );
      return !this.drawnRules.isBrokenBy(instances, unlikely);
    });
  }

  private explore(root: string, tick: () => void): void {
    const { rooms } = this;
    const first = upright(root);
    const places = new Map<string, Place>([
      [meetingKey(first, first), { root, steps: [], instances: [first], length: 0 }],
    ]);
    for (const place of places.values()) {
      tick();
      const { steps, instances } = place;
      const last = instances[steps.length];
      // An overlay's neighbours are those of its host.
      const anchor = instances[Math.min(steps.length, Number(rooms.isOverlay(first)))];
      const isNear = closerThan(
        rooms.boxOf(anchor),
        rooms.boxOf(last),
        this.drawnRules.share * this.reach(anchor.cell, last.cell),
      );
      if (
        place.length === MOST_STEPS ||
        (steps.length > 1 && isNear && !rooms.isOverlay(last) && !this.canOccur(place))
      )
        continue;
      for (const step of rooms.exits.get(last.cell)!) {
        const next = this.sample.across(last, step);
        const key = meetingKey(first, next);
        const isAlongRoot = next.cell === last.cell && SMALL * area(rooms.boxOf(next)) < area(rooms.boxOf(first));
        const length = place.length + Number(!isAlongRoot);
        const longer = { root, steps: [...steps, step], instances: [...instances, next], length };
        const known = places.get(key);
        if (known) this.close(known, longer);
        else if ((isNear || (rooms.isOverlay(next) && !rooms.isOverlay(last))) && rooms.admits(longer.instances)) {
          places.set(key, longer);
          if (!this.listed.has(key) && !rooms.isDeclared(first, next)) this.implied.push(longer);
          this.listed.add(key).add(meetingKey(next, first));
        }
      }
      if (places.size > MOST_PLACES)
        throw new Refusal(
          'file/limit',
          `The interfaces put cells in over ${grouped(MOST_PLACES)} places around ${root}.`,
        );
    }
  }

  private close(a: Place, b: Place): void {
    const sums = gapsBetween(a.instances[a.steps.length], b.instances[b.steps.length]);
    const key = sums.join(' ');
    if (sums.some((terms) => terms.length > 0) && !this.closed.has(key)) this.loops.push([a, b]);
    this.closed.add(key);
  }
}
