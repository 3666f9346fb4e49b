import type { Terminal } from '../sdc/constraints';

/** One net's wires as resistors between numbered nodes, each of which has a capacitance to ground. In pF and kΩ. */
export class RcNetwork {
  readonly capacitances: number[] = [];
  readonly resistors: { a: number; b: number; resistance: number }[] = [];
  /** The node of each pin and port. */
  readonly terminals = new Map<Terminal, number>();

  addNode(terminal?: Terminal): number {
    const node = this.capacitances.push(0) - 1;
    if (terminal !== undefined) this.terminals.set(terminal, node);
    return node;
  }

  /** Half of the capacitance goes to each end. */
  addWire(a: number, b: number, resistance: number, capacitance = 0): void {
    this.resistors.push({ a, b, resistance });
    this.capacitances[a] += capacitance / 2;
    this.capacitances[b] += capacitance / 2;
  }

  get capacitance(): number {
    return this.capacitances.reduce((total, one) => total + one, 0);
  }
}
