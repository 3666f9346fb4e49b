import { freePrefix, identifier } from '../../../frontend/verilog/identifier';
import { bitLiteral, integerLiteral, portBit, portType, writeModule } from '../../../frontend/verilog/write';
import type { Mapping } from '../map';
import { SUPPLY } from '../netlist';

/** The parts of a written module that every target shares: its name, its ports and the names of its nets. */
export class Shell {
  /** No port or parameter starts with it. */
  readonly prefix: string;
  private readonly names: Map<number, string>;
  private readonly declarations: string[];
  private readonly assignments: string[];

  constructor(private readonly mapping: Mapping) {
    const { graph, netlist, pipeline } = mapping;
    const taken = [...graph.ports, ...graph.parameters].map(({ name }) => name);
    this.prefix = freePrefix('sw_', taken);
    const bitsOf = (direction: string): [number, string][] =>
      graph.ports.flatMap((port, i) =>
        port.direction === direction
          ? netlist.ports[i].nets.map((net, bit): [number, string] => [net, portBit(port, bit)])
          : [],
      );
    this.declarations = graph.ports.map((port) => `${port.direction} wire${portType(port)} ${identifier(port.name)}`);
    this.names = new Map(bitsOf('input'));
    this.assignments = bitsOf('output').map(([net, text]) => `assign ${text} = ${this.nameOf(net)};`);
    if (pipeline?.addedClock === undefined) return;
    const readers = netlist.readers();
    const isIdle = bitsOf('input').some(([net, text]) => text === 'clk' && readers[net] === 0);
    const clock = taken.includes('clk') && !isIdle ? `${this.prefix}clk` : 'clk';
    this.names.set(pipeline.addedClock, clock);
    if (!isIdle) this.declarations.push(`input wire ${clock}`);
  }

  nameOf(net: number): string {
    return net <= SUPPLY ? bitLiteral(net) : (this.names.get(net) ?? `${this.prefix}${net}`);
  }

  /** The whole file. Parameters are kept so that instances which set them still compile. */
  around(comments: string[], body: string[]): string {
    const { name, parameters } = this.mapping.graph;
    const fixed = 'The logic is built for the parameter values below; setting others changes nothing.';
    return writeModule({
      comments: parameters.length > 0 ? [...comments, fixed] : comments,
      name: identifier(name),
      parameters: parameters.map((one) => `parameter ${identifier(one.name)} = ${integerLiteral(one.value)}`),
      ports: this.declarations,
      body: [...body, ...this.assignments],
    });
  }
}
