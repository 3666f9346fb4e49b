import { minBy, sum } from '../../../base/collections';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import type { SourceRange } from '../../../base/source';
import {
  type Action,
  ACTIONS,
  type Behaviour,
  type Bit,
  type Operand,
  OPPOSITES,
  type Port,
  type Value,
  valuesIn,
} from './behaviour';
import { isWithin } from './limits';
import { bitsOf, extended, Wirings } from './words';

/** An operation whose operands are still lists of bits, each as wide as the source has it. */
export interface Draft {
  name: string;
  action: Action;
  operands: Bit[][];
  /** Of the result. */
  width: number;
  /** Results that it waits for without reading them. */
  waits?: Bit[];
  source: SourceRange;
}

/** Gathers what a front end finds, and makes a behaviour of as much as is used. */
export class Builder {
  readonly ports: Port[] = [];
  private readonly values: Value[] = [];
  /** Both by value. A store is given one too, for others to wait for. */
  private readonly drafts = new Map<number, Draft>();
  private readonly states = new Map<number, { initial: bigint; next: Bit[] }>();

  input(port: Omit<Port, 'direction'>, source: SourceRange): Bit[] {
    const { name, width } = port;
    const value = this.values.length;
    this.ports.push({ ...port, direction: 'input', value });
    return this.add({ name, width, source, origin: 'input', padding: width === 1 ? 'copies' : 'zeros' });
  }

  /** Its next value is given later, through the function that is returned. */
  state(name: string, width: number, initial: bigint, source: SourceRange): [Bit[], (next: Bit[]) => void] {
    const value = this.values.length;
    const bits = this.add({ name, width, source, origin: 'state', padding: width === 1 ? 'copies' : undefined });
    return [bits, (next) => void this.states.set(value, { initial, next })];
  }

  operation(draft: Draft): Bit[] {
    const { name, width, source, action } = draft;
    this.drafts.set(this.values.length, draft);
    return this.add({
      name,
      width,
      source,
      origin: 'result',
      padding: isFlag(draft) || action in OPPOSITES ? 'copies' : undefined,
    });
  }

  /** The operation whose whole result these bits are, if they are a single bit. */
  makerOf(bits: Bit[]): Draft | undefined {
    const [value] = valuesIn(bits);
    return bits.length === 1 && this.values[value]?.width === 1 ? this.drafts.get(value) : undefined;
  }

  finish(head: Pick<Behaviour, 'name' | 'source' | 'clock'>, diagnostics: Diagnostics): Behaviour | undefined {
    const used = this.usedValues();
    const drafts = used.flatMap((value) => (this.drafts.has(value) ? [{ ...this.drafts.get(value)!, value }] : []));
    const kept = used.filter((value) => this.drafts.get(value)?.action !== 'store');
    const values = kept.map((value) => this.values[value]);
    const widths = [
      ...values,
      ...drafts.flatMap(({ operands, source }) => operands.map(({ length }) => ({ width: length, source }))),
    ];
    const widest = minBy(widths, (one) => -one.width) ?? { width: 1, source: head.source };
    const fits =
      isWithin('width', widest.width, widest.source, diagnostics) &&
      isWithin('operations', drafts.length, head.source, diagnostics) &&
      isWithin('values', values.length, head.source, diagnostics);
    const operands = [
      ...drafts.flatMap((draft) => draft.operands),
      ...kept.map((value) => this.states.get(value)?.next ?? []),
    ];
    if (
      !fits ||
      !isWithin(
        'transfers',
        sum(operands, (bits) => valuesIn(bits).length),
        head.source,
        diagnostics,
      )
    )
      return undefined;

    const { width } = widest;
    const wirings = new Wirings(width, values);
    const valueNumbers = new Map(kept.map((value, number) => [value, number]));
    const operationNumbers = new Map(drafts.map(({ value }, number) => [value, number]));
    const renumbered = (bits: Bit[]): Bit[] =>
      bits.map((bit) => (typeof bit === 'object' ? { ...bit, value: valueNumbers.get(bit.value)! } : bit));
    const operandOf = (bits: Bit[], fill: Fill): Operand =>
      wirings.operand(renumbered(fill === 'any' ? bits : extended(bits, width, fill === 'sign')));
    return {
      ...head,
      width,
      values,
      wirings: wirings.all,
      ports: this.ports.map((port) => ({
        ...port,
        value: valueNumbers.get(port.value ?? -1),
        bits: port.bits && renumbered(port.bits),
      })),
      operations: drafts.map((draft) => ({
        name: draft.name,
        action: draft.action,
        source: draft.source,
        operands: draft.operands.map((bits, k) => operandOf(bits, fillOf(draft, k))),
        after: needs(draft).flatMap((value) => operationNumbers.get(value) ?? []),
        result: valueNumbers.get(draft.value),
      })),
      states: kept.flatMap((old, value) => {
        const state = this.states.get(old);
        if (!state) return [];
        const isOneBit = state.next.length === 1;
        const initial = isOneBit ? BigInt.asUintN(width, -state.initial) : state.initial;
        return { value, initial, next: operandOf(state.next, isOneBit ? 'sign' : 'any') };
      }),
    };
  }

  private add(value: Value): Bit[] {
    return bitsOf(this.values.push(value) - 1, value.width);
  }

  /** Those that an output or a store depends on, in their order. */
  private usedValues(): number[] {
    const stores = [...this.drafts].flatMap(([value, { action }]) => (action === 'store' ? value : []));
    const used = new Set([...stores, ...this.ports.flatMap(({ bits }) => valuesIn(bits ?? []))]);
    for (const value of used) {
      const draft = this.drafts.get(value);
      for (const other of draft ? needs(draft) : valuesIn(this.states.get(value)?.next ?? [])) used.add(other);
    }
    return [...used].sort((a, b) => a - b);
  }
}

function needs({ operands, waits = [] }: Draft): number[] {
  return valuesIn([...operands.flat(), ...waits]);
}

/** One-bit logic works on all slices alike, so that its result can steer a selector without more wiring. */
function isFlag({ action, width }: Draft): boolean {
  return width === 1 && ['logic', 'selector'].includes(ACTIONS[action].unit);
}

/** What the slices above a narrow operand must get. */
type Fill = 'any' | 'zeros' | 'sign';

function fillOf(draft: Draft, operand: number): Fill {
  const { action } = draft;
  if (action === 'signedLess' || action === 'signedAtLeast') return 'sign';
  if (action === 'signedShiftRight') return operand === 0 ? 'sign' : 'zeros';
  if (action in OPPOSITES || action === 'parity' || action === 'shiftRight') return 'zeros';
  if (action === 'shiftLeft') return operand === 0 ? 'any' : 'zeros';
  return isFlag(draft) || operand === 2 ? 'sign' : 'any';
}
