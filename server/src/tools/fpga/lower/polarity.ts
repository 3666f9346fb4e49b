import { DisjointSets, minBy } from '../../../base/collections';
import { isConstant, type Literal, NOT, ZERO } from '../truth';
import { blockPinsOf, isChain, NARROW, type Word, type Words } from '../words';

/** Whether a bit is generated inverted. Where flip-flops wake up as 0, so is each that must start as 1. */
export function isFlipped({ flipped, storage }: Word, bit: number, wakesAtZero: boolean): boolean {
  const initial = wakesAtZero ? storage?.register.initial : undefined;
  return initial === undefined ? flipped : ((initial >> BigInt(bit)) & 1n) === 1n;
}

/**
 * For a target whose carry logic cannot invert. A LUT can make any word upside down, and a chain adds as well with
 * everything inverted, so a subtraction only needs its operands to have opposite polarities. This colours the words to
 * suit as many chains as it can, and puts an inverter before the rest.
 */
export function assignPolarities(words: Words, outputs: Literal[]): void {
  const inversion = (literal: Literal): number => {
    const word = words.ownerOf(literal);
    return (literal & 1) ^ Number(isFlipped(word, (literal >> 1) - word.first, true));
  };
  const isWide = (literal: Literal): boolean => !isConstant(literal) && !words.ownerOf(literal).isControl;
  /** A comparison's last LUT takes its top bits as they come. */
  const addendsOf = (word: Word): Literal[][] =>
    word.operands.slice(0, 2).map((addend) => (word.twinned ? addend : addend.slice(0, -1)).filter(isWide));

  // Set `2 * n` stands for the n-th word as it is, and `2 * n + 1` for it inverted. The last pair is the fixed ones.
  const places = new Map(words.all.map((word, i) => [word, 2 * i]));
  const fixed = 2 * words.all.length;
  const sets = new DisjointSets(fixed + 2);
  const setOf = (literal: Literal): number => places.get(words.ownerOf(literal))! + inversion(literal);
  const tie = (a: number, b: number): void => {
    if (sets.find(a) === sets.find(b ^ 1)) return;
    sets.union(a, b);
    sets.union(a ^ 1, b ^ 1);
  };
  for (const word of words.all)
    if (/^(input|ram|product)$/.test(word.class) || (word.class === 'state' && !word.storage!.isSample))
      tie(places.get(word)!, fixed);
  for (const literal of [...outputs, ...words.all.flatMap(blockPinsOf)].filter(isWide)) tie(setOf(literal), fixed);
  const chains = words.all.filter(isChain);
  for (const kind of ['add', 'compare']) {
    for (const word of chains.filter((chain) => chain.class === kind)) {
      const bits = addendsOf(word).flat();
      for (const literal of bits) tie(setOf(literal), setOf(bits[0]));
    }
  }
  for (const place of places.values()) tie(place, fixed);
  for (const [word, place] of places) word.flipped = sets.find(place) !== sets.find(fixed);

  const inverses = new Map<number, number>();
  const ordered: Word[] = [];
  for (const word of [...words.all]) {
    if (isChain(word)) {
      const addends = addendsOf(word);
      const wrong = (side: number): Literal[] => addends.flat().filter((literal) => inversion(literal) !== side);
      const lacking = (side: number): Literal[] =>
        [...new Set(wrong(side))].filter((literal) => !inverses.has(literal >> 1));
      const sides = addends[0].length > 0 && inversion(addends[0][0]) ? [1, 0] : [0, 1];
      const side = minBy(sides, (one) => lacking(one).length + NARROW * words.levelOf(wrong(one)))!;
      const needed = new Set(lacking(side));
      words.origin = word.origin;
      for (const addend of word.operands.slice(0, 2)) {
        const live = addend.flatMap((literal, i) => (needed.delete(literal) ? i : []));
        if (live.length === 0) continue;
        // As generated, each bit is the inverse of what its source generates.
        const operand = addend.map((literal, i) => (live.includes(i) ? literal ^ inversion(literal) : ZERO));
        const inverter = words.create('logic', addend.length, [operand], {
          table: NOT,
          subclass: 'not',
          low: word.low,
        });
        ordered.push(Object.assign(inverter, { live, isControl: live.length <= NARROW }));
        for (const i of live) inverses.set(addend[i] >> 1, inverter.first + i);
      }
      const swapped = new Set(wrong(side));
      const through = (literal: Literal): Literal => 2 * inverses.get(literal >> 1)! + (inversion(literal) ^ 1);
      word.operands = word.operands.map((operand, k) =>
        operand.map((literal) => (k < 2 && swapped.has(literal) ? through(literal) : literal)),
      );
    }
    ordered.push(word);
  }
  words.all = ordered;
}
