import { append, getOrMake } from '../../../base/collections';
import { mapRect } from '../../../base/isometry';
import { eachNearPair, meetingKey, type Placed } from '../../rsg/engine/meetings';
import { Equalities } from './equalities';
import { boxesIn, type Library } from './library';
import { beyond, type Chain, gapsBetween, type Instance, type Step, type Unknowns, upright } from './unknowns';

/** How an instance is reached from another. */
interface Link {
  from: number;
  step: Step;
}

function placeKey({ cell, at }: Placed): string {
  return `${cell}\n${at.orientation} ${at.x} ${at.y}`;
}

/** A layout that must keep the rules. Its instances are joined wherever two of them lie as an interface has them. */
export class FittedLayout {
  /** Two chains that end on the same instance, as they must still do afterwards. */
  readonly loops: [Chain, Chain][] = [];
  /** The cells of which two instances lie on the very same spot. They count as one, and so stay together. */
  readonly doubled: Set<string>;
  private readonly exits = new Map<number, { to: number; step: Step }[]>();
  /** A spanning tree from the first instance, each after the one that it is reached from. */
  private readonly tree: Map<number, Link | undefined>;
  private readonly instances: Instance[] = [];
  /** An array has as many loops as instances, and a few of them imply the rest. */
  private readonly equalities = new Equalities();
  private readonly chains = new Map<string, Chain>();
  private readonly chainsByPair = new Map<number, Chain>();

  constructor(
    private readonly leaves: Placed[],
    private readonly sample: Unknowns,
    steps: Map<string, Step[]>,
  ) {
    const numbers = new Map(leaves.map((leaf, k) => [placeKey(leaf), k]));
    this.doubled = new Set(leaves.filter((leaf, k) => numbers.get(placeKey(leaf)) !== k).map(({ cell }) => cell));
    leaves.forEach(({ cell, at }, from) => {
      for (const step of steps.get(cell) ?? []) {
        const to = numbers.get(placeKey(beyond(at, sample.library.joints[step.joint], step)));
        if (to !== undefined) append(this.exits, from, { to, step });
      }
    });
    this.tree = this.search(numbers.get(placeKey(leaves[0]))!);
    for (const [k, link] of this.tree)
      this.instances[k] = link ? sample.across(this.instances[link.from], link.step) : upright(leaves[k].cell);
    this.closeLoops();
  }

  /** A chain for each way in which two instances come within reach, once the interfaces are those of `library`. */
  chainsNearIn(library: Library, reach: (a: string, b: string) => number, farthest: number): Set<Chain> {
    const placed: Placed[] = [];
    for (const [k, link] of this.tree)
      placed[k] = link ? beyond(placed[link.from].at, library.joints[link.step.joint], link.step) : this.instances[k];
    const members = [...this.tree.keys()];
    const boxes = boxesIn(library);
    const near = new Set<Chain>();
    eachNearPair(
      members.map((k) => mapRect(placed[k].at, boxes.get(placed[k].cell)!)),
      farthest,
      (a, b) => reach(placed[members[a]].cell, placed[members[b]].cell),
      (a, b) => near.add(this.chainBetween(members[a], members[b])),
    );
    return near;
  }

  private chainBetween(from: number, to: number): Chain {
    return getOrMake(this.chainsByPair, from * this.leaves.length + to, () => {
      const [a, b] = [this.instances[from], this.instances[to]];
      const key = `${meetingKey(a, b)} ${a.at.orientation} ${gapsBetween(a, b)
        .map((terms) => this.equalities.reduced(terms))
        .join(' ')}`;
      return getOrMake(this.chains, key, () => this.chainTo(to, this.search(from, to)));
    });
  }

  private closeLoops(): void {
    for (const from of this.tree.keys()) {
      for (const { to, step } of this.exits.get(from) ?? []) {
        const gaps = gapsBetween(this.sample.across(this.instances[from], step), this.instances[to]);
        if (!gaps.map((terms) => this.equalities.add(terms)).includes(true)) continue;
        const { root, steps } = this.chainTo(from, this.tree);
        this.loops.push([{ root, steps: [...steps, step] }, this.chainTo(to, this.tree)]);
      }
    }
  }

  /** Breadth first, until the goal is reached. */
  private search(start: number, goal = -1): Map<number, Link | undefined> {
    const links = new Map<number, Link | undefined>([[start, undefined]]);
    for (const from of links.keys()) {
      if (links.has(goal)) break;
      for (const { to, step } of this.exits.get(from) ?? []) if (!links.has(to)) links.set(to, { from, step });
    }
    return links;
  }

  private chainTo(end: number, links: Map<number, Link | undefined>): Chain {
    const steps: Step[] = [];
    let first = end;
    for (let link = links.get(end); link; link = links.get((first = link.from))) steps.push(link.step);
    return { root: this.leaves[first].cell, steps: steps.reverse() };
  }
}
