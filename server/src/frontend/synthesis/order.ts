import { type Bit, isNet } from '../rtl/words';
import { type Design, driversOf, isSliced, type Operator, operandsOf } from './design';

/** Bit `k` of an operator that is made a bit at a time, or else the whole operator. */
export interface Step {
  operator: Operator;
  k: number;
}

/**
 * The steps that the design's ends and registers need, each after those that it reads. A word may feed itself, as a
 * carry chain does, so the order is of bits. `looped` are the nets at which true loops must be cut for it to hold.
 */
export function orderOf(design: Design): { steps: Step[]; looped: Set<Bit> } {
  const drivers = driversOf(design);
  const [OPEN, DONE] = [1, 2];
  const states = new Uint8Array(design.bitLimit);
  const [steps, looped] = [[] as Step[], new Set<Bit>()];
  const path: { step: Step; key: Bit; operands: Bit[] }[] = [];
  const enter = (bit: Bit): void => {
    const step = isNet(bit) ? drivers.get(bit) : undefined;
    if (!step) return;
    const key = isSliced(step.operator) ? bit : step.operator.output[0];
    if (states[key] === OPEN) looped.add(bit);
    if (states[key] !== 0) return;
    states[key] = OPEN;
    path.push({ step, key, operands: operandsOf(step.operator, step.k).reverse() });
  };
  for (const root of [
    ...design.ends,
    ...design.registers.flatMap(({ data, clock, clear, preset }) => [data, clock, clear, preset]),
  ])
    for (enter(root); path.length > 0;) {
      const { step, key, operands } = path.at(-1)!;
      if (operands.length > 0) enter(operands.pop()!);
      else {
        states[key] = DONE;
        steps.push(step);
        path.pop();
      }
    }
  return { steps, looped };
}
