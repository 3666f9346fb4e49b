/** Multiplexers of many ways. Once the selects are recoded, which is done once for all the slices, each LUT takes two more words. */
import { chunks, getOrMake, groupBy, indices, minBy } from '../../../base/collections';
import { A, AND, B, C, choose, D, type Literal, ONE, OR, repeated, ZERO } from '../truth';
import type { Words } from '../words';
import { balance } from './balance';

/** Multiplexers within one another, as `if` and `case` give them. No two conditions of one `group` hold together. */
export type Choice = Literal[] | { condition: Literal; yes: Choice; no: Choice; group?: number };

/** A word, and just when it is chosen. */
export interface Way {
  value: Literal[];
  when: Literal;
}

/** More LUTs than this in a row are too slow, so the earliest ways are first chosen among themselves. */
const LONGEST_ROW = 3;
/** The control LUTs that a field takes for each of its own. */
const FIELD_COST = 1.5;
/** How many places back a field may start, unless it starts at bit 0. */
const MOST_CUTS = 16;

export const isValue = (choice: Choice): choice is Literal[] => Array.isArray(choice);

/** Each distinct word once. */
export function waysOf(words: Words, choice: Choice): Way[] {
  const ways = new Map<string, { value: Literal[]; paths: Literal[] }>();
  const visit = (one: Choice, path: { literal: Literal; group?: number }[]): void => {
    if (isValue(one)) {
      const when = path.reduce((all, { literal }) => words.gate(AND, all, literal), ONE);
      return void getOrMake(ways, String(one), () => ({ value: one, paths: [] })).paths.push(when);
    }
    const { condition, group } = one;
    visit(one.yes, [...path.filter((step) => group === undefined || step.group !== group), { literal: condition }]);
    visit(one.no, [...path, { literal: condition ^ 1, group }]);
  };
  visit(choice, []);
  return [...ways.values()].map(({ value, paths }) => ({ value, when: anyOf(words, paths) }));
}

export function whenAny(words: Words, ways: Way[]): Literal {
  return anyOf(
    words,
    ways.map(({ when }) => when),
  );
}

function anyOf(words: Words, literals: Literal[]): Literal {
  return balance(
    [ZERO, ...literals],
    (literal) => words.levelOf([literal]),
    (pair) => words.gate(OR, ...pair),
  );
}

/** Where every way is a constant, each bit is control logic of its own. */
export function constantOf(words: Words, ways: Way[]): Literal[] {
  return indices(ways[0].value.length).map((bit) => {
    const [clear, set] = [ZERO, ONE].map((level) => ways.filter(({ value }) => value[bit] === level));
    return set.length <= clear.length ? whenAny(words, set) : whenAny(words, clear) ^ 1;
  });
}

/** It has one bit in every slice, as a constant or an extended sign has, and so costs the slices nothing. */
const isLevel = ({ value }: Way): boolean => value.every((bit) => bit === value[0]);

/** The LUTs that `select` takes in the slices. */
export function lutsFor(ways: Way[]): number {
  const count = ways.filter((way) => !isLevel(way)).length;
  return ways[0].value.length * (Math.ceil(count / 2) + Math.floor(Math.max(0, count - 3) / (4 * LONGEST_ROW - 2)));
}

/**
 * Cuts a choice into fields where that saves LUTs: within some bits, two ways may be the same, or one a level.
 * Each field after the first needs some selects of its own.
 */
export function fieldsOf(words: Words, ways: Way[]): Way[][] {
  const { length } = ways[0].value;
  const patternAt = (bit: number): string =>
    ways.map(({ value }) => ways.findIndex((other) => other.value[bit] === value[bit])).join();
  const isFlat = (value: Literal[], bit: number): boolean => value[bit] === value[bit + 1];
  const cuts = indices(length + 1).filter(
    (bit) =>
      bit % length === 0 ||
      patternAt(bit) !== patternAt(bit - 1) ||
      ways.some(
        ({ value }) =>
          isFlat(value, bit) !== isFlat(value, bit - 1) ||
          (bit > 1 && isFlat(value, bit - 1) !== isFlat(value, bit - 2)),
      ),
  );
  const field = (low: number, end: number): Way[][] => [
    ...groupBy(
      ways.map(({ value, when }) => ({ value: value.slice(low, end), when })),
      ({ value }) => String(value),
    ).values(),
  ];
  const best = [{ cost: 0, from: 0 }];
  for (let k = 1; k < cuts.length; k++) {
    const starts = [0, ...indices(k).slice(-MOST_CUTS)];
    const options = starts.map((from) => {
      const own = field(cuts[from], cuts[k]).map(([first]) => first);
      return { from, cost: best[from].cost + lutsFor(own) + FIELD_COST * (1 + own.length / 2) };
    });
    best.push(minBy(options, ({ cost }) => cost)!);
  }
  const fields: Way[][] = [];
  for (let k = cuts.length - 1; k > 0; k = best[k].from)
    fields.unshift(
      field(cuts[best[k].from], cuts[k]).map((alike) => ({ value: alike[0].value, when: whenAny(words, alike) })),
    );
  return fields;
}

export function select(words: Words, all: Way[]): Literal[] {
  if (all.length === 1) return all[0].value;
  const levelOf = ({ value }: Way): number => words.levelOf(value);
  const ways = all.filter((way) => !isLevel(way)).sort((a, b) => levelOf(a) - levelOf(b));
  while (ways.length > 2 * LONGEST_ROW) {
    const first = ways.splice(0, Math.min(2 * LONGEST_ROW, 2 * Math.ceil((ways.length - 2 * LONGEST_ROW + 1) / 2)));
    ways.push({ value: row(words, first, []), when: whenAny(words, first) });
    ways.sort((a, b) => levelOf(a) - levelOf(b));
  }
  return row(words, ways, all.filter(isLevel));
}

/** One select runs down the row in place of data, until it meets the LUT whose pair it chooses from. Past them all, it is a level. */
function row(words: Words, ways: Way[], levels: Way[]): Literal[] {
  const { length } = [...ways, ...levels][0].value;
  const pairs = chunks(ways, 2);
  const high = [
    ...pairs.flatMap((pair) => pair.slice(1)).map(({ when }) => when),
    ...levels.map(({ value, when }) => words.gate(AND, value[0], when)),
  ];
  return pairs.reduce(
    (before, pair) => {
      const [isHere, [first, second]] = [whenAny(words, pair), pair.map(({ value }) => value)];
      if (pair.length === 1) return words.mux(isHere, first, before);
      return words.logic(choose(A, choose(B, C, D), B), [repeated(isHere, length), before, second, first]);
    },
    repeated(anyOf(words, high), length),
  );
}
