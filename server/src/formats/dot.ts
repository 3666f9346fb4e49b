import {
  type AttributeASTNode,
  type ClusterStatementASTNode,
  type CommentASTNode,
  type FileRange,
  type LiteralASTNode,
  parse,
} from '@ts-graphviz/ast';
import { getOrMake } from '../model/collections';
import type { Diagnostics } from '../model/diagnostic';
import type { SourceFile, SourceRange } from '../model/source';

export interface DotNode {
  name: string;
  attributes: Map<string, string>;
  /** Its statement, or else where an edge first names it. */
  source: SourceRange;
}

export interface DotEdge {
  from: DotNode;
  to: DotNode;
  attributes: Map<string, string>;
  source: SourceRange;
}

/** Subgraphs are flattened, and default attributes applied. */
export interface DotGraph {
  name?: string;
  isDirected: boolean;
  source: SourceRange;
  nodes: DotNode[];
  edges: DotEdge[];
}

const MOST_EDGES = 200_000;

/** Reads Graphviz's DOT language. */
export function readDot(file: SourceFile, diagnostics: Diagnostics): DotGraph | undefined {
  const rangeOf = ({ location }: { location?: FileRange }): SourceRange =>
    file.range(location?.start.offset ?? 0, location?.end.offset ?? 0);
  let graph;
  try {
    graph = parse(file.text).children.find((child) => child.type === 'Graph');
  } catch (error) {
    const cause = (error as { cause?: { location?: FileRange } }).cause ?? {};
    const message =
      file.text.trim() === ''
        ? 'The file is empty.'
        : `This cannot be read as DOT. ${shortened((error as Error).message)}`;
    return void diagnostics.add('dot/syntax', rangeOf(cause), message);
  }
  if (!graph) return void diagnostics.add('dot/syntax', file.range(0, 0), 'The file holds no graph.');

  const { strict, directed, id } = graph;
  const nodes = new Map<string, DotNode>();
  const edges = new Map<unknown, DotEdge>();
  const declared = new Set<DotNode>();
  const attributesOf = (children: (AttributeASTNode | CommentASTNode)[]): [string, string][] =>
    children.flatMap((child) => (child.type === 'Attribute' ? [[child.key.value, child.value.value]] : []));
  const walk = (statements: ClusterStatementASTNode[], outer: Record<'Node' | 'Edge', [string, string][]>): void => {
    const defaults = { ...outer };
    const nodeOf = (literal: LiteralASTNode): DotNode =>
      getOrMake(nodes, literal.value, () => ({
        name: literal.value,
        attributes: new Map(defaults.Node),
        source: rangeOf(literal),
      }));
    for (const statement of statements) {
      if (statement.type === 'Subgraph') walk(statement.children, defaults);
      else if (statement.type === 'AttributeList' && statement.kind !== 'Graph')
        defaults[statement.kind] = [...new Map([...defaults[statement.kind], ...attributesOf(statement.children)])];
      else if (statement.type === 'Node') {
        const node = nodeOf(statement.id);
        for (const [key, value] of attributesOf(statement.children)) node.attributes.set(key, value);
        if (!declared.has(node)) node.source = rangeOf(statement);
        declared.add(node);
      } else if (statement.type === 'Edge') {
        const ends = statement.targets.map((target) =>
          (target.type === 'NodeRef' ? [target] : target.children).map((end) => nodeOf(end.id)),
        );
        const common = {
          attributes: new Map([...defaults.Edge, ...attributesOf(statement.children)]),
          source: rangeOf(statement),
        };
        ends.slice(1).forEach((heads, k) => {
          if (edges.size + heads.length * ends[k].length > MOST_EDGES)
            return diagnostics.add('file/limit', common.source, `The graph has more than ${MOST_EDGES} edges.`);
          for (const from of ends[k])
            for (const to of heads)
              edges.set(strict ? JSON.stringify([from.name, to.name]) : edges.size, { from, to, ...common });
        });
      }
    }
  };
  walk(graph.children, { Node: [], Edge: [] });
  const start = graph.location?.start.offset ?? 0;
  const source = id ? rangeOf(id) : file.range(start, start + 1);
  return { name: id?.value, isDirected: directed, source, nodes: [...nodes.values()], edges: [...edges.values()] };
}

/** The parser lists every token that could have come. */
function shortened(message: string): string {
  const found = /^Expected (.*) but (.*) found\.$/s.exec(message);
  return found && found[1].length > 40
    ? `${found[2][0].toUpperCase()}${found[2].slice(1)} is not expected here.`
    : message;
}
