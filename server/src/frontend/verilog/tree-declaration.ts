import type { Node } from 'web-tree-sitter';
import type { Direction } from '../../db/technology';
import type { Declaration, Item } from './syntax';
import { childOfType, childrenOf, isIdentifier, type TreeExpressions } from './tree-expression';

const DECLARATIONS = /^(input|output|inout|net|data|tf_port)_declaration$/;
const TYPE_PARTS = /^(\w+_port_type|data_type_or_implicit|implicit_data_type|data_type|data_type_or_void)$/;
const PLAIN_PARTS = /^(integer_vector_type|(un)?signed|packed_dimension)$/;

/** The entries of a node's comma-separated list. */
export function entriesOf(node: Node): Node[] {
  const list = childOfType(node, /^list_of_/);
  return list ? childrenOf(list).filter((child) => child.isNamed) : [];
}

/** What stands before the names of a declaration. */
export function declarationKind(expressions: TreeExpressions, node: Node, inherited?: Direction): Partial<Declaration> {
  const flatten = (parent: Node): Node[] =>
    childrenOf(parent).flatMap((child) => (TYPE_PARTS.test(child.type) ? flatten(child) : [child]));
  const parts = flatten(node);
  const find = (type: RegExp): Node | undefined => parts.find((part) => type.test(part.type));
  const dimensions = parts.filter(({ type }) => type === 'packed_dimension');
  const isTypeName = node.type === 'net_declaration' && isIdentifier(parts[0]);
  const special = isTypeName
    ? parts[0]
    : parts.find((part) => part.parent?.type === 'data_type' && !PLAIN_PARTS.test(part.type));
  const signing = find(/^(un)?signed$/);
  return {
    direction: (find(/^(input|output|inout|(tf_)?port_direction)$/)?.text as Direction | undefined) ?? inherited,
    netType: find(/^(net_type|integer_vector_type)$/)?.text ?? (find(/^var$/) && 'logic'),
    dataType: dimensions.length > 1 ? 'packed array' : special?.text,
    signed: signing && signing.type === 'signed',
    range: dimensions.length > 0 ? expressions.range(dimensions[0]) : undefined,
    innerRanges: dimensions.length > 1 ? dimensions.slice(1).map((one) => expressions.range(one)) : undefined,
  };
}

/** One name of a declaration, and the assignment of its value if it has one. */
export function declare(expressions: TreeExpressions, entry: Node, kind: Partial<Declaration>): Item[] {
  const parts = childrenOf(entry);
  const identifier = isIdentifier(entry) ? entry : parts.find(isIdentifier);
  if (!identifier) return [];
  const name = expressions.name(identifier);
  const declaration: Declaration = { ...kind, kind: 'declaration', ...name };
  const dimensions = parts.filter(({ type }) => type === 'unpacked_dimension');
  if (dimensions.length > 0) declaration.dimensions = dimensions.map((dimension) => expressions.range(dimension));
  if (parts.at(-2)?.type !== '=') return [declaration];
  const value = expressions.read(parts[parts.length - 1]);
  return [
    declaration,
    { kind: 'assign', target: { kind: 'name', ...name }, value, start: name.start, end: expressions.span(entry).end },
  ];
}

/** The ports, nets, variables or parameters that a node declares, if it is such a declaration. */
export function readDeclarations(expressions: TreeExpressions, node: Node): Item[] {
  const { type } = node;
  if (!DECLARATIONS.test(type) && !type.endsWith('parameter_declaration')) return [];
  if (!DECLARATIONS.test(type)) return parametersOf(expressions, node, type.startsWith('local'));
  const kind = declarationKind(expressions, node);
  return entriesOf(node).flatMap((entry) =>
    entry.type === 'unpacked_dimension' ? [] : declare(expressions, entry, kind),
  );
}

/** In `#(...)`, an entry without a keyword is of the same kind as the one before. */
export function readParameterPorts(expressions: TreeExpressions, list: Node): Item[] {
  let local = false;
  const entries = childrenOf(list).filter(({ type }) => type === 'parameter_port_declaration');
  return [list, ...entries].flatMap((entry) => {
    const declaration = childOfType(entry, /parameter_declaration$/);
    if (declaration) local = declaration.type.startsWith('local');
    return parametersOf(expressions, declaration ?? entry, local);
  });
}

function parametersOf(expressions: TreeExpressions, node: Node, local: boolean): Item[] {
  const kind = declarationKind(expressions, node);
  return entriesOf(node).flatMap((entry): Item[] => {
    const parts = childrenOf(entry);
    if (parts.length < 3) return [];
    const value = expressions.read(parts[parts.length - 1]);
    const dataType = childOfType(entry, /^unpacked_dimension$/)
      ? 'array'
      : (kind.dataType ?? (kind.range ? undefined : kind.netType));
    return [
      {
        kind: 'parameter',
        ...expressions.name(parts[0]),
        local,
        dataType,
        signed: kind.signed,
        range: kind.range,
        value,
      },
    ];
  });
}
