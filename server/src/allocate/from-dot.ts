import type { DotEdge, DotGraph, DotNode } from '../formats/dot';
import { groupBy, indices } from '../model/collections';
import type { Diagnostics } from '../model/diagnostic';
import { didYouMean, listed, plural } from '../model/wording';
import { type Action, type Behaviour, type Bit, OPPOSITES } from './behaviour';
import { Builder } from './builder';
import { constantBits, extended } from './words';

type Meaning = Action | 'input' | 'output' | 'constant' | 'greater' | 'atMost' | 'negate';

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
  shiftRight: 'lsr shr >>',
  signedShiftRight: 'asr >>>',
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
const INTEGER = /^(-?\d+|0x[\da-f]+)$/i;

/** A node with no label is shown, and taken, by its name: `ADD_3` adds. */
function labelOf({ name, attributes }: DotNode): string {
  const label = attributes.get('label');
  return (label === undefined || label === '\\N' ? name.replace(/(?<=\D)_?\d+$/, '') : label).trim();
}

function meaningOf(node: DotNode): Meaning | undefined {
  const isNumber = node.attributes.has('label') && INTEGER.test(labelOf(node));
  return isNumber ? 'constant' : MEANINGS.get(labelOf(node).toLowerCase());
}

/** Whether a graph is meant as a dataflow graph: nearly all its nodes have a meaning, and more compute than have none. */
export function looksLikeDataflow({ isDirected, nodes }: DotGraph): boolean {
  const meanings = nodes.flatMap((node) => meaningOf(node) ?? []);
  const { length: computing } = meanings.filter(
    (meaning) => !['input', 'output', 'constant', 'load', 'store'].includes(meaning),
  );
  const unknown = nodes.length - meanings.length;
  return isDirected && computing > unknown && unknown <= nodes.length / 4;
}

/** The same question, of a text that cannot be read. */
export function mentionsOperations(text: string): boolean {
  return [...text.matchAll(/label\s*=\s*"?([^\s",;\]]+)"?\s*[,;\]]/g)].some(([, label]) =>
    MEANINGS.has(label.toLowerCase()),
  );
}

/** A node's edges are its operands, in the order written. A missing operand is an input, and an unread result an output. */
export function fromDot(graph: DotGraph, name: string, width: number, diagnostics: Diagnostics): Behaviour | undefined {
  const arrivals = groupBy(graph.edges, ({ to }) => to);
  const operandCount = (node: DotNode): number => OPERAND_COUNTS[meaningOf(node)!] ?? 2;
  const order = isSound(graph, diagnostics) && sorted(graph, arrivals, diagnostics);
  if (!order) return undefined;

  const builder = new Builder();
  const portNames = new Set<string>();
  const port = (
    wanted: string,
    prefix: string,
  ): { name: string; width: number; range: { left: number; right: number }; signed: boolean } => {
    let free = (/^[A-Za-z_]/.test(wanted) ? wanted : `${prefix}${wanted}`).replace(/\W/g, '_');
    while (portNames.has(free)) free += '_';
    portNames.add(free);
    return { name: free, width, range: { left: width - 1, right: 0 }, signed: false };
  };
  const bits = new Map<DotNode, Bit[]>();
  const read = new Set<DotNode>();
  const lower = (node: DotNode): Bit[] => {
    const { source } = node;
    const meaning = meaningOf(node)!;
    const edges = arrivals.get(node) ?? [];
    const data = edges.filter(({ from }) => meaningOf(from) !== 'store').slice(0, operandCount(node));
    for (const { from } of data) read.add(from);
    const operands = indices(operandCount(node)).map((k) =>
      k < data.length ? bits.get(data[k].from)! : builder.input(port(`${node.name}_${'ab'[k]}`, 'in_'), source),
    );
    const waits = edges.filter((edge) => !data.includes(edge)).map(({ from }) => bits.get(from)![0]);
    const operation = (action: Action, from = operands): Bit[] =>
      extended(
        builder.operation({
          name: node.name,
          action,
          operands: from,
          width: action in OPPOSITES ? 1 : width,
          waits,
          source,
        }),
        width,
      );
    switch (meaning) {
      case 'input':
        return builder.input(port(node.name, 'in_'), source);
      case 'output':
        return operands[0];
      case 'constant':
        return constantBits(BigInt(node.attributes.get('value') ?? labelOf(node)), width);
      case 'negate':
        return operation('subtract', [constantBits(0n, width), operands[0]]);
      case 'greater':
      case 'atMost':
        return operation(meaning === 'greater' ? 'less' : 'atLeast', operands.toReversed());
      default:
        return operation(meaning);
    }
  };
  for (const node of order) bits.set(node, lower(node));
  for (const node of graph.nodes) {
    const meaning = meaningOf(node)!;
    if (meaning === 'output' || (!read.has(node) && !['input', 'constant', 'store'].includes(meaning)))
      builder.ports.push({ ...port(node.name, 'out_'), direction: 'output', bits: bits.get(node) });
  }

  const dataEdges = (node: DotNode): DotEdge[] =>
    (arrivals.get(node) ?? []).filter(({ from }) => meaningOf(from) !== 'store');
  const crowded = graph.nodes.filter((node) => dataEdges(node).length > operandCount(node));
  if (crowded.length > 0) {
    const message = `${listed(crowded.map((node) => node.name))} ${crowded.length > 1 ? 'have' : 'has'} more edges than operands. The first edges are the operands, and the others only say what must be done before.`;
    diagnostics.add('dot/extra-edges', dataEdges(crowded[0])[operandCount(crowded[0])].source, message);
  }
  return builder.finish({ name: graph.name ?? name, source: graph.source }, diagnostics);
}

function isSound({ isDirected, nodes, source }: DotGraph, diagnostics: Diagnostics): boolean {
  const faults = nodes.flatMap((node) => {
    const label = labelOf(node);
    const meaning = meaningOf(node);
    if (!meaning)
      return {
        at: node.source,
        message: `The label '${label}' of ${node.name} names no operation.${didYouMean(
          label,
          [...MEANINGS.keys()].filter(({ length }) => length > 2),
        )}`,
      };
    const lacksValue = meaning === 'constant' && !INTEGER.test(node.attributes.get('value') ?? label);
    return lacksValue
      ? { at: node.source, message: `The constant ${node.name} needs a whole number, as in value=3.` }
      : [];
  });
  if (nodes.length === 0) faults.push({ at: source, message: 'The graph has no nodes.' });
  for (const { at, message } of isDirected ? faults : [{ at: source, message: 'A dataflow graph must be a digraph.' }])
    diagnostics.add('dot/not-dataflow', at, message);
  return isDirected && faults.length === 0;
}

/** Each node after those that it has edges from. */
function sorted(
  { nodes, edges }: DotGraph,
  arrivals: Map<DotNode, DotEdge[]>,
  diagnostics: Diagnostics,
): DotNode[] | undefined {
  const departures = groupBy(edges, ({ from }) => from);
  const waiting = new Map(nodes.map((node) => [node, arrivals.get(node)?.length ?? 0]));
  const order = nodes.filter((node) => waiting.get(node) === 0);
  for (const node of order) {
    for (const { to } of departures.get(node) ?? []) {
      waiting.set(to, waiting.get(to)! - 1);
      if (waiting.get(to) === 0) order.push(to);
    }
  }
  if (order.length === nodes.length) return order;
  const trail = new Map<DotNode, DotEdge>();
  let at = nodes.find((node) => waiting.get(node)! > 0)!;
  for (; !trail.has(at); at = trail.get(at)!.from)
    trail.set(
      at,
      arrivals.get(at)!.find(({ from }) => waiting.get(from)! > 0)!,
    );
  const cycle = [...trail.keys()].slice([...trail.keys()].indexOf(at)).reverse();
  const message = `This edge closes a cycle of ${plural(cycle.length, 'node')}: ${listed(
    cycle.map((node) => node.name),
    8,
  )}. State that is carried between iterations needs Verilog.`;
  return void diagnostics.add('dot/cycle', trail.get(at)!.source, message);
}
