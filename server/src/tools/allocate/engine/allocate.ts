/** Choi and Levitan's MandM, from "Exploration of Area and Performance Optimized Datapath Design Using Realistic Cost Metrics". */
import { clamp, indices, sum } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import type { Progress } from '../../../base/progress';
import { Random } from '../../../base/random';
import { plural } from '../../../base/wording';
import { UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import type { Behaviour } from './behaviour';
import { Connections } from './connections';
import { type Datapath, datapathOf } from './datapath';
import { firstBinding } from './first-binding';
import { forceDirected } from './force-directed';
import { improve } from './improve';
import type { AllocateOptions } from './options';
import { problemOf, REGISTERS } from './problem';
import { settleFloorplan } from './settle';
import { type Block, Stack } from './stack';
import { pooled, tighten } from './tighten';
import { type Choices, Timetable } from './timetable';

/** Beyond the fewest that will do, registers are offered one for every so many, and at most a few. */
const REGISTERS_A_SPARE = 5;
const MOST_SPARES = 2;

/** There must be steps enough for the critical path. */
export function allocate(behaviour: Behaviour, options: AllocateOptions, progress: Progress): Datapath {
  const { steps, weights, areas } = options;
  const random = new Random(options.seed);
  const problem = problemOf(behaviour, options.units);
  // With a step for every operation in turn, more steps save nothing and only widen the search.
  const useful = clamp(
    sum(problem.operations, ({ delay }) => delay),
    1,
    steps,
  );
  const tight = tighten(problem, useful, forceDirected(problem, useful, areas, progress), areas, random, progress);
  const schedule = pooled(problem, steps, tight.first);
  const { places, pools } = firstBinding(schedule);
  pools.push(...indices(spareRegisters(schedule.peak(REGISTERS), options)).map(() => REGISTERS));
  const blocks = blocksOf(pools, options);
  const timetableOf = (choices: Choices, { length }: unknown[]): Timetable =>
    new Timetable(problem, steps, choices, new Array<number>(length).fill(1));
  const best = improve(
    () => timetableOf({ starts: schedule.first, places }, blocks),
    blocks,
    options,
    random,
    progress,
  );

  const all = timetableOf(best, blocks);
  const inUse = new Set(all.places.filter((_, item) => all.isUsed(item)));
  const used = Array.from(best.order).filter((place) => inUse.has(place));
  const ranks = new Map(used.map((place, rank) => [place, rank]));
  const renumbered = all.places.map((place) => ranks.get(place) ?? 0);
  const final = timetableOf({ ...best, places: renumbered }, used);
  if (final.excess > 0) throw new Error('The binding puts two items in one place.');
  const connections = new Connections(final, used.length);
  const own = used.map((place) => blocks[place]);
  const sized = withAreas(
    own,
    () => datapathOf(behaviour, options, final, new Stack(connections, own, indices(own.length))),
    options,
  );
  return datapathOf(behaviour, options, final, settleFloorplan(connections, sized, weights, random, progress));
}

/** The blocks as long as their cells make them, with the multiplexers that the binding has given each. */
function withAreas(blocks: Block[], bound: () => Datapath, { sizing }: AllocateOptions): Block[] {
  if (!sizing) return blocks;
  const { prices, given } = sizing;
  const datapath = bound();
  return prices.ofPlaces(datapath).map(({ area }, k) => {
    const size = Math.max(0.01, Math.round((100 * area) / prices.register.area) / 100);
    return given.includes(datapath.places[k].kind) ? blocks[k] : { ...blocks[k], size };
  });
}

function spareRegisters(fewest: number, { registers, steps }: AllocateOptions): number {
  if (registers === undefined) return Math.min(MOST_SPARES, Math.floor(fewest / REGISTERS_A_SPARE + 0.5));
  if (registers >= fewest) return Math.min(registers - fewest, fewest);
  throw new Refusal(
    'allocate/registers',
    `The best schedule found for ${plural(steps, 'step')} needs ${plural(fewest, 'register')}, and ${registers} ${registers === 1 ? 'is' : 'are'} allowed.`,
  );
}

/** All steps share one clock, so the critical paths are those through the units that take most of its period. */
function blocksOf(pools: number[], { units, registerSize }: AllocateOptions): Block[] {
  const unitOf = (pool: number): { size: number; time: number } =>
    pool === REGISTERS ? { size: registerSize, time: -1 } : units[UNIT_KINDS[pool]];
  const slowest = Math.max(0, ...pools.map((pool) => unitOf(pool).time));
  return pools.map((pool) => {
    const { size, time } = unitOf(pool);
    return { pool, size, isCritical: time === slowest };
  });
}
