/** A truth table has 16 rows, one a bit. These are the columns of its four inputs. */
export const [A, B, C, D] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];
export const COLUMNS = [A, B, C, D];
export const TRUE = 0xffff;
export const LUT_INPUTS = 4;

export const choose = (condition: number, yes: number, no: number): number => (condition & yes) | (~condition & no);
export const majority = (a: number, b: number, c: number): number => choose(a ^ b, c, a);

export const NOT = TRUE ^ A;
export const AND = A & B;
export const OR = A | B;
export const XOR = A ^ B;
export const MUX = choose(A, B, C);
export const SUM = A ^ B ^ C;
export const CARRY = majority(A, B, C);

/** A signal's number times two, plus one if it is inverted. Signal 0 is constant. */
export type Literal = number;
export const ZERO: Literal = 0;
export const ONE: Literal = 1;

export const isConstant = (literal: Literal): boolean => literal <= ONE;
export const inverted = (word: Literal[]): Literal[] => word.map((literal) => literal ^ 1);
export const repeated = (literal: Literal, width: number): Literal[] => new Array<Literal>(width).fill(literal);

/** A function of at most four signals, in rising order, all of which matter. */
export interface Logic {
  inputs: number[];
  table: number;
}

export function logicOf(literal: Literal): Logic {
  const flip = literal & 1 ? TRUE : 0;
  return isConstant(literal) ? { inputs: [], table: flip } : { inputs: [literal >> 1], table: A ^ flip };
}

/** The reverse, for a function that is only a constant, a signal or its inverse. */
export function literalOf({ inputs, table }: Logic): Literal | undefined {
  return inputs.length > 1 ? undefined : 2 * (inputs[0] ?? 0) + (table & 1);
}

/** The table that results when each input of `table` is itself given as a table. */
export function substitute(table: number, inputs: number[], count = inputs.length): number {
  if (count === 0) return table & 1 ? TRUE : 0;
  const half = 1 << (count - 1);
  const mask = (1 << half) - 1;
  const low = table & mask;
  const high = (table >> half) & mask;
  if (low === high) return substitute(low, inputs, low === 0 || low === mask ? 0 : count - 1);
  return choose(inputs[count - 1], substitute(high, inputs, count - 1), substitute(low, inputs, count - 1));
}

/** A function's table when its inputs are on these pins. */
export function tableOver({ inputs, table }: Logic, pins: number[]): number {
  return substitute(
    table,
    inputs.map((input) => COLUMNS[pins.indexOf(input)]),
  );
}

/** Of two lists in rising order. */
export function union(first: number[], second: number[]): number[] {
  if (first.length === 0) return second;
  const all: number[] = [];
  let j = 0;
  for (let i = 0; i < first.length; i++) {
    while (j < second.length && second[j] < first[i]) all.push(second[j++]);
    if (j < second.length && second[j] === first[i]) j++;
    all.push(first[i]);
  }
  while (j < second.length) all.push(second[j++]);
  return all;
}

/** `table` applied to other functions, unless they read more than four signals together. */
export function compose(table: number, parts: Logic[]): Logic | undefined {
  let inputs: number[] = [];
  for (let i = 0; i < parts.length; i++) inputs = union(inputs, parts[i].inputs);
  if (inputs.length > LUT_INPUTS) return undefined;
  const whole = substitute(
    table,
    parts.map((part) => tableOver(part, inputs)),
  );
  const needed = inputs.filter((_, i) => (whole ^ (whole >> (1 << i))) & ~COLUMNS[i] & TRUE);
  if (needed.length === inputs.length) return { inputs, table: whole };
  return {
    inputs: needed,
    table: substitute(
      whole,
      inputs.map((input) => COLUMNS[needed.indexOf(input)] ?? 0),
    ),
  };
}

/** `table` applied to at most four literals. */
export function applied(table: number, literals: Literal[]): Logic {
  return compose(table, literals.map(logicOf))!;
}
