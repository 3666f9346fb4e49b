import { indices } from '../../../base/collections';
import { inverted, isConstant, type Literal } from '../truth';
import { blockPinsOf, isChain, NARROW, type Word, type Words } from '../words';

/** The bits that a word reads for the bits of its own that are live, operand by operand. */
export function positionsOf(word: Word, operand: number): number[] {
  return isChain(word) || word.class === 'product' ? indices(word.operands[operand].length) : word.live;
}

/** Finds the bits that the outputs depend on, so that each module is only as wide as needed, and drops the idle words. */
export function trim(words: Words, outputs: Literal[]): void {
  const isLive = new Uint8Array(words.owners.length);
  const chained = new Int32Array(words.all.length);
  const open: number[] = [];
  const need = (literal: Literal): void => {
    if (isConstant(literal) || isLive[literal >> 1]) return;
    isLive[literal >> 1] = 1;
    open.push(literal >> 1);
  };
  outputs.forEach(need);
  while (open.length > 0) {
    const signal = open.pop()!;
    const word = words.owners[signal];
    const bit = signal - word.first;
    if (word.class === 'state') {
      const { store, clock, asynchronousReset } = word.storage!;
      [2 * (store!.first + bit), clock, asynchronousReset].forEach(need);
    } else if (word.class === 'ram' || word.class === 'product') blockPinsOf(word).forEach(need);
    else if (isChain(word)) {
      const end = word.class === 'add' ? bit + 1 : word.operands[0].length;
      for (const operand of word.operands) operand.slice(chained[word.id], end).forEach(need);
      chained[word.id] = Math.max(chained[word.id], end);
    } else for (const operand of word.operands) need(operand[bit]);
  }

  for (const word of words.all) {
    word.live = indices(word.width).filter((bit) => isLive[word.first + bit]);
    word.isControl = word.class === 'logic' && word.live.length <= NARROW;
    if (word.class === 'add') word.operands = word.operands.map((operand) => operand.slice(0, chained[word.id]));
  }
  words.all = words.all.filter((word) => word.live.length > 0 || word.class === 'input');
}

/** Marks each comparison whose carries some addition makes anyway, as in `a >= b ? a - b : a`. */
export function findTwins({ all }: Words): void {
  if (!all.some((word) => word.class === 'compare')) return;
  // Swapping the addends, or inverting everything, gives the same chain.
  const keyOf = ({ operands: [a, b, carry] }: Word): string => {
    const ordered = a[0] >> 1 < b[0] >> 1 ? [a, b, carry] : [b, a, carry];
    return (carry[0] & 1 ? ordered.map(inverted) : ordered).join(' ');
  };
  const additions = new Map(all.filter((word) => word.class === 'add').map((word) => [keyOf(word), word]));
  for (const word of all) {
    const twin = word.class === 'compare' ? additions.get(keyOf(word)) : undefined;
    if (twin && !twin.twinned) word.twinned = twin.twinned = true;
  }
}
