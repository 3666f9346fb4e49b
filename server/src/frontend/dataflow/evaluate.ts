import type { DataflowNode } from './dataflow';

interface Word {
  value: bigint;
  width: number;
}

export function ones(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** The least significant first. */
export function constantBits(value: bigint, width: number): (0 | 1)[] {
  return Array.from(BigInt.asUintN(width, value).toString(2).padStart(width, '0'), (digit) =>
    digit === '1' ? 1 : 0,
  ).reverse();
}

/** The value of a node that has operands, or of a constant. */
export function compute(node: Omit<DataflowNode, 'source' | 'operands'>, operands: Word[]): bigint {
  return BigInt.asUintN(node.width, unbounded(node, operands));
}

function unbounded(node: Omit<DataflowNode, 'source' | 'operands'>, operands: Word[]): bigint {
  const [a, b, c] = operands.map(({ value }) => value);
  const numeric = ({ value, width }: Word): bigint => (node.signed ? BigInt.asIntN(width, value) : value);
  const amount = (): bigint => (b < node.width ? b : BigInt(node.width));
  switch (node.operator) {
    case 'input':
    case 'register':
    case 'memory':
    case 'constant':
      return node.value ?? 0n;
    case 'slice':
      return a >> BigInt(node.low ?? 0);
    case 'concat':
      return operands.reduceRight((high, { value, width }) => (high << BigInt(width)) | value, 0n);
    case 'extend':
      return numeric(operands[0]);
    case 'add':
      return a + b;
    case 'subtract':
      return a - b;
    case 'multiply':
      return a * b;
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'not':
      return ~a;
    case 'equal':
      return BigInt(a === b);
    case 'less':
      return BigInt(numeric(operands[0]) < numeric(operands[1]));
    case 'all':
      return BigInt(a === ones(operands[0].width));
    case 'any':
      return BigInt(a !== 0n);
    case 'parity':
      return BigInt(a.toString(2).replaceAll('0', '').length);
    case 'shiftLeft':
      return a << amount();
    case 'shiftRight':
      return numeric(operands[0]) >> amount();
    case 'mux':
      return a ? b : c;
  }
}
