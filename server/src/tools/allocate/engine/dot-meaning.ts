/** What the nodes and edges of a drawing stand for. */
import { didYouMean } from '../../../base/wording';
import type { Attributes, DotEdge, DotGraph, DotNode } from '../../../formats/dot/read';
import type { Action } from './behaviour';

export type Meaning = Action | 'input' | 'output' | 'constant' | 'greater' | 'atMost' | 'negate';

/** The labels of the ExPRESS benchmarks, and the usual words and signs. */
const LABELS: Partial<Record<Meaning, string>> = {
  input: 'imp input in',
  output: 'exp output out',
  constant: 'const constant',
  add: 'add +',
  subtract: 'sub subtract -',
  negate: 'neg',
  multiply: 'mul mult multiply *',
  less: 'les less lt <',
  greater: 'gt >',
  atLeast: 'ge bge >=',
  atMost: 'le <=',
  equal: 'eq beq ==',
  unequal: 'ne bne !=',
  and: 'and &',
  or: 'or |',
  xor: 'xor ^',
  not: 'not ~',
  shiftLeft: 'lsl shl <<',
  shiftRight: 'lsr shr shrl >>',
  signedShiftRight: 'asr shra >>>',
  load: 'lod load memr',
  store: 'str store memw',
};
const MEANINGS = new Map(
  Object.entries(LABELS).flatMap(([meaning, labels]) => labels.split(' ').map((label) => [label, meaning as Meaning])),
);
const OPERAND_COUNTS: Partial<Record<Meaning, number>> = {
  input: 0,
  constant: 0,
  output: 1,
  negate: 1,
  not: 1,
  load: 1,
};
const INTEGER = /^(-?\d{1,2000}|0x[\da-f]{1,2000})$/i;

/** `\N` shows the node's name. */
function writtenLabel({ attributes: { opcode, label } }: DotNode): string | undefined {
  const text = (opcode || label)?.trim();
  return text && text !== '\\N' ? text : undefined;
}

/** A node with no label is shown, and taken, by its name: `ADD_3` adds. */
function labelOf(node: DotNode): string {
  return writtenLabel(node) ?? node.name.replace(/(?<=\D)_?\d+$/, '').trim();
}

export function meaningOf(node: DotNode): Meaning | undefined {
  return INTEGER.test(writtenLabel(node) ?? '') ? 'constant' : MEANINGS.get(labelOf(node).toLowerCase());
}

export function operandCount(meaning: Meaning): number {
  return OPERAND_COUNTS[meaning] ?? 2;
}

export function constantOf(node: DotNode): bigint | undefined {
  const text = node.attributes.value?.trim() || labelOf(node);
  return INTEGER.test(text) ? BigInt(text) : undefined;
}

/** Why a node stands for nothing, if it does not. */
export function faultOf(node: DotNode): string | undefined {
  const [meaning, label] = [meaningOf(node), labelOf(node).slice(0, 60)];
  if (meaning === 'constant' && constantOf(node) === undefined)
    return `The constant ${node.name} needs a whole number, as in value=3.`;
  if (meaning) return undefined;
  const advice = didYouMean(
    label,
    [...MEANINGS.keys()].filter(({ length }) => length > 2),
  );
  return writtenLabel(node) === undefined
    ? `${node.name} has no label, and its name is no operation.${advice || ' For a port, write [label=input] or [label=output].'}`
    : `The label '${label}' of ${node.name} names no operation.${advice}`;
}

/** The graph as its picture shows it. What is invisible only steers the layout, and `dir=back` turns an arrow round. */
export function asDrawn(graph: DotGraph): DotGraph {
  const shows = ({ attributes }: { attributes: Attributes }): boolean => !attributes.style?.includes('invis');
  const turned = (edge: DotEdge): DotEdge =>
    edge.attributes.dir === 'back' ? { ...edge, from: edge.to, to: edge.from } : edge;
  const edges = graph.edges.filter(shows).map(turned);
  const joined = new Set(edges.flatMap(({ from, to }) => [from, to]));
  return { ...graph, edges, nodes: graph.nodes.filter((node) => shows(node) || joined.has(node)) };
}

/** Whether a graph is meant as a dataflow graph: nearly all its nodes have a meaning, and more compute than have none. */
export function looksLikeDataflow(graph: DotGraph): boolean {
  const { isDirected, nodes } = asDrawn(graph);
  const meanings = nodes.flatMap((node) => meaningOf(node) ?? []);
  const computing = meanings.filter((meaning) => !/^(input|output|constant|load|store)$/.test(meaning)).length;
  const unknown = nodes.length - meanings.length;
  return isDirected && computing > unknown && unknown <= nodes.length / 4;
}
