/** Divides logic into the parts that are optimised apart: slices, which are repeated, and the glue around them. */
import { DisjointSets, getOrMake, groupBy, indices } from '../../base/collections';
import { Aig, inputLiteral, type Literal, type Logic } from './aig';
import { CONTROL_FANOUT } from './cuts';
import { findFullAdders } from './full-adders';

/** Where a part stands: the nodes of the whole that are its inputs, its ANDs and its outputs. */
export interface Site {
  inputs: number[];
  members: number[];
  outputs: number[];
}

export interface Part {
  /** The same for parts of the same structure. */
  key: string;
  logic: Logic;
  /** The inputs that many read, and that therefore come in either phase for next to nothing. */
  controls: boolean[];
  sites: Site[];
}

/** `slices` leaves full adders whole and cuts at controls, `adders` does only the first, and `flat` neither. */
export type Division = 'slices' | 'adders' | 'flat';

const LEAST_COPIES = 4;
/** There is nothing to gain in fewer gates than this. */
const LEAST_NODES = 4;

export function partsOf(whole: Logic, division: Division): Part[] {
  const { aig } = whole;
  const fanouts = aig.fanouts(whole.outputs);
  const fixed = division === 'flat' ? new Set<number>() : insideAdders(whole);
  const nodes = indices(aig.size).filter((node) => aig.isAnd(node) && fanouts[node] > 0 && !fixed.has(node));
  const divide = (members: number[], cutsControls: boolean): Part[] => {
    const [sets, isMember] = [new DisjointSets(aig.size), new Set(members)];
    for (const node of members)
      for (const fanin of [aig.left[node] >> 1, aig.right[node] >> 1])
        if (isMember.has(fanin) && !(cutsControls && fanouts[fanin] >= CONTROL_FANOUT)) sets.union(node, fanin);
    const parts = new Map<string, Part>();
    for (const component of groupBy(members, (node) => sets.find(node)).values()) {
      const own = extracted(aig, component, fanouts);
      getOrMake(parts, own.key, () => ({ ...own, sites: [] })).sites.push(own.sites[0]);
    }
    return [...parts.values()];
  };
  const isWorthWork = ({ logic: { aig: own } }: Part): boolean => own.size - own.inputCount > LEAST_NODES;
  const slices =
    division === 'slices'
      ? divide(nodes, true).filter((part) => part.sites.length >= LEAST_COPIES && isWorthWork(part))
      : [];
  const sliced = new Set(slices.flatMap(({ sites }) => sites.flatMap(({ members }) => members)));
  return [
    ...slices,
    ...divide(
      nodes.filter((node) => !sliced.has(node)),
      false,
    ).filter(isWorthWork),
  ];
}

function insideAdders(whole: Logic): Set<number> {
  const { aig } = whole;
  const inside = new Set<number>();
  for (const { inputs, sum, carry } of findFullAdders(whole)) {
    const own = new Set([sum >> 1, carry >> 1]);
    for (const node of own) {
      inside.add(node);
      for (const fanin of [aig.left[node] >> 1, aig.right[node] >> 1])
        if (aig.isAnd(fanin) && !inputs.some((input) => input >> 1 === fanin)) own.add(fanin);
    }
  }
  return inside;
}

function extracted(whole: Aig, members: number[], fanouts: Int32Array): Part {
  const places = new Map(members.map((node, k) => [node, k]));
  const inputs = new Map<number, number>();
  const inner = new Int32Array(members.length);
  // The order of an AND's operands follows the numbers of nodes outside the part, so they are put in an order of its own.
  const rank = (literal: Literal): number =>
    2 * (inputs.get(literal >> 1) ?? inputs.size + Number(fanouts[literal >> 1] >= CONTROL_FANOUT)) + (literal & 1);
  for (const node of members)
    for (const fanin of [whole.left[node], whole.right[node]].sort((a, b) => rank(a) - rank(b)))
      if (places.has(fanin >> 1)) inner[places.get(fanin >> 1)!]++;
      else getOrMake(inputs, fanin >> 1, () => inputs.size);
  const aig = new Aig(inputs.size);
  const literals: Literal[] = [];
  const own = (literal: Literal): Literal =>
    (literals[places.get(literal >> 1) ?? -1] ?? inputLiteral(inputs.get(literal >> 1)!)) ^ (literal & 1);
  for (const node of members) literals.push(aig.and(own(whole.left[node]), own(whole.right[node])));
  const site = { inputs: [...inputs.keys()], members, outputs: members.filter((node, k) => fanouts[node] > inner[k]) };
  const logic = { aig, outputs: site.outputs.map((node) => own(2 * node)) };
  const controls = site.inputs.map((node) => fanouts[node] >= CONTROL_FANOUT);
  return { key: [inputs.size, aig.left, aig.right, logic.outputs].join(';'), logic, controls, sites: [site] };
}
