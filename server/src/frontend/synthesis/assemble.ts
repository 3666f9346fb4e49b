/** Writes a candidate as a flat structural module. */
import { getOrMake } from '../../base/collections';
import type { Span } from '../../base/source';
import { type Bit, bitName, FLOATING, isNet, type Signal } from '../rtl/words';
import { identifier } from '../verilog/identifier';
import { ONE, ZERO } from '../verilog/write';
import { FALSE, inputLiteral, type Literal, not, TRUE } from './aig';
import type { BoundCell, Wire } from './binding';
import type { Design } from './design';
import { Names, withoutBrackets } from './names';
import type { Candidate } from './synthesise';

export interface CellRecord {
  /** The operator or declaration that it was made for. */
  span?: Span;
  /** The nearest signal that it holds or drives. */
  signal?: Signal;
  /** In ns, by synthesis's own estimate. Infinite where nothing is timed. */
  slack: number;
  bound?: Pick<BoundCell, 'role' | 'index' | 'isInverted'>;
}

export interface Assembly {
  verilog: string;
  /** By name. */
  cells: Map<string, CellRecord>;
  /** The name of the net that stands for each of the source's, where one does. */
  nets: Map<Bit, string>;
}

/** `text` is the source's. */
export function assemble(design: Design, { cells: bound, circuit, mapping }: Candidate, text: string): Assembly {
  const { aig, outputs } = circuit;
  const names = new Names(design, text);
  const literalOf = (wire: NonNullable<Wire>): Literal =>
    'slot' in wire
      ? outputs[wire.slot]
      : wire.source < aig.inputCount
        ? inputLiteral(wire.source)
        : 2 * (aig.size + wire.source);
  const nets = new Map<Literal, { name: string; text: string }>();
  const wires: string[] = [];
  const assignments: string[] = [];

  const portBit = (port: Signal, k: number): { name: string; text: string } => {
    const name = bitName(port, k);
    return { name, text: identifier(port.name) + name.slice(port.name.length) };
  };
  const sources = new Map(design.sources.map((bit, index) => [bit, inputLiteral(index)]));
  for (const port of design.ports.filter(({ direction }) => direction !== 'output'))
    port.bits.forEach((bit, k) => sources.has(bit) && getOrMake(nets, sources.get(bit)!, () => portBit(port, k)));
  const constant = (literal: Literal): string | undefined =>
    literal === FALSE ? ZERO : literal === TRUE ? ONE : undefined;
  let slot = 0;
  for (const port of design.ports.filter(({ direction }) => direction !== 'input'))
    port.bits.forEach((bit, k) => {
      const [literal, own] = [outputs[slot++], portBit(port, k)];
      const value = constant(literal) ?? getOrMake(nets, literal, () => own).text;
      if (value !== own.text && !(bit === FLOATING && port.direction === 'inout'))
        assignments.push(`  assign ${own.text} = ${value};`);
    });

  const signalNames = new Map<Literal, string>();
  circuit.nets.forEach((literal, bit) => {
    const named = literal > TRUE ? names.ofBit(bit) : undefined;
    if (named && !signalNames.has(literal)) signalNames.set(literal, bitName(named.signal, named.k));
  });
  /** Names the net that a cell drives. */
  const drive = (literal: Literal, fallback: string): void =>
    void getOrMake(nets, literal, () => {
      const inverse = signalNames.get(not(literal))?.replace(/(\[\d+\])?$/, '_n$1');
      const name = names.claim(signalNames.get(literal) ?? inverse ?? fallback);
      wires.push(`  wire ${identifier(name)};`);
      return { name, text: identifier(name) };
    });

  const records = new Map<string, CellRecord>();
  const instances: { type: string; name: string; origin: number; pins: [string, (Literal | undefined)[]][] }[] = [];
  const slackOf = (literals: (Literal | undefined)[]): number =>
    Math.min(...literals.map((literal) => mapping.slacks[literal ?? -1] ?? Infinity));
  for (const cell of bound) {
    const { role, index, isInverted, type } = cell;
    const { origin } = (role === 'kept' ? design.kept : design.registers)[index];
    const variable = role === 'kept' ? undefined : names.ofRegister(index);
    const stem = variable && bitName(variable.signal, variable.k);
    const suffix = { kept: '', register: '_reg', master: '_master', gate: '_gate' }[role];
    const given =
      role === 'kept'
        ? design.kept[index].name
        : stem?.replace(role === 'register' ? /(\[\d+\])*$/ : /(\[\d+\])?$/, `${suffix}$&`);
    const name = given && !given.startsWith('$') ? names.claim(given) : names.forGate(origin);
    const pins = [...cell.outputs, ...cell.inputs].map(([port, own]): [string, (Literal | undefined)[]] => [
      port,
      own.map((wire) => wire && literalOf(wire)),
    ]);
    for (const [port, literals] of pins.slice(0, cell.outputs.length))
      for (const literal of literals) {
        if (
          literal !== undefined &&
          role === 'register' &&
          stem &&
          circuit.nets[design.registers[index].output] === literal
        )
          signalNames.set(literal, stem);
        if (literal !== undefined) drive(literal, `${withoutBrackets(name)}_${port.toLowerCase()}`);
      }
    const span = variable?.signal.span ?? names.spanOf(origin);
    records.set(name, {
      span,
      signal: variable?.signal ?? names.signalOf(origin),
      slack: slackOf(pins.flatMap(([, literals]) => literals)),
      bound: { role, index, isInverted },
    });
    instances.push({ type, name, origin, pins });
  }

  // An inverter on an input or a register belongs to the first operator that needs it.
  const readers = new Map<Literal, number>();
  for (const { inputs, outputs: own } of mapping.cells.toReversed())
    for (const input of inputs) readers.set(input, aig.origins[Math.max(...own) >> 1]);
  for (const { origin, pins } of instances)
    for (const literal of pins.flatMap(([, own]) => own))
      if (literal !== undefined && !readers.has(literal)) readers.set(literal, origin);
  for (const { cell, inputs, outputs: own } of mapping.cells) {
    const last = Math.max(...own);
    const origin = aig.isAnd(last >> 1) ? aig.origins[last >> 1] : (readers.get(last) ?? -1);
    const name = names.forGate(origin);
    const ports = 'table' in cell ? [cell.output] : [cell.sum.output, cell.carry.output];
    own.forEach((literal, k) => literal >= 0 && drive(literal, `${name}_${ports[k].toLowerCase()}`));
    const pins = [...ports, ...cell.inputs].map((port, k): [string, Literal[]] => [port, [[...own, ...inputs][k]]]);
    records.set(name, { span: names.spanOf(origin), signal: names.signalOf(origin), slack: slackOf(own) });
    instances.push({ type: cell.name, name, origin, pins: pins.filter(([, [literal]]) => literal >= 0) });
  }

  const spelt = (literal: Literal | undefined): string =>
    literal === undefined ? "1'bz" : (constant(literal) ?? nets.get(literal)!.text);
  const lines = instances.map(({ type, name, pins }) => {
    const connections = pins
      .filter(([, literals]) => literals.some((literal) => literal !== undefined))
      .map(
        ([port, literals]) =>
          `.${identifier(port)}(${literals.length > 1 ? `{${literals.map(spelt).reverse().join(', ')}}` : spelt(literals[0])})`,
      );
    return `  ${identifier(type)} ${identifier(name)} (${connections.join(', ')});`;
  });
  const netNames = Array.from(circuit.nets, (literal, bit) => [bit, nets.get(literal)?.name] as const);
  return {
    verilog: moduleOf(design, [...wires, ...lines, ...assignments]),
    cells: records,
    nets: new Map(netNames.flatMap(([bit, name]) => (isNet(bit) && name !== undefined ? [[bit, name]] : []))),
  };
}

export function moduleOf({ name, ports }: Pick<Design, 'name' | 'ports'>, body: string[]): string {
  const head = `module ${identifier(name)} (${ports.map((port) => identifier(port.name)).join(', ')});`;
  return [head, ...ports.map(declaration), ...body, 'endmodule\n'].join('\n');
}

function declaration({ name, direction, bits, offset, isAscending }: Signal): string {
  const bounds = [offset + bits.length - 1, offset];
  const range = bits.length === 1 && offset === 0 ? '' : `[${(isAscending ? bounds.reverse() : bounds).join(':')}] `;
  return `  ${direction} ${range}${identifier(name)};`;
}
