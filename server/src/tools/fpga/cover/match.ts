import { indices, sum } from '../../../base/collections';
import { LUT_INPUTS, union } from '../truth';
import { isChain, type Word } from '../words';
import { type Grammar, type Pin, type Rule, TERMINALS } from './grammar';
import type { Edge, Node } from './trees';

/** More ways than this to match one symbol at one node arise only where many operators read the same few words. */
const MOST_MATCHES = 24;

export interface Fanin {
  node: Node;
  pin: Pin;
  broadcast: boolean;
}

/** A pattern that matches at a node. */
export interface Match {
  symbol: string;
  node: Node;
  /** For each operand, the match that reaches into it or the terminal that ends there. */
  parts: (Match | string)[];
  /** The distinct signals that each slice's LUT must take. */
  keys: number[];
  fanins: Fanin[];
}

type Option = Pick<Match, 'keys' | 'fanins'> & { part: Match | string };

/** The matches within a match, itself first. */
export function matchesIn(match: Match): Match[] {
  const all = [match];
  for (const { parts } of all) for (const part of parts) if (typeof part !== 'string') all.push(part);
  return all;
}

/** The addition or comparison that a match holds, if any. */
export function chainIn(match: Match): Match | undefined {
  return matchesIn(match).find(({ node }) => isChain(node.word));
}

/**
 * Every pattern that matches at a node and fits a LUT, given those that match at its children. Without `compound`, no
 * pattern reaches past one operator. `price` decides which to keep when there are too many.
 */
export function matchesAt(
  node: Node,
  grammar: Grammar,
  below: Match[][],
  compound: boolean,
  price: (fanin: Fanin) => number,
): Match[] {
  const optionsFor = (edge: Edge, operand: number, symbols: string[]): Option[] =>
    symbols.flatMap((symbol): Option[] => {
      const { sources, broadcast, child, shift } = edge;
      const faninsAt = (pin: Pin, nodes: Node[]): Fanin[] => nodes.map((source) => ({ node: source, pin, broadcast }));
      const terminal = TERMINALS[symbol];
      if (terminal) {
        if (symbol === 'constant' && sources.length > 0) return [];
        const fanins = terminal.pin ? faninsAt(terminal.pin, sources) : [];
        return [{ part: symbol, keys: keysOf(symbol, edge, operand, node.word), fanins }];
      }
      if (!child || !compound) return [];
      const others = faninsAt(
        isChain(node.word) ? 'carry' : 'lut',
        sources.filter((source) => source !== child),
      );
      return below[child.index]
        .filter((match) => match.symbol === symbol)
        .map((part) => ({
          part,
          keys: part.keys.map((key) => (key > 0 ? key + shift : key)),
          fanins: [...part.fanins, ...others],
        }));
    });

  const found = new Map<string, Match[]>();
  for (const rule of grammar.rulesFor(node.word)) {
    const { symbol } = rule;
    for (const wanted of arrangements(rule, node.edges.length)) {
      let partial: Match[] = [{ symbol, node, parts: [], keys: [], fanins: [] }];
      node.edges.forEach((edge, k) => {
        const options = partial.length > 0 ? optionsFor(edge, k, wanted[k]) : [];
        const longer: Match[] = [];
        for (const { parts, keys, fanins } of partial) {
          for (const option of options) {
            const all = union(keys, option.keys);
            // What the carry logic takes in is the grammar's business; the LUT after it cannot take more.
            if (all.length > Math.max(LUT_INPUTS, keys.length, option.keys.length) && !isChain(node.word)) continue;
            longer.push({
              symbol,
              node,
              parts: [...parts, option.part],
              keys: all,
              fanins: [...fanins, ...option.fanins],
            });
          }
        }
        partial = longer;
      });
      found.set(symbol, [...(found.get(symbol) ?? []), ...partial]);
    }
  }
  const worth = (match: Match): number => sum(match.fanins, price) + match.keys.length / 8;
  return [...found.values()].flatMap((matches) =>
    matches.length > MOST_MATCHES ? matches.sort((a, b) => worth(a) - worth(b)).slice(0, MOST_MATCHES) : matches,
  );
}

/** A chain takes up the LUT inputs of its addends and of its carry even where they are constant. */
function keysOf(terminal: string, edge: Edge, operand: number, word: Word): number[] {
  const reserved = [-(operand + 0.5)];
  if (word.class === 'add' && operand === 2) return reserved;
  if (terminal !== 'word' && terminal !== 'addend') return [];
  return edge.sources.length > 0 ? [edge.key] : word.class === 'add' ? reserved : [];
}

/** The ways to hand a rule's operand patterns to a node's operands. */
function arrangements({ operands, variadic }: Rule, count: number): string[][][] {
  if (!variadic) return [operands];
  const [first, rest] = [operands[0], operands[operands.length - 1]];
  return indices(operands.length > 1 ? count : 1).map((at) => indices(count).map((k) => (k === at ? first : rest)));
}
