import { EDGES, LATE, lookUp } from '../../formats/liberty/timing';
import { idOf } from '../../formats/sdc/constraints';
import { outsideArcs } from '../timing/delays';
import { isLive, type Link, type Node, PAIRS, type Sink, SWITCHING } from '../timing/graph';
import { fanoutOf, limitAt } from '../timing/limits';
import { Slacks } from '../timing/slacks';
import type { Multipliers } from './multipliers';
import { type Inlet, type Priced, SLEW_IN_DELAY, type Stage } from './stage';
import type { Workshop } from './workshop';

/** The step in slew over which slopes are taken, in ns. */
const NUDGE = 0.005;

/**
 * What each delay and slew of the design costs now. The multipliers of the end points flow back along the links, most
 * along those with the least slack, and the price of a slew is what it adds to the delays after it.
 */
export class Prices {
  readonly stages = new Map<Node, Stage>();
  readonly slacks: Slacks;
  private readonly sinks = new Map<Sink, Priced>();

  /** A path with less slack than `floor` counts as being among the worst. */
  constructor(
    private readonly shop: Workshop,
    private readonly multipliers: Multipliers,
    private readonly period: number,
    readonly floor: number,
  ) {
    const { timer } = shop;
    this.slacks = new Slacks(timer);
    for (const node of timer.order.toReversed())
      if (node.level === SWITCHING && !node.isClock) this.stages.set(node, this.price(node));
    for (const { inlets } of this.stages.values())
      for (const inlet of inlets) inlet.before = inlet.sink?.node && this.stages.get(inlet.sink.node);
  }

  of(sink: Sink): Priced {
    let priced = this.sinks.get(sink);
    if (!priced) {
      const { ends, borrowed } = this.multipliers;
      const flow = EDGES.map(
        (edge) => (ends.get(2 * sink.terminal + edge) ?? 0) + (borrowed.get(2 * sink.terminal + edge) ?? 0),
      );
      const slewPrice = flow.map((own) => (sink.gate ? SLEW_IN_DELAY * own : 0));
      this.sinks.set(sink, (priced = { flow, slewPrice, slack: this.slacks.atSink(sink) }));
    }
    return priced;
  }

  private price(node: Node): Stage {
    const { timer, limitShare } = this.shop;
    const { constraints } = timer;
    const driver = node.drivers.length === 1 ? node.drivers[0] : undefined;
    const stage: Stage = {
      node,
      driver,
      cell: driver?.gate?.cell,
      inlets: [],
      flow: [0, 0],
      slewPrice: [0, 0],
      slack: Infinity,
      load: [node.loads[LATE].total, node.loads[LATE + 1].total],
      slews: [0, 0],
      slewLimit: Infinity,
      capacitanceLimit: driver ? limitAt(constraints, 'capacitance', { ...driver, pin: undefined }) : Infinity,
      limitShare,
      fanoutLimit: driver ? limitAt(constraints, 'fanout', { ...driver, pin: undefined }) : Infinity,
      fanout: fanoutOf(node.sinks),
      lag: 0,
      isRewired: false,
      response: undefined,
    };
    for (const sink of node.sinks) {
      const { flow, slewPrice, slack } = this.of(sink);
      for (const edge of EDGES) {
        stage.flow[edge] += flow[edge];
        stage.slewPrice[edge] += slewPrice[edge];
      }
      stage.slack = Math.min(stage.slack, slack);
    }
    stage.inlets = driver && !driver.gate ? this.outsideInlets(stage) : this.inlets(stage);
    stage.slews = slewsOf(stage);
    this.passSlewPrices(stage);
    // The timer's slews are above the tables' by what the wires add.
    const tables = Math.max(...stage.slews);
    for (const end of [...node.drivers, ...node.sinks]) {
      const { slew } = 'elmore' in end ? (end as Sink) : node;
      const stretch = tables > 0 ? Math.max(1, slew[LATE] / tables, slew[LATE + 1] / tables) : 1;
      stage.slewLimit = Math.min(stage.slewLimit, (limitShare * limitAt(constraints, 'slew', end)) / stretch);
    }
    return stage;
  }

  private inlets(stage: Stage): Inlet[] {
    const { slacks, multipliers } = this;
    const links = stage.node.drivers.flatMap((driver) => driver.links.filter(isLive));
    const shares = links.map(({ from, to }) => multipliers.sharesOf(from.terminal, to.gate!.drivers.indexOf(to)));
    const inlets = links.map((link) => this.inletOf(link, stage));
    for (const edge of EDGES) {
      let [least, total] = [Infinity, 0];
      for (const link of links) least = Math.min(least, slacks.through(link, edge), slacks.through(link, 2 + edge));
      links.forEach((link, k) => {
        for (let pair: number = edge; pair < PAIRS; pair += 2) {
          const lead = slacks.through(link, pair) - least;
          total += inlets[k].flows[pair] =
            lead < Infinity ? multipliers.nextShare(shares[k][pair], lead, this.period) : 0;
        }
      });
      links.forEach(({ from, set }, k) => {
        for (let pair: number = edge; pair < PAIRS; pair += 2) {
          shares[k][pair] = inlets[k].flows[pair] / (total || 1);
          const flow = (inlets[k].flows[pair] = shares[k][pair] * stage.flow[edge]);
          if (set.kind === 'latch' && pair >> 1 === edge)
            multipliers.borrowed.set(2 * from.terminal + edge, 0.9 * flow);
          else if (set.kind !== 'launch') this.of(from).flow[pair >> 1] += flow;
        }
      });
    }
    return inlets;
  }

  private inletOf(link: Link, { load }: Stage): Inlet {
    const { from, arcs, set } = link;
    const allowances = [NaN, NaN, NaN, NaN];
    for (const { fromEdge, toEdge, delay } of arcs) {
      const pair = 2 * fromEdge + toEdge;
      const own =
        lookUp(delay, from.slew[LATE + fromEdge], load[toEdge]) + this.slacks.through(link, pair) - this.floor;
      if (!(allowances[pair] >= own)) allowances[pair] = own;
    }
    return { pin: set.from, sink: from, before: undefined, slews: from.slew, arcs, flows: [0, 0, 0, 0], allowances };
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

function slewsOf({ inlets, load }: Stage): number[] {
  const worst = [0, 0];
  for (const { arcs, slews } of inlets)
    for (const { fromEdge, toEdge, slew } of arcs)
      worst[toEdge] = Math.max(worst[toEdge], lookUp(slew, slews[fromEdge], load[toEdge]));
  return worst;
}
