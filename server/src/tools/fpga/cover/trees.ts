import { sum } from '../../../base/collections';
import { positionsOf } from '../lower/trim';
import { isConstant, type Literal } from '../truth';
import { blockPinsOf, isCovered, type Word, type Words } from '../words';

/** Keys of one word's shifts do not reach those of the next. */
const KEYS_A_WORD = 1 << 20;

/** An operand, as the covering sees it. */
export interface Edge {
  /** The nodes whose bits it holds; none for a constant. */
  sources: Node[];
  /** Edges with one key bring the same signal to each slice, and so share a LUT input (section 3.6). */
  key: number;
  /** Slice i reads bit `i + shift` of the main source. */
  shift: number;
  /** One bit goes to every slice. */
  broadcast: boolean;
  /** The source of most of its bits, where a pattern may reach into it. */
  child?: Node;
}

export interface Node {
  word: Word;
  /** Its place in the forest's `nodes`. */
  index: number;
  edges: Edge[];
  uses: number;
  /** It is the child of its only user. Every other operator is the root of a tree. */
  isInner: boolean;
  /** The operators in its subtree. */
  size: number;
  /** Where its tree is expected to end in the row of modules. */
  position: number;
}

export interface Forest {
  /** Each after those that it reads. */
  nodes: Node[];
  /** The roots, in the order in which their trees are laid out. */
  roots: Node[];
  /** What drives the ports, clocks and asynchronous resets. */
  outputs: Node[];
  /** What drives the RAM blocks. */
  stored: Node[];
}

/**
 * Splits the graph at each operator with several users (section 2). One whose subtree has at most `duplicate` operators
 * is also open to each user's patterns, which amounts to giving each a copy.
 */
export function splitIntoTrees(words: Words, outputs: Literal[], duplicate: number): Forest {
  const nodeOf = new Map<Word, Node>();
  const sourcesOf = (literals: Literal[]): Node[] => {
    const sources = new Set<Node>();
    for (const literal of literals) if (!isConstant(literal)) sources.add(nodeOf.get(words.ownerOf(literal))!);
    for (const source of sources) source.uses++;
    return [...sources];
  };
  const edgeOf = (operand: Literal[], positions: number[]): Edge => {
    const varying = positions.filter((i) => !isConstant(operand[i]));
    const sources = sourcesOf(varying.map((i) => operand[i]));
    const signal = operand[varying[0]] >> 1;
    if (varying.every((i) => operand[i] >> 1 === signal)) return { sources, key: -signal, shift: 0, broadcast: true };
    // The longest run of consecutive bits of one word speaks for the whole operand.
    let [best, most, run] = [varying[0], 0, 0];
    varying.forEach((i, k) => {
      const before = varying[k - 1];
      const goesOn = k > 0 && (operand[i] >> 1) - i === (operand[before] >> 1) - before;
      run = goesOn && words.ownerOf(operand[i]) === words.ownerOf(operand[before]) ? run + 1 : 1;
      if (run > most) [best, most] = [i, run];
    });
    const child = nodeOf.get(words.ownerOf(operand[best]))!;
    const shift = (operand[best] >> 1) - child.word.first - best;
    return { sources, key: (child.index + 1) * KEYS_A_WORD + shift, shift, broadcast: false, child };
  };

  const nodes = words.all.map((word, index) => {
    const edges = word.operands.map((operand, k) => edgeOf(operand, positionsOf(word, k)));
    const node: Node = { word, index, edges, uses: 0, isInner: false, size: 0, position: 0 };
    nodeOf.set(word, node);
    return node;
  });
  const timers = words.all.flatMap(({ storage }) => (storage ? [storage.clock, storage.asynchronousReset] : []));
  const ends = sourcesOf([...outputs, ...timers]);
  const stored = sourcesOf(words.all.flatMap((word) => (word.ram ? blockPinsOf(word) : [])));
  for (const node of nodes) {
    for (const edge of node.edges) {
      const { child } = edge;
      const isOpen = child && isCovered(node.word) && child.size > 0 && (child.uses === 1 || child.size <= duplicate);
      if (!isOpen) edge.child = undefined;
      else child.isInner = child.uses === 1;
    }
    if (isCovered(node.word)) node.size = 1 + sum(node.edges, ({ child }) => child?.size ?? 0);
  }
  return { nodes, roots: orderTrees(nodes, nodeOf), outputs: ends, stored };
}

/**
 * Lays the trees out along the estimated critical path (section 3.2): each comes right after the tree that gives its
 * latest input, and that after its own. A register stands just before its first reader.
 */
function orderTrees(nodes: Node[], nodeOf: Map<Word, Node>): Node[] {
  const storeOf = (node: Node): Node => (node.word.class === 'state' ? nodeOf.get(node.word.storage!.store!)! : node);
  const roots: Node[] = [];
  const seen = new Uint8Array(nodes.length);
  const path: { node: Node; waiting: Node[] }[] = [];
  const latestFirst = (a: Node, b: Node): number => b.word.level - a.word.level;
  const enter = (node: Node): void => {
    if (seen[node.index]++) return void (seen[node.index] = 1);
    path.push({ node, waiting: node.edges.flatMap(({ sources }) => sources).sort(latestFirst) });
  };
  let position = 0;
  for (const start of nodes.toSorted(latestFirst)) {
    for (enter(start); path.length > 0;) {
      const { node, waiting } = path[path.length - 1];
      if (waiting.length > 0) enter(storeOf(waiting.pop()!));
      else {
        path.pop();
        if (node.size === 0 || node.isInner) continue;
        roots.push(node);
        node.position = position += Math.ceil(node.size / 2);
      }
    }
  }
  for (const node of nodes.toReversed()) {
    node.position = storeOf(node).position;
    for (const { child } of node.edges) if (child?.isInner) child.position = node.position;
  }
  return roots;
}
