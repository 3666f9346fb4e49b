// Synthesis numbers its gates, so after an edit of RTL a name may mean quite another gate. They are then matched by their wiring.
import { append, getOrMake, sum } from '../../base/collections';
import type { CellType } from '../../db/cell-type';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { logicCells } from '../../db/queries';
import { NONE } from '../../db/table';

/** Names are trusted while no more gates than these, or this share of them, are wired unlike their namesakes. */
const FEW_STRANGERS = 10;
const STRANGE_SHARE = 0.01;
/** The gates on a net with more are too many to go through for each. */
const MOST_READERS = 80;

/** Offers are sorted into so many levels of agreement. */
const LEVELS = 12;

/** A cell or a port. Buffers that closing timing added are seen through. */
interface Node {
  name: string;
  cell?: Instance;
  family?: string;
  /** Registers, macros and ports keep their names. */
  isGate: boolean;
  inputs: { role: number; from: Node }[];
  readers: { role: number; by: Node }[];
  partner?: Node;
}

export interface Side {
  db: Database;
  typeOf(cell: Instance): CellType | undefined;
  isAdded(cell: Instance): boolean;
}

export interface Counterparts {
  /** By instance of the new design: the old one that it stands for. */
  oldCells: Map<number, Instance>;
  /** Where names were no guide: the gates that no old one is wired just like. */
  rewired: Set<number>;
}

export function counterpartsOf(now: Side, before: Side): Counterparts {
  const [nodes, olds] = [nodesOf(now), nodesOf(before)];
  const key = ({ cell, name }: Node): string => `${cell ? 'cell' : 'port'} ${name}`;
  const named = new Map(olds.map((old) => [key(old), old]));
  const namesake = (node: Node): Node | undefined => named.get(key(node));
  const isMade = ({ cell }: Node): boolean => cell !== undefined && before.isAdded(cell);
  const strangers = sum(nodes, (node) => {
    const old = node.isGate ? namesake(node) : undefined;
    const isKnown = ({ from }: Node['inputs'][0]): boolean =>
      isMade(from) || node.inputs.some((input) => namesake(input.from) === from);
    return Number(old !== undefined && !old.inputs.every(isKnown));
  });
  const trustsNames = strangers <= Math.max(FEW_STRANGERS, STRANGE_SHARE * nodes.length);
  for (const node of nodes) if (trustsNames || !node.isGate) pair(node, namesake(node));
  if (!trustsNames) matchByWiring(nodes, (old) => old.isGate && !old.partner && !isMade(old));
  const isRewired = (node: Node): boolean => node.isGate && (!node.partner || agreement(node, node.partner) < 1);
  return {
    oldCells: new Map(nodes.flatMap(({ cell, partner }) => (cell && partner?.cell ? [[cell.id, partner.cell]] : []))),
    rewired: new Set(trustsNames ? [] : nodes.filter(isRewired).map(({ cell }) => cell!.id)),
  };
}

function pair(node: Node, old: Node | undefined): void {
  if (old) [node.partner, old.partner] = [old, node];
}

function nodesOf({ db, typeOf, isAdded }: Side): Node[] {
  const drivers = new Map<number, Node>();
  const passed = new Map<number, number>();
  const reads: { net: number; role: number; by: Node }[] = [];
  const nodes = db.ports.all().map(({ name, net, direction }): Node => {
    const node = { name, isGate: false, inputs: [], readers: [] };
    if (direction === 'output') reads.push({ net, role: 0, by: node });
    else drivers.set(net, node);
    return node;
  });
  const roles = new Map<CellType | undefined, Map<string, number>>();
  for (const cell of logicCells(db)) {
    const type = typeOf(cell);
    const pins = db.pinsOf(cell.id).filter(({ net, special }) => net !== NONE && !special);
    const [inputs, outputs] = [true, false].map((isInput) =>
      pins.filter(({ direction }) => (direction === 'input') === isInput),
    );
    if (type?.passes === 'buffer' && isAdded(cell) && inputs.length === 1 && outputs.length === 1) {
      passed.set(outputs[0].net, inputs[0].net);
      continue;
    }
    const node: Node = {
      name: cell.name,
      cell,
      family: type?.family,
      isGate: type?.logic !== undefined,
      inputs: [],
      readers: [],
    };
    const own = getOrMake(roles, type, () => new Map(type?.pins.map(({ name, role }) => [name, role])));
    nodes.push(node);
    for (const { net } of outputs) drivers.set(net, node);
    for (const { net, name } of inputs) reads.push({ net, role: own.get(name) ?? -1, by: node });
  }
  for (const { net, role, by } of reads) {
    let root = net;
    for (let steps = passed.size; passed.has(root) && steps > 0; steps--) root = passed.get(root)!;
    const from = drivers.get(root);
    if (from) by.inputs.push({ role, from });
    from?.readers.push({ role, by });
  }
  return nodes;
}

/** How many of a gate's inputs, and whether its output too, go where an old one's do. Another function counts a little less. */
function agreement(node: Node, old: Node): number {
  const inputs = sum(node.inputs, ({ role, from }) => {
    const like = old.inputs.filter((input) => input.from === from.partner);
    return like.length === 0 ? 0 : like.some((input) => input.role === role) ? 1 : 0.75;
  });
  const isRead = node.readers.some(({ by }) => by.partner?.inputs.some(({ from }) => from === old));
  return (inputs + Number(isRead) - (node.family === old.family ? 0 : 0.5)) / (node.inputs.length + 1);
}

/** Matches spread from the registers and ports, forward and back. The surest of all that are on offer is always taken first. */
function matchByWiring(nodes: Node[], isFree: (old: Node) => boolean): void {
  const offers = new Map<number, [Node, Node][]>();
  const offer = (node: Node): void => {
    if (node.partner || !node.isGate) return;
    const near = new Set<Node>();
    for (const { from } of node.inputs)
      if (from.partner && from.partner.readers.length <= MOST_READERS)
        for (const { by } of from.partner.readers) near.add(by);
    for (const { by } of node.readers.slice(0, MOST_READERS))
      for (const { from } of by.partner?.inputs ?? []) near.add(from);
    for (const old of near) if (isFree(old)) append(offers, Math.round(LEVELS * agreement(node, old)), [node, old]);
  };
  nodes.forEach(offer);
  const surest = (): [Node, Node] | undefined => {
    for (let level = LEVELS; level > 0; level--) if (offers.get(level)?.length) return offers.get(level)!.pop();
    return undefined;
  };
  for (let taken; (taken = surest());) {
    const [node, old] = taken;
    if (node.partner || old.partner) continue;
    pair(node, old);
    for (const { from } of node.inputs) offer(from);
    for (const { by } of node.readers) offer(by);
  }
}
