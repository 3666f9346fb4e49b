/** Builds a small cone of slow gates anew from other cells, where that gains more in priced delay than it costs. */
import { sum } from '../../base/collections';
import type { Point } from '../../base/geometry';
import { NONE } from '../../db/table';
import { EDGES, LATE, lookUp } from '../../formats/liberty/timing';
import { type Choice, outputOf } from './choices';
import { type Cone, conesAt } from './cones';
import { purposeOf } from './editor';
import type { Part } from './forms';
import { arcsBetween, excessOf, respond, SLEW_IN_DELAY, type Stage, standing } from './stage';
import { addLoad, guardCost, hasRoom, loadCost, type Sweep, wireCost } from './sweep';
import { distance, pointsOf } from './workshop';

/** In sites, for each pin that a form has more: it is one more thing to route. */
const PIN_PRICE = 0.35;
/** The wire between two cells of a form, or to one more pin of a leaf, in row heights. */
const INNER_WIRE = 2;
/** A gate whose delays cost less than this, in sites, is left as it was given. */
const LEAST_STAKE = 1.5;
/** In sites: what it takes for a gate of a datapath to become unlike those of the other slices. */
const REGULARITY = 1.5;

/** The signal at a part's output: its slews, and for each leaf and pair of edges the delay from there. */
interface Signal {
  slews: number[];
  delays: number[];
}

export function rewrite(sweep: Sweep, stage: Stage): boolean {
  const { db, choices, forms } = sweep.shop;
  const gate = stage.driver?.gate;
  if (!gate || !forms || !db.instances.has(gate.instance)) return false;
  const instance = db.instances.get(gate.instance);
  const isGiven = purposeOf(instance) !== 'logic';
  if (isGiven && stage.isIdle) return false;
  const now = standing(stage);
  if (isGiven && now.cost - now.excess < LEAST_STAKE) return false;
  let least = -2 * sweep.leastGain - (instance.stage === NONE ? 0.3 : REGULARITY);
  let best: { cone: Cone; root: Part; size: Choice } | undefined;
  for (const cone of conesAt(sweep, stage)) {
    const area = sum(cone.freed, (one) => choices.areaOf(db.instances.get(one.instance).macro));
    const relief = sum(
      cone.relieved,
      ({ stage: own, sink }) =>
        loadCost(
          sweep,
          own,
          sink.capacitance.map((load) => -load),
          [],
        ).cost,
    );
    const saved = area + now.cost + cone.cost - relief + PIN_PRICE * sum(cone.freed, ({ sinks }) => sinks.length + 1);
    let weigher: Weigher | undefined;
    for (const { root, area: smallest } of forms.of(cone.table)) {
      // No form is without delay, and few have less than a third of what there is.
      if (smallest + (now.cost - now.excess + cone.cost) / 3 - saved > least) break;
      weigher ??= new Weigher(sweep, stage, cone);
      let last = Infinity;
      for (const size of root.sizes) {
        const grown = smallest + size.area - root.sizes[0].area;
        const cost = hasRoom(sweep, grown - area) ? grown + weigher.costOf(root, size) - saved : Infinity;
        if (cost < least) [best, least] = [{ cone, root, size }, cost];
        if (cost >= last || cost - least > now.cost / 2) break;
        last = cost;
      }
    }
  }
  if (best) build(sweep, stage, best.cone, best.root, best.size);
  return best !== undefined;
}

class Weigher {
  /** What each leaf's driver costs for each pF more, and how much later it gets. */
  private readonly slopes: { cost: number; later: number; excess: number }[];
  private readonly times: number[][];
  private readonly rootTimes: number[];
  private readonly wire: number;
  private readonly spare: number;
  /** How much further each leaf's net must run to reach the root, where the new cells will stand. */
  private readonly reaches: number[];
  private loads: number[] = [];
  private pins = 0;

  constructor(
    private readonly sweep: Sweep,
    private readonly stage: Stage,
    private readonly cone: Cone,
  ) {
    const { wireCapacitance, db } = sweep.shop;
    this.wire = INNER_WIRE * db.process.site.height * wireCapacitance;
    const [at] = pointsOf(sweep.shop, [stage.driver!]);
    this.reaches = cone.leaves
      .map(({ stage: { node } }) =>
        pointsOf(sweep.shop, [...node.drivers, ...node.sinks]).reduce(
          (least, point) => Math.min(least, distance(point, at)),
          Infinity,
        ),
      )
      .map((reach) => Math.max(0, reach - INNER_WIRE * db.process.site.height));
    this.slopes = cone.leaves.map(({ stage: own }, leaf) => {
      const step = 4 * this.wire + this.reaches[leaf] * wireCapacitance;
      const [now, then] = [standing(own), respond(own, { moreLoad: [step, step] })];
      return {
        cost: (then.cost - then.excess - now.cost + now.excess) / step,
        later: (then.delay - now.delay) / step,
        excess: (then.excess - now.excess) / step,
      };
    });
    const timesOf = ({ node }: Stage): number[] =>
      EDGES.map((edge) => Math.max(-Infinity, ...node.arrivals.map(({ time }) => time[LATE + edge])));
    this.times = cone.leaves.map((leaf) => timesOf(leaf.stage).map((time) => time + leaf.stage.lag));
    this.rootTimes = timesOf(stage);
    this.spare = respond(stage).spare;
  }

  /** All but its area. */
  costOf(root: Part, size: Choice): number {
    const { sweep, stage, cone, slopes, times, rootTimes } = this;
    this.loads = cone.leaves.map(
      ({ sinks }, leaf) =>
        this.reaches[leaf] * sweep.shop.wireCapacitance -
        sum(sinks, ({ capacitance }) => capacitance[LATE] + this.wire),
    );
    this.pins = 0;
    const { slews, delays } = this.signalOf(root, size, stage.load);
    const slew = Math.max(slews[0], slews[1]);
    let cost = PIN_PRICE * this.pins + stage.slewPrice[0] * slews[0] + stage.slewPrice[1] * slews[1];
    cost += excessOf(
      stage,
      slew,
      Math.max(stage.load[0], stage.load[1]),
      stage.fanout,
      size.cell.pins.get(outputOf(size.cell)),
    );
    let later = -Infinity;
    for (let leaf = 0; leaf < cone.leaves.length; leaf++) {
      const { flows, stage: own } = cone.leaves[leaf];
      const more = this.loads[leaf];
      cost += wireCost(sweep.shop, this.reaches[leaf]);
      const slower = slopes[leaf].later * more;
      const spare = own.slack - sweep.prices.floor - own.lag;
      cost += slopes[leaf].cost * more + slopes[leaf].excess * Math.max(0, more);
      if (own.node.sinks.length > cone.leaves[leaf].sinks.length) cost += guardCost(sweep, spare, spare - slower);
      for (let pair = 0; pair < 4; pair++) {
        const delay = delays[4 * leaf + pair];
        if (delay === -Infinity) continue;
        cost += flows[pair] * delay;
        later = Math.max(later, times[leaf][pair >> 1] + slower + delay - rootTimes[pair & 1] || 0);
      }
    }
    const spare = stage.slack - sweep.prices.floor;
    return (
      cost +
      guardCost(sweep, Math.min(spare, this.spare), spare - later - SLEW_IN_DELAY * (slew - Math.max(...stage.slews)))
    );
  }

  private signalOf({ feeds }: Part, { cell }: Choice, load: number[]): Signal {
    const { leaves } = this.cone;
    const signal = { slews: [0, 0], delays: new Array<number>(4 * leaves.length).fill(-Infinity) };
    const output = outputOf(cell);
    this.pins += feeds.length + 1;
    for (let k = 0; k < feeds.length; k++) {
      const feed = feeds[k];
      const own = cell.pins.get(cell.inputs[k])!.capacitance[LATE] + this.wire;
      const inner = typeof feed === 'number' ? undefined : this.signalOf(feed, feed.sizes[0], [own, own]);
      const given = inner?.slews ?? leaves[feed as number].stage.node.slew;
      if (!inner) this.loads[feed as number] += own;
      for (const { fromEdge, toEdge, delay: table, slew } of arcsBetween(cell, cell.inputs[k], output)) {
        const delay = lookUp(table, given[fromEdge], load[toEdge]);
        signal.slews[toEdge] = Math.max(signal.slews[toEdge], lookUp(slew, given[fromEdge], load[toEdge]));
        // Each step of two is one leaf and its edge.
        for (let at = 0; at < signal.delays.length; at += 2) {
          const before = inner
            ? inner.delays[at + fromEdge]
            : at === 4 * (feed as number) + 2 * fromEdge
              ? 0
              : -Infinity;
          if (before + delay > signal.delays[at + toEdge]) signal.delays[at + toEdge] = before + delay;
        }
      }
    }
    return signal;
  }
}

function build({ shop, prices }: Sweep, stage: Stage, cone: Cone, root: Part, size: Choice): void {
  const { editor } = shop;
  const [at]: Point[] = pointsOf(shop, [stage.driver!]);
  const add = ({ feeds }: Part, choice: Choice, output: number): number => {
    const { cell } = choice;
    const nets = feeds.map((feed, k): [string, number] => {
      if (typeof feed !== 'number') return [cell.inputs[k], add(feed, feed.sizes[0], editor.addNet('logic'))];
      addLoad(cone.leaves[feed].stage, cell.pins.get(cell.inputs[k])!.capacitance.slice(0, 2));
      return [cell.inputs[k], cone.leaves[feed].stage.node.net];
    });
    editor.addCell(choice, { ...Object.fromEntries(nets), [outputOf(cell)]: output }, at, 'logic');
    return output;
  };
  add(root, size, stage.node.net);
  for (const gate of cone.freed) editor.removeCell(gate.instance);
  const inner = cone.freed.map(({ drivers }) => prices.stageOf(drivers[0].node)!);
  for (const own of [...inner, ...[...cone.leaves, ...cone.relieved].map((one) => one.stage)]) own.isRewired = true;
}
