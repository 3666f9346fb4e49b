import { getOrMake, indices } from '../../../base/collections';
import { type Bit, type Operand, type Value, valuesIn } from './behaviour';

export function bitsOf(value: number, width: number): Bit[] {
  return indices(width).map((bit) => ({ value, bit }));
}

export function extended(bits: Bit[], width: number, signed = false): Bit[] {
  return indices(width).map((bit) => bits[bit] ?? (signed ? bits.at(-1) : 0));
}

/** Turns lists of bits into operands, and gathers the wirings that they need. */
export class Wirings {
  readonly all: number[][];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly width: number,
    private readonly values: Value[],
  ) {
    this.all = [];
    this.numberOf(indices(width));
  }

  /** It does not matter what the slices above the last bit get. */
  operand(bits: Bit[]): Operand {
    const parts = valuesIn(bits).map((value) => {
      const { width, padding } = this.values[value];
      const taken = bits.map((bit) => (typeof bit === 'object' && bit.value === value ? bit.bit : -1));
      const held = (slice: number): number | undefined =>
        slice < width ? slice : padding && (padding === 'zeros' ? -1 : 0);
      const isStraight = taken.every((bit, slice) => bit === held(slice));
      return {
        value,
        wiring: this.numberOf(indices(this.width).map((slice) => (isStraight ? slice : (taken[slice] ?? -1)))),
      };
    });
    const constant = bits.reduce((total, bit, slice) => (bit === 1 ? total | (1n << BigInt(slice)) : total), 0n);
    return { parts, constant };
  }

  private numberOf(wiring: number[]): number {
    return getOrMake(this.numbers, wiring.join(), () => this.all.push(wiring) - 1);
  }
}
