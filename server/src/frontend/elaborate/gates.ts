import { getOrMake } from '../../base/collections';
import type { Span } from '../../base/source';
import type { CellLibrary } from '../../db/cell-type';
import { HIGH, LOW, NO_NET } from '../netlist';
import type { NetlistBuilder } from './builder';
import type { Environment } from './environment';

/** The operators that are plain gates. Any other, applied to nets, makes a module behavioural. */
export const GATE_OF: Record<string, string | undefined> = {
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '~&': 'nand',
  '~|': 'nor',
  '~^': 'xnor',
  '^~': 'xnor',
  '&&': 'and',
  '||': 'or',
  '!': 'nor',
  '~': 'not',
};
const WIDEST_GATE = 4;

/** Adds the built-in gates that operators stand for. */
export class Gates {
  /** One inverter serves every `~a` of a module instance. */
  private readonly inverted = new Map<string, number>();
  private count = 0;

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly library: CellLibrary,
  ) {}

  nameFor(kind: string): string {
    return `${kind}$${++this.count}`;
  }

  /** Returns the output. A wide gate becomes a tree, and one with a single input an inverter or a wire. */
  gate(kind: string, inputs: number[], environment: Environment, span: Span): number {
    const inverts = /^(nand|nor|xnor|not)$/.test(kind);
    if (inputs.length > WIDEST_GATE) {
      const plain = kind === 'xnor' ? 'xor' : inverts ? kind.slice(1) : kind;
      const groups = Array.from({ length: Math.ceil(inputs.length / WIDEST_GATE) }, (_, k) =>
        this.gate(plain, inputs.slice(k * WIDEST_GATE, (k + 1) * WIDEST_GATE), environment, span),
      );
      return this.gate(kind, groups, environment, span);
    }
    if (inputs.length > 1) return this.addGate(kind, inputs, environment, span);
    const [input = LOW] = inputs;
    if (!inverts || input === NO_NET) return input;
    if (input <= HIGH) return input === LOW ? HIGH : LOW;
    return getOrMake(this.inverted, `${environment.scope} ${input}`, () =>
      this.addGate('not', inputs, environment, span),
    );
  }

  private addGate(kind: string, inputs: number[], environment: Environment, span: Span): number {
    const name = this.nameFor(kind);
    const type = this.library.gate(kind, inputs.length);
    const output = this.builder.addNet(
      environment,
      { name: `${name}$y`, start: span.start, end: span.end },
      [],
    ).firstBit;
    const cell = this.builder.addCell(environment.prefix + name, type, environment.scope, span, span);
    [output, ...inputs].forEach((bit, port) => this.builder.connect(cell, type.ports[port].pins[0], bit, span));
    return output;
  }
}
