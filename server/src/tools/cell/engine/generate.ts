import type { Highs } from 'highs';
import type { Point, Shape } from '../../../base/geometry';
import { LIMITS } from '../../../base/limits';
import type { Progress } from '../../../base/progress';
import { Random } from '../../../base/random';
import { type Candidate, candidateFor } from './candidate';
import { chain, type Step } from './chain';
import { type Floor, floorOf, STRETCH, stretched } from './floor';
import { fold, type Limits, limitsForRows } from './fold';
import { type Cutting, leastArea, looseDevices, type Plan, planOf, wholePitch } from './plan';
import { placeRelatively } from './relative';
import type { CellSpec } from './spec';
import { wellsOf } from './wells';
import { wire, type WiredNet } from './wire';

export interface CellLayout extends Candidate {
  /** The placement, with the rows that wiring needed. */
  floor: Floor;
  nets: WiredNet[];
  wells: Shape[];
  /** How many placements were tried. */
  trials: number;
}

/** Tiles kept spare between the n and p rows, in the order that they are tried until the cell can be wired. */
const SPARE_TILES = [0, 3];
/** The further plans. Shorter pieces pack better, but take more wire. */
const CUTTINGS: Cutting[] = [Infinity, 8, 5, 3, 1];
/** How many times each cutting is tried: on one chain after another, first in the chain's order and then from anchors. */
const ROUNDS = 8;
/** Work is counted, so that no clock decides a result. A unit is about a fifth of a millisecond, and larger cells get more. */
const WORK = { least: 13_000, perDevice: 1100, free: 12, most: 60_000 };
/** Finding any layout at all may take so many times as much, for each number of metals. */
const FIRST_WORK = 3;
/** What one placement costs: so much for each pair of components, up to what the node limit allows. */
const PLACING = { pair: 50, most: 1500 };
/** How many gates times rows make one unit in a round of routing. */
const ROUTING = 70;
/** Placements that fill more of the cell than this leave no room to wire it. */
const DENSEST = 0.76;
/** A floor with so few conflicts gets another try before it is stretched. */
const NEAR_MISS = 4;
/** How many stretches may pass without fewer conflicts. */
const PATIENCE = 3;

/**
 * Ciesielski, Askar and Levitin, "Analytical Approach to Layout Generation of Datapath Cells". The paper places one set
 * of components from one choice of anchors, and a designer wires the result. Here a plain plan is wired first, and then
 * other plans and anchors are tried for a lower cell that can be wired too.
 */
export class CellSearch {
  private best?: { candidate: Candidate; floor: Floor; metals: number; wired: () => WiredNet[] };
  private readonly random: Random;
  private readonly chains = new Map<string, Step[][]>();
  private readonly budget: number;
  private work = 0;
  private trials = 0;

  constructor(
    private readonly highs: Highs,
    private readonly spec: CellSpec,
    private readonly progress: Progress,
  ) {
    this.random = new Random(spec.seed);
    this.budget = Math.min(WORK.most, Math.max(WORK.least, WORK.perDevice * (spec.devices.length - WORK.free)));
  }

  /** Tries the plans that are easiest to wire, and returns whether one could be. */
  begin(): boolean {
    const { spec } = this;
    const sideBySide = SPARE_TILES.flatMap((spare) => limitsForRows(spec, spare) ?? []);
    const plans: [Limits, Cutting][] = [
      ...sideBySide.map((limits): [Limits, Cutting] => [limits, 'merged']),
      [sideBySide.at(0) ?? wholePitch(spec), Infinity],
    ];
    const available = spec.frame.conductors.length - 1;
    for (const metals of new Set((spec.metals ? [spec.metals] : [2, 3]).map((count) => Math.min(count, available)))) {
      this.work = 0;
      for (const [limits, cutting] of plans) {
        const plan = !this.isSpent() && this.plan(limits, cutting, 0);
        if (plan) this.attempt(plan, plan.centres, metals);
        if (this.best) return true;
      }
    }
    return false;
  }

  /** Looks for a lower cell than the one that `begin` found. */
  improve(): void {
    const { spec, random } = this;
    const limits = limitsForRows(spec, 0) ?? wholePitch(spec);
    const { metals } = this.best!;
    this.work = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const seen = new Set<number>();
      for (const cutting of CUTTINGS) {
        if (this.isSpent()) return;
        const plan = this.plan(limits, cutting, round >> 1);
        const room = (this.best!.floor.rows - STRETCH) * (spec.frame.lastColumn - 1);
        if (!plan || seen.has(plan.components.length) || leastArea(plan) > DENSEST * room) continue;
        seen.add(plan.components.length);
        this.attempt(plan, round % 2 === 0 ? plan.centres : placeRelatively(spec, plan.components, random), metals);
      }
    }
  }

  /** The placement of the lowest cell so far. */
  candidate(): Candidate {
    return this.best!.candidate;
  }

  result(): CellLayout {
    const { candidate, floor, wired } = this.best!;
    return { ...candidate, floor, nets: wired(), wells: wellsOf(this.spec.frame, floor), trials: this.trials };
  }

  private isSpent(): boolean {
    return this.work > this.budget * (this.best ? 1 : FIRST_WORK);
  }

  private report(): void {
    this.progress.report(
      this.best ? 'Trying other placements' : 'Placing and wiring',
      this.best ? Math.min(1, this.work / this.budget) : 0,
    );
  }

  private plan(limits: Limits, cutting: Cutting, choice: number): Plan | undefined {
    const { spec, random } = this;
    const fingers = fold(spec, looseDevices(spec), limits);
    if (fingers.length > LIMITS.cellGates) return undefined;
    const key = fingers.map(({ width }) => width).join();
    this.report();
    if (!this.chains.has(key)) this.chains.set(key, chain(spec, fingers, random));
    const chains = this.chains.get(key)!;
    return planOf(spec, chains[choice % chains.length], limits, cutting, random);
  }

  /** Places a plan, and wires it with as few stretches as it needs, for as long as that leaves it lower than the best. */
  private attempt({ components }: Plan, centres: Point[], metals: number): void {
    const { spec, random } = this;
    const mostRows = (this.best?.floor.rows ?? Infinity) - STRETCH;
    this.report();
    this.trials++;
    this.work += Math.min(PLACING.most, PLACING.pair * components.length ** 2);
    const candidate = candidateFor(this.highs, spec, components, centres, this.best && mostRows);
    if (!candidate) return;
    let floor = floorOf(spec.frame, candidate.placement);
    for (let least = Infinity, idle = 0, again = true; floor.rows <= mostRows && idle <= PATIENCE;) {
      const attempt = wire(spec, floor, metals, random, { report: () => this.report() });
      this.work += (attempt.rounds * floor.gates.length * floor.rows) / ROUTING;
      if ('wired' in attempt) return void (this.best = { candidate, floor, metals, wired: attempt.wired });
      if (this.isSpent()) return;
      if (attempt.conflicts < least) [least, idle] = [attempt.conflicts, 0];
      else idle++;
      if (!again || attempt.conflicts > NEAR_MISS) floor = stretched(spec.frame, floor, attempt.seam);
      again = !again || attempt.conflicts > NEAR_MISS;
    }
  }
}
