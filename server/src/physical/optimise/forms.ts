import { append, getOrMake, groupBy, minBy, sum } from '../../base/collections';
import { lookUp, type TimingCell } from '../../formats/liberty/timing';
import { type Choice, type Choices, isPlainGate, outputOf } from './choices';
import { applied, cofactor, decomposed, INPUTS, inverted, MOST_INPUTS, supportOf } from './truth-tables';

/** One cell of a form, in a few sizes from the smallest. Each input is fed by a leaf, by its number, or by another part. */
export interface Part {
  sizes: Choice[];
  feeds: (number | Part)[];
}

/** A way to build a function from a few cells. */
export interface Form {
  root: Part;
  /** With the smallest sizes. */
  area: number;
}

/** More forms, and more cells before the last, find a little more, and slow every sweep. */
const MOST_FORMS = 48;
const MOST_INNER = 3;
const MOST_SIZES = 3;

export function tableOf(cell: TimingCell): number | undefined {
  const isSmall = cell.inputs.length <= MOST_INPUTS && cell.pins.size === cell.inputs.length + 1 && isPlainGate(cell);
  return isSmall ? Number(BigInt.asIntN(32, cell.pins.get(outputOf(cell))!.table!)) : undefined;
}

/** Finds how the library's cells can build a small function. */
export class Forms {
  /** The single cells, on every choice of leaves. */
  private readonly cells = new Map<number, Part[]>();
  /** The smallest cell for each of those functions, from the smallest. */
  private readonly smallest: { table: number; part: Part }[];
  private readonly known = new Map<number, Form[]>();

  constructor(choices: Choices) {
    for (const all of groupBy(choices.all, ({ cell }) => cell.behaviour).values()) {
      const table = tableOf(all[0].cell);
      if (table === undefined) continue;
      const sizes = Array.from(groupBy(all, ({ area }) => area).values(), (like) => minBy(like, effortOf)!).slice(
        0,
        MOST_SIZES,
      );
      for (const feeds of arrangements(all[0].cell.inputs.length)) {
        const own = applied(
          table,
          feeds.map((leaf) => INPUTS[leaf]),
        );
        // Which of several like pins a signal gets is left to pin swapping.
        const isNew = !this.cells.get(own)?.some((part) => part.sizes === sizes);
        if (isNew && !INPUTS.includes(own) && supportOf(own).length === feeds.length)
          append(this.cells, own, { sizes, feeds });
      }
    }
    this.smallest = Array.from(this.cells, ([table, [part]]) => ({ table, part })).sort(
      (a, b) => areaOf(a.part) - areaOf(b.part),
    );
  }

  /** From the smallest. */
  of(table: number): Form[] {
    return getOrMake(this.known, table, () => {
      const plain = (own: number): Part[] => [
        ...this.disjoint(own, [0, 1, 2, 3, 4], 0, MOST_INNER),
        ...this.aroundOneInput(own),
      ];
      const inverter = this.cells.get(~INPUTS[0])?.[0];
      const roots = [
        ...plain(table),
        ...(inverter ? plain(~table).map((part) => ({ ...inverter, feeds: [part] })) : []),
      ];
      return roots
        .map((root) => ({ root, area: areaOf(root) }))
        .sort((a, b) => a.area - b.area)
        .slice(0, MOST_FORMS);
    });
  }

  /** `signals` stand for the function's inputs. Only leaves from `first` on may still be gathered into inner cells. */
  private disjoint(table: number, signals: Part['feeds'], first: number, inner: number): Part[] {
    const found = this.fed(table, signals);
    const support = inner > 0 ? supportOf(table) : [];
    const open = support.filter((input) => input >= first && typeof signals[input] === 'number');
    for (let pick = 1; pick < 1 << open.length; pick++) {
      const bound = open.filter((_, k) => (pick >> k) & 1);
      const split = bound.length < support.length ? decomposed(table, bound) : undefined;
      for (const [own, rest] of split
        ? [
            [split.inner, split.outer],
            [~split.inner, inverted(split.outer, bound[0])],
          ]
        : [])
        for (const part of this.cells.get(own)?.slice(0, 1) ?? [])
          found.push(...this.disjoint(rest, signals.with(bound[0], part), bound[0] + 1, inner - 1));
    }
    return found;
  }

  /** With one input in the last cell alone, and the rest worked out beforehand, as a carry is looked ahead. */
  private aroundOneInput(table: number): Part[] {
    const [late, second, third] = INPUTS;
    return supportOf(table).flatMap((input) =>
      [0, 1].flatMap((level) => {
        const [low, high] = [cofactor(table, input, 1 - level), cofactor(table, input, level)];
        if (low & ~high || low === 0 || high === -1) return [];
        const own = level ? late : ~late;
        const ways = [
          {
            fixed: low,
            fits: (other: number) => (other | low) === high,
            outer: (b: number, c: number) => (own & b) | c,
          },
          {
            fixed: high,
            fits: (other: number) => (other & high) === low,
            outer: (b: number, c: number) => (own | b) & c,
          },
        ];
        return ways.flatMap(({ fixed, fits, outer }) =>
          [0, -1].flatMap((flip) => {
            const parts = [0, -1].map((turn) => this.cells.get(fixed ^ turn)?.[0]);
            const other = parts.some(Boolean)
              ? this.smallest.find(({ table: one }) => fits(one ^ flip))?.part
              : undefined;
            return [0, -1].flatMap((turn) => {
              const part = parts[turn & 1];
              return other && part ? this.fed(outer(second ^ flip, third ^ turn), [input, other, part]) : [];
            });
          }),
        );
      }),
    );
  }

  private fed(table: number, signals: Part['feeds']): Part[] {
    return (
      this.cells
        .get(table)
        ?.map(({ sizes, feeds }) => ({ sizes, feeds: feeds.map((feed) => signals[feed as number]) })) ?? []
    );
  }
}

function areaOf({ sizes, feeds }: Part): number {
  return sizes[0].area + sum(feeds, (feed) => (typeof feed === 'number' ? 0 : areaOf(feed)));
}

/** Its worst delay into four inputs like its own, which tells the better of two cells of one area. */
function effortOf({ cell }: Choice): number {
  const load = 4 * cell.pins.get(cell.inputs[0])!.capacitance[0];
  return Math.max(
    ...cell.arcSets.flatMap(({ arcs }) => arcs.map(({ delay }) => lookUp(delay, delay.xs[delay.xs.length >> 2], load))),
  );
}

function arrangements(count: number): number[][] {
  if (count === 0) return [[]];
  return arrangements(count - 1).flatMap((some) =>
    [...INPUTS.keys()].flatMap((leaf) => (some.includes(leaf) ? [] : [[...some, leaf]])),
  );
}
