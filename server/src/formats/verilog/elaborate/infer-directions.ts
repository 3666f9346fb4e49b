import type { CellPin, CellType } from '../../../model/cell-type';
import { append, getOrMake, indices } from '../../../model/collections';
import { isSignal, type Netlist, NO_NET, pinOf, pinsOnNet } from '../../../model/netlist';
import { isOutputName } from '../../../model/pin-names';
import { Random } from '../../../model/random';

/** What each oddity costs. Two drivers are a likelier slip than none, and an unused output likelier still. */
const COST = {
  undriven: 3,
  undrivenOutput: 9,
  extraDriver: 2,
  unloaded: 1.5,
  noOutput: 8,
  extraOutput: 1.8,
  scattered: 0.7,
  name: 2,
  open: 1,
  port: 6,
};

/** A cost that depends on the directions of a few pins, and how often it occurs in the design. */
interface Term {
  weight: number;
  cost(): number;
}

const drives = (pin: CellPin): boolean => pin.direction === 'output';

/** Chooses directions for the pins of unknown cells so that as many nets as possible have exactly one driver. */
export function inferDirections(netlist: Netlist): void {
  const unknown = netlist.types.filter((type) => type.inferred);
  const pins = unknown.flatMap((type) => type.pins);
  if (pins.length === 0) return;
  const ids = new Map(pins.map((pin, id) => [pin, id]));
  const termsOf = new Map<CellPin, Term[]>();
  const terms = new Map<string, Term>();
  const count = (key: string, involved: CellPin[], cost: () => number): void => {
    getOrMake(terms, key, () => {
      const term = { weight: 0, cost };
      for (const pin of new Set(involved)) append(termsOf, pin, term);
      return term;
    }).weight++;
  };

  for (const index of netlist.cellTypes) {
    const type = netlist.types[index];
    if (type.inferred) count(`type ${index}`, type.pins, () => shapeCost(type));
  }
  const inputsOf = netlist.scopes.map(
    ({ ports }) => new Set(ports.flatMap((port) => (port.direction === 'input' ? [...port.nets] : []))),
  );
  netlist.pinNets.forEach((net, at) => {
    const pin = pinOf(netlist, at);
    if (!ids.has(pin)) return;
    const inward = inputsOf[netlist.cellScopes[netlist.pinCells[at]]];
    if (net === NO_NET) count(`open ${ids.get(pin)}`, [pin], () => (drives(pin) ? 0 : COST.open));
    else if (!isSignal(net) || inward.has(net)) {
      count(`port ${ids.get(pin)}`, [pin], () => (drives(pin) ? COST.port : 0));
    }
  });
  const fromOutside = new Set(netlist.ports.filter((port) => port.direction !== 'output').map((port) => port.net));
  const toOutside = new Set(
    netlist.scopes.flatMap(({ ports }) => ports.flatMap((port) => (port.direction === 'output' ? [...port.nets] : []))),
  );
  for (const net of indices(netlist.netCount).filter(isSignal)) {
    const all = Array.from(pinsOnNet(netlist, net), (at) => pinOf(netlist, at));
    const open = all.filter((pin) => ids.has(pin));
    if (open.length === 0) continue;
    const known = Number(fromOutside.has(net)) + all.filter((pin) => !ids.has(pin) && drives(pin)).length;
    const alone = all.length === 1 && !toOutside.has(net);
    const undriven = toOutside.has(net) ? COST.undrivenOutput : COST.undriven;
    count(
      `net ${known} ${alone} ${undriven} ${open
        .map((pin) => ids.get(pin))
        .sort()
        .join()}`,
      open,
      () => {
        let drivers = known;
        for (const pin of open) if (drives(pin)) drivers++;
        return drivers === 0 ? undriven : (drivers - 1) * COST.extraDriver + (alone && known === 0 ? COST.unloaded : 0);
      },
    );
  }

  for (const pin of pins) if (isOutputName(pin.name)) pin.direction = 'output';
  settle(pins, termsOf);
}

/** Cells have few outputs, written together at one end of the list or under telling names. */
function shapeCost({ pins }: CellType): number {
  const outputs = pins.filter(drives).length;
  const changes = pins.filter((pin, i) => i > 0 && drives(pin) !== drives(pins[i - 1])).length;
  const named = pins.some((pin) => isOutputName(pin.name));
  const unexpected = pins.filter((pin) => drives(pin) !== isOutputName(pin.name)).length;
  if (outputs === 0) return COST.noOutput;
  return named ? unexpected * COST.name : (outputs - 1) * COST.extraOutput + Math.max(0, changes - 1) * COST.scattered;
}

/** Anneals by turning one or two pins at a time; the temperature is relative to how often the pins are used. */
function settle(pins: CellPin[], termsOf: Map<CellPin, Term[]>): void {
  const random = new Random(1);
  const turn = (pin: CellPin): number => {
    const total = (): number => (termsOf.get(pin) ?? []).reduce((cost, term) => cost + term.weight * term.cost(), 0);
    const before = total();
    pin.direction = drives(pin) ? 'input' : 'output';
    return total() - before;
  };
  const work = pins.reduce((total, pin) => total + (termsOf.get(pin)?.length ?? 0), 0);
  const sweeps = Math.max(3, Math.min(400, Math.floor(300_000 / work)));
  let best = { cost: 0, directions: pins.map((pin) => pin.direction) };
  let cost = 0;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const heat = sweeps < 40 ? 0 : 2 * (1 - (sweep % 40) / 30);
    pins.forEach((pin, i) => {
      const other = pins[(i + pins.length - 3 + random.below(7) + 3 * pins.length) % pins.length];
      const turned = other !== pin && random.below(2) ? [pin, other] : [pin];
      const change = turned.reduce((total, one) => total + turn(one), 0);
      if (random.accepts(change, Math.max(0, heat) * (termsOf.get(pin)?.[0].weight ?? 1))) cost += change;
      else turned.forEach(turn);
    });
    if (cost < best.cost - 1e-6) best = { cost, directions: pins.map((pin) => pin.direction) };
  }
  pins.forEach((pin, i) => (pin.direction = best.directions[i]));
}
