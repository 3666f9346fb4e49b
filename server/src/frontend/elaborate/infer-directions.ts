import { append, getOrMake, sum, tally } from '../../base/collections';
import { Random } from '../../base/random';
import type { CellPin, CellType } from '../../db/cell-type';
import { isOutputName } from '../../db/pin-names';
import { HIGH, isSignal, type Netlist, NO_NET, pinOf, pinsOnNet } from '../netlist';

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
/** A cell or a net that ties more ports together than this says little about any one, and is dear to weigh. */
const MOST_INVOLVED = 200;

/** A port of an unknown cell. All its bits go one way. */
interface Guess {
  id: number;
  pins: CellPin[];
  drives: boolean;
  namedAsOutput: boolean;
  terms: Term[];
}

/** A cost that depends on a few guesses, and how often it occurs in the design. */
interface Term {
  weight: number;
  cost(): number;
}

type Count = (key: string, involved: Guess[], cost: () => number) => void;

/** Chooses directions for the pins of unknown cells so that as many nets as possible have exactly one driver. */
export function inferDirections(netlist: Netlist): void {
  const guesses: Guess[] = [];
  const ofType = new Map<CellType, Guess[]>();
  for (const type of netlist.types.filter(({ inferred }) => inferred)) {
    for (const { name, pins } of type.ports.filter((port) => port.pins.length > 0)) {
      const drives = isOutputName(name);
      const guess = {
        id: guesses.length,
        pins: pins.map((k) => type.pins[k]),
        drives,
        namedAsOutput: drives,
        terms: [],
      };
      guesses.push(guess);
      append(ofType, type, guess);
    }
  }
  if (guesses.length === 0) return;
  const terms = new Map<string, Term>();
  const count: Count = (key, involved, cost) => {
    if (involved.length > MOST_INVOLVED) return;
    getOrMake(terms, key, () => {
      const term = { weight: 0, cost };
      for (const guess of involved) guess.terms.push(term);
      return term;
    }).weight++;
  };
  for (const index of netlist.cellTypes) {
    const ports = ofType.get(netlist.types[index]);
    if (ports) count(`type ${index}`, ports, () => shapeCost(ports));
  }
  const ofPin = new Map(guesses.flatMap((guess) => guess.pins.map((pin) => [pin, guess] as const)));
  countPins(netlist, ofPin, count);
  countNets(netlist, ofPin, count);
  settle(guesses);
  for (const { pins, drives } of guesses) for (const pin of pins) pin.direction = drives ? 'output' : 'input';
}

/** Cells have few outputs, written together at one end of the list or under telling names. */
function shapeCost(ports: Guess[]): number {
  const outputs = sum(ports, ({ drives }) => Number(drives));
  if (outputs === 0) return COST.noOutput;
  if (ports.some(({ namedAsOutput }) => namedAsOutput))
    return COST.name * sum(ports, ({ drives, namedAsOutput }) => Number(drives !== namedAsOutput));
  const changes = ports.filter(({ drives }, i) => i > 0 && drives !== ports[i - 1].drives).length;
  return (outputs - 1) * COST.extraOutput + Math.max(0, changes - 1) * COST.scattered;
}

/** An open pin is likelier an output, and one on a constant or on an input of its module an input. */
function countPins(netlist: Netlist, ofPin: Map<CellPin, Guess>, count: Count): void {
  const inputsOf = netlist.scopes.map(
    ({ ports }) => new Set(ports.flatMap((port) => (port.direction === 'input' ? [...port.nets] : []))),
  );
  netlist.pinNets.forEach((net, at) => {
    const guess = ofPin.get(pinOf(netlist, at));
    if (!guess) return;
    if (net === NO_NET) count(`open ${guess.id}`, [guess], () => (guess.drives ? 0 : COST.open));
    else if (!isSignal(net) || inputsOf[netlist.cellScopes[netlist.pinCells[at]]].has(net))
      count(`port ${guess.id}`, [guess], () => (guess.drives ? COST.port : 0));
  });
}

function countNets(netlist: Netlist, ofPin: Map<CellPin, Guess>, count: Count): void {
  const fromOutside = new Set(netlist.ports.filter((port) => port.direction !== 'output').map((port) => port.net));
  const toOutside = new Set(
    netlist.scopes.flatMap(({ ports }) => ports.flatMap((port) => (port.direction === 'output' ? [...port.nets] : []))),
  );
  for (let net = HIGH + 1; net < netlist.netCount; net++) {
    const pins = pinsOnNet(netlist, net);
    const open = new Map<Guess, number>();
    let known = Number(fromOutside.has(net));
    for (const at of pins) {
      const pin = pinOf(netlist, at);
      const guess = ofPin.get(pin);
      if (guess) tally(open, guess);
      else if (pin.direction === 'output') known++;
    }
    if (open.size === 0) continue;
    const unloaded = pins.length === 1 && !toOutside.has(net) && known === 0 ? COST.unloaded : 0;
    const undriven = toOutside.has(net) ? COST.undrivenOutput : COST.undriven;
    const members = Array.from(open, ([{ id }, times]) => `${id}x${times}`).sort();
    count(`net ${known} ${unloaded} ${undriven} ${members.join()}`, [...open.keys()], () => {
      let drivers = known;
      for (const [guess, times] of open) if (guess.drives) drivers += times;
      return drivers === 0 ? undriven : (drivers - 1) * COST.extraDriver + unloaded;
    });
  }
}

/** Anneals by turning one or two ports at a time; the temperature is relative to how often the ports are used. */
function settle(guesses: Guess[]): void {
  const random = new Random(1);
  const turn = (guess: Guess): number => {
    const total = (): number => sum(guess.terms, (term) => term.weight * term.cost());
    const before = total();
    guess.drives = !guess.drives;
    return total() - before;
  };
  const { length } = guesses;
  const sweeps = Math.max(3, Math.min(400, Math.floor(300_000 / sum(guesses, ({ terms }) => terms.length))));
  let best = { cost: 0, driving: guesses.map(({ drives }) => drives) };
  let cost = 0;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const heat = sweeps < 40 ? 0 : 2 * (1 - (sweep % 40) / 30);
    guesses.forEach((guess, i) => {
      const other = guesses[(i - 3 + random.below(7) + 4 * length) % length];
      const turned = other !== guess && random.below(2) ? [guess, other] : [guess];
      const change = sum(turned, turn);
      if (random.accepts(change, Math.max(0, heat) * (guess.terms.at(0)?.weight ?? 1))) cost += change;
      else turned.forEach(turn);
    });
    if (cost < best.cost - 1e-6) best = { cost, driving: guesses.map(({ drives }) => drives) };
  }
  guesses.forEach((guess, i) => (guess.drives = best.driving[i]));
}
