import { getOrMake } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import type { SourceFile, SourceRange, Span } from '../../base/source';
import { grouped } from '../../base/wording';
import { DotMistake, Scanner, type Token } from './scanner';

/** Those that bear on what a graph computes. The rest are for drawing, and are dropped. */
const ATTRIBUTES = ['label', 'opcode', 'value', 'operand', 'style', 'dir', 'key'] as const;

export type Attributes = Partial<Record<(typeof ATTRIBUTES)[number], string>>;

export interface DotNode {
  name: string;
  attributes: Attributes;
  /** Its statement, or else where an edge first names it. */
  source: SourceRange;
}

export interface DotEdge {
  from: DotNode;
  to: DotNode;
  attributes: Attributes;
  source: SourceRange;
}

/** Subgraphs are flattened, and default attributes applied. Nodes and edges are in the order written. */
export interface DotGraph {
  name?: string;
  isDirected: boolean;
  source: SourceRange;
  nodes: DotNode[];
  edges: DotEdge[];
}

/** Reads Graphviz's DOT language: all the graphs of a file, or none after an error. */
export function readDot(file: SourceFile, diagnostics: Diagnostics): DotGraph[] {
  const graphs: DotGraph[] = [];
  try {
    const scanner = new Scanner(file.text);
    if (scanner.atEnd()) throw new DotMistake({ start: 0, end: 0 }, 'The file holds no graph.');
    do graphs.push(new GraphReader(file, scanner).read());
    while (!scanner.atEnd());
    return graphs;
  } catch (error) {
    if (!(error instanceof DotMistake)) throw error;
    diagnostics.add(error.code, file.range(error.span.start, error.span.end), error.message);
    return [];
  }
}

/** A graph or a subgraph. One with a name goes on where it left off when the name comes again. */
interface Group {
  /** Only those that it sets itself. */
  defaults: Record<'node' | 'edge' | 'graph', Attributes>;
  members: Set<DotNode>;
  named: Map<string, Group>;
}

const newGroup = (): Group => ({ defaults: { node: {}, edge: {}, graph: {} }, members: new Set(), named: new Map() });

class GraphReader {
  private isStrict = false;
  private isDirected = false;
  private readonly nodes = new Map<string, DotNode>();
  private readonly declared = new Set<DotNode>();
  private readonly edges: DotEdge[] = [];
  /** The edges that a later statement can name again: all in a strict graph, and otherwise those with a key. */
  private readonly known = new Map<string, DotEdge>();
  /** The graph, and the subgraphs that are open. */
  private readonly groups: Group[] = [];
  private mentions = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly scanner: Scanner,
  ) {}

  read(): DotGraph {
    const { scanner } = this;
    this.isStrict = scanner.take('strict');
    this.isDirected = scanner.is('digraph');
    if (!scanner.is('digraph', 'graph')) throw scanner.expected("'digraph'");
    const keyword = scanner.advance();
    const name = scanner.token.kind === 'name' ? scanner.advance() : undefined;
    this.body(newGroup());
    // Graphviz does not take one here, but it does no harm.
    scanner.take(';');
    const { isDirected, nodes, edges } = this;
    return { name: name?.text, isDirected, source: this.range(name ?? keyword), nodes: [...nodes.values()], edges };
  }

  private body(group: Group): void {
    const { scanner, groups } = this;
    if (groups.push(group) > LIMITS.nesting)
      throw new DotMistake(scanner.token, `Subgraphs nest more than ${LIMITS.nesting} deep.`, 'file/limit');
    scanner.expect('{');
    while (!scanner.take('}')) if (!scanner.take(';')) this.statement(group);
    groups.pop();
  }

  private statement({ defaults }: Group): void {
    const { scanner } = this;
    const { start, kind } = scanner.token;
    if (scanner.is('node', 'edge', 'graph')) {
      const own = defaults[scanner.advance().text as keyof typeof defaults];
      if (!scanner.is('[')) throw scanner.expected("'['");
      return void Object.assign(own, this.attributes());
    }
    if (kind !== 'name' && !scanner.is('{', 'subgraph')) throw scanner.expected("a statement or '}'");
    const first = kind === 'name' ? scanner.advance() : undefined;
    if (first && scanner.take('=')) return void scanner.name('a value');

    const ends: Iterable<DotNode>[] = [first ? this.nodeList(first) : this.subgraph()];
    const arrow = this.isDirected ? '->' : '--';
    while (scanner.take(arrow))
      ends.push(scanner.is('{', 'subgraph') ? this.subgraph() : this.nodeList(scanner.name('a node')));
    if (scanner.is('->', '--'))
      throw new DotMistake(scanner.token, `The edges of a ${this.isDirected ? 'di' : ''}graph are written ${arrow}.`);
    const attributes = this.attributes();
    const span = { start, end: scanner.end };
    if (ends.length > 1) this.connect(ends, attributes, span);
    else if (first) for (const node of ends[0]) this.declare(node, attributes, span);
  }

  private attributes(): Attributes {
    const { scanner } = this;
    const attributes: Attributes = {};
    while (scanner.take('[')) {
      while (!scanner.take(']')) {
        const { text } = scanner.name("an attribute or ']'");
        scanner.expect('=');
        const value = scanner.name('a value').text;
        const key = ATTRIBUTES.find((one) => one === text);
        if (key) attributes[key] = value;
        scanner.take(',', ';');
      }
    }
    return attributes;
  }

  /** A port, as in `a:p:n`, only says where an edge is drawn. */
  private nodeList(first: Token): DotNode[] {
    const { scanner } = this;
    const nodes: DotNode[] = [];
    for (let name = first; ; name = scanner.name('a node')) {
      nodes.push(this.node(name));
      for (let parts = 0; parts < 2 && scanner.take(':'); parts++) scanner.name('a port');
      if (!scanner.take(',')) return nodes;
    }
  }

  private subgraph(): Set<DotNode> {
    const { scanner } = this;
    const name = scanner.take('subgraph') && scanner.token.kind === 'name' ? scanner.advance().text : undefined;
    const group = name === undefined ? newGroup() : getOrMake(this.groups.at(-1)!.named, name, newGroup);
    this.body(group);
    return group.members;
  }

  private node(name: Token): DotNode {
    const node = getOrMake(this.nodes, name.text, () => ({
      name: name.text,
      attributes: this.defaults('node'),
      source: this.range(name),
    }));
    this.count(this.groups.length, name);
    for (const { members } of this.groups.slice(1)) members.add(node);
    return node;
  }

  private declare(node: DotNode, attributes: Attributes, span: Span): void {
    Object.assign(node.attributes, attributes);
    if (!this.declared.has(node)) node.source = this.range(span);
    this.declared.add(node);
  }

  private connect(ends: Iterable<DotNode>[], attributes: Attributes, span: Span): void {
    const common = { ...this.defaults('edge'), ...attributes };
    const source = this.range(span);
    const add = (from: DotNode, to: DotNode): DotEdge =>
      this.edges[this.edges.push({ from, to, attributes: { ...common }, source }) - 1];
    ends.slice(1).forEach((heads, k) => {
      for (const from of ends[k]) {
        this.count(1, span);
        for (const to of heads) {
          this.count(1, span);
          const key = this.isStrict ? '' : attributes.key;
          if (key === undefined) add(from, to);
          else {
            const edge = getOrMake(this.known, JSON.stringify([from.name, to.name, key]), () => add(from, to));
            Object.assign(edge.attributes, attributes);
          }
        }
      }
    });
  }

  private defaults(kind: 'node' | 'edge'): Attributes {
    return Object.assign({}, ...this.groups.map((group) => group.defaults[kind])) as Attributes;
  }

  /** A short text can stand for many edges, and a node is a member of every subgraph round it. */
  private count(mentions: number, span: Span): void {
    if ((this.mentions += mentions) <= LIMITS.graphMentions) return;
    const message = `The graph mentions nodes and edges more than ${grouped(LIMITS.graphMentions)} times.`;
    throw new DotMistake(span, message, 'file/limit');
  }

  private range({ start, end }: Span): SourceRange {
    return this.file.range(start, end);
  }
}
