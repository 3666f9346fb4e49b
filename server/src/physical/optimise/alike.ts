import { groupBy, minBy } from '../../base/collections';
import type { Instance } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';
import { LATE } from '../../formats/liberty/timing';
import { limitViolations } from '../timing/limits';
import type { Choice } from './choices';
import type { Workshop } from './workshop';

/** How often the stages that are tried together may be halved, to find those that spoil the timing. */
const MOST_TRIALS = 12;

/**
 * Gives all cells of a datapath's stage one size, wherever that takes no more area in all, passes no limit, and leaves
 * the worst slack at `goal`, or as it was.
 */
export function makeStagesAlike(shop: Workshop, goal: number): void {
  const { db, editor, timers } = shop;
  const state = (): { slack: number; violations: number } => {
    for (const timer of timers) timer.update();
    return {
      slack: Math.min(...timers.map((timer) => timer.worstSlack(LATE))),
      violations: limitViolations(shop.timer).length,
    };
  };
  shop.timer.update();
  const stages = groupBy(
    logicCells(db).filter(({ stage }) => stage !== NONE),
    ({ stage, type }) => `${stage} ${type?.family}`,
  );
  const changes = [...stages.values()].flatMap((cells) => {
    const size = oneSizeFor(shop, cells);
    return size ? [{ cells, size }] : [];
  });
  if (changes.length === 0) return;
  const before = state();
  const queue = [changes];
  for (let trial = 0; trial < Math.min(MOST_TRIALS, queue.length); trial++) {
    const [some, mark] = [queue[trial], db.mark()];
    for (const { cells, size } of some)
      for (const { id, macro } of cells) if (macro !== size.macro) editor.resize(id, size);
    const { slack, violations } = state();
    if (slack >= Math.min(goal, before.slack) && violations <= before.violations) continue;
    db.undo(mark);
    editor.recount();
    if (some.length > 1) queue.push(some.slice(0, some.length >> 1), some.slice(some.length >> 1));
  }
}

/** The strongest of the sizes in use that is no larger than their mean. Nothing, if they are alike already. */
function oneSizeFor({ timer, editor, choices }: Workshop, cells: Instance[]): Choice | undefined {
  const inUse = groupBy(cells, ({ macro }) => macro);
  const gates = inUse.size > 1 ? cells.map(({ id }) => timer.graph.gates.get(id)) : [undefined];
  const isFree = gates.every(
    (gate) => gate && editor.mayResize(gate) && !gate.drivers.some(({ node }) => node?.isClock),
  );
  if (!isFree) return undefined;
  const sizes = choices.sizesOf(gates[0]!.cell!);
  if (!gates.every((gate) => choices.sizesOf(gate!.cell!) === sizes)) return undefined;
  const mean = cells.reduce((total, { macro }) => total + choices.areaOf(macro), 0) / cells.length;
  return minBy(
    sizes.filter(({ macro, area }) => inUse.has(macro) && area <= mean),
    ({ macro, area }) => -area * cells.length - inUse.get(macro)!.length,
  );
}
