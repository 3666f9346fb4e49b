import { getOrMake, sum } from '../../../base/collections';
import type { Terms } from '../../../base/linear-program';
import { type Deck, type GapRule, widthRule } from './deck';
import { eachGap, eachOrder, piecesOf, type View } from './measures';
import type { Axis } from './outline';
import { scan } from './scan';
import { type Chain, collected, distance, negated, type PlacedEdge, termsOf, type Unknowns, upright } from './unknowns';

/** The sum of `terms` is at least `least`, in database units. */
export interface Constraint {
  terms: Terms;
  least: number;
  /** The rule that asks for it; none if it only keeps the layout's shape. */
  rule?: string;
  cells: string[];
  /** It is unlikely to bind, and is left out of the program until a solution breaks it. */
  lazy?: boolean;
}

export type Fault = Pick<Constraint, 'rule' | 'cells'>;

/** Least sizes in lambdas: of the cell's `width` and `height`, of `gateWidth` and `gateLength`, or of the wires on a layer. */
export type Sizes = Map<string, number>;
export const DIMENSIONS = ['width', 'height', 'gateWidth', 'gateLength'];

export interface Demands {
  sized: Map<string, Sizes>;
  /** Whether the other axis is done with. If not, two corners are kept apart along the axis on which they are further apart. */
  settled: boolean;
  /** Transistors keep at least this multiple of their size. */
  gateScale: number;
  /** The share of a rule's distance that counts as keeping it. It is under 1 while a sample is moved to wider rules. */
  share: number;
}

/** Gathers the constraints on one set of unknowns, each once. */
export class Constraints {
  readonly all: Constraint[] = [];
  /** The lengths and widths of all transistors. */
  readonly gateSizes = new Map<string, Terms>();
  private readonly byTerms = new Map<string, Constraint>();
  /** Chains repeat the same cells, and most pairs of edges are turned away here before their sum is formed. */
  private readonly demanded = new Map<string, Map<number, number>>();
  private readonly byOffsets = new Map<Terms, Map<Terms, Map<number, number>>>();

  constructor(
    private readonly unknowns: Unknowns,
    private readonly deck: Deck,
    private readonly demands: Demands,
  ) {}

  add(constraint: Constraint): void {
    const terms = collected(constraint.terms);
    if (terms.length === 0) return;
    const known = this.byTerms.get(terms.join());
    if (!known) {
      this.all.push({ ...constraint, terms });
      this.byTerms.set(terms.join(), this.all[this.all.length - 1]);
    } else if (constraint.least > known.least)
      Object.assign(known, constraint, { terms, lazy: known.lazy && constraint.lazy });
  }

  equal(terms: Terms, cells: string[]): void {
    for (const either of [terms, negated(terms)]) this.add({ terms: either, least: 0, cells });
  }

  apart(back: PlacedEdge, front: PlacedEdge, least: number, rule?: string, lazy = false): void {
    const fronts = getOrMake(this.byOffsets, back.offset, () => new Map<Terms, Map<number, number>>());
    const demanded = getOrMake(fronts, front.offset, () => {
      const shift = collected([...front.offset, ...negated(back.offset)]);
      return getOrMake(this.demanded, shift.join(), () => new Map<number, number>());
    });
    const key = back.sign * back.variable * 2 * this.unknowns.values.length + front.sign * front.variable;
    if ((demanded.get(key) ?? -Infinity) >= least) return;
    demanded.set(key, least);
    this.add({ terms: distance(back, front), least, rule, cells: [back.owner, front.owner], lazy });
  }

  /** All that the rules ask of a chain's cells as they lie together. */
  addChain(chain: Chain, axis: Axis): void {
    const { deck, unknowns } = this;
    const view = scan(unknowns.edgesOf(unknowns.instancesOf(chain), axis), deck.regions);
    const parted = new Map<PlacedEdge, Set<PlacedEdge>>();
    for (const rule of deck.gaps) this.addRule(view, rule, axis, parted);
    eachOrder(view, deck, (back, front) => {
      if (!parted.get(front)?.has(back)) this.apart(back, front, 0);
    });
    this.addGates(view);
    // A piece in a longer chain holds one that is in a shorter.
    if (chain.steps.length < 2) for (const layer of deck.layers.keys()) this.addAreas(view, layer);
    this.byOffsets.clear();
  }

  addSizes(cell: string, sizes: Sizes, axis: Axis): void {
    const { deck, unknowns } = this;
    const view = scan(unknowns.edgesOf([upright(cell)], axis), deck.regions);
    for (const [what, lambdas] of sizes) {
      const rule = `the size of ${what} in ${cell}`;
      const layer = deck.layers.findIndex(({ name }) => name === what);
      if (what === DIMENSIONS[axis]) this.apart(...unknowns.endsOf(upright(cell), axis), lambdas * deck.lambda, rule);
      else if (layer >= 0) this.addRule(view, widthRule(rule, layer, lambdas * deck.lambda), axis, new Map());
    }
  }

  /** Notes in `parted` the edges that coincide and that the rule pulls apart. */
  private addRule(view: View, rule: GapRule, axis: Axis, parted: Map<PlacedEdge, Set<PlacedEdge>>): void {
    const { name, kind, distance: least } = rule;
    eachGap(view, rule, this.demands.settled ? least : Infinity, (back, front, aside, joined) => {
      const gap = front.at - back.at;
      // Checkers differ on whether shapes that meet are exempt here too, so we do as the sample does.
      if (joined && Math.hypot(gap, aside!) < this.demands.share * least) return;
      if (aside === undefined) {
        this.apart(back, front, least, name);
        if (kind === 'cut') this.apart(front, back, -least, name);
        if (gap === 0) getOrMake(parted, back, () => new Set()).add(front);
      } else if (!this.demands.settled) {
        if (gap > aside || (gap === aside && axis === 0)) this.apart(back, front, least, name, gap > 4 * least);
      } else {
        this.apart(back, front, kind === 'enclosure' ? least : Math.sqrt(least ** 2 - aside ** 2), name);
      }
    });
  }

  private addGates(view: View): void {
    const { sized, gateScale } = this.demands;
    for (const { region, poly } of this.deck.gates) {
      eachGap(view, widthRule('', region, 0), 0, (back, front) => {
        const what = back.layer === poly ? 'gateLength' : 'gateWidth';
        const asked = Math.max(...[back, front].map(({ owner }) => sized.get(owner)?.get(what) ?? 0));
        const least = Math.max(asked * this.deck.lambda, gateScale * (front.at - back.at));
        this.apart(back, front, least, `the ${what === 'gateLength' ? 'length' : 'width'} of a transistor`);
        const terms = collected(distance(back, front));
        this.gateSizes.set(terms.join(), terms);
      });
    }
  }

  /** With the other axis fixed, an area is linear. While it is not, each axis does its share. */
  private addAreas(view: View, layer: number): void {
    const { lambda, layers } = this.deck;
    const { name, width } = layers[layer];
    const least = layers[layer].area * lambda ** 2;
    for (const piece of least > 0 ? piecesOf(view, layer) : []) {
      const lengths = piece.map(({ opens, first, end }) => (opens ? -1 : 1) * (view.levels[end] - view.levels[first]));
      const now = sum(piece.keys(), (k) => lengths[k] * piece[k].at);
      const breadth =
        view.levels[Math.max(...piece.map(({ end }) => end))] -
        view.levels[Math.min(...piece.map(({ first }) => first))];
      const shrink = this.demands.settled ? 1 : Math.max(Math.sqrt(least / now), (width * lambda) / breadth);
      this.add({
        terms: piece.flatMap(({ edge }, k) =>
          termsOf(edge).map(([variable, factor]) => [variable, (factor * lengths[k]) / breadth] as const),
        ),
        least: least / shrink / breadth,
        rule: `the area of ${name}`,
        cells: piece.map(({ edge }) => edge.owner),
        lazy: now > 4 * least,
      });
    }
  }
}
