import { getOrMake, indices, sum } from '../../../base/collections';
import { UNIT_KINDS, type UnitKind } from '../../../formats/settings/unit-kinds';
import type { Behaviour } from './behaviour';
import type { AllocateOptions } from './options';
import { isPlain, REGISTERS } from './problem';
import type { Stack } from './stack';
import { SWAPPED, type Timetable } from './timetable';

/** In a list of steps, the clock edge that starts any iteration but the first. */
export const RESTART = 0;

/** One wire into a sink, from a place's output or from an input port. */
export interface Feed {
  from: { place: number } | { port: number };
  wiring: number;
  steps: number[];
}

/** An input of a unit or a register. In each step that it is used, it takes the OR of a constant and that step's feeds. */
export interface Sink {
  constants: Map<number, bigint>;
  feeds: Feed[];
}

/** A unit or a register. */
export interface Place {
  name: string;
  kind: UnitKind | 'register';
  size: number;
  /** Its wires are on the paths that set the clock period. */
  isCritical: boolean;
  sinks: Sink[];
  /** What a reset puts in a register that holds state. */
  initial?: bigint;
}

/** The first and the last step that something is in a place. The step after the last is the wait for the next start. */
export interface Stay {
  place: number;
  first: number;
  last: number;
}

export interface Figures {
  units: Partial<Record<UnitKind, number>>;
  registers: number;
  multiplexers: number;
  muxInputs: number;
  wires: number;
  tracks: number;
  longestWire: number;
  wireLength: number;
}

export interface Datapath {
  behaviour: Behaviour;
  options: AllocateOptions;
  /** In the order of the floorplan. */
  places: Place[];
  /** By operation. A pipelined unit is free again after `last`, and the result is there after `done`. */
  operations: (Stay & { done: number })[];
  /** By value: none for an input that is only read at its port, and two for a result that has a second copy. */
  stays: Stay[][];
  figures: Figures;
}

/** Spells a solution out. Every place must be in use. */
export function datapathOf(
  behaviour: Behaviour,
  options: AllocateOptions,
  timetable: Timetable,
  stack: Stack,
): Datapath {
  const { problem, first, last } = timetable;
  const { items, itemOf, transfers } = problem;
  const counts = new Map<Place['kind'], number>();
  const places = [...stack.order].map((block): Place => {
    const { pool, size, isCritical } = stack.blocks[block];
    const kind = pool === REGISTERS ? 'register' : UNIT_KINDS[pool];
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return { name: `${kind === 'register' ? 'r' : kind}${counts.get(kind)}`, kind, size, isCritical, sinks: [] };
  });
  const placeOf = (item: number): number => stack.ranks[timetable.places[item]];
  const stayOf = (item: number): Stay => ({ place: placeOf(item), first: first[item], last: last[item] });
  const sinkOf = (item: number, input: number): Sink =>
    (places[placeOf(item)].sinks[input] ??= { constants: new Map(), feeds: [] });

  const feeds = new Map<string, Feed>();
  const fill = (item: number, when: number[], constants: bigint[]): void => {
    const { arrivals } = items[item];
    const turn = arrivals.length > 0 ? timetable.flags[arrivals[0]] & SWAPPED : 0;
    constants.forEach((constant, operand) =>
      when.forEach((step) => sinkOf(item, operand ^ turn).constants.set(step, constant)),
    );
    for (const transfer of arrivals) {
      const [origin, input, { wiring }] = [
        timetable.originOf(transfer),
        timetable.inputOf(transfer),
        transfers[transfer],
      ];
      const from = origin < items.length ? { place: placeOf(origin) } : { port: origin - items.length };
      const feed = getOrMake(feeds, JSON.stringify([from, wiring, placeOf(item), input]), () => ({
        from,
        wiring,
        steps: [],
      }));
      if (feed.steps.length === 0) sinkOf(item, input).feeds.push(feed);
      feed.steps.push(...when);
    }
  };
  behaviour.operations.forEach(({ operands }, item) =>
    fill(
      item,
      stepsOf(stayOf(item)),
      operands.map(({ constant }) => constant),
    ),
  );
  const copies = itemOf.map((item) =>
    item < 0 ? [] : [item, problem.values[item].twin].filter((copy) => copy >= 0 && timetable.isUsed(copy)),
  );
  behaviour.values.forEach(({ origin }, value) => {
    if (origin !== 'state') for (const item of copies[value]) fill(item, [first[item] - 1], [0n]);
  });
  for (const { value, initial, next } of behaviour.states) {
    const item = itemOf[value];
    places[placeOf(item)].initial = initial;
    sinkOf(item, 0);
    if (!isPlain(next) || placeOf(itemOf[next.parts[0].value]) !== placeOf(item))
      fill(item, [RESTART], [next.constant]);
  }

  const fanIns = places.flatMap(({ sinks }) => sinks.map((sink) => sink.feeds.length));
  return {
    behaviour,
    options,
    places,
    operations: problem.operations.map(({ delay }, item) => ({ ...stayOf(item), done: first[item] + delay - 1 })),
    stays: copies.map((all) => all.map(stayOf)),
    figures: {
      units: Object.fromEntries(UNIT_KINDS.flatMap((kind) => (counts.has(kind) ? [[kind, counts.get(kind)]] : []))),
      registers: counts.get('register') ?? 0,
      multiplexers: fanIns.filter((count) => count > 1).length,
      muxInputs: sum(fanIns, (count) => (count > 1 ? count : 0)),
      wires: sum(fanIns, (count) => count),
      tracks: stack.tracks,
      longestWire: Math.round(1000 * stack.longest) / 1000,
      wireLength: Math.round(1000 * stack.length) / 1000,
    },
  };
}

export function stepsOf({ first, last }: Stay): number[] {
  return indices(last - first + 1).map((k) => first + k);
}
