import { chunks, getOrMake } from '../base/collections';
import type { SourceRange } from '../base/source';

/** The words of one LEF statement, without its semicolon. */
export type Statement = string[];

/** More room that the end of a narrow wire needs. */
export interface EndOfLine {
  spacing: number;
  /** It holds for ends narrower than this. */
  width: number;
  /** How far to each side the room reaches. */
  within: number;
  /** It holds only where an edge runs beside the end: on one side, or on both. */
  parallel?: { spacing: number; within: number; twoEdges: boolean };
}

/** How far metal must reach past a cut: by `a` on two opposite sides, and by `b` on the others. */
export interface Enclosure {
  a: number;
  b: number;
  /** It holds for metal at least this wide. */
  width: number;
}

/** Which short edges may not follow one another. */
export interface MinStep {
  /** An edge is short below this. */
  length: number;
  /** With it, any run of more edges is a fault. Without, a run that makes this kind of turn and is longer than `sum`. */
  edges?: number;
  turn: 'INSIDECORNER' | 'OUTSIDECORNER' | 'STEP';
  sum: number;
}

/** How many cuts a via needs on metal wider than `width`. They count together if closer than `within`. */
export interface MinimumCut {
  cuts: number;
  width: number;
  within: number;
}

export type AntennaRatio = 'AREA' | 'SIDEAREA' | 'CUMAREA' | 'CUMSIDEAREA';

/**
 * All that LEF states of one layer. The statements are kept whole, so a rule that no pass knows yet is not lost, and
 * passes ask here rather than read them. Lengths are database units.
 */
export class LayerRules {
  private table?: { runLengths: number[]; rows: number[][]; twoWidths: boolean } | null;
  private readonly byKeyword = new Map<string, string[][]>();
  private readonly limits = new Map<string, number[] | undefined>();

  constructor(
    readonly statements: Statement[],
    private readonly unitsPerMicron: number,
    readonly range?: SourceRange,
  ) {}

  /** The least gap between two shapes, the wider of which is `width` wide, that face each other over `runLength`. */
  spacing(width = 0, runLength = 0): number {
    let least = this.fromTable(width, runLength);
    for (const [spacing, ...rest] of this.all('SPACING')) {
      const isRanged = rest.length === 3 && rest[0].toUpperCase() === 'RANGE';
      if (rest.length === 0 || (isRanged && this.length(rest[1]) <= width && width <= this.length(rest[2])))
        least = Math.max(least, this.length(spacing));
    }
    return least;
  }

  /** Metal up to this width needs no more than the plain spacing. */
  plainWidth(): number {
    const plain = this.spacing();
    const ranges = this.all('SPACING').filter((words) => words.length === 4 && after(words, 'RANGE'));
    const rows = this.table?.rows.filter((row) => Math.max(...row.slice(1)) > plain) ?? [];
    return Math.min(
      ...rows.map(([width]) => width),
      ...ranges.flatMap(([spacing, , low]) => (this.length(spacing) > plain ? Math.max(0, this.length(low) - 1) : [])),
    );
  }

  endOfLine(): EndOfLine[] {
    return this.all('SPACING').flatMap((words): EndOfLine[] => {
      const [width, , within] = after(words, 'ENDOFLINE') ?? [];
      const beside = after(words, 'PARALLELEDGE');
      const parallel = beside && {
        spacing: this.length(beside[0]),
        within: this.length(beside[2]),
        twoEdges: after(words, 'TWOEDGES') !== undefined,
      };
      const spacing = this.length(words[0]);
      return width ? [{ spacing, width: this.length(width), within: this.length(within), parallel }] : [];
    });
  }

  /** The gap that a cut needs once it has so many others within a distance. */
  adjacentCuts(): { spacing: number; cuts: number; within: number; sparesSupplies: boolean }[] {
    return this.all('SPACING').flatMap((words) => {
      const [cuts, , within] = after(words, 'ADJACENTCUTS') ?? [];
      const sparesSupplies = after(words, 'EXCEPTSAMEPGNET') !== undefined;
      return cuts
        ? { spacing: this.length(words[0]), cuts: Number(cuts), within: this.length(within), sparesSupplies }
        : [];
    });
  }

  /** Of a cut layer. Metal must meet one of those that hold for its width. */
  enclosures(side: 'ABOVE' | 'BELOW'): Enclosure[] {
    return this.all('ENCLOSURE').flatMap((words) => {
      const named = /^(ABOVE|BELOW)$/i.test(words[0]) ? words[0].toUpperCase() : undefined;
      const [a, b] = words.slice(named ? 1 : 0).map((word) => this.length(word));
      return (named ?? side) === side ? { a, b, width: this.length(after(words, 'WIDTH')?.[0]) } : [];
    });
  }

  /** Of a metal, for the vias that reach it from this side. */
  minimumCuts(from: 'ABOVE' | 'BELOW'): MinimumCut[] {
    return this.all('MINIMUMCUT').flatMap((words) => {
      if (after(words, from === 'ABOVE' ? 'FROMBELOW' : 'FROMABOVE') || after(words, 'LENGTH')) return [];
      const within = this.length(after(words, 'WITHIN')?.[0]) || Infinity;
      return { cuts: Number(words[0]), width: this.length(after(words, 'WIDTH')?.[0]), within };
    });
  }

  /** The smallest hole that metal of this width may surround. By default, that of any width. */
  minEnclosedArea(width = Infinity): number {
    const rules = this.all('MINENCLOSEDAREA').filter((words) => width > this.length(after(words, 'WIDTH')?.[0]));
    return Math.max(0, ...rules.map(([area]) => Math.round(+area * this.unitsPerMicron ** 2)));
  }

  minSteps(): MinStep[] {
    return this.all('MINSTEP').map((words) => ({
      length: this.length(words[0]),
      edges: after(words, 'MAXEDGES')?.map(Number)[0],
      turn: (['INSIDECORNER', 'STEP'] as const).find((turn) => after(words, turn)) ?? 'OUTSIDECORNER',
      sum: this.length(after(words, 'LENGTHSUM')?.[0]),
    }));
  }

  /** Where it is given, WIDTH is only that of a usual wire. */
  minWidth(): number | undefined {
    return this.length(this.all('MINWIDTH').at(0)?.[0]) || undefined;
  }

  /** Where the first track lies, if LEF says. */
  offset(axis: 'x' | 'y'): number | undefined {
    const word = this.all('OFFSET')
      .at(0)
      ?.at(axis === 'x' ? 0 : -1);
    return word === undefined ? undefined : this.length(word);
  }

  maxWidth(): number {
    return this.length(this.all('MAXWIDTH').at(0)?.[0]) || Infinity;
  }

  /** The most metal that may hang on a gate, as a multiple of the gate's area, given the square microns of diffusion on it. */
  antennaLimit(ratio: AntennaRatio, diffusion: number): number {
    const figures = getOrMake(this.limits, diffusion > 0 ? `${ratio} DIFF` : ratio, () => {
      const plain = this.all(`ANTENNA${ratio}RATIO`).at(0);
      const withDiffusion = this.all(`ANTENNA${ratio.replace(/(SIDE)?AREA/, 'DIFF$&')}RATIO`).at(0);
      const words = diffusion > 0 ? withDiffusion : (plain ?? withDiffusion);
      return words
        ?.join(' ')
        .match(/[-+]?[\d.][\d.e+-]*/gi)
        ?.map(Number);
    });
    if (!figures) return Infinity;
    return figures.length === 1 ? figures[0] : interpolated(chunks(figures, 2), diffusion);
  }

  /** A figure as LEF gives it, such as `THICKNESS` in microns or `RESISTANCE` in ohms: the statement's last word. */
  figure(keyword: string): number | undefined {
    const value = Number(this.all(keyword).at(0)?.at(-1));
    return Number.isFinite(value) ? value : undefined;
  }

  /** The same rules, for a technology in finer units. */
  inUnits(unitsPerMicron: number): LayerRules {
    return new LayerRules(this.statements, unitsPerMicron, this.range);
  }

  private fromTable(width: number, runLength: number): number {
    const table = (this.table ??= this.readTable());
    if (!table) return 0;
    // A row holds for what is wider than its width, and a column for what is longer than its length.
    const row = table.rows.findLast(([least], k) => k === 0 || width > least)!;
    if (table.twoWidths) return row[1];
    return row[1 + table.runLengths.findLastIndex((least, k) => k === 0 || runLength > least)] ?? 0;
  }

  private readTable(): LayerRules['table'] {
    const words = this.all('SPACINGTABLE').find(([kind]) => /^(PARALLELRUNLENGTH|TWOWIDTHS)$/i.test(kind));
    const [runLengths, ...rows] = (words?.slice(1).join(' ') ?? '')
      .replace(/PRL \S+/gi, '')
      .split(/WIDTH/i)
      .map((part) => part.match(/\S+/g)?.map((word) => this.length(word)) ?? []);
    return rows.length > 0 ? { runLengths, rows, twoWidths: /^TWO/i.test(words![0]) } : null;
  }

  /** What follows the keyword, in each statement that starts with it. */
  private all(keyword: string): string[][] {
    return getOrMake(this.byKeyword, keyword, () =>
      this.statements.flatMap(([first, ...rest]) => (first.toUpperCase() === keyword ? [rest] : [])),
    );
  }

  private length(word: string | undefined): number {
    return Math.round(Number(word) * this.unitsPerMicron) || 0;
  }
}

function after(words: string[], keyword: string): string[] | undefined {
  const at = words.findIndex((word) => word.toUpperCase() === keyword);
  return at < 0 ? undefined : words.slice(at + 1);
}

/** Beyond its first and last point the value stays as it is. */
function interpolated(points: number[][], x: number): number {
  const next = points.findIndex(([at]) => at > x);
  if (next <= 0) return points.at(next)![1];
  const [[xa, ya], [xb, yb]] = points.slice(next - 1);
  return ya + ((yb - ya) * (x - xa)) / (xb - xa);
}
