import { append, minBy } from '../../base/collections';
import { bounds, gapTo, type Point, pointBox } from '../../base/geometry';
import { EDGES, LATE } from '../../formats/liberty/timing';
import { idOf } from '../../formats/sdc/constraints';
import type { Node, Sink } from '../timing/graph';
import { isBuffer } from './choices';
import { SLEW_IN_DELAY, type Stage } from './stage';
import { addLoad, guardCost, loadCost, type Sweep, wireCost } from './sweep';
import { distance, pointsOf } from './workshop';

/** How many of the nearest nets with its signal a sink is tried on. */
const MOST_OFFERS = 3;
/** The share of a path's spare time that one move may use. Other moves on that path do not know of it. */
const SPARE_SHARE = 0.25;

/** Moves sinks between the nets of one tree of buffers, each to where it costs least. Returns how many moved. */
export function regroup(sweep: Sweep): number {
  const { shop, prices } = sweep;
  const roots = new Map<Node, Node>();
  const trees = new Map<Node, Stage[]>();
  for (const node of shop.timer.order) {
    const stage = prices.stageOf(node);
    if (!stage || !shop.editor.maySplit(node)) continue;
    const { gate } = stage.driver!;
    const root =
      (gate?.cell && isBuffer(gate.cell) && shop.editor.mayRewire(gate) && roots.get(gate.sinks[0].node!)) || node;
    roots.set(node, root);
    append(trees, root, stage);
  }
  let count = 0;
  for (const tree of trees.values()) if (tree.length > 1) count += regroupTree(sweep, tree);
  return count;
}

function regroupTree(sweep: Sweep, tree: Stage[]): number {
  const { shop, prices } = sweep;
  const members = tree.map((stage) => {
    const ends = [stage.driver!, ...stage.node.sinks];
    const times = EDGES.map((edge) => Math.max(-Infinity, ...stage.node.arrivals.map(({ time }) => time[LATE + edge])));
    const points = pointsOf(shop, ends);
    const box = bounds(points.map(pointBox));
    return { stage, times, box, points: new Map(points.map((point, k) => [ends[k].terminal, point])) };
  });
  const reach = (points: Map<number, Point>, from: Point): number => {
    let least = Infinity;
    for (const point of points.values()) if (point !== from) least = Math.min(least, distance(point, from));
    return least;
  };
  // A buffer of the tree could end up driving itself.
  const mayMove = ({ gate, isNamed }: Sink): boolean => gate?.cell !== undefined && !isBuffer(gate.cell) && !isNamed;
  let count = 0;
  for (const home of members)
    for (const sink of home.stage.node.sinks.filter(mayMove)) {
      const at = home.points.get(sink.terminal)!;
      const { flow, slewPrice, slack } = prices.of(sink);
      const loadAt = (length: number, sign: number): number[] =>
        EDGES.map((edge) => sign * (sink.capacitance[edge] + length * shop.wireCapacitance));
      const spare = Math.min(slack - prices.floor, SPARE_SHARE * (slack - prices.floor));
      const own = reach(home.points, at);
      // A sink whose delay costs nothing gains only by a shorter wire.
      const most = home.stage.isIdle ? own : Infinity;
      const offers: { other: typeof home; length: number }[] = [];
      for (const other of members) {
        const length = other === home || gapTo(other.box, at) >= most ? Infinity : reach(other.points, at);
        if (length < most) offers.push({ other, length });
      }
      if (offers.length === 0) continue;
      const relief = loadCost(sweep, home.stage, loadAt(own, -1), [], -1).cost;
      const moves = offers
        .sort((a, b) => a.length - b.length)
        .slice(0, MOST_OFFERS)
        .map(({ other, length }) => {
          const added = loadCost(sweep, other.stage, loadAt(length, 1), [], 1);
          let [cost, later] = [relief + added.cost + wireCost(shop, length - own), -Infinity];
          for (const edge of EDGES) {
            const delay = (other.times[edge] - home.times[edge] || 0) + added.later + other.stage.lag;
            const slower = other.stage.node.slew[edge] - home.stage.node.slew[edge];
            cost += flow[edge] * delay + slewPrice[edge] * slower;
            later = Math.max(later, delay + SLEW_IN_DELAY * slower);
          }
          return { other, length, cost: cost + guardCost(sweep, spare, spare - later) };
        });
      const best = minBy(moves, ({ cost }) => cost);
      if (!best || !(best.cost < -2 * sweep.leastGain)) continue;
      shop.db.connect(idOf(sink.terminal), best.other.stage.node.net);
      home.points.delete(sink.terminal);
      best.other.points.set(sink.terminal, at);
      for (const [{ stage }, length, sign] of [
        [home, own, -1],
        [best.other, best.length, 1],
      ] as const) {
        stage.fanout += sign;
        addLoad(stage, loadAt(length, sign));
        stage.slack = Math.min(stage.slack, slack);
        stage.isRewired = true;
      }
      count++;
    }
  return count;
}
