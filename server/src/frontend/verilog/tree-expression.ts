import type { Node } from 'web-tree-sitter';
import { LIMITS } from '../../base/limits';
import { rangeOfSize, readNumber } from './number';
import { LINK_DEPTH, tooDeep } from './scanner';
import { CAST, type Expression, type Name, type Range } from './syntax';

/** As a parameter's value, the grammar may take `a[3:1]` for a type and its dimension. */
const SELECTS = /^(constant_)?(bit_)?select$|^hierarchical_identifier$|^packed_dimension$/;

export function childrenOf(node: Node): Node[] {
  return node.children.filter((child) => !child.isExtra && child.type !== 'attribute_instance');
}

export function childOfType(node: Node, type: RegExp): Node | undefined {
  return node.children.find((child) => type.test(child.type));
}

export function isIdentifier(node: Node): boolean {
  return node.type === 'simple_identifier' || node.type === 'escaped_identifier';
}

/** Turns tree-sitter's expression nodes into the syntax model. `text` is the module as the user wrote it. */
export class TreeExpressions {
  constructor(
    private readonly text: string,
    private readonly base: number,
  ) {}

  span(node: Node): { start: number; end: number } {
    return { start: this.base + node.startIndex, end: this.base + node.endIndex };
  }

  name(node: Node): Name {
    const written = this.text.slice(node.startIndex, node.endIndex).trimEnd();
    const start = this.base + node.startIndex;
    return { name: written.replace(/^\\/, ''), start, end: start + written.length };
  }

  /** A packed or unpacked dimension. */
  range(dimension: Node): Range {
    const inner = childrenOf(dimension).at(1) ?? dimension;
    if (inner.type === 'constant_range') {
      const [left, , right] = childrenOf(inner);
      return { left: this.read(left), right: this.read(right) };
    }
    return rangeOfSize(this.read(inner));
  }

  read(outer: Node, depth = 0): Expression {
    let node = outer;
    let parts = childrenOf(node);
    while (parts.length === 1 && node.type !== 'primary_literal' && !isIdentifier(node))
      parts = childrenOf((node = parts[0]));
    const span = this.span(node);
    if (depth > LIMITS.nesting) throw tooDeep(span);
    const read = (child: Node): Expression => this.read(child, depth + 1);
    const readLink = (child: Node): Expression => this.read(child, depth + LINK_DEPTH);
    const operands = (list: Node): Expression[] =>
      childrenOf(list)
        .filter((child) => child.isNamed)
        .map(read);

    if (node.type === 'primary_literal' || node.type === 'unsigned_number')
      return readNumber(node.text, span.start, span.end);
    if (isIdentifier(node)) return { kind: 'name', ...this.name(node) };
    if (parts.length === 0) return { kind: 'other', ...span };
    if (node.type.endsWith('multiple_concatenation')) {
      return { kind: 'concatenation', parts: operands(parts[2]), times: read(parts[1]), ...span };
    }
    if (parts[0].type === '{') return { kind: 'concatenation', parts: operands(node), times: undefined, ...span };
    if (parts[0].type === '(') return read(parts[1]);
    if (node.type.endsWith('tf_call')) {
      const list = childOfType(node, /^list_of_arguments$/);
      if (list && childOfType(list, /^\.$/)) return { kind: 'other', ...span };
      return { kind: 'call', name: this.name(parts[0]).name, operands: list ? operands(list) : [], ...span };
    }
    if (node.type.endsWith('cast') && /^(un)?signed$/.test(parts[0].text))
      return { kind: 'call', name: `$${parts[0].text}`, operands: [read(parts[3])], ...span };
    if (node.type.endsWith('cast')) {
      const value = read(parts[3]);
      return childOfType(parts[0], /_type$/)
        ? { kind: 'call', name: `${parts[0].text}${CAST}`, operands: [value], ...span }
        : { kind: 'call', name: CAST, operands: [value, read(parts[0])], ...span };
    }
    if (parts[0].type === 'unary_operator')
      return { kind: 'unary', operator: parts[0].text, operand: read(parts[1]), ...span };
    if (parts[1].type === '?') {
      return {
        kind: 'choice',
        condition: read(parts[0]),
        then: read(parts[2]),
        otherwise: readLink(parts[4]),
        ...span,
      };
    }
    if (node.type.endsWith('expression') && parts.length === 3) {
      return { kind: 'binary', operator: parts[1].text, left: readLink(parts[0]), right: read(parts[2]), ...span };
    }
    return this.reference(node, read) ?? { kind: 'other', ...span };
  }

  /** A name followed by any indexes, part-selects and members. */
  private reference(node: Node, read: (child: Node) => Expression): Expression | undefined {
    const flatten = (parent: Node): Node[] =>
      childrenOf(parent).flatMap((child) => (SELECTS.test(child.type) ? flatten(child) : [child]));
    const [first, ...rest] = flatten(node);
    if (!isIdentifier(first)) return undefined;
    if (rest.length > LIMITS.nesting) throw tooDeep(this.span(first));
    let target: Expression = { kind: 'name', ...this.name(first) };
    const { start } = target;
    for (let i = 0; i + 1 < rest.length; i += rest[i].type === '.' ? 2 : 3) {
      const inner = rest[i + 1];
      if (rest[i].type === '.') target = { kind: 'member', target, ...this.name(inner), start };
      else if (rest[i].type !== '[') return undefined;
      else if (inner.type.endsWith('range')) {
        const [left, form, right] = childrenOf(inner);
        const { end } = this.span(rest[i + 2]);
        target = { kind: 'slice', target, form: form.text as ':', left: read(left), right: read(right), start, end };
      } else target = { kind: 'index', target, index: read(inner), start, end: this.span(rest[i + 2]).end };
    }
    return target;
  }
}
