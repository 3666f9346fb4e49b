import { coolingSteps, geometric } from '../../../base/annealing';
import { indices } from '../../../base/collections';
import type { Progress } from '../../../base/progress';
import type { Random } from '../../../base/random';
import type { Connections } from './connections';
import { minCutOrder } from './min-cut';
import type { Weights } from './options';
import { type Block, netsOf, Stack } from './stack';

const LIFTS_A_BLOCK = 1500;
const MOST_LIFTS = 60_000;
/** Each lift measures the whole stack, so one of more blocks than this gets fewer. */
const TALL_STACK = 200;
const COOLING = geometric(0.25, 0.01);

/** The last floorplan, for the final wires: the best of the order of `blocks`, a min-cut, and an annealing from that. */
export function settleFloorplan(
  connections: Connections,
  blocks: Block[],
  weights: Weights,
  random: Random,
  progress: Progress,
): Stack {
  const given = indices(blocks.length);
  const stack = new Stack(connections, blocks, given);
  let search = stack.measure(weights);
  let best = { order: given, cost: stack.cost, search };
  stack.arrange(minCutOrder(netsOf(connections), given));
  search = stack.measure(weights);
  const most = Math.ceil(MOST_LIFTS / Math.max(1, blocks.length / TALL_STACK));
  const lifts =
    weights.tracks + weights.longestWire + weights.wireLength > 0 ? Math.min(most, LIFTS_A_BLOCK * blocks.length) : 1;
  for (const { index, fraction, temperature } of coolingSteps({ steps: lifts, cooling: COOLING, moves: lifts })) {
    if (index % 1000 === 0) progress.report('Floorplanning', fraction);
    const { cost, order } = stack;
    if (cost < best.cost || (cost === best.cost && search <= best.search)) best = { order: [...order], cost, search };
    search = stack.tryLift(search, weights, temperature, random);
  }
  stack.arrange(best.order);
  stack.measure(weights);
  return stack;
}
