import { groupBy, indices } from '../../../base/collections';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { listed, plural } from '../../../base/wording';
import type { DotEdge, DotGraph, DotNode } from '../../../formats/dot/read';
import { constantBits } from '../../../frontend/dataflow/evaluate';
import { type Action, type Behaviour, type Bit, OPPOSITES, type Port } from './behaviour';
import { Builder } from './builder';
import { asDrawn, constantOf, faultOf, meaningOf, operandCount } from './dot-meaning';
import { isWithin } from './limits';
import { extended } from './words';

/** The edges into a node. */
interface Arrivals {
  /** By operand; one that no edge gives is an input. */
  operands: (DotEdge | undefined)[];
  /** These only say what must be done first. The `extra` ones among them could have carried a value. */
  waits: DotEdge[];
  extra: DotEdge[];
}

/** A node's edges are its operands. A missing operand is an input, and an unread result an output. */
export function fromDot(
  written: DotGraph,
  name: string,
  width: number,
  diagnostics: Diagnostics,
): Behaviour | undefined {
  const graph = asDrawn(written);
  const { nodes, source } = graph;
  const edgesInto = groupBy(graph.edges, ({ to }) => to);
  const order = isSound(graph, diagnostics) && sorted(graph, edgesInto, diagnostics);
  if (!order) return undefined;
  const arrivals = new Map(nodes.map((node) => [node, arrivalsAt(node, edgesInto.get(node) ?? [], diagnostics)]));
  const computing = nodes.filter((node) => !/^(input|output|constant)$/.test(meaningOf(node)!));
  const fits =
    isWithin('operations', computing.length, source, diagnostics) &&
    isWithin('values', nodes.length - computing.length, source, diagnostics) &&
    isWithin('transfers', graph.edges.length, source, diagnostics);
  if (!fits || diagnostics.hasErrors) return undefined;

  const crowded = [...arrivals].filter(([, { extra }]) => extra.length > 0);
  if (crowded.length > 0) {
    const subject = `${listed(crowded.map(([node]) => node.name))} ${crowded.length > 1 ? 'have' : 'has'}`;
    const message = `${subject} more edges than operands. The first edges are the operands, and the others only say what must be done before.`;
    diagnostics.add('dot/extra-edges', crowded[0][1].extra[0].source, message);
  }

  const lowering = new Lowering(width);
  for (const node of order) lowering.lower(node, arrivals.get(node)!);
  const read = new Set([...arrivals.values()].flatMap(({ operands }) => operands.map((edge) => edge?.from)));
  for (const node of nodes) {
    const meaning = meaningOf(node)!;
    if (meaning === 'output' || (!read.has(node) && !/^(input|constant|store)$/.test(meaning))) lowering.output(node);
  }
  return lowering.builder.finish({ name: graph.name || name, source }, diagnostics);
}

/** An edge with `operand=N` takes that place, and the others take the free ones in the order written. */
function arrivalsAt(node: DotNode, edges: DotEdge[], diagnostics: Diagnostics): Arrivals {
  const count = operandCount(meaningOf(node)!);
  const operands: Arrivals['operands'] = indices(count).map(() => undefined);
  const data = edges.filter(({ from }) => meaningOf(from) !== 'store');
  for (const edge of data.filter(({ attributes }) => attributes.operand)) {
    const { operand } = edge.attributes;
    const place = indices(count).find((k) => String(k) === operand);
    if (place !== undefined && !operands[place]) operands[place] = edge;
    else {
      const fault = place === undefined ? `has ${plural(count, 'operand')}, counted from 0, and no` : 'already has an';
      diagnostics.add('dot/not-dataflow', edge.source, `${node.name} ${fault} operand ${operand}.`);
    }
  }
  const extra = data.filter(({ attributes }) => !attributes.operand);
  for (let place = 0; place < count; place++) operands[place] ??= extra.shift();
  return { operands, extra, waits: edges.filter((edge) => !operands.includes(edge)) };
}

class Lowering {
  readonly builder = new Builder();
  private readonly bits = new Map<DotNode, Bit[]>();
  /** How often each port's name has been wanted. */
  private readonly names = new Map<string, number>();

  constructor(private readonly width: number) {}

  lower(node: DotNode, arrivals: Arrivals): void {
    this.bits.set(node, this.bitsOf(node, arrivals));
  }

  output(node: DotNode): void {
    this.builder.ports.push({ ...this.port(node.name, 'out_'), direction: 'output', bits: this.bits.get(node) });
  }

  private bitsOf(node: DotNode, arrivals: Arrivals): Bit[] {
    const { builder, bits, width } = this;
    const { name, source } = node;
    const meaning = meaningOf(node)!;
    const given = arrivals.operands.map((edge, k) =>
      edge ? bits.get(edge.from)! : builder.input(this.port(`${name}_${'ab'[k]}`, 'in_'), source),
    );
    const waits = arrivals.waits.map(({ from }) => bits.get(from)![0]);
    const operation = (action: Action, operands = given): Bit[] =>
      extended(
        builder.operation({ name, action, operands, width: action in OPPOSITES ? 1 : width, waits, source }),
        width,
      );
    switch (meaning) {
      case 'input':
        return builder.input(this.port(name, 'in_'), source);
      case 'output':
        return given[0];
      case 'constant':
        return constantBits(constantOf(node)!, width);
      case 'negate':
        return operation('subtract', [constantBits(0n, width), given[0]]);
      case 'greater':
      case 'atMost':
        return operation(meaning === 'greater' ? 'less' : 'atLeast', given.toReversed());
      default:
        return operation(meaning);
    }
  }

  /** A plain Verilog name. The second to want one gains an underscore, and later ones a number too. */
  private port(wanted: string, prefix: string): Omit<Port, 'direction'> {
    const { names, width } = this;
    const plain = (/^[A-Za-z_]/.test(wanted) ? wanted : `${prefix}${wanted}`).replace(/\W/g, '_');
    let name = plain;
    while (names.has(name)) {
      const earlier = names.get(plain)!;
      names.set(plain, earlier + 1);
      name = `${plain}_${earlier > 1 ? earlier : ''}`;
    }
    names.set(name, 1);
    return { name, width, range: { left: width - 1, right: 0 }, signed: false };
  }
}

/** Past this many faulty nodes, the graph is more likely a drawing of something else. */
const MOST_FAULTS = 10;

function isSound({ isDirected, nodes, source }: DotGraph, diagnostics: Diagnostics): boolean {
  const refuse = (message: string): boolean => (diagnostics.add('dot/not-dataflow', source, message), false);
  if (!isDirected) return refuse('A dataflow graph must be a digraph.');
  if (nodes.length === 0) return refuse('The graph has no nodes.');
  const faulty = nodes.filter((node) => !meaningOf(node) || faultOf(node));
  for (const node of faulty.slice(0, MOST_FAULTS)) diagnostics.add('dot/not-dataflow', node.source, faultOf(node)!);
  if (faulty.length > MOST_FAULTS)
    refuse(`${plural(faulty.length, 'node')} in all are no operation, port or constant.`);
  return faulty.length === 0;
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
