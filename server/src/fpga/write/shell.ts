import { freePrefix, identifier } from '../../formats/verilog/identifier';
import type { Mapping } from '../map';
import { SUPPLY } from '../netlist';

/** The parts of a written module that every target shares: its name, its ports and the names of its nets. */
export class Shell {
  /** No port or parameter starts with it. */
  readonly prefix: string;
  private readonly names = new Map<number, string>();
  private readonly declarations: string[] = [];
  private readonly assignments: string[] = [];

  constructor(private readonly mapping: Mapping) {
    const { graph, netlist, pipeline } = mapping;
    const taken = [...graph.ports, ...graph.parameters].map(({ name }) => name);
    this.prefix = freePrefix('sw_', taken);
    const bitsOf = graph.ports.map(({ name, direction, signed, range }, i) => {
      this.declarations.push(
        `${direction} wire ${signed ? 'signed ' : ''}${range ? `[${range.left}:${range.right}] ` : ''}${identifier(name)}`,
      );
      const index = (bit: number): string =>
        range ? `[${range.right + (range.left >= range.right ? bit : -bit)}]` : '';
      const bits = netlist.ports[i].nets.map((net, bit) => ({ net, text: identifier(name) + index(bit) }));
      if (direction === 'input') for (const { net, text } of bits) this.names.set(net, text);
      return direction === 'output' ? bits : [];
    });
    for (const { net, text } of bitsOf.flat()) this.assignments.push(`  assign ${text} = ${this.nameOf(net)};`);
    if (pipeline?.addedClock === undefined) return;
    const clock = taken.includes('clk') ? `${this.prefix}clk` : 'clk';
    this.names.set(pipeline.addedClock, clock);
    this.declarations.push(`input wire ${clock}`);
  }

  nameOf(net: number): string {
    return net <= SUPPLY ? `1'b${net}` : (this.names.get(net) ?? `${this.prefix}${net}`);
  }

  /** The whole file. Parameters are kept so that instances which set them still compile. */
  around(comments: string[], body: string[]): string {
    const { name, parameters } = this.mapping.graph;
    const literal = (value: bigint): string => {
      const size = value < 0n ? -value : value;
      return size < 2n ** 31n ? String(value) : `${value < 0n ? '-' : ''}${size.toString(2).length + 1}'sd${size}`;
    };
    const fixed = parameters.map(
      (parameter) => `parameter ${identifier(parameter.name)} = ${literal(parameter.value)}`,
    );
    const notes =
      fixed.length > 0
        ? [...comments, 'The logic is built for the parameter values below; setting others changes nothing.']
        : comments;
    return [
      ...notes.map((line) => `// ${line}`),
      `module ${identifier(name)} ${fixed.length > 0 ? `#(${fixed.join(', ')}) ` : ''}(`,
      this.declarations.map((line) => `  ${line}`).join(',\n'),
      ');',
      ...body,
      ...this.assignments,
      'endmodule\n',
    ].join('\n');
  }
}
