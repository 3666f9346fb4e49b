import { EDGES, LATE, lookUp } from '../../formats/liberty/timing';
import { idOf } from '../../formats/sdc/constraints';
import { outsideArcs } from '../timing/delays';
import { type Driver, isLive, type Link, type Node, PAIRS, type Sink, SWITCHING } from '../timing/graph';
import { limitAt } from '../timing/limits';
import { Slacks } from '../timing/slacks';
import type { Multipliers } from './multipliers';
import { type Inlet, type Priced, SLEW_IN_DELAY, Stage } from './stage';
import type { Workshop } from './workshop';

/** The step in slew over which slopes are taken, in ns. */
const NUDGE = 0.005;
/** A stage is idle if a whole period of its delay would cost less, in sites, and it has this share of one to spare. */
const IDLE = { cost: 1, slack: 0.03 };

/**
 * What each delay and slew of the design costs now. The multipliers of the end points flow back along the links, most
 * along those with the least slack, and the price of a slew is what it adds to the delays after it.
 */
export class Prices {
  readonly slacks: Slacks;
  /** By the ranks of nodes and of sinks. */
  private readonly ranked: (Stage | undefined)[];
  private readonly sinks: (Priced | undefined)[];

  /** A path with less slack than `floor` counts as being among the worst. */
  constructor(
    private readonly shop: Workshop,
    private readonly multipliers: Multipliers,
    private readonly period: number,
    readonly floor: number,
  ) {
    const { order, graph } = shop.timer;
    this.slacks = new Slacks(shop.timer);
    const last = order.findLast(({ sinks }) => sinks.length > 0)?.sinks.at(-1);
    this.sinks = new Array<Priced | undefined>((last?.rank ?? -1) + 1).fill(undefined);
    for (const flows of [multipliers.ends, multipliers.borrowed])
      for (const [key, flow] of flows) {
        const sink = graph.sinks.get(key >> 1);
        if (!sink?.node) continue;
        this.of(sink).flow[key & 1] += flow;
        if (sink.gate) this.of(sink).slewPrice[key & 1] += SLEW_IN_DELAY * flow;
      }
    const inletsOf = (stage: Stage): Inlet[] => this.inletsOf(stage);
    this.ranked = order.map((node) =>
      node.level === SWITCHING && !node.isClock ? new Stage(node, shop, inletsOf) : undefined,
    );
    for (let rank = order.length - 1; rank >= 0; rank--) if (this.ranked[rank]) this.price(this.ranked[rank]!);
  }

  /** In the timer's order. */
  get stages(): Stage[] {
    return this.ranked.filter((stage) => stage !== undefined);
  }

  /** Clocks and constants have none. */
  stageOf(node: Node | undefined): Stage | undefined {
    const stage = node && this.ranked[node.rank];
    return stage?.node === node ? stage : undefined;
  }

  of(sink: Sink): Priced {
    return (this.sinks[sink.rank] ??= { flow: [-0, -0], slewPrice: [-0, -0], slack: this.slacks.atSink(sink) });
  }

  private price(stage: Stage): void {
    const { flow, slewPrice } = stage;
    for (const sink of stage.node.sinks) {
      stage.slack = Math.min(stage.slack, this.slacks.atSink(sink));
      const own = this.sinks[sink.rank];
      for (let edge = 0; own && edge < 2; edge++) {
        flow[edge] += own.flow[edge];
        slewPrice[edge] += own.slewPrice[edge];
      }
    }
    stage.isIdle =
      (flow[0] + flow[1]) * this.period < IDLE.cost &&
      stage.slack > this.floor + IDLE.slack * this.period &&
      this.isWithinLimits(stage);
    if (!stage.isIdle) this.passSlewPrices(stage);
  }

  /** By the timer's own figures. */
  private isWithinLimits({ node, driver, load, fanout }: Stage): boolean {
    const { timer, limitShare } = this.shop;
    const { constraints } = timer;
    const isFast = (end: Sink | Driver, slew: number[]): boolean =>
      Math.max(slew[LATE], slew[LATE + 1]) <= limitShare * limitAt(constraints, 'slew', end);
    return (
      driver !== undefined &&
      Math.max(load[0], load[1]) <= limitShare * limitAt(constraints, 'capacitance', driver) &&
      fanout <= limitAt(constraints, 'fanout', driver) &&
      isFast(driver, node.slew) &&
      node.sinks.every((sink) => isFast(sink, sink.slew))
    );
  }

  private inletsOf(stage: Stage): Inlet[] {
    if (stage.driver && !stage.driver.gate) return this.outsideInlets(stage);
    const [links, inlets]: [Link[], Inlet[]] = [[], []];
    for (const driver of stage.node.drivers)
      for (const link of driver.links) if (isLive(link)) inlets[links.push(link) - 1] = this.inletOf(link, stage);
    if (!stage.isIdle) this.shareOut(stage, links, inlets);
    return inlets;
  }

  /** Divides the flow out of a net among the links into it. */
  private shareOut(stage: Stage, links: Link[], inlets: Inlet[]): void {
    const { multipliers } = this;
    const shares = links.map(({ from, to }) => multipliers.sharesOf(from.terminal, to.gate!.drivers.indexOf(to)));
    for (let edge = 0; edge < 2; edge++) {
      let least = Infinity;
      let total = 0;
      for (const { slacks } of links) least = Math.min(least, slacks[edge], slacks[2 + edge]);
      for (let k = 0; k < links.length; k++)
        for (let pair = edge; pair < PAIRS; pair += 2) {
          const lead = links[k].slacks[pair] - least;
          if (lead < Infinity)
            total += inlets[k].flows[pair] = multipliers.nextShare(shares[k][pair], lead, this.period);
        }
      for (let k = 0; k < links.length; k++) {
        const { from, set } = links[k];
        for (let pair = edge; pair < PAIRS; pair += 2) {
          shares[k][pair] = inlets[k].flows[pair] / (total || 1);
          const flow = (inlets[k].flows[pair] = shares[k][pair] * stage.flow[edge]);
          if (set.kind === 'latch' && pair >> 1 === edge)
            multipliers.borrowed.set(2 * from.terminal + edge, 0.9 * flow);
          else if (set.kind !== 'launch') this.of(from).flow[pair >> 1] += flow;
        }
      }
    }
  }

  private inletOf(link: Link, { node: { loads } }: Stage): Inlet {
    const { from, arcs, set } = link;
    const allowances = [NaN, NaN, NaN, NaN];
    for (const { fromEdge, toEdge, delay } of arcs) {
      const pair = 2 * fromEdge + toEdge;
      const own =
        lookUp(delay, from.slew[LATE + fromEdge], loads[LATE + toEdge].total) + link.slacks[pair] - this.floor;
      if (!(allowances[pair] >= own)) allowances[pair] = own;
    }
    const before = this.stageOf(from.node);
    return { pin: set.from, sink: from, before, slews: from.slew, arcs, flows: [-0, -0, -0, -0], allowances };
  }

  private outsideInlets({ driver, flow, load, slack }: Stage): Inlet[] {
    const { constraints, library } = this.shop.timer;
    return EDGES.flatMap((edge) =>
      outsideArcs(constraints.ports.get(idOf(driver!.terminal)), LATE + edge, library)
        .slice(0, 1)
        .map(({ arc, slew }) => {
          const allowances = new Array<number>(PAIRS).fill(lookUp(arc.delay, slew, load[edge]) + slack - this.floor);
          return {
            pin: '',
            sink: undefined,
            before: undefined,
            slews: [slew, slew],
            arcs: [arc],
            flows: [...flow, ...flow],
            allowances,
          };
        }),
    );
  }

  private passSlewPrices({ inlets, load, slews, slewPrice }: Stage): void {
    for (const { sink, arcs, flows, slews: given } of inlets) {
      if (!sink || sink.node!.isClock) continue;
      const own = this.of(sink).slewPrice;
      let seen = 0;
      for (const { fromEdge, toEdge, delay, slew } of arcs) {
        const pair = 2 * fromEdge + toEdge;
        const x = given[fromEdge];
        const y = load[toEdge];
        if (flows[pair] > 0 && !((seen >> pair) & 1))
          own[fromEdge] += (flows[pair] * Math.max(0, lookUp(delay, x + NUDGE, y) - lookUp(delay, x, y))) / NUDGE;
        seen |= 1 << pair;
        // Only the worst slew into a net is passed on.
        if (slewPrice[toEdge] > 0 && lookUp(slew, x, y) === slews[toEdge])
          own[fromEdge] += (slewPrice[toEdge] * Math.max(0, lookUp(slew, x + NUDGE, y) - slews[toEdge])) / NUDGE;
      }
    }
  }
}
