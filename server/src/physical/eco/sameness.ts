import { NONE } from '../../db/table';
import type { Logic, LogicGate } from '../optimise/logic';
import type { Matching } from './matching';

/** Past these, two cones are taken to differ, and the netlist's own is built. */
const MOST_LEAVES = 12;
const MOST_GATES = 80;
const IDENTITY = 2n;

/**
 * Tells whether what closing timing once built still computes what the netlist asks. Every matched net is taken to do
 * so, since it is made to, so only the cells that were added between such nets are looked through.
 */
export class Sameness {
  private readonly roots = new Map<number, number>();
  private readonly added = new Map<number, LogicGate | undefined>();

  /** `named` are the nets that constraints rest on: nothing may stand in for them, or pass them by. */
  constructor(
    private readonly matching: Matching,
    private readonly logic: Logic,
    private readonly named: Set<number>,
    private readonly mayUse: (cell: string) => boolean,
  ) {}

  /** The gate on an old net, if closing timing added that. Its inputs are old nets. */
  addedGate(net: number): LogicGate | undefined {
    if (this.added.has(net)) return this.added.get(net);
    const { old } = this.matching;
    const drivers = old.pinsOn(net).filter(({ direction }) => direction !== 'input');
    const cell = drivers.length === 1 ? old.instances.get(drivers[0].instance) : undefined;
    const isAdded = cell && this.matching.purposeOf(cell) && this.mayUse(cell.macro.name);
    const gate = isAdded ? this.oldGate(cell.id, drivers[0].name) : undefined;
    this.added.set(net, gate);
    return gate;
  }

  oldGate(instance: number, output: string): LogicGate | undefined {
    const { old } = this.matching;
    const logic = this.matching.typeOf(old.instances.get(instance))?.logic;
    const pins = old.pinsOf(instance);
    const inputs = logic?.inputs.map((name) => pins.find((pin) => pin.name === name)?.net ?? NONE);
    const table = logic?.tables.get(output);
    return table === undefined || inputs!.includes(NONE) ? undefined : { table, inputs: inputs! };
  }

  /** Whether an old net may take the place of one of the netlist. */
  carries(oldNet: number, net: number): boolean {
    if (oldNet === NONE || net === NONE) return false;
    return this.matching.newNets.get(oldNet) === net || this.agree({ table: IDENTITY, inputs: [oldNet] }, net, false);
  }

  /** Whether an old gate may drive a net of the netlist. */
  computes(gate: LogicGate | undefined, net: number): boolean {
    return gate !== undefined && !this.named.has(net) && this.agree(gate, net, true);
  }

  /** The net before all the buffers that lead to this one. */
  private rootOf(net: number): number {
    let root = this.roots.get(net);
    if (root !== undefined) return root;
    for (root = net; !this.named.has(root);) {
      const gate = this.logic.gates.get(root);
      if (gate?.inputs.length !== 1 || gate.table !== IDENTITY) break;
      [root] = gate.inputs;
    }
    this.roots.set(net, root);
    return root;
  }

  private agree(gate: LogicGate, net: number, isDriver: boolean): boolean {
    const { newNets } = this.matching;
    const [leaves, inner] = [new Set<number>(), new Set(gate.inputs)];
    for (const oldNet of inner) {
      const added = newNets.has(oldNet) ? undefined : this.addedGate(oldNet);
      if (newNets.has(oldNet)) leaves.add(this.rootOf(newNets.get(oldNet)!));
      else if (!added || inner.size > MOST_GATES) return false;
      for (const input of added?.inputs ?? []) inner.add(input);
    }
    // A net cannot be made from itself.
    if (leaves.size > MOST_LEAVES || (isDriver && leaves.has(net))) return false;
    const ones = (1n << BigInt(1 << leaves.size)) - 1n;
    const variables = new Map(
      Array.from(leaves, (leaf, k) => [leaf, (ones / ((1n << BigInt(1 << k)) + 1n)) << BigInt(1 << k)]),
    );
    let budget = 4 * MOST_GATES;
    const valueOf = (one: LogicGate | undefined, at: (net: number) => bigint | undefined): bigint | undefined => {
      const values = one && --budget > 0 ? one.inputs.map(at) : [undefined];
      return values.every((value) => value !== undefined) ? applied(one!.table, values, ones) : undefined;
    };
    const asked = (one: number): bigint | undefined => {
      const root = this.rootOf(one);
      return variables.get(root) ?? (this.named.has(root) ? undefined : valueOf(this.logic.gates.get(root), asked));
    };
    const built = (oldNet: number): bigint | undefined =>
      newNets.has(oldNet) ? asked(newNets.get(oldNet)!) : valueOf(this.addedGate(oldNet), built);
    const value = valueOf(gate, built);
    return value !== undefined && value === asked(net);
  }
}

/** A gate's table, applied to the truth tables at its inputs. */
function applied(table: bigint, inputs: bigint[], ones: bigint): bigint {
  if (inputs.length === 0) return table & 1n ? ones : 0n;
  const [rest, last] = [inputs.slice(0, -1), inputs[inputs.length - 1]];
  return (applied(table, rest, ones) & ~last) | (applied(table >> BigInt(1 << rest.length), rest, ones) & last);
}
