import { permutations } from '../../../base/collections';
import type { Mapping } from '../map';
import { type Flop, GROUND, SUPPLY } from '../netlist';
import type { Cell } from '../place/cells';
import { LUT_INPUTS, tableOver } from '../truth';
import { primitiveOf } from './blocks';
import { Shell } from './shell';

/** Orders of a LUT's pins, the fastest first: I3 is the quickest way through, and I0 the slowest. */
const PIN_ORDERS = permutations([3, 2, 1, 0]);

/** SB_LUT4, SB_CARRY and SB_DFF instances that nextpnr packs back into the same cells, at the same places. */
export function writeIce40(mapping: Mapping): string {
  const { netlist, cells, floor, target } = mapping;
  const { gates } = netlist;
  const shell = new Shell(mapping);
  const pinsOf = pinAssigner(mapping);
  const instance = (type: string, name: string, ports: Record<string, number | undefined>): string => {
    const connected = Object.entries(ports).filter(([, net]) => net !== undefined);
    return `${type} ${shell.prefix}${name} (${connected.map(([port, net]) => `.${port}(${shell.nameOf(net!)})`).join(', ')});`;
  };

  const wires: string[] = [];
  const instances = cells.flatMap((cell, i) => {
    const { lut, carry, flop, x, y, z } = cell;
    // A carry alone still needs a LUT, since only that takes a place; and an output, or nextpnr puts other logic there.
    const O = lut ?? gates.length + i;
    wires.push(
      `wire ${[O, carry, flop?.output].flatMap((net) => (net === undefined ? [] : shell.nameOf(net))).join(', ')};`,
    );
    const place = floor.isDevice ? `BEL = "X${x}/Y${y}/lc${z}", ` : '';
    const pins = pinsOf(cell, cells[i - 1]);
    const [I0, I1, I2, I3] = pins;
    const table = (lut === undefined ? 0 : tableOver(gates[lut], pins)).toString(16).padStart(4, '0');
    const lines = [
      `(* ${place}keep *) ${instance(`SB_LUT4 #(.LUT_INIT(16'h${table}))`, `lut${i}`, { O, I0, I1, I2, I3 })}`,
    ];
    if (carry !== undefined)
      lines.push(`${instance('SB_CARRY', `carry${i}`, { CO: carry, I0: I1, I1: I2, CI: gates[carry].inputs[2] })}`);
    if (flop) lines.push(`(* ${place}keep *) ${instance(flopType(flop), `flop${i}`, flopPorts(flop))}`);
    return lines;
  });
  const blocks = mapping.hard.map(({ hard, x, y }, i) => {
    const { type, parameters, ports, bel } = primitiveOf(hard!);
    const idle = (bit: number): string => `${shell.prefix}block${i}_idle${bit}`;
    const buses = Object.entries(ports).map(([port, nets], k) => {
      const names = nets.map((net, bit) => (net === undefined ? idle(bit) : shell.nameOf(net)));
      if (k === 0) wires.push(`wire ${names.join(', ')};`);
      return `.${port}(${names.length > 1 ? `{${names.reverse().join(', ')}}` : names[0]})`;
    });
    const settings = Object.entries(parameters).map(([name, value]) => `.${name}(${value})`);
    const place = floor.isDevice ? `BEL = "X${x}/Y${y}/${bel}", ` : '';
    return `(* ${place}keep *) ${type} #(${settings.join(', ')}) ${shell.prefix}block${i} (${buses.join(', ')});`;
  });
  const about = floor.isDevice
    ? `placed on the ${target.device!.name}`
    : `not placed: it does not fit the ${target.device!.name}`;
  return shell.around([`Mapped by Slicewright to iCE40 cells, and ${about}.`], [...wires, ...instances, ...blocks]);
}

function flopType({ falling, enable, reset, asynchronous, resetsTo }: Flop): string {
  const resets = reset === GROUND ? '' : `${asynchronous ? '' : 'S'}${resetsTo ? 'S' : 'R'}`;
  return `SB_DFF${falling ? 'N' : ''}${enable === SUPPLY ? '' : 'E'}${resets}`;
}

function flopPorts({ output, clock, enable, reset, resetsTo, data }: Flop): Record<string, number | undefined> {
  const resets = reset === GROUND ? undefined : reset;
  return { Q: output, C: clock, E: enable === SUPPLY ? undefined : enable, [resetsTo ? 'S' : 'R']: resets, D: data };
}

/** Gives the nets on I0 to I3 of a cell, which follows `before` in its column. */
function pinAssigner({ netlist: { gates }, cells, timing }: Mapping): (cell: Cell, before?: Cell) => number[] {
  const carries = cells.flatMap(({ carry }) => (carry === undefined ? [] : [gates[carry].inputs]));
  /** No other LUT may have these on I1 and I2: see `Chains`. */
  const starts = new Set(carries.filter((inputs) => inputs[2] <= SUPPLY).map(([a, b]) => `${a} ${b}`));
  return ({ lut, carry }, before) => {
    const inputs = lut === undefined ? [] : gates[lut].inputs;
    if (carry !== undefined) {
      const [a, b, carryIn] = gates[carry].inputs;
      return [
        inputs.find((net) => !gates[carry].inputs.includes(net)) ?? GROUND,
        a,
        b,
        carryIn > SUPPLY ? carryIn : GROUND,
      ];
    }
    const carryIn = before?.carry;
    const latestFirst = inputs
      .filter((net) => net !== carryIn)
      .sort((a, b) => timing.arrival[b] - timing.arrival[a] || a - b);
    const nets = carryIn === undefined ? latestFirst : [carryIn, ...latestFirst];
    const wired = (order: number[]): number[] =>
      Array.from({ length: LUT_INPUTS }, (_, pin) => nets[order.indexOf(pin)] ?? GROUND);
    const order = PIN_ORDERS.find(
      (one) => (carryIn === undefined || one[0] === 3) && !starts.has(wired(one).slice(1, 3).join(' ')),
    );
    return wired(order ?? PIN_ORDERS[0]);
  };
}
