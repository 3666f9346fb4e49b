import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceMap } from '../../base/source';
import { didYouMean, plural } from '../../base/wording';
import { isSupplyName } from '../../db/pin-names';
import type { ScopePort } from '../netlist';
import { type Connection, type Declaration, type Instance, type Module, operandsOf } from '../verilog/syntax';
import type { NetlistBuilder } from './builder';
import type { Environment, Net } from './environment';
import type { Signals } from './signals';

export interface PortContext {
  builder: NetlistBuilder;
  signals: Signals;
  sources: SourceMap;
  diagnostics: Diagnostics;
}

/** So few are quicker to search than to index. */
const FEW_PORTS = 16;

/** The nets of a module's port list, in order. An empty or faulty slot has none. */
export function portsOf(module: Module, environment: Environment, context: PortContext): (Net | undefined)[] {
  const { builder, signals, sources, diagnostics } = context;
  const listed = new Set<string>();
  const declared = module.items.filter((item) => item.kind === 'declaration' && item.direction) as Declaration[];
  let directed: Set<string> | undefined;
  const ports = module.ports.map((slot, position) => {
    if (slot.value) {
      const names = [slot.value];
      for (const part of names) for (const operand of operandsOf(part)) names.push(operand);
      const inner = names.flatMap((part) => (part.kind === 'name' ? [part.name] : []));
      for (const name of inner) listed.add(name);
      const bits = signals.bits(slot.value, environment);
      const name = slot.name || `port${position + 1}`;
      const net = builder.addNet(
        environment,
        { ...slot, name },
        bits.length > 1 ? [{ left: bits.length - 1, right: 0 }] : [],
      );
      bits.forEach((bit, k) => builder.join(net.firstBit + k, bit, slot));
      const first = environment.names.get(inner[0]);
      return Object.assign(net, { direction: first?.kind === 'net' ? first.direction : undefined });
    }
    if (listed.has(slot.name))
      diagnostics.add('netlist/duplicate', sources.range(slot), `Port ${slot.name} is listed twice.`);
    if (slot.name) listed.add(slot.name);
    const net = environment.names.get(slot.name);
    if (net?.kind === 'net' && net.direction) return net;
    if (!slot.name)
      diagnostics.add('netlist/empty-port', sources.range(slot), `Port ${position + 1} of ${module.name} has no name.`);
    else if (!module.damaged && !(directed ??= new Set(declared.map(({ name }) => name))).has(slot.name)) {
      diagnostics.add(
        'netlist/port-direction',
        sources.range(slot),
        `Port ${slot.name} is not declared input, output or inout.`,
      );
    }
    return undefined;
  });
  for (const item of module.damaged ? [] : declared) {
    if (!listed.has(item.name)) {
      const message = `${item.name} is declared ${item.direction} but is not in the port list of ${module.name}.`;
      diagnostics.add('netlist/not-a-port', sources.range(item), message);
    }
  }
  return ports;
}

/** The ports as the netlist records them, each with the place of what is connected to it. */
export function scopePorts(ports: (Net | undefined)[], connections: (Connection | undefined)[]): ScopePort[] {
  return ports.flatMap((port, i) => {
    if (!port) return [];
    const nets = new Int32Array(port.width).map((_, k) => port.firstBit + k);
    const span = connections.at(i)?.value ?? connections.at(i);
    return { name: port.name, direction: port.direction ?? 'inout', nets, span };
  });
}

/** Pairs an instance's connections with the ports they name or stand in line with. */
export function matchConnections(
  instance: Instance,
  ports: { name: string }[],
  environment: Environment,
  { sources, diagnostics }: PortContext,
): (Connection | undefined)[] {
  const { connections, type } = instance;
  if (connections.length > 0 && connections.every(isPositional)) {
    const signalPorts = ports.findLastIndex(({ name }) => !isSupplyName(name)) + 1;
    if (connections.length > ports.length || connections.length < signalPorts) {
      const message = `${instance.name || 'This instance'} has ${plural(connections.length, 'connection')}, but ${type.name} has ${plural(signalPorts, 'port')}.`;
      const severity = connections.length > ports.length ? 'error' : 'warning';
      diagnostics.add('netlist/port-count', sources.range(instance), message, { severity });
    }
    return connections;
  }
  const matched = new Array<Connection | undefined>(ports.length);
  const places = ports.length > FEW_PORTS ? new Map<unknown, number>(ports.map(({ name }, k) => [name, k])) : undefined;
  let wildcard: Connection | undefined;
  for (const connection of connections) {
    const { port } = connection;
    const index = places ? (places.get(port) ?? -1) : ports.findLastIndex(({ name }) => name === port);
    if (index >= 0 && !matched[index]) matched[index] = connection;
    else if (index >= 0) diagnostics.add('netlist/duplicate', sources.range(connection), `${port} is connected twice.`);
    else if (port === '*') wildcard = connection;
    else if (port === undefined) {
      if (connection.value)
        diagnostics.add(
          'verilog/syntax',
          sources.range(connection),
          'Connections are either all named or all positional.',
        );
    } else if (!isSupplyName(port)) {
      const hint = diagnostics.isFull('netlist/unknown-pin')
        ? ''
        : didYouMean(
            port,
            ports.map(({ name }) => name),
          );
      diagnostics.add('netlist/unknown-pin', sources.range(connection), `${type.name} has no pin ${port}.${hint}`);
    }
  }
  if (!wildcard) return matched;
  const { start, end } = wildcard;
  return ports.map(
    ({ name }, i) =>
      matched[i] ?? (environment.find(name) && { port: name, value: { kind: 'name', name, start, end }, start, end }),
  );
}

function isPositional(connection: Connection): boolean {
  return connection.port === undefined;
}
