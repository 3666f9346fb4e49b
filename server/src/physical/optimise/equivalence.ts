/**
 * Proves that a netlist computes what an earlier state of it did, with decision diagrams between cut points. It trusts
 * no pass: that a net has kept its id only suggests a cut point, which is used once it is proved.
 */
import { getOrMake, minBy } from '../../base/collections';
import type { Database } from '../../db/database';
import { NONE } from '../../db/table';
import { DecisionDiagram, FALSE, TRUE } from '../../regularity/decision-diagram';
import { type Logic, logicOf } from './logic';

/** The changes are local, so a proof that must look through more gates than this, or take more steps, is given up. */
const MOST_OPENED = 300;
const MOST_STEPS = 200_000;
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

class Prover {
  /** For a net as built, the given net that it is known to equal. */
  private readonly equals = new Map<number, number>();
  private readonly ranks: Map<number, number>;

  constructor(
    private readonly given: Logic,
    private readonly built: Logic,
  ) {
    const { equals } = this;
    this.ranks = new Map(Array.from(given.gates.keys(), (net, rank) => [net, rank]));
    const byDrivers = new Map(Array.from(given.sources, ([net, drivers]) => [drivers, net]));
    for (const [net, drivers] of built.sources) if (byDrivers.has(drivers)) equals.set(net, byDrivers.get(drivers)!);
    for (const [net, { table, inputs }] of built.gates) {
      const old = given.gates.get(net);
      const isAsGiven =
        old?.table === table &&
        old.inputs.length === inputs.length &&
        inputs.every((one, k) => equals.get(one) === old.inputs[k]);
      if (old && (isAsGiven || this.areEqual(net, net))) equals.set(net, net);
      else if (inputs.length === 1 && table === IDENTITY && equals.has(inputs[0]))
        equals.set(net, equals.get(inputs[0])!);
    }
  }

  /** Both sides are put in terms of given nets, and the latest of those are opened until the two agree. */
  areEqual(givenNet: number, builtNet: number): boolean {
    const { given, built, equals, ranks } = this;
    if (equals.get(builtNet) === givenNet) return true;
    const opened = new Set<number>();
    while (opened.size <= MOST_OPENED) {
      const diagram = new DecisionDiagram(MOST_STEPS);
      const [own, other] = [new Set<number>(), new Set<number>()];
      const givenSide = (leaves: Set<number>): ((net: number) => number) => {
        const known = new Map<number, number>();
        const valueOf = (net: number): number =>
          getOrMake(known, net, () => {
            const [gate, source] = [given.gates.get(net), given.sources.get(net)];
            if (gate && opened.has(net)) return diagram.apply(gate.table, gate.inputs.map(valueOf));
            if (gate) leaves.add(net);
            return source === 'power' ? TRUE : source === 'ground' ? FALSE : diagram.variable(String(net));
          });
        return valueOf;
      };
      const [proved, known] = [givenSide(other), new Map<number, number>()];
      const builtValue = (net: number): number =>
        getOrMake(known, net, () => {
          const gate = built.gates.get(net);
          if (equals.has(net)) return proved(equals.get(net)!);
          if (!gate || known.set(net, NaN).size > MOST_OPENED) return NaN;
          return diagram.apply(gate.table, gate.inputs.map(builtValue));
        });
      const [a, b] = [givenSide(own)(givenNet), builtValue(builtNet)];
      if (a === b || Number.isNaN(a + b)) return a === b;
      const leaves = [...own, ...other];
      const lone = leaves.filter((net) => own.has(net) !== other.has(net));
      const next = minBy(lone.length > 0 ? lone : leaves, (net) => -ranks.get(net)!);
      if (next === undefined) return false;
      opened.add(next);
    }
    return false;
  }
}
