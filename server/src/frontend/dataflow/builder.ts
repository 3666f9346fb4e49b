import { sum } from '../../base/collections';
import type { SourceRange } from '../../base/source';
import type { DataflowNode, Operator } from './dataflow';
import { compute } from './evaluate';

/** Appends nodes to a graph, folding constants and needless wiring as it goes. Every method returns a node's index. */
export class DataflowBuilder {
  readonly nodes: DataflowNode[] = [];

  widthOf(node: number): number {
    return this.nodes[node].width;
  }

  /** Its value, if it is a constant. */
  valueOf(node: number): bigint | undefined {
    return this.nodes[node].value;
  }

  constant(value: bigint, width: number, source: SourceRange): number {
    return this.push({ operator: 'constant', width, operands: [], value: BigInt.asUintN(width, value), source });
  }

  /** An operator whose width follows from its operands. */
  apply(operator: Operator, operands: number[], source: SourceRange, signed = false): number {
    const isTest = /^(equal|less|all|any|parity)$/.test(operator);
    const width = isTest ? 1 : this.widthOf(operands[operator === 'mux' ? 1 : 0]);
    return this.add({ operator, width, operands, ...(signed && { signed }), source });
  }

  slice(node: number, low: number, width: number): number {
    const { operator, operands, source, signed, low: base = 0, width: whole } = this.nodes[node];
    if (width === whole) return node;
    if (operator === 'slice') return this.slice(operands[0], base + low, width);
    if (operator === 'extend') {
      const inner = this.widthOf(operands[0]);
      if (low >= inner && !signed) return this.constant(0n, width, source);
      const from = Math.min(low, inner - 1);
      return this.resize(this.slice(operands[0], from, Math.min(width, inner - from)), width, signed);
    }
    if (operator !== 'concat') return this.fold({ operator: 'slice', width, operands: [node], low, source });
    const parts: number[] = [];
    let start = 0;
    for (const part of operands) {
      const [from, to] = [Math.max(low, start), Math.min(low + width, start + this.widthOf(part))];
      if (from < to) parts.push(this.slice(part, from - start, to - from));
      start += this.widthOf(part);
    }
    return this.concat(parts);
  }

  /** The least significant part first. */
  concat(parts: number[]): number {
    if (parts.length === 1) return parts[0];
    const operands = parts.flatMap((part) =>
      this.nodes[part].operator === 'concat' ? this.nodes[part].operands : part,
    );
    const width = sum(operands, (part) => this.widthOf(part));
    return this.fold({ operator: 'concat', width, operands, source: this.nodes[parts[0]].source });
  }

  /** Cuts or extends. */
  resize(node: number, width: number, signed = false): number {
    const inner = this.nodes[node];
    if (width <= inner.width) return this.slice(node, 0, width);
    if (inner.operator === 'extend' && (signed || !inner.signed))
      return this.resize(inner.operands[0], width, inner.signed);
    return this.fold({ operator: 'extend', width, operands: [node], ...(signed && { signed }), source: inner.source });
  }

  add(node: DataflowNode): number {
    const { operator, operands, width, signed, source } = node;
    const [a, b, c] = operands;
    if (operator === 'slice') return this.slice(a, node.low ?? 0, width);
    if (operator === 'concat') return this.concat(operands);
    if (operator === 'extend') return this.resize(a, width, signed);
    if (operator === 'mux' && (b === c || this.valueOf(a) !== undefined)) return this.valueOf(a) ? b : c;
    if (operator === 'not' && this.nodes[a].operator === 'not') return this.nodes[a].operands[0];
    if (/^(all|any|parity)$/.test(operator) && this.widthOf(a) === 1) return a;
    if (width === 1 && (operator === 'and' || operator === 'or')) {
      const fixed = operands.findIndex((operand) => this.valueOf(operand) !== undefined);
      if (fixed >= 0) return operands[this.valueOf(operands[fixed]) === BigInt(operator === 'or') ? fixed : 1 - fixed];
    }
    if (!operator.startsWith('shift') || this.valueOf(b) === undefined) return this.fold(node);
    const by = Math.min(Number(this.valueOf(b)), signed ? width - 1 : width);
    if (by === 0 || by === width) return by ? this.constant(0n, width, source) : a;
    return operator === 'shiftLeft'
      ? this.concat([this.constant(0n, by, source), this.slice(a, 0, width - by)])
      : this.resize(this.slice(a, by, width - by), width, signed);
  }

  private fold(node: DataflowNode): number {
    const operands = node.operands.map((operand) => this.nodes[operand]);
    if (operands.length === 0 || operands.some(({ value }) => value === undefined)) return this.push(node);
    const words = operands.map(({ value = 0n, width }) => ({ value, width }));
    return this.constant(compute(node, words), node.width, node.source);
  }

  private push(node: DataflowNode): number {
    return this.nodes.push(node) - 1;
  }
}
