import { DisjointSets, indices, mode, sum } from '../../../base/collections';
import { type Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import { LIMITS } from '../../../base/limits';
import { listed, plural } from '../../../base/wording';
import type { Direction, Supply } from '../../../db/technology';
import { type Circuit, POLARITIES, SUPPLY_OF, type Transistor, supplyNamed } from '../../../formats/spice/circuit';
import type { Device } from './spec';
import { microns, type Template } from './template';

type Supplies = Record<Supply, number>;

const STAND_INS: Record<Supply, string> = { power: 'vdd', ground: 'gnd' };
/** In tiles. */
const LONGEST_GATE = 50;

/** Finds the rails' nets by their names, or else as the bulks. A circuit that has neither gains a net for the rail. */
export function suppliesOf(circuit: Circuit, given: Partial<Supplies>): Supplies {
  const { nets, transistors } = circuit;
  const [ground, power] = POLARITIES.map((polarity) => {
    const supply = SUPPLY_OF[polarity];
    const own = transistors.filter((one) => one.polarity === polarity);
    const named = indices(nets.length).filter((net) => supplyNamed(nets[net]) === supply);
    const uses = own.flatMap(({ drain, source, bulk }) => [drain, source, bulk]).filter((net) => named.includes(net));
    return (
      given[supply] ??
      mode(uses)?.[0] ??
      named.at(0) ??
      mode(own.map(({ bulk }) => bulk))?.[0] ??
      nets.push(STAND_INS[supply]) - 1
    );
  });
  return { ground, power };
}

function terminalsOn({ transistors }: Circuit, net: number): { gates: Transistor[]; channels: Transistor[] } {
  return {
    gates: transistors.filter(({ gate }) => gate === net),
    channels: transistors.filter(({ drain, source }) => drain === net || source === net),
  };
}

function isOnlyBulk(circuit: Circuit, net: number): boolean {
  const { gates, channels } = terminalsOn(circuit, net);
  return gates.length + channels.length === 0 && circuit.transistors.some(({ bulk }) => bulk === net);
}

export function signalPorts(circuit: Circuit, { ground, power }: Supplies): number[] {
  return circuit.ports
    .map(({ net }) => net)
    .filter((net) => net !== ground && net !== power && !isOnlyBulk(circuit, net));
}

/** Where the netlist does not say, a port is an output if transistors can join it to a supply. */
export function directionOf(circuit: Circuit, supplies: Supplies, net: number): Direction {
  const joined = new DisjointSets(circuit.nets.length);
  for (const { drain, source } of circuit.transistors) joined.union(drain, source);
  const driven = Object.values(supplies).some((supply) => joined.find(supply) === joined.find(net));
  const stated = circuit.ports.find((port) => port.net === net)?.direction;
  return stated ?? (driven ? 'output' : terminalsOn(circuit, net).channels.length > 0 ? 'inout' : 'input');
}

export function insistOnSize({ name, transistors, ports }: Circuit): void {
  const count = sum(transistors, ({ copies, fingers }) => copies * fingers);
  if (count > LIMITS.cellGates)
    throw new Refusal('file/limit', `${name} has ${plural(count, 'gate')}, and a cell may have ${LIMITS.cellGates}.`);
  if (ports.length > LIMITS.cellPorts)
    throw new Refusal(
      'file/limit',
      `${name} has ${plural(ports.length, 'port')}, and a cell may have ${LIMITS.cellPorts}.`,
    );
}

/** Each copy of each transistor, at the nearest size that the rules allow. */
export function devicesOf(circuit: Circuit, template: Template, diagnostics: Diagnostics): Device[] {
  const { rules, layers, conductors } = template;
  const { transistors, range } = circuit;
  insistOnSize(circuit);
  const changed: string[] = [];
  const devices = transistors.flatMap((transistor) => {
    const width = Math.max(rules.layers[layers.active].width, Math.round(transistor.width / rules.lambda));
    const length = Math.max(conductors[0].width, Math.round(transistor.length / rules.lambda));
    const [asked, drawn] = [
      `${transistor.width}/${transistor.length}`,
      `${microns(template, width)}/${microns(template, length)}`,
    ];
    if (length > LONGEST_GATE * template.tile)
      throw new Refusal(
        'file/limit',
        `${transistor.name} is ${transistor.length} µm long, and a gate may be ${microns(template, LONGEST_GATE * template.tile)}.`,
      );
    if (asked !== drawn) changed.push(`${transistor.name} at ${drawn} for ${asked}`);
    return indices(transistor.copies).map(() => ({ transistor, width, length }));
  });
  if (changed.length > 0)
    diagnostics.add('cell/size', range, `The rules ${rules.name} change W/L, in µm: ${listed(changed, 3)}.`);
  return devices;
}

export function warnOfFaults(circuit: Circuit, supplies: Supplies, diagnostics: Diagnostics): void {
  const { nets, ports, transistors } = circuit;
  for (const { name, polarity, bulk, range } of transistors) {
    const supply = supplies[SUPPLY_OF[polarity]];
    // Libraries often bring the bulks out on ports of their own, and leave the ties to tap cells.
    if (bulk !== supply && !isOnlyBulk(circuit, bulk))
      diagnostics.add(
        'cell/bulk',
        range,
        `The bulk of ${name} is on ${nets[bulk]}, but will be tied to ${nets[supply]}.`,
      );
  }
  nets.forEach((name, net) => {
    if (ports.some((port) => port.net === net) || Object.values(supplies).includes(net)) return;
    const { gates, channels } = terminalsOn(circuit, net);
    if (gates.length > 0 && channels.length === 0)
      diagnostics.add('cell/floating', gates[0].range, `Nothing drives ${name}, and it is not a port.`);
    if (gates.length === 0 && channels.length === 1)
      diagnostics.add('cell/floating', channels[0].range, `${name} leads nowhere from ${channels[0].name}.`);
  });
}
