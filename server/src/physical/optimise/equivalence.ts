/**
 * Proves that a netlist computes what an earlier state of it did. The two are merged net by net from their inputs, each
 * merge by a proof over the gates just before it. It trusts no pass: that a net has kept its id only suggests a merge.
 */
import { getOrMake } from '../../base/collections';
import { isSatisfiable } from '../../base/satisfy';
import type { Database } from '../../db/database';
import { NONE } from '../../db/table';
import { type Logic, type LogicGate, logicOf } from './logic';

/** How many gates a proof looks through, until one succeeds. The changes are local, so the first is usually enough. */
const WINDOWS = [12, 48, 200, 1000, 5000];
const MOST_CONFLICTS = 20_000;
/** Each failure is dear, and one is enough to condemn the netlist. */
const MOST_FAILURES = 20;
const IDENTITY = 2n;

/** The pins, ports and cells of the database that could not be proved to be as in `given`. */
export function unproved(given: Logic, db: Database): string[] {
  const built = logicOf(db, new Set(given.others.keys()));
  const prover = new Prover(given, built);
  const differing = <K, T extends { name: string }>(
    a: Map<K, T>,
    b: Map<K, T>,
    isSame: (a: T, b: T) => boolean,
  ): string[] =>
    [...new Map([...b, ...a])].flatMap(([key, { name }]) =>
      a.has(key) && b.has(key) && isSame(a.get(key)!, b.get(key)!) ? [] : name,
    );
  return [
    ...differing(given.others, built.others, (a, b) => a.family === b.family),
    ...differing(given.ends, built.ends, (a, b) =>
      a.net === NONE || b.net === NONE ? a.net === b.net : prover.areEqual(a.net, b.net),
    ),
  ];
}

/** Both netlists as one graph. A given net is the node of twice its id, and a built one that has no equal is the next. */
class Prover {
  private readonly gates = new Map<number, LogicGate>();
  private readonly nodes = new Map<number, number>();
  private readonly covers = new Map<string, Cube[]>();
  private failures = 0;

  constructor(given: Logic, built: Logic) {
    const { gates, nodes } = this;
    const byDrivers = new Map(Array.from(given.sources, ([net, drivers]) => [drivers, 2 * net]));
    for (const [net, drivers] of built.sources) nodes.set(net, byDrivers.get(drivers) ?? 2 * net + 1);
    const levelOf = (drivers: string): LogicGate | undefined =>
      drivers === 'power' || drivers === 'ground' ? { table: BigInt(drivers === 'power'), inputs: [] } : undefined;
    for (const [net, drivers] of given.sources) if (levelOf(drivers)) gates.set(2 * net, levelOf(drivers)!);
    for (const [net, { table, inputs }] of given.gates)
      gates.set(2 * net, { table, inputs: inputs.map((input) => 2 * input) });
    for (const [net, { table, inputs: nets }] of built.gates) {
      const inputs = nets.map((input) => nodes.get(input)!);
      gates.set(2 * net + 1, { table, inputs });
      nodes.set(net, inputs.length === 1 && table === IDENTITY ? inputs[0] : 2 * net + 1);
      const old = gates.get(2 * net);
      const isAsGiven = old?.table === table && String(old.inputs) === String(inputs);
      if (old && (isAsGiven || this.areEqual(net, net))) nodes.set(net, 2 * net);
    }
  }

  areEqual(givenNet: number, builtNet: number): boolean {
    const [a, b] = [2 * givenNet, this.nodes.get(builtNet)!];
    const isProved =
      a === b || (this.failures < MOST_FAILURES && WINDOWS.some((size) => this.canDiffer(a, b, size) === false));
    this.failures += Number(!isProved);
    return isProved;
  }

  /** What lies beyond the window may take any value, so only the answer no is a proof. */
  private canDiffer(a: number, b: number, size: number): boolean | undefined {
    const variables = new Map([
      [a, 0],
      [b, 1],
    ]);
    const clauses = [
      [0, 2],
      [1, 3],
    ];
    for (const [node, variable] of variables) {
      const gate = this.gates.get(node);
      if (!gate || (variable >= size && gate.inputs.length > 0)) continue;
      const inputs = gate.inputs.map((input) => getOrMake(variables, input, () => variables.size));
      for (const { care, levels, value } of getOrMake(this.covers, `${inputs.length} ${gate.table}`, () =>
        cubesOf(gate),
      ))
        clauses.push([
          2 * variable + 1 - value,
          ...inputs.flatMap((input, k) => ((care >> k) & 1 ? 2 * input + ((levels >> k) & 1) : [])),
        ]);
    }
    return isSatisfiable(variables.size, clauses, MOST_CONFLICTS);
  }
}

/** Wherever the inputs in the mask `care` are at `levels`, the gate gives `value`. */
interface Cube {
  care: number;
  levels: number;
  value: number;
}

/** Cubes that hold every row, each grown as far as it goes. */
function cubesOf({ table, inputs }: LogicGate): Cube[] {
  const rows = Array.from({ length: 1 << inputs.length }, (_, row) => Number((table >> BigInt(row)) & 1n));
  const cubes: Cube[] = [];
  rows.forEach((value, row) => {
    if (cubes.some(({ care, levels }) => (row & care) === levels)) return;
    const holds = (care: number): boolean => rows.every((other, at) => (at & care) !== (row & care) || other === value);
    const care = inputs.reduce((mask, _, k) => (holds(mask & ~(1 << k)) ? mask & ~(1 << k) : mask), rows.length - 1);
    cubes.push({ care, levels: row & care, value });
  });
  return cubes;
}
