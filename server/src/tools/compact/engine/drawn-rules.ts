import type { Deck, GapRule } from './deck';
import { eachGap, eachStraddle, overlaps } from './measures';
import { AXES, type Axis } from './outline';
import { scan } from './scan';
import type { Chain, Instance, PlacedEdge, Unknowns } from './unknowns';

/** A sample drawn for other rules is closer than ours in places. Only what is this much closer again counts as a clash. */
const MARGIN = 0.75;
/** A spacing that the sample never comes near says little, so none counts as more than this times the closest. */
const MOST_SPREAD = 2;
/** Corners that are this many times a rule's distance apart are not looked at. */
const FAR = 3;

interface Gap {
  rule: GapRule;
  axis: Axis;
  /** As a multiple of the rule's distance. */
  share: number;
  facing: boolean;
  back: PlacedEdge;
  front: PlacedEdge;
}

function keyOf({ rule, share, back, front }: Gap): string {
  return `${rule.name} ${share} ${Math.min(back.variable, front.variable)} ${Math.max(back.variable, front.variable)}`;
}

/**
 * How closely a sample is drawn where it shows its cells. We are not told the rules that it was drawn for, so this is
 * what tells a meeting of cells that its designer never meant from one that is merely tight.
 */
export class DrawnRules {
  /** What leaves less than this share of a rule's distance is a fault by any rules. At most 1. */
  readonly share: number;
  /** By axis, the least share that each spacing rule is left. */
  private readonly spacings = AXES.map(() => new Map<GapRule, number>());
  private readonly largestCuts = new Map<GapRule, number>();
  /** Narrow places that the sample shows, such as half a rail whose other half is the neighbour's. */
  private readonly narrows = new Set<string>();

  constructor(
    private readonly sample: Unknowns,
    private readonly deck: Deck,
    shown: Chain[],
  ) {
    for (const chain of shown) {
      this.measure(sample.instancesOf(chain), (gap) => {
        const { rule, axis, share } = gap;
        if (share < 1) this.narrows.add(keyOf(gap));
        if (rule.kind === 'cut') this.largestCuts.set(rule, Math.max(share, this.largestCuts.get(rule) ?? 0));
        else if (rule.kind === 'spacing' && share > 0)
          this.spacings[axis].set(rule, Math.min(share, this.spacings[axis].get(rule) ?? Infinity));
      });
    }
    const closest = Math.min(...this.spacings.flatMap((shares) => [...shares.values()]), ...this.largestCuts.values());
    this.share = closest < 1 ? MARGIN * closest : 1;
  }

  /** Whether the instances clash. Those that are `unlikely` anyway need only be closer than the sample ever shows. */
  isBrokenBy(instances: Instance[], unlikely: boolean): boolean {
    const closest = this.spacings.map((shares) => (shares.size > 0 ? Math.min(...shares.values()) : 0));
    let clashes = false;
    const overlap = this.measure(instances, (gap) => {
      const { rule, axis, share, facing } = gap;
      const usual = Math.min(this.spacings[axis].get(rule) ?? closest[axis], MOST_SPREAD * closest[axis]);
      clashes ||=
        (share < this.share && !this.narrows.has(keyOf(gap))) ||
        (rule.kind === 'cut' && share > this.largestCuts.get(rule)!) ||
        (rule.kind === 'spacing' && unlikely && share > 0 && share < (facing ? usual : Math.min(...closest)));
    });
    return clashes || overlap;
  }

  /** Returns whether layers overlap that may not. */
  private measure(instances: Instance[], visit: (gap: Gap) => void): boolean {
    const { sample, deck } = this;
    const views = AXES.map((axis) => scan(sample.edgesOf(instances, axis), deck.regions));
    for (const axis of AXES) {
      for (const rule of deck.gaps.filter(({ distance }) => distance > 0)) {
        if (rule.kind === 'enclosure')
          eachStraddle(views[axis], rule, (back, front) => visit({ rule, axis, share: 0, facing: true, back, front }));
        eachGap(views[axis], rule, FAR * rule.distance, (back, front, aside, joined) => {
          const share = Math.hypot(front.at - back.at, aside ?? 0) / rule.distance;
          if (!joined) visit({ rule, axis, share, facing: aside === undefined, back, front });
        });
      }
    }
    return overlaps(views[0], deck).length > 0;
  }
}
