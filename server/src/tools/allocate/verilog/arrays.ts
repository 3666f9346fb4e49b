/** The two units that do not come apart into like slices. Both are modules with buses `a`, `b` and `y`. */
import { indices } from '../../../base/collections';
import { ZERO } from '../../../frontend/verilog/write';
import type { Action } from '../engine/behaviour';
import { CellSheet, rangeOf, type Sheet } from './sheet';

function declareBuses(sheet: Sheet, width: number): string[][] {
  const buses = ['a', 'b'].map((name) => sheet.input(name, rangeOf(width)));
  sheet.output('y', rangeOf(width));
  return buses.map((bus) => indices(width).map((bit) => `${bus}[${bit}]`));
}

/** The low half of the product, `stages` steps later. In cells, the pipeline registers cut the array between its rows. */
export function writeMultiplier(sheet: Sheet, width: number, stages: number): void {
  let [a, b] = declareBuses(sheet, width);
  const delayed = (name: string, nets: string[], from = 0, to = width): string[] =>
    nets.map((net, bit) => (bit >= from && bit < to ? sheet.flipFlop(`${name}_${bit}`, net) : net));
  if (!(sheet instanceof CellSheet)) {
    let product = 'a * b';
    for (let stage = 1; stage < stages; stage++) {
      sheet.line(`reg${rangeOf(width)} stage${stage};`);
      sheet.line(`always @(posedge ${sheet.input('clk')}) stage${stage} <= ${product};`);
      product = `stage${stage}`;
    }
    sheet.assign('y', product);
    return;
  }
  let sums = a.map((net, bit) => sheet.gate('and', `p0_${bit}`, net, b[0]));
  for (let row = 1, stage = 1; row <= width; row++) {
    for (; stage < stages && row >= (width * stage) / stages; stage++)
      [sums, a, b] = [
        delayed(`s_held${stage}`, sums),
        delayed(`a_held${stage}`, a, 0, width - row),
        delayed(`b_held${stage}`, b, row),
      ];
    for (let bit = row; bit < width; bit++) {
      const product = sheet.gate('and', `p${row}_${bit}`, a[bit - row], b[row]);
      sheet.add(`s${row}_${bit}`, `c${row}_${bit}`, sums[bit], product, ...(bit > row ? [`c${row}_${bit - 1}`] : []));
      sums[bit] = `s${row}_${bit}`;
    }
  }
  sheet.assign('y', `{${sums.toReversed().join(', ')}}`);
}

/** A logarithmic shifter for each action, with an input of the action's name to choose it. */
export function writeShifter(sheet: Sheet, width: number, actions: Action[]): void {
  const [a, b] = declareBuses(sheet, width);
  for (const action of actions) sheet.input(action);
  if (!(sheet instanceof CellSheet)) {
    const shifted = (action: Action): string =>
      action === 'shiftLeft' ? 'a << b' : action === 'shiftRight' ? 'a >> b' : '$signed(a) >>> b';
    for (const action of actions) sheet.assign(sheet.wire(`${action}_y`, rangeOf(width)), shifted(action));
    sheet.assign('y', actions.map((action) => `{${width}{${action}}} & ${action}_y`).join(' | '));
    return;
  }
  const levels = Math.ceil(Math.log2(width));
  const amounts = [...b.slice(0, levels), sheet.gate('or', 'beyond', ...b.slice(levels))];
  const results = actions.map((action) => {
    const fill = action === 'signedShiftRight' ? a[width - 1] : ZERO;
    const way = action === 'shiftLeft' ? -1 : 1;
    return amounts.reduce(
      (word, amount, level) =>
        word.map((net, bit) =>
          sheet.choose(`${action}${level}_${bit}`, amount, word[bit + way * 2 ** level] ?? fill, net),
        ),
      a,
    );
  });
  for (const bit of indices(width))
    sheet.anyOf(
      `y[${bit}]`,
      actions.map((action, k) => ({ select: action, data: results[k][bit] })),
    );
}
