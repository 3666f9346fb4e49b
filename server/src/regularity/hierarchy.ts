/** Slices as Buddi takes them in "Layout Synthesis for Datapath Designs": instances of one module, side by side. */
import { append, groupBy, indices, minBy } from '../base/collections';
import { splitIndex } from '../base/indexed-name';
import { isSignal, type Netlist, type ScopePort } from '../frontend/netlist';
import type { Graph } from './graph';
import type { Member } from './labels';
import { LEAST_WORD } from './options';
import { orderByChains } from './slice-order';

export interface SliceGroup {
  name: string;
  /** Like cells of the instances, one list a stage. */
  stages: Member[][];
  /** Whether each instance takes a single bit of a bus, and gives no word: a register also takes one bit, of its enables. */
  certain: boolean;
}

/** The groups of sibling instances that are slices, the outermost first. */
export function sliceGroups(graph: Graph): SliceGroup[] {
  const { netlist } = graph;
  const { scopes } = netlist;
  if (scopes.length < 3) return [];
  const cellsIn = scopes.map((): number[] => []);
  netlist.cellScopes.forEach((own, cell) => {
    for (let scope = own; scope > 0 && !graph.isBlock(cell); scope = scopes[scope].parent) cellsIn[scope].push(cell);
  });
  const bits = new Map<number, { bus: number; index: number }[]>();
  netlist.buses.forEach(({ nets, first }, bus) =>
    nets.forEach((net, k) => isSignal(net) && append(bits, net, { bus, index: first + k })),
  );
  const depth = (scope: number): number => (scope ? 1 + depth(scopes[scope].parent) : 0);

  return [
    ...groupBy(indices(scopes.length).slice(1), (scope) => `${scopes[scope].parent} ${scopes[scope].module}`).values(),
  ]
    .filter((group) => group.length > 1 && cellsIn[group[0]].length > 0)
    .sort((a, b) => depth(a[0]) - depth(b[0]) || b.length - a.length)
    .flatMap((group) => {
      const byBus = slicesByBus(netlist, group, bits);
      const givesWord = givesWholeWord(netlist, group);
      if ((givesWord || !byBus) && areWords(netlist, group)) return [];
      const slices = byBus ?? slicesByOrder(graph, group, cellsIn);
      const members = group.flatMap((scope, k) => cellsIn[scope].map((id) => ({ id, slice: slices[k], scope })));
      const stages = groupBy(members, ({ id, scope }) => {
        // Generated gates are numbered through the whole design, so their place in the source stands for their name.
        const name = netlist.cellNames[id].slice(scopes[scope].path.length).replace(/\$\d+/, '');
        return `${name} ${netlist.cellSpans[4 * id + 2]} ${netlist.cellSpans[4 * id + 3]} ${graph.families[id]}`;
      });
      return [
        {
          name: scopes[group[0]].module,
          stages: [...stages.values()].flatMap(oneASlice),
          certain: byBus !== undefined && !givesWord,
        },
      ];
    });
}

function oneASlice(members: Member[]): Member[][] {
  const slices = [...groupBy(members, ({ slice }) => slice).values()];
  const most = slices.reduce((count, { length }) => Math.max(count, length), 0);
  return indices(most)
    .map((k) => slices.flatMap((inSlice) => inSlice.at(k) ?? []))
    .filter(({ length }) => length > 1);
}

/** Each instance's bit number, if one-bit ports give each a bit of its own. */
function slicesByBus(
  netlist: Netlist,
  group: number[],
  bits: Map<number, { bus: number; index: number }[]>,
): number[] | undefined {
  const taps = new Map<string, { member: number; index: number; port: boolean }[]>();
  group.forEach((scope, member) => {
    for (const { name, nets } of netlist.scopes[scope].ports) {
      if (nets.length > 1) continue;
      for (const { bus, index } of bits.get(nets[0]) ?? [])
        append(taps, `${name} ${bus}`, { member, index, port: netlist.buses[bus].direction !== undefined });
    }
  });
  const distinct = (tap: { index: number }[]): number => new Set(tap.map(({ index }) => index)).size;
  const telling = [...taps.values()].filter((tap) => distinct(tap) > 0.75 * group.length);
  const best = minBy(telling, (tap) => -2 * distinct(tap) - Number(tap[0].port));
  if (best?.length !== group.length || distinct(best) < group.length) return undefined;
  const slices = best.map(({ index }) => index);
  const span = slices.reduce((a, b) => Math.max(a, b)) - slices.reduce((a, b) => Math.min(a, b)) + 1;
  return span <= 1.5 * group.length ? slices : undefined;
}

/** Whether the instances hand a word on, or take one in common and give one as wide. Nibbles and lanes do neither. */
function givesWholeWord({ scopes }: Netlist, group: number[]): boolean {
  const [first, ...others] = group.map((scope) => scopes[scope].ports);
  const isOutput = ({ direction }: ScopePort): boolean => direction !== 'input';
  const width = first.filter(isOutput).reduce((most, { nets }) => Math.max(most, nets.length), 0);
  if (width < LEAST_WORD) return false;
  const theirs = new Set(others.flatMap((ports) => ports.flatMap(({ nets }) => [...nets].filter(isSignal))));
  const shared = first.filter(({ nets }) => nets.every((net) => theirs.has(net)));
  const words = shared.filter(({ nets }) => nets.length >= width);
  const passesCarry = shared.some((port) => isOutput(port) && port.nets.length === 1);
  return words.some(isOutput) || (words.length > 0 && !passesCarry);
}

/** Instances that meet on a bus with more bits than there are instances. */
function areWords({ scopes }: Netlist, group: number[]): boolean {
  const [first, second] = group.map((scope) => scopes[scope].ports);
  const widest = minBy(indices(first.length), (port) => -first[port].nets.length);
  const width = widest === undefined ? 0 : first[widest].nets.length;
  const seconds = new Set(second.flatMap(({ nets }) => [...nets]));
  return width > group.length && first.some(({ nets }) => nets.length === width && seconds.has(nets[0]));
}

/** Slices in the order of their chains, or else of their names. */
function slicesByOrder(graph: Graph, group: number[], cellsIn: number[][]): number[] {
  const { scopes } = graph.netlist;
  const number = (k: number): number => splitIndex(scopes[group[k]].path, true)?.index ?? 0;
  const byName = indices(group.length).sort((a, b) => number(a) - number(b));
  const slices = new Array<number>(group.length);
  orderByChains(
    graph,
    byName.map((k) => cellsIn[group[k]]),
  ).forEach((k, slice) => (slices[byName[k]] = slice));
  return slices;
}
