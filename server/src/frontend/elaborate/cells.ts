import { getOrMake } from '../../base/collections';
import { didYouMean, plural } from '../../base/wording';
import type { CellLibrary, CellPort, CellType } from '../../db/cell-type';
import type { Direction } from '../../db/technology';
import { LOW, NO_NET } from '../netlist';
import type { VerilogDesign } from '../verilog/read';
import { type Connection, type Instance, type Module, SWITCHES } from '../verilog/syntax';
import type { BlackBoxes } from './black-boxes';
import { type Environment, Fault } from './environment';
import { formatOf } from './format';
import { modelPorts } from './model-ports';
import { matchConnections, type PortContext } from './ports';
import { readsNets } from './select';
import { resized } from './signals';
import { Supplies } from './supplies';
import { ensurePort, unknownCell } from './unknown-cells';

/** One element of an instance, which may be an array: its name, and its place counted from the right. */
export interface Element {
  name: string;
  position: number;
  count: number;
}

/** For an output, the bits may be more than `width`. */
export type BitsOf = (connection: Connection, width: number, port?: { direction?: Direction }) => number[];

/** Adds the leaves of the hierarchy to the netlist: library cells, gate primitives, and cells that nothing defines. */
export class Cells {
  readonly supplies: Supplies;
  private readonly unknowns = new Map<string, CellType>();
  private readonly modelPorts = new Map<Module, CellPort[]>();

  constructor(
    private readonly design: VerilogDesign,
    private readonly library: CellLibrary,
    private readonly context: PortContext,
    private readonly blackBoxes: BlackBoxes,
  ) {
    this.supplies = new Supplies(context.builder);
  }

  /** The bits that a connection gives to one element. An array shares out a connection that is wide enough for all. */
  bitsFor(
    instance: Instance,
    connection: Connection,
    width: number,
    direction: Direction | undefined,
    element: Element,
    environment: Environment,
    values?: Map<Connection, number[]>,
  ): number[] {
    const { value } = connection;
    if (!value) return [];
    // Logic keeps its own width and is then extended, as in Yosys and Icarus. The standard widens it first.
    const least = readsNets(value, environment) ? 1 : width;
    const all = values?.get(connection) ?? this.context.signals.bits(value, environment, least);
    values?.set(connection, all);
    if (all.length === width) return all;
    if (all.length === width * element.count)
      return all.slice(element.position * width, (element.position + 1) * width);
    const isUnknown = this.unknowns.has(instance.type.name);
    // The ports of an unknown cell may well depend on its parameters.
    if (value.kind !== 'number' && !(instance.parameters && isUnknown)) {
      const port = connection.port ? `port ${connection.port}` : 'this port';
      const message = `${plural(all.length, 'bit')} connected to ${port} of ${instance.type.name}, which has ${width}.`;
      // Verilog has no rule for sharing such a connection out among an array.
      const severity = element.count > 1 && !isUnknown ? 'error' : 'warning';
      this.context.diagnostics.add('netlist/width', this.design.sources.range(connection), message, { severity });
    }
    // A port is connected as an assignment is, from the outside in or from the inside out.
    if (isUnknown || direction === 'inout' || direction === undefined) return all.slice(0, width);
    if (direction === 'input') return resized(all, width, formatOf(value, environment).signed);
    return element.count === 1 ? all : all.slice(0, width);
  }

  addCell(
    instance: Instance,
    type: CellType,
    ports: CellPort[],
    element: Element,
    environment: Environment,
    bitsOf: BitsOf,
  ): void {
    const { builder } = this.context;
    builder.expectPins(type.pins.length * (element.count - element.position), instance);
    const matched = matchConnections(instance, ports, environment, this.context);
    const cell = builder.addCell(element.name, type, environment.scope, instance.type, instance);
    for (let i = 0; i < ports.length; i++) {
      const connection = matched.at(i);
      const { name, pins, lacking, signed = false } = ports[i];
      if (lacking && connection?.value)
        throw new Fault(
          'netlist/unknown-pin',
          connection,
          `The library's ${type.name} has no pin ${name} as its Verilog model declares it.`,
        );
      if (!connection || pins.length === 0) continue;
      const bits = bitsOf(connection, pins.length, type.pins[pins[0]]);
      for (let k = 0; k < pins.length; k++)
        builder.connect(cell, pins[k], k < bits.length ? bits[k] : NO_NET, connection.value ?? connection);
      for (const bit of bits.slice(pins.length)) builder.join(bit, signed ? bits[pins.length - 1] : LOW, connection);
    }
    this.supplies.note(cell, instance, type, ports, matched, bitsOf);
  }

  addGate(instance: Instance, element: Element, environment: Environment, bitsOf: BitsOf): void {
    const { connections, type } = instance;
    const kind = type.name;
    if (SWITCHES.has(kind) || kind.startsWith('pull')) {
      throw new Fault(
        'verilog/unsupported',
        type,
        `${kind} is a ${SWITCHES.has(kind) ? 'transistor' : 'resistor'}, and only gates and cells can be laid out in rows.`,
      );
    }
    const needed = kind.includes('if') ? 3 : undefined;
    if (
      connections.length < 2 ||
      connections.length !== (needed ?? connections.length) ||
      connections.some(({ port }) => port)
    ) {
      throw new Fault(
        'netlist/port-count',
        instance,
        `${kind} takes ${needed ?? 'two or more'} connections by position, the output first.`,
      );
    }
    // `buf` and `not` have any number of outputs and one input; the other gates have it the other way round.
    const outputs = kind === 'buf' || kind === 'not' ? connections.length - 1 : 1;
    const cellType = this.library.gate(kind, connections.length - outputs);
    for (let k = 0; k < outputs; k++) {
      const one = { ...instance, connections: [connections[k], ...connections.slice(outputs)] };
      this.addCell(
        one,
        cellType,
        cellType.ports,
        k ? { ...element, name: `${element.name}$${k}` } : element,
        environment,
        bitsOf,
      );
    }
  }

  /** Adds a cell of the library, or else one that nothing defines. A Verilog `model` of it gives the order of its ports and their bits. */
  addLibraryCell(
    instance: Instance,
    type: CellType | undefined,
    model: Module | undefined,
    element: Element,
    environment: Environment,
    bitsOf: BitsOf,
  ): void {
    const known = type ?? this.unknown(instance, element, environment);
    const ports = model
      ? getOrMake(this.modelPorts, model, () => modelPorts(known, model, this.blackBoxes.declaredPorts(model)))
      : known.ports;
    this.addCell(instance, known, ports, element, environment, bitsOf);
  }

  private unknown(instance: Instance, element: Element, environment: Environment): CellType {
    const { name } = instance.type;
    const type = getOrMake(this.unknowns, name, () => {
      const type = unknownCell(name, 'a cell that no library defines', true);
      if (this.context.diagnostics.isFull('netlist/unknown-cell')) return type;
      const hint = didYouMean(name, [...this.design.modules.keys(), ...this.library.names()]);
      const message = `No module or library defines ${name}; its footprint is estimated and its pin directions are inferred.${hint}`;
      this.context.diagnostics.add('netlist/unknown-cell', this.design.sources.range(instance.type), message);
      return type;
    });
    instance.connections.forEach(({ port, value }, i) => {
      const plain = !value || value.kind === 'number' || 'operator' in value;
      const width = plain ? 1 : formatOf(value, environment).width;
      if (port === undefined && i < type.ports.length)
        ensurePort(type, type.ports[i].name, Math.ceil(width / element.count));
      else if (port !== '*') ensurePort(type, port ?? `p${i + 1}`, Math.ceil(width / element.count));
    });
    return type;
  }
}
