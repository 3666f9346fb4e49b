import { indices } from '../../../base/collections';
import { UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import { ACTIONS, type Behaviour, type Operand, STRAIGHT, valuesIn } from './behaviour';
import type { AllocateOptions } from './options';

/** The pool of the values; those of the operations are the places in `UNIT_KINDS`. */
export const REGISTERS = UNIT_KINDS.length;

/** One word that passes from an item or an input port to an item. */
export interface Transfer {
  from: number;
  to: number;
  /** Which operand it is, if it goes to an operation. */
  operand: number;
  wiring: number;
  /** It carries state into the next iteration, and needs no wire if both ends have one register. */
  mayStay: boolean;
}

/** What needs a place for some steps: an operation needs a unit, and a value a register. */
export interface Item {
  pool: number;
  /** The transfers into it, and those that may start from it. */
  arrivals: number[];
  departures: number[];
}

export interface OperationItem extends Item {
  /** Its steps until the result is there, and how many of them it keeps its unit and its operands. */
  delay: number;
  hold: number;
  before: number[];
  behind: number[];
  /** The items that it reads or makes. */
  touches: number[];
  swappable: boolean;
}

export interface ValueItem extends Item {
  value: number;
  /** The operation that makes it, or -1. */
  maker: number;
  /** An input that outlasts the iteration is taken from its port in the last step. */
  isCaptured: boolean;
  /** An output or the next iteration needs it. */
  lasting: boolean;
  /** A result with several users may go into two registers. This is the item of the other copy, or -1. */
  twin: number;
  /** The item of the same state in the next or the last iteration, or -1. */
  partner: number;
}

/** A behaviour in numbers. The items are the operations and then the values, and the ports are numbered on from them. */
export interface Problem {
  items: Item[];
  /** Both by item. */
  operations: OperationItem[];
  values: ValueItem[];
  /** The item of each of the behaviour's values, or -1 for an input that is only read at its port. */
  itemOf: number[];
  transfers: Transfer[];
}

/** Whether the next state is one value as it stands, which may then stay in its register. */
export function isPlain({ parts, constant }: Operand): boolean {
  return parts.length === 1 && parts[0].wiring === STRAIGHT && constant === 0n;
}

export function problemOf(behaviour: Behaviour, units: AllocateOptions['units']): Problem {
  const { states, ports } = behaviour;
  const operations = behaviour.operations.map(({ action, operands, after }): OperationItem => {
    const { unit, commutes = false } = ACTIONS[action];
    const { delay, pipelined } = units[unit];
    // Constants stay on one input, where they share a way in.
    const swappable = commutes && operands.every(({ parts }) => parts.length > 0);
    const pool = UNIT_KINDS.indexOf(unit);
    return {
      pool,
      arrivals: [],
      departures: [],
      delay,
      hold: pipelined ? 1 : delay,
      before: after,
      behind: [],
      touches: [],
      swappable,
    };
  });
  operations.forEach(({ before }, operation) =>
    before.forEach((earlier) => operations[earlier].behind.push(operation)),
  );

  const lastingValues = new Set([
    ...states.flatMap(({ next }) => next.parts.map(({ value }) => value)),
    ...ports.flatMap(({ bits }) => valuesIn(bits ?? [])),
  ]);
  const makers = new Map(behaviour.operations.map(({ result }, operation) => [result, operation]));
  const items: Item[] = [...operations];
  const values = items as ValueItem[];
  const addValue = (value: number, lasting: boolean): number => {
    const isCaptured = behaviour.values[value].origin === 'input';
    const maker = makers.get(value) ?? -1;
    return (
      values.push({
        pool: REGISTERS,
        arrivals: [],
        departures: [],
        value,
        maker,
        isCaptured,
        lasting,
        twin: -1,
        partner: -1,
      }) - 1
    );
  };
  const itemOf = behaviour.values.map(({ origin }, value) => {
    const lasting = lastingValues.has(value);
    if (origin === 'input' && !lasting) return -1;
    const item = addValue(value, lasting);
    if (origin === 'result' && operations[values[item].maker].behind.length + Number(lasting) > 1) {
      values[item].twin = addValue(value, false);
      values[item + 1].twin = item;
    }
    return item;
  });

  const transfers: Transfer[] = [];
  const copiesOf = (item: number): number[] =>
    item >= items.length ? [] : item < operations.length || values[item].twin < 0 ? [item] : [item, values[item].twin];
  const carry = (from: number, to: number, more: Partial<Transfer> = {}): void => {
    items[to].arrivals.push(transfers.length);
    for (const copy of to < operations.length ? copiesOf(from) : copiesOf(from).slice(0, 1))
      items[copy].departures.push(transfers.length);
    transfers.push({ from, to, operand: 0, wiring: STRAIGHT, mayStay: false, ...more });
  };
  const portOf = new Map(ports.map(({ value }, port) => [value, items.length + port]));
  behaviour.operations.forEach(({ operands, result }, operation) => {
    const made = result === undefined ? [] : copiesOf(itemOf[result]);
    const read = operands.flatMap(({ parts }, operand) =>
      parts.flatMap(({ value, wiring }) => {
        const from = portOf.get(value) ?? itemOf[value];
        carry(from, operation, { operand, wiring });
        return copiesOf(from);
      }),
    );
    for (const copy of made) carry(operation, copy);
    operations[operation].touches = [...new Set([...read, ...made])];
  });
  for (const { value: state, next } of states) {
    for (const { value, wiring } of next.parts) carry(itemOf[value], itemOf[state], { wiring, mayStay: isPlain(next) });
    if (!isPlain(next) || next.parts[0].value === state) continue;
    values[itemOf[state]].partner = itemOf[next.parts[0].value];
    values[itemOf[next.parts[0].value]].partner = itemOf[state];
  }
  for (const [value, port] of portOf) if (value !== undefined && itemOf[value] >= 0) carry(port, itemOf[value]);
  return { items, operations, values, itemOf, transfers };
}

export function itemsIn({ items }: Problem, pool: number): number[] {
  return indices(items.length).filter((item) => items[item].pool === pool);
}
