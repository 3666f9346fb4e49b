import { groupBy } from '../../base/collections';
import type { Database } from '../../db/database';
import type { Instance } from '../../db/objects';
import { pinNetFinder } from '../../db/queries';
import { NONE } from '../../db/table';
import { type Name, NetlistNames, type PortDeclaration } from '../../formats/netlist-names';
import { identifier } from './identifier';
import { ONE, ZERO } from './write';

export interface NetlistOptions {
  /** Whether supply ports and pins are left out, written plainly, or written under `ifdef USE_POWER_PINS`. */
  supplies?: 'none' | 'plain' | 'ifdef';
  /** Whether fill, taps and other physical cells are written too. */
  physicalCells?: boolean;
  /** Whether it is the ports alone, as a black box. */
  isHeader?: boolean;
}

/** The database as a flat structural module: the netlist as built. */
export function writeNetlist(
  db: Database,
  { supplies = 'none', physicalCells = false, isHeader }: NetlistOptions = {},
): string {
  const names = new NetlistNames(db);
  const netOfPin = pinNetFinder(db);
  const isSupply = ({ bits: [port] }: PortDeclaration): boolean =>
    db.nets.get(port.net).supply !== undefined && (port.special || port.direction !== 'output');
  /** Where supplies are written, what is tied to one is on its net, as it is in the layout. */
  const signal = (net: number): string => {
    const { supply } = db.nets.get(net);
    return supply && supplies !== 'plain' ? (supply === 'power' ? ONE : ZERO) : spelt(names.net(net));
  };
  /** Lines of supplies and then others, with commas between whichever are compiled. */
  const listed = (powered: string[], others: string[], indent: string): string[] => {
    const own = supplies === 'none' ? [] : powered;
    const lines = [...own, ...others].map((line, k, all) => `${indent}${line}${k + 1 < all.length ? ',' : ''}`);
    return [...guarded(lines.slice(0, own.length)), ...lines.slice(own.length)];
  };
  const guarded = (lines: string[]): string[] =>
    supplies === 'none' || lines.length === 0
      ? []
      : supplies === 'ifdef'
        ? ['`ifdef USE_POWER_PINS', ...lines, '`endif']
        : lines;

  const instance = ({ id, macro, type }: Instance): string[] => {
    const pins = db.pinsOf(id);
    const supplyPins = macro.pins.filter(({ supply }) => supply);
    const powered = supplyPins.flatMap((pin) => {
      const net = netOfPin(pin, pins);
      return net === NONE ? [] : `.${identifier(pin.name)}(${spelt(names.net(net))})`;
    });
    const signals = pins.filter(({ name }) => !supplyPins.some((pin) => pin.name === name));
    const others = [...groupBy(signals, ({ name }) => name.replace(/\[\d+\]$/, ''))].flatMap(([port, bits]) => {
      if (bits.every(({ net }) => net === NONE)) return [];
      const order = type?.ports.find(({ name }) => name === port)?.pins.map((k) => type.pins[k].name);
      const place = (name: string): number => order?.indexOf(name) ?? Number(/(\d+)\]$/.exec(name)?.[1]);
      const nets = bits
        .sort((a, b) => place(b.name) - place(a.name))
        .map(({ net }) => (net === NONE ? "1'bz" : signal(net)));
      return `.${identifier(port)}(${nets.length > 1 ? `{${nets.join(', ')}}` : nets[0]})`;
    });
    const head = `  ${identifier(type?.name ?? macro.name)} ${identifier(names.instance(id))} (`;
    if (supplies === 'ifdef') return [head, ...listed(powered, others, '    '), '  );'];
    return [`${head}${listed(powered, others, '').join(' ')});`];
  };

  const [supplyPorts, ports] = [true, false].map((wanted) =>
    names.declarations.filter((one) => isSupply(one) === wanted),
  );
  const declared = ({ name, bits, range }: PortDeclaration): string =>
    `  ${bits[0].direction ?? 'inout'} ${range ? `[${range.join(':')}] ` : ''}${identifier(name)};`;
  const inner = db.nets
    .all()
    .filter(({ id, supply }) => db.portsOn(id).length === 0 && (supply ?? db.pinsOn(id).length > 0));
  const wires = (isPowered: boolean): string[] =>
    inner.flatMap(({ id, supply }) => (Boolean(supply) === isPowered ? `  wire ${spelt(names.net(id))};` : []));
  const assignments = ports.flatMap(({ bits }) =>
    bits.flatMap(({ id, net }) =>
      signal(net) === spelt(names.port(id)) ? [] : `  assign ${spelt(names.port(id))} = ${signal(net)};`,
    ),
  );
  const named = (list: PortDeclaration[]): string[] => list.map(({ name }) => identifier(name));
  const head = [`module ${identifier(db.name)} (`, ...listed(named(supplyPorts), named(ports), '  '), ');'];
  if (isHeader)
    return [
      '(* blackbox *)',
      ...head,
      ...guarded(supplyPorts.map(declared)),
      ...ports.map(declared),
      'endmodule\n',
    ].join('\n');
  return [
    ...head,
    ...guarded([...supplyPorts.map(declared), ...wires(true)]),
    ...ports.map(declared),
    ...wires(false),
    ...db.instances.all().flatMap((one) => (physicalCells || !one.physical ? instance(one) : [])),
    ...assignments,
    'endmodule\n',
  ].join('\n');
}

function spelt({ text, isBit }: Name): string {
  const at = isBit ? text.lastIndexOf('[') : text.length;
  return identifier(text.slice(0, at)) + text.slice(at);
}
