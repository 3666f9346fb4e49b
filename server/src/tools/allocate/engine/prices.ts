/** What units, registers and multiplexers take in a library's smallest cells, as ripples and arrays, and without wires. */
import { indices, minBy, sum } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import type { UnitKind } from '../../../formats/settings/unit-kinds';
import { constantBits, ones } from '../../../frontend/dataflow/evaluate';
import type { Cells, Delays } from '../../../frontend/synthesis/cells';
import { type Action, ACTIONS, type Behaviour, OPPOSITES } from './behaviour';
import type { Datapath, Sink } from './datapath';

/** In µm² and ns. */
export interface Price {
  area: number;
  delay: number;
}

/** What one unit has to do. `factors` has the bits of each operand that can be 1. */
export interface Duty {
  actions: Set<Action>;
  factors: bigint[];
}

/** Truth tables, with the pins in each order. */
const TABLES = {
  nand: [1n, 7n, 8n, 14n],
  and: [8n],
  xor: [6n, 9n],
  mux: [0xcan, 0xacn, 0xd8n, 0xb8n, 0xe2n, 0xe4n],
  aoi22: [0x0777n, 0x153fn, 0x135fn],
};
/** A gate within a unit drives about two others, and a register's output, or a select, more. */
const LOADS = { gate: 1.5, register: 4 };

const made = (part: Price, count: number, depth: number): Price => ({
  area: count * part.area,
  delay: depth * part.delay,
});
const inSeries = (...parts: Price[]): Price => ({
  area: sum(parts, ({ area }) => area),
  delay: sum(parts, ({ delay }) => delay),
});
const delayOf = ({ delays, drive }: Delays, loads = LOADS.gate): number => Math.max(...delays) + loads * drive;

export class Prices {
  /** A whole word with its hold; its delay is from the clock to the output, and the setup time. */
  readonly register: Price;
  private readonly flipFlop: number;
  private readonly gates: Record<keyof typeof TABLES | 'sum' | 'carry', Price>;

  constructor(
    cells: Cells,
    private readonly width: number,
  ) {
    const find = (inputs: number, tables: bigint[]): Price | undefined => {
      const fitting = cells.gates.filter((gate) => gate.inputs.length === inputs && tables.includes(gate.table));
      const gate = minBy(fitting, ({ area }) => area);
      return gate && { area: gate.area, delay: delayOf(gate) };
    };
    // What the library lacks is made of its plainest gate.
    const nand = find(2, TABLES.nand)!;
    const [xor, mux] = [find(2, TABLES.xor) ?? made(nand, 4, 3), find(3, TABLES.mux) ?? made(nand, 3, 2)];
    const { fullAdder, clockGate } = cells;
    this.gates = {
      nand,
      xor,
      mux,
      and: find(2, TABLES.and) ?? made(nand, 2, 2),
      aoi22: find(4, TABLES.aoi22) ?? made(nand, 3, 2),
      sum: fullAdder ? { area: fullAdder.area, delay: delayOf(fullAdder.sum) } : made(xor, 2, 2),
      carry: fullAdder ? { area: 0, delay: delayOf(fullAdder.carry) } : made(nand, 3, 2),
    };
    const flipFlop = cells.storage.find(({ isLatch }) => !isLatch);
    if (!flipFlop)
      throw new Refusal('rtl/library', 'The library has no plain flip-flop, so a datapath cannot be priced in it.');
    this.flipFlop = flipFlop.area;
    this.register = {
      area: width * flipFlop.area + Math.min(width * mux.area, clockGate?.area ?? Infinity),
      delay: delayOf(cells.launch, LOADS.register) + cells.setup,
    };
  }

  /** A memory is outside, and has no price. */
  unit(kind: UnitKind, { actions, factors }: Duty): Price {
    const { width, gates } = this;
    const { and, xor, mux } = gates;
    const fullAdder = { area: gates.sum.area + gates.carry.area, delay: gates.carry.delay };
    const last = { area: 0, delay: gates.sum.delay - gates.carry.delay };
    const has = (test: (action: Action) => boolean): number => Number([...actions].some(test));
    switch (kind) {
      case 'adder': {
        const [subtracts, compares] = [has((action) => action !== 'add'), has((action) => action in OPPOSITES)];
        return inSeries(
          made(xor, subtracts * width, subtracts),
          made(fullAdder, width, width),
          last,
          made(mux, compares * width, compares),
        );
      }
      case 'multiplier': {
        const [a, b] = factors.map((factor) => constantBits(factor, width));
        const columns = indices(width).map((column) => sum(indices(column + 1), (row) => a[row] & b[column - row]));
        const adders = sum(columns, (count) => Math.max(0, count - 1));
        const depth = columns.filter((count) => count > 1).length;
        return inSeries(
          made(
            and,
            sum(columns, (count) => count),
            1,
          ),
          made(fullAdder, adders, depth),
          last,
        );
      }
      case 'logic':
        return inSeries(
          made(
            has((action) => action === 'xor' || action === 'parity') ? xor : and,
            actions.size * width,
            actions.has('parity') ? width : 1,
          ),
          this.multiplexer(actions.size),
        );
      case 'shifter': {
        const levels = 1 + Math.ceil(Math.log2(width));
        return inSeries(made(mux, actions.size * levels * width, levels), this.multiplexer(actions.size));
      }
      case 'selector':
        return made(mux, width, 1);
      case 'memory':
        return { area: 0, delay: 0 };
    }
  }

  /** A word of AND-OR gates. */
  multiplexer(ways: number): Price {
    const { aoi22, nand } = this.gates;
    if (ways < 2) return { area: 0, delay: 0 };
    return inSeries(
      made(aoi22, (this.width * ways) / 2, 1),
      made(nand, (this.width * ways) / 4, Math.ceil(Math.log2(ways) / 2)),
    );
  }

  /** Each unit and register with the multiplexers before it, and the clock period that it needs. */
  ofPlaces({ behaviour, options, places, operations }: Datapath): Price[] {
    const waysInto = ({ feeds }: Sink): number => feeds.length;
    const widest = (sinks: Sink[]): Price => this.multiplexer(Math.max(0, ...sinks.map(waysInto)));
    const intoRegisters = widest(places.flatMap(({ kind, sinks }) => (kind === 'register' ? sinks : [])));
    return places.map(({ kind, sinks }, place): Price => {
      const ways = sum(sinks, (sink) => this.multiplexer(waysInto(sink)).area);
      if (kind === 'register') return { ...this.register, area: this.register.area + ways };
      const unit = this.unit(
        kind,
        dutyOf(behaviour, (operation) => operations[operation].place === place),
      );
      const { delay: steps, pipelined } = options.units[kind];
      const around = inSeries(this.register, widest(sinks), intoRegisters).delay;
      return {
        area: unit.area + ways + (pipelined ? (steps - 1) * this.width * this.flipFlop : 0),
        delay: pipelined ? around + unit.delay / steps : (around + unit.delay) / steps,
      };
    });
  }

  /** The area of all its cells, and the clock period that its slowest unit needs. */
  of(datapath: Datapath): Price {
    const { options, places } = datapath;
    const own = this.ofPlaces(datapath);
    const sinks = places.flatMap((place) => place.sinks);
    const decoded = sum(sinks, ({ feeds }) => sum(feeds, ({ steps }) => steps.length));
    const controller = (options.steps + 2) * (this.flipFlop + this.gates.and.area) + decoded * this.gates.nand.area;
    return {
      area: sum(own, ({ area }) => area) + controller,
      delay: Math.max(...own.map(({ delay }) => delay)),
    };
  }
}

/** The duty of a unit that does these operations. A constant factor leaves out the rows of its zeros. */
export function dutyOf({ operations, width }: Behaviour, does: (operation: number) => boolean): Duty {
  const own = operations.filter((_, operation) => does(operation));
  const factors = [0, 1].map((k) =>
    own.reduce(
      (bits, { operands }) => bits | (operands.at(k)?.parts.length ? ones(width) : (operands.at(k)?.constant ?? 0n)),
      0n,
    ),
  );
  return { actions: new Set(own.map(({ action }) => action)), factors };
}

/** The duty of a unit that might do any operation of its kind. */
export function dutyOfKind(behaviour: Behaviour, kind: UnitKind): Duty {
  return dutyOf(behaviour, (operation) => ACTIONS[behaviour.operations[operation].action].unit === kind);
}
