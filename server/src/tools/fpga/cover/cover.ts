import { permutations, sum } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import { launchOf, type Target } from '../targets/target';
import { isCovered, isSource } from '../words';
import { type Cost, frontier, smallestWithin } from './curve';
import { chainIn, type Fanin, type Match, matchesAt } from './match';
import type { Forest, Node } from './trees';

/** The arrival of a signal that no timed path starts from. */
export const UNTIMED = -1e9;
/** Trees further apart than this are brought nearer by folding and rearranging. */
const FARTHEST = 8;
/** All orders are tried for this many fan-in trees, as in the paper; more are left in the order of their operands. */
const MOST_ORDERED = 4;

export interface CoverOptions {
  compound: boolean;
  /** The size up to which a shared subtree may be copied. */
  duplicate: number;
  /** Whether paths from and to the ports count, or only those between registers. */
  timesPorts: boolean;
  /** The delay to keep within, as a multiple of the least. Infinity leaves area alone to decide. */
  relaxation: number;
}

interface Arrival {
  /** When the last bit settles, and when the first does: a carry chain can start on the low bits. */
  delay: number;
  early: number;
}

/** One cover of a subtree, with its layout: the fan-in trees in `order`, and then the module of `match`. */
interface Point extends Cost, Arrival {
  match: Match;
  order: Node[];
  columns: number;
  /** How much later than each of the match's fan-ins the module's output settles. */
  lags: number[];
}

export interface Cover {
  /** The chosen modules, in the order of their columns. */
  modules: Match[];
  /** In the target's cells. */
  area: number;
}

/**
 * Callahan, Chong, DeHon and Wawrzynek, sections 3.1 to 3.4: dynamic programming over each tree, which also orders the
 * fan-in trees of every module and so knows the length of each wire. Where the paper keeps one cover a node and covers
 * twice to trade area for delay, this keeps the area-delay curve of its section 6, and picks from the roots down.
 */
export function cover(forest: Forest, target: Target, options: CoverOptions, progress: Progress): Cover {
  const { nodes } = forest;
  const { delays } = target;
  const matches: Match[][] = [];
  const curves: Point[][] = [];
  /** What other trees see of a node. */
  const arrivals: Arrival[] = [];
  const gateDelay = (delays.lut + target.wire(1, 0)) / 2;
  const stepOf = ({ word }: Node): number =>
    word.class === 'product' ? target.device!.multipliers!.delay + target.wire(FARTHEST, 0) : gateDelay;
  const cheapest = (node: Node): number => curves[node.index]?.[0].area ?? 0;
  /** A subtree that may be copied costs each user its share. */
  const price = ({ node }: Fanin): number =>
    node.isInner || node.size <= options.duplicate ? cheapest(node) / node.uses : 0;

  const pointsOf = (match: Match): Point[] => {
    const shape = shapeOf(match, target);
    const inner = match.fanins.filter(({ node }) => node.isInner);
    const trees = [...new Set(inner.map(({ node }) => node))];
    const outer = new Map(match.fanins.filter(({ node }) => !node.isInner).map((fanin) => [fanin.node, price(fanin)]));
    const area = shape.area + sum(outer.values(), (share) => share);
    const passing = [...outer.keys()].filter(({ word }) => word.live.length > 1).length;

    return (trees.length > MOST_ORDERED ? [trees] : permutations(trees)).flatMap((order) => {
      // From the smallest cover of each fan-in tree, the latest one is sped up a step at a time.
      const points: Point[] = [];
      for (const picks = order.map(() => 0); ;) {
        const chosen = order.map((node, i) => curves[node.index][picks[i]]);
        const columnsFrom = (i: number): number => sum(chosen.slice(i), ({ columns }) => columns);
        let [delay, early, latest] = [UNTIMED, UNTIMED, -1];
        const lags = match.fanins.map((fanin) => {
          const { node } = fanin;
          const at = order.indexOf(node);
          const apart = Math.min(
            FARTHEST,
            Math.abs(match.node.position - node.position - Math.ceil(match.node.size / 2)),
          );
          const distance =
            1 + (at >= 0 ? columnsFrom(at + 1) : node.word.isControl ? 0 : Math.min(FARTHEST, apart + columnsFrom(0)));
          const from = at >= 0 ? chosen[at] : arrivals[node.index];
          const out = through(
            fanin,
            from,
            target.wire(distance, fanin.broadcast ? shape.tiles >> 1 : 0),
            shape,
            target,
          );
          if (out.delay > delay) [delay, latest] = [out.delay, at];
          early = Math.max(early, out.early);
          return out.delay - from.delay;
        });
        points.push({
          match,
          order,
          lags,
          delay,
          early: match.node.word.class === 'compare' ? delay : early,
          area: area + sum(chosen, (point) => point.area),
          columns: shape.columns + columnsFrom(0),
          cut: Math.max(order.length + passing, ...chosen.map(({ cut }, i) => cut + i + passing)),
        });
        if (latest < 0 || ++picks[latest] === curves[order[latest].index].length) return points;
      }
    });
  };

  for (const node of nodes) {
    const { word, index, edges } = node;
    if (index % 256 === 0) progress.report('Covering trees', index / nodes.length);
    if (!isCovered(word)) {
      const start = word.class !== 'input' ? launchOf(word.class === 'ram', target) : options.timesPorts ? 0 : UNTIMED;
      const inputs = edges.flatMap(({ sources }) =>
        sources.map((source) => arrivals[source.index].delay + stepOf(node)),
      );
      const delay = isSource(word) ? start : Math.max(UNTIMED, ...inputs);
      arrivals[index] = { delay, early: delay };
      continue;
    }
    matches[index] = matchesAt(node, target.grammar, matches, options.compound, price);
    const curve = frontier(
      matches[index].filter(({ symbol }) => target.grammar.modules.includes(symbol)).flatMap(pointsOf),
    );
    curves[index] = curve;
    arrivals[index] = options.relaxation === Infinity ? curve[0] : curve[curve.length - 1];
  }

  const stores = [...nodes.filter(({ word }) => word.class === 'register'), ...forest.stored];
  const timed = options.timesPorts ? [...stores, ...forest.outputs] : stores;
  const fastest = timed.reduce((most, { index }) => Math.max(most, arrivals[index].delay), 1);
  const required = new Map<Node, number>();
  const demand = (node: Node, by: number): void => void required.set(node, Math.min(by, required.get(node) ?? by));
  for (const node of forest.outputs) demand(node, Infinity);
  for (const node of timed) demand(node, fastest * options.relaxation);
  const chosen = new Map<Node, Point>();
  for (const node of nodes.toReversed()) {
    const by = required.get(node);
    if (by === undefined) continue;
    if (!curves[node.index]) {
      for (const { sources } of node.edges) for (const source of sources) demand(source, by - stepOf(node));
      continue;
    }
    const point = smallestWithin(curves[node.index], by);
    chosen.set(node, point);
    point.match.fanins.forEach((fanin, i) => demand(fanin.node, Math.max(by, point.delay) - point.lags[i]));
  }

  const modules = inColumnOrder(forest.roots, chosen);
  return { modules, area: sum(modules, (match) => shapeOf(match, target).area) };
}

interface Shape {
  area: number;
  columns: number;
  tiles: number;
  /** The time that a carry takes along the whole chain. */
  ripple: number;
  /** The time from a `word` input to the output. */
  logic: number;
  /** A comparison that first halves its operands in LUTs passes every input through both stages. */
  isHalved: boolean;
}

function shapeOf(match: Match, target: Target): Shape {
  const { delays, cellsPerTile } = target;
  const { word } = match.node;
  const chain = chainIn(match)?.node;
  const isHalved = match.symbol === 'halved';
  const bits = chain?.word.operands[0].length ?? 0;
  const links = (isHalved ? Math.ceil(bits / 2) : bits) + (chain?.edges[2].sources.length ?? 0);
  const cells = isHalved
    ? bits + links
    : word.class === 'compare' && word.twinned
      ? 1
      : Math.max(links, word.live.length);
  return {
    area: target.moduleArea(cells),
    columns: isHalved ? 2 : 1,
    tiles: Math.ceil(Math.max(bits, word.width) / cellsPerTile),
    ripple: links * (delays.carry + delays.carryBetweenTiles / cellsPerTile),
    logic: chain ? delays.chainLut : delays.lut,
    isHalved,
  };
}

/** When a module's output settles, as far as one fan-in decides that. */
function through({ pin, broadcast }: Fanin, from: Arrival, wire: number, shape: Shape, target: Target): Arrival {
  const { delays, cycle } = target;
  // With a fixed cycle, a step that would run over the edge waits for a register.
  const after = (time: number, step: number): number =>
    cycle && time > 0 && (time % cycle) + step > cycle ? Math.ceil(time / cycle) * cycle + step : time + step;
  const first = broadcast ? from.delay : from.early;
  if (pin !== 'carry' && !shape.isHalved) {
    const step = wire + (pin === 'lut' ? shape.logic : delays.control);
    return { delay: after(from.delay, step), early: after(first, step) };
  }
  const step = wire + delays.intoCarry + delays.outOfCarry + (shape.isHalved ? delays.lut + target.wire(1, 1) : 0);
  return {
    delay: Math.max(after(from.delay, step), after(first, step) + shape.ripple),
    early: after(first, wire + shape.logic),
  };
}

/** Each module comes right after its fan-in trees, in the order that its cover chose. */
function inColumnOrder(roots: Node[], chosen: Map<Node, Point>): Match[] {
  const modules: Match[] = [];
  const waiting = roots.slice();
  const seen = new Set<Node>();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    const point = chosen.get(node);
    if (!point || seen.has(node)) continue;
    seen.add(node);
    modules.push(point.match);
    waiting.push(...point.order);
  }
  return modules.reverse();
}
