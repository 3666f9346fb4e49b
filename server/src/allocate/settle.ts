import { indices } from '../model/collections';
import type { Progress } from '../model/progress';
import type { Random } from '../model/random';
import type { Connections } from './connections';
import { minCutOrder } from './min-cut';
import type { Weights } from './options';
import { type Block, netsOf, Stack } from './stack';

const LIFTS_A_BLOCK = 400;
const MOST_LIFTS = 30_000;

/** The last floorplan: no worse by the weighted costs than the order of `blocks`, and with its other wires short too. */
export function settleFloorplan(
  connections: Connections,
  blocks: Block[],
  weights: Weights,
  random: Random,
  progress: Progress,
): Stack {
  const given = indices(blocks.length);
  const stack = new Stack(connections, blocks, given);
  let [cost, length] = [stack.measure(weights), stack.length];
  const isNoWorse = (): boolean => {
    const trial = stack.measure(weights);
    if (trial > cost || (trial === cost && stack.length > length)) return false;
    [cost, length] = [trial, stack.length];
    return true;
  };
  stack.arrange(minCutOrder(netsOf(connections), given));
  if (!isNoWorse()) stack.arrange(given);
  const lifts = Math.min(MOST_LIFTS, LIFTS_A_BLOCK * blocks.length);
  for (let lift = 0; lift < lifts; lift++) {
    if (lift % 1000 === 0) progress.report('Floorplanning', lift / lifts);
    const [from, to] = [random.below(blocks.length), random.below(blocks.length)];
    stack.lift(from, to);
    if (!isNoWorse()) stack.lift(to, from);
  }
  stack.measure(weights);
  return stack;
}
