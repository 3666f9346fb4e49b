import { append, getOrMake, tally } from '../base/collections';
import { consecutiveRuns, splitIndex } from '../base/indexed-name';
import { isSignal, localName, typeOf } from '../frontend/netlist';
import type { Graph } from './graph';
import type { Labels, Member } from './labels';
import { LEAST_WORD } from './options';

/** A stage that is known before any search. */
export interface Seed {
  name: string;
  kind: 'cells' | 'nets';
  members: Member[];
  /** A port or a register: one of Ogawa's datapath elements. */
  element: boolean;
}

/** Buses, and registers whose names carry their bit numbers: data ports first, and the widest first. */
export function namedSeeds(graph: Graph): Seed[] {
  const { netlist } = graph;
  const selects = wordSelects(graph);
  const buses = netlist.buses.map(({ name, first, nets, direction }) => {
    const seen = new Set<number>();
    const members = Array.from(nets, (id, k) => ({ id, slice: first + k })).filter(
      ({ id }) => isSignal(id) && seen.size < seen.add(id).size,
    );
    const seed: Seed = { name, kind: 'nets', members, element: direction !== undefined };
    if (direction === 'input') return { seed, rank: nets.every((net) => selects.has(net)) ? 3 : 0 };
    return { seed, rank: direction ? 1 : 3 };
  });
  const registers = new Map<string, { index: number; id: number }[]>();
  for (let id = 0; id < netlist.cellCount; id++) {
    const split = typeOf(netlist, id).sequential && !graph.isBlock(id) && splitIndex(netlist.cellNames[id], false);
    if (split) append(registers, `${graph.families[id]} ${split.stem}`, { index: split.index, id });
  }
  const named = [...registers].flatMap(([key, cells]) =>
    consecutiveRuns(cells).map((run) => {
      const members = run.map(({ id, index }) => ({ id, slice: index }));
      const seed: Seed = {
        name: key.slice(key.indexOf(' ') + 1),
        kind: 'cells',
        members,
        element: true,
      };
      // A number that only an instance above it has may count words as well as bits.
      return { seed, rank: splitIndex(localName(netlist, run[0].id), false) ? 2 : 3 };
    }),
  );
  return [...buses, ...named]
    .sort(
      (a, b) =>
        Number(a.rank === 3) - Number(b.rank === 3) || b.seed.members.length - a.seed.members.length || a.rank - b.rank,
    )
    .map(({ seed }) => seed);
}

/**
 * The inputs that reach as many like pins as an output has bits. A bus of them, such as the write enables of a register
 * file, is as regular as the data, but its slices would be the words.
 */
function wordSelects({ netlist, drivers, roots, terminals }: Graph): Set<number> {
  const { buses, pinNets } = netlist;
  const widths = new Set(
    buses.flatMap(({ direction, nets }) => (direction && direction !== 'input' ? nets.length : [])),
  );
  const loads = new Map<number, Map<number, number>>();
  for (let pin = 0; pin < pinNets.length; pin++) {
    const root = isSignal(pinNets[pin]) ? roots[pinNets[pin]] >> 1 : -1;
    if (root >= 0 && drivers[root] < 0)
      tally(
        getOrMake(loads, root, () => new Map<number, number>()),
        terminals[pin],
      );
  }
  const isWord = (count: number): boolean => count >= LEAST_WORD && widths.has(count);
  return new Set([...loads].flatMap(([net, counts]) => ([...counts.values()].some(isWord) ? net : [])));
}

/** Where names tell nothing: the like cells that one control reaches, in no order yet. The width that most controls share comes first. */
export function controlSeeds(labels: Labels, leastWidth: number): Seed[] {
  const { graph } = labels;
  const { pinNets, pinCells } = graph.netlist;
  const fanouts = new Int32Array(2 * graph.netlist.netCount);
  const isOpenLoad = (pin: number): boolean =>
    isSignal(pinNets[pin]) &&
    !graph.drives[pin] &&
    labels.cellStages[pinCells[pin]] < 0 &&
    !graph.isBlock(pinCells[pin]);
  for (let pin = 0; pin < pinNets.length; pin++) if (isOpenLoad(pin)) fanouts[graph.roots[pinNets[pin]]]++;
  const loads = new Map<string, number[]>();
  for (let pin = 0; pin < pinNets.length; pin++) {
    const root = isOpenLoad(pin) ? graph.roots[pinNets[pin]] : -1;
    if (root >= 0 && fanouts[root] >= leastWidth)
      append(loads, `${root >> 1} ${root & 1} ${graph.terminals[pin]}`, pinCells[pin]);
  }
  const seeds = [...loads].flatMap(([key, all]): Seed[] => {
    const members = [...new Set(all)].map((id, slice) => ({ id, slice }));
    const name = graph.netlist.netName(parseInt(key));
    return members.length < leastWidth ? [] : [{ name, kind: 'cells', members, element: false }];
  });
  const reach = new Map<number, number>();
  for (const { members } of seeds) tally(reach, members.length, members.length);
  // A clock spans many stages at once, so it is the last resort.
  const worth = ({ members }: Seed): number =>
    typeOf(graph.netlist, members[0].id).sequential ? 1 / members.length : reach.get(members.length)!;
  return seeds.sort((a, b) => worth(b) - worth(a));
}
