import type { Span } from '../../../model/source';
import { type Draft, gather, type Part, type Piece, type Signal } from './draft';

/** What a block has assigned so far. A branch lays its own assignments over those that came before it. */
export class Writes {
  /** Each signal's pieces are in rising order and do not overlap. */
  readonly own = new Map<Signal, Piece[]>();

  constructor(
    private readonly draft: Draft,
    private readonly below?: Writes,
  ) {}

  branch(): Writes {
    return new Writes(this.draft, this);
  }

  piecesOf(signal: Signal): Piece[] {
    return this.own.get(signal) ?? this.below?.piecesOf(signal) ?? [];
  }

  /** `unwritten` gives the bits that have not been assigned. */
  read(signal: Signal, part: Part, unwritten: (part: Part) => number): number {
    const { draft } = this;
    const take = ({ node }: Piece, low: number, width: number): number => draft.slice(node, low, width);
    return draft.concat(gather(this.piecesOf(signal), part, take, unwritten));
  }

  write(signal: Signal, piece: Piece): void {
    const [below, above]: Piece[][] = [[], []];
    const top = piece.low + piece.width;
    for (const old of this.piecesOf(signal)) {
      const end = old.low + old.width;
      if (old.low < piece.low) below.push(this.cut(old, old.low, Math.min(end, piece.low)));
      if (end > top) above.push(this.cut(old, Math.max(old.low, top), end));
    }
    this.own.set(signal, [...below, piece, ...above]);
  }

  /** Takes over what two branches assigned, with a multiplexer wherever they differ. */
  join(condition: number, branches: Writes[], span: Span, kept: (signal: Signal, part: Part) => number): void {
    const { draft } = this;
    for (const signal of new Set(branches.flatMap(({ own }) => [...own.keys()]))) {
      const sides = branches.map((branch) => branch.piecesOf(signal));
      const pieces = aligned(sides).map(({ part, pieces: [yes, no] }): Piece => {
        draft.spend(span);
        if (yes && yes === no) return yes;
        const arms = [yes, no].map((piece) =>
          piece ? this.cut(piece, part.low, part.low + part.width).node : kept(signal, part),
        );
        return { ...part, node: draft.apply('mux', [condition, ...arms], draft.range(span)) };
      });
      this.own.set(signal, pieces);
    }
  }

  private cut(piece: Piece, low: number, end: number): Piece {
    const width = end - low;
    return width === piece.width ? piece : { low, width, node: this.draft.slice(piece.node, low - piece.low, width) };
  }
}

/** Cuts lists of pieces at all their ends: each stretch that any of them holds, with the piece of each that holds it. */
export function aligned(sides: Piece[][]): { part: Part; pieces: (Piece | undefined)[] }[] {
  const cuts = [...new Set(sides.flat().flatMap(({ low, width }) => [low, low + width]))].sort((a, b) => a - b);
  const next = sides.map(() => 0);
  return cuts.slice(1).flatMap((end, i) => {
    const pieces = sides.map((side, k) => {
      const piece = side.at(next[k]);
      if (piece && piece.low + piece.width === end) next[k]++;
      return piece && piece.low < end ? piece : undefined;
    });
    return pieces.some(Boolean) ? [{ part: { low: cuts[i], width: end - cuts[i] }, pieces }] : [];
  });
}
