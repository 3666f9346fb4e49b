/**
 * Ogawa, Takagi and Takagi, "Bit-slice Extraction of Arithmetic Circuits for Layout Design". PathTrace follows the
 * signals forward from a register or port while enough bits meet the same logic; RegExtract keeps the largest such
 * tree, and traces the others again without it.
 */
import FlatQueue from 'flatqueue';
import { append, getOrMake, sum, tally } from '../base/collections';
import { typeOf } from '../frontend/netlist';
import { isSingular, Neighbourhood, sliceCounts } from './candidates';
import type { Labels, Member } from './labels';
import type { ExtractOptions } from './options';
import type { GroupCounts } from './regularity';
import type { Seed } from './seeds';

export function regExtract(labels: Labels, named: Seed[], options: ExtractOptions): GroupCounts[] {
  const around = new Neighbourhood(labels);
  const elements = datapathElements(labels, named).filter(({ members }) => members.length >= options.minSlices);
  const size = (tree: Member[][]): number => sum(tree, ({ length }) => length);
  const queue = new FlatQueue<Seed>();
  for (const element of elements) queue.push(element, -size(pathTrace(labels, around, element, options)));

  const datapaths = new Map<string, number>();
  const groups: GroupCounts[] = [];
  for (let element = queue.pop(); element; element = queue.pop()) {
    // Trees only shrink as others are kept, so one that still beats the rest's old sizes is the largest.
    const tree = pathTrace(labels, around, element, options);
    if (-size(tree) > (queue.peekValue() ?? 0)) {
      queue.push(element, -size(tree));
      continue;
    }
    const { name, members, kind } = element;
    const slices = members.map(({ slice }) => slice);
    const counts = new Map<number, number>();
    for (const { slice } of [...(kind === 'nets' ? members : []), ...tree.flat()]) tally(counts, slice);
    groups.push({ name, counts });
    if (tree.length === 0) continue;
    const datapath = getOrMake(datapaths, `${slices[0]} ${slices.length}`, () => labels.addDatapath(name, slices));
    for (const stage of tree) labels.addStage(datapath, stage);
  }
  return groups;
}

/** Ports and named registers. Synthesis often renames a register's cells but keeps the name of the bus they drive. */
function datapathElements({ graph }: Labels, named: Seed[]): Seed[] {
  const { netlist } = graph;
  const registered = new Set(
    named.flatMap(({ kind, members }) => (kind === 'cells' ? members.map(({ id }) => id) : [])),
  );
  return named.flatMap((seed) => {
    if (seed.kind === 'cells') return [seed];
    const byFamily = new Map<number, Member[]>();
    for (const { id: net, slice } of seed.members) {
      const id = graph.drivers[net] < 0 ? -1 : netlist.pinCells[graph.drivers[net]];
      if (id >= 0 && typeOf(netlist, id).sequential && !graph.isBlock(id) && registered.size < registered.add(id).size)
        append(byFamily, graph.families[id], { id, slice });
    }
    const registers = [...byFamily.values()].map((members): Seed => ({ ...seed, kind: 'cells', members }));
    return registers.length === 0 && seed.element ? [seed] : registers;
  });
}

/** The element's own cells, if it has any, and then each set of like cells that follows from it. */
function pathTrace(labels: Labels, around: Neighbourhood, element: Seed, options: ExtractOptions): Member[][] {
  const { netlist } = labels.graph;
  const leastWidth = Math.max(2, options.minShare * element.members.length);
  const tree: Member[][] = element.kind === 'cells' ? [element.members] : [];
  const taken = new Set<number>();
  const open = ({ id }: Member): boolean => !taken.has(id) && !typeOf(netlist, id).sequential;
  const follow = (nets: Member[]): void => {
    around.addWireStage(nets);
    for (const candidate of around.cellsAround(nets, true)) {
      for (const { members } of around.separate(
        { ...candidate, members: candidate.members.filter(open) },
        leastWidth,
      )) {
        const counts = sliceCounts(members);
        if (!isSingular(counts)) continue;
        const set = members.filter((member) => counts.get(member.slice) === 1 && open(member));
        if (set.length < leastWidth) continue;
        for (const { id } of set) taken.add(id);
        tree.push(set);
      }
    }
  };
  around.forgetWires();
  if (element.kind === 'nets') follow(element.members);
  for (const cells of tree) for (const { members } of around.netsAround(cells, true)) follow(members);
  return tree;
}
