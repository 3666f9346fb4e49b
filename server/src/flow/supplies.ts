import { groupBy } from '../base/collections';
import { Refusal } from '../base/diagnostics/diagnostic';
import type { Database } from '../db/database';
import { supplyNamed } from '../db/pin-names';
import { type Process, supplyName } from '../db/process';
import { sitsInRows, type Supply } from '../db/technology';
import { HIGH, isSignal, LOW, type Netlist, pinOf, pinsOnNet, type PortBit } from '../frontend/netlist';

const LEVELS = { ground: LOW, power: HIGH };

/** A supply as the netlist has it. */
export interface NetlistSupply {
  supply: Supply;
  name: string;
  /** The port that carries it, if there is one. */
  port?: PortBit;
}

/**
 * Ground and then power. A supply goes by the net on the cells' supply pins; where those are left out, by a port that
 * has the rail's name or is the one idle port with such a name as `vccd1`. Throws a `Refusal` if a signal has its name.
 */
export function suppliesOf(netlist: Netlist, process: Process): NetlistSupply[] {
  const inward = netlist.ports.filter(({ direction }) => direction !== 'output');
  const isIdle = ({ net }: PortBit): boolean => isSignal(net) && pinsOnNet(netlist, net).length === 0;
  const isDriven = (net: number): boolean =>
    pinsOnNet(netlist, net).some((pin) => pinOf(netlist, pin).direction === 'output');
  return (['ground', 'power'] as const).map((supply) => {
    const rail = supplyName(process, supply);
    const likely = inward.filter(
      (port) => supplyNamed(port.base) === supply && (isIdle(port) || port.net === LEVELS[supply]),
    );
    const byRail = netlist.ports.some(({ name }) => name === rail) || likely.length !== 1;
    const name = netlist.supplyNames[supply] ?? (byRail ? rail : likely[0].name);
    const port = netlist.ports.find((one) => one.name === name);
    if (
      !port ||
      port.net === LEVELS[supply] ||
      (isSignal(port.net) && port.direction !== 'output' && !isDriven(port.net))
    )
      return { supply, name, port };
    throw new Refusal(
      'netlist/supply',
      `Port ${name} is a signal, but has the name of the ${supply} supply. Rename it, or connect the cells' supply pins.`,
    );
  });
}

/** Makes supplies of the netlist's other power ports, and connects their pins by name. A cell in the rows has only one. */
export function addFurtherSupplies(db: Database, { furtherSupplies }: Netlist): void {
  for (const { name, pins } of furtherSupplies) {
    const port = db.ports.all().find((one) => one.name === name)!;
    if (db.pinsOn(port.net).some(({ direction }) => direction === 'output'))
      throw new Refusal('netlist/supply', `${name} feeds power pins, but a cell drives it.`);
    db.updateNet(port.net, { name, supply: 'power' });
    db.updatePort(port.id, { special: true });
    for (const [instance, own] of groupBy(pins, ({ cell }) => cell)) {
      const { macro, name: cell } = db.instances.get(instance);
      const left = macro.pins.find((pin) => pin.supply === 'power' && !own.some((one) => one.name === pin.name));
      if (sitsInRows(macro) && left)
        throw new Refusal(
          'netlist/supply',
          `${cell} is on ${name}, but its pin ${left.name} is not. A cell in the rows has one power supply.`,
        );
      for (const pin of own.filter((one) => macro.pins.some((theirs) => theirs.name === one.name)))
        db.addPin({ instance, name: pin.name, direction: 'inout', net: port.net, special: true });
    }
  }
}
