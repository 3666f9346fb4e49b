import { minBy } from '../../base/collections';
import { LATE } from '../../formats/liberty/timing';
import { pinTerminal } from '../../formats/sdc/constraints';
import { limitAt } from '../timing/limits';
import { centreOf, clustersOf, inputCapacitance, type Leaf, loadOf, naturalSlew, reachOf } from './clusters';
import { pointsOf, type Workshop } from './workshop';

/** A net with more sinks gets a whole tree at once. One buffer at a time would take too many sweeps, and end up deep. */
const MOST_SINKS = 48;
/** The slew that such a tree is built for: that of a buffer with this fanout. Sweeps then size it. */
const FANOUT = 60;

/** Builds trees of buffers, from the leaves up, for the nets that are far too large for any one driver. */
export function buildFanoutTrees(shop: Workshop): void {
  const { timer, editor, choices, limitShare } = shop;
  if (choices.buffers.length === 0) return;
  timer.update();
  for (const node of timer.order) {
    if (node.isClock || !editor.maySplit(node)) continue;
    const [driver] = node.drivers;
    const mostCount = Math.max(
      2,
      Math.min(MOST_SINKS, shop.choices.bufferFanout, limitAt(timer.constraints, 'fanout', driver)),
    );
    if (node.sinks.length <= Math.min(MOST_SINKS, 2 * mostCount)) continue;
    const slew = Math.min(
      naturalSlew(shop, FANOUT),
      0.8 * limitShare * limitAt(timer.constraints, 'slew', node.sinks[0]),
    );
    const points = pointsOf(shop, node.sinks);
    let leaves: Leaf[] = node.sinks.map(({ terminal, capacitance }, k) => ({
      ...points[k],
      terminal,
      capacitance: capacitance[LATE],
    }));
    const perLeaf = loadOf(shop, leaves) / leaves.length;
    const buffer = minBy(choices.buffers, (one) => one.area / Math.min(reachOf(one, slew), mostCount * perLeaf))!;
    while (leaves.length > Math.min(mostCount, MOST_SINKS / 4)) {
      const groups = clustersOf(shop, leaves, reachOf(buffer, slew), mostCount);
      if (groups.length === leaves.length) break;
      leaves = groups.map((group) => {
        const at = centreOf(group);
        const input = editor.insertBuffer(
          node.net,
          group.map(({ terminal }) => terminal),
          buffer,
          at,
          'buffer',
        );
        return { ...at, terminal: pinTerminal(input), capacitance: inputCapacitance(buffer) };
      });
    }
  }
}
