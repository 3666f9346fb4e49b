import { DisjointSets, getOrMake, indices } from '../../base/collections';
import type { Database } from '../../db/database';
import { signalNets } from '../../db/queries';

/** One slice as a directed graph. A node is a stage, or a single cell where the design is taken all at once. */
export interface SliceGraph {
  /** Along data signals. */
  successors: Set<number>[];
  /** Along every signal. */
  predecessors: Set<number>[];
  /** In the order of the data inputs. */
  inputs: number[];
  outputs: number[];
  /** The nodes on each control signal; related signals count as one. */
  groups: number[][];
  bundles: Bundle[];
}

/** The nets that join the same nodes, such as one from each slice. */
export interface Bundle {
  nodes: number[];
  /** Whether they are data inputs of the design, and data outputs. */
  fromTop: boolean;
  toBottom: boolean;
  size: number;
}

export interface SignalRoles {
  isControl(net: number): boolean;
  /** Nets that the user wants treated as one control. */
  related: number[][];
  /** Input nets, those to start from first. */
  inputs: number[];
}

/** `nodes` gives each instance's node by its id, or -1 for one that is not in this graph. */
export function sliceGraph(db: Database, nodes: Int32Array, nodeCount: number, roles: SignalRoles): SliceGraph {
  const sets = (): Set<number>[] => indices(nodeCount).map(() => new Set());
  const [successors, predecessors] = [sets(), sets()];
  const nodesOn = (net: number, outward?: boolean): number[] => {
    const pins = db
      .pinsOn(net)
      .filter(({ direction }) => outward === undefined || (direction === 'output') === outward);
    return [...new Set(pins.map(({ instance }) => nodes[instance]))].filter((node) => node >= 0);
  };
  const nets = signalNets(db).map(({ id }) => id);
  const isSignal = (net: number): boolean => !db.nets.get(net).supply;
  const signals = new DisjointSets(db.nets.idLimit);
  for (const set of roles.related) for (const net of set) signals.union(set[0], net);
  const named = new Set(roles.related.flat());
  const isControl = (net: number): boolean => named.has(net) || roles.isControl(net);

  // A carry leaves every slice at the same stage: those nets are Buddi's related signals, and so one signal.
  const chainFrom = new Map<number, number>();
  const controls: number[] = [];
  for (const net of nets) {
    const [drivers, loads] = [nodesOn(net, true), nodesOn(net, false)];
    if (isControl(net)) controls.push(net);
    for (const driver of drivers) {
      if (isControl(net))
        signals.union(
          net,
          getOrMake(chainFrom, driver, () => net),
        );
      else for (const load of loads) successors[driver].add(load);
      for (const load of loads) predecessors[load].add(driver);
    }
  }
  const groups = new Map<number, Set<number>>();
  for (const net of controls)
    for (const node of nodesOn(net)) getOrMake(groups, signals.find(net), () => new Set<number>()).add(node);
  const isData = (net: number): boolean => isSignal(net) && !isControl(net);
  const outputs = db.ports.all().filter(({ direction, net }) => direction === 'output' && isSignal(net));
  const [entering, leaving] = [roles.inputs, outputs.map(({ net }) => net)].map((some) => new Set(some.filter(isData)));
  const bundles = new Map<string, Bundle>();
  for (const net of nets) {
    const ends = { nodes: nodesOn(net).sort((a, b) => a - b), fromTop: entering.has(net), toBottom: leaving.has(net) };
    if (ends.nodes.length > (ends.fromTop || ends.toBottom ? 0 : 1))
      getOrMake(bundles, JSON.stringify(ends), () => ({ ...ends, size: 0 })).size++;
  }
  return {
    successors,
    predecessors,
    inputs: [...new Set(roles.inputs.filter(isData).flatMap((net) => nodesOn(net, false)))],
    outputs: [...new Set(outputs.flatMap(({ net }) => nodesOn(net, true)))],
    groups: Array.from(groups.values(), (group) => [...group]),
    bundles: [...bundles.values()],
  };
}
