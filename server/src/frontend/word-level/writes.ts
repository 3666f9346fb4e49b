import type { Span } from '../../base/source';
import { type Draft, gather, meeting, type Part, type Piece, type Signal } from './draft';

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
    const pieces = this.piecesOf(signal);
    const [from, to] = meeting(pieces, piece);
    const [lowest, highest] = [pieces[from], pieces[to - 1]];
    const top = piece.low + piece.width;
    const fresh = [piece];
    if (from < to && lowest.low < piece.low) fresh.unshift(this.cut(lowest, lowest.low, piece.low));
    if (from < to && highest.low + highest.width > top) fresh.push(this.cut(highest, top, highest.low + highest.width));
    this.own.set(signal, pieces.toSpliced(from, to - from, ...fresh));
  }

  /** A branch of `base`, which lies somewhere below, with all that has been assigned since. */
  flattenedOver(base: Writes, span: Span): Writes {
    const flat = this.below && this.below !== base ? this.below.flattenedOver(base, span) : base.branch();
    for (const [signal, pieces] of this.own) flat.own.set(signal, pieces);
    this.draft.spend(span, this.own.size);
    return flat;
  }

  /** A signal's pieces after two branches, with a multiplexer wherever they differ. */
  joined(condition: number, yes: Piece[], no: Piece[], span: Span, kept: (part: Part) => number): Piece[] {
    const { draft } = this;
    // A loop over a wide word changes one piece of many each time round.
    const common = Math.min(yes.length, no.length);
    let [below, above] = [0, 0];
    while (below < common && yes[below] === no[below]) below++;
    while (below + above < common && yes[yes.length - 1 - above] === no[no.length - 1 - above]) above++;
    const sides = [yes, no].map((side) => side.slice(below, side.length - above));
    const between = aligned(sides).map(({ part, pieces }): Piece => {
      draft.spend(span);
      const arms = pieces.map((piece) => piece && this.cut(piece, part.low, part.low + part.width));
      const [first, second] = arms.map((arm) => arm?.whole ?? arm);
      if (first === second) return arms[0]!;
      const nodes = arms.map((arm) => arm?.node ?? kept(part));
      return { ...part, node: draft.apply('mux', [condition, ...nodes], draft.range(span)) };
    });
    return yes.toSpliced(below, sides[0].length, ...between);
  }

  private cut(piece: Piece, low: number, end: number): Piece {
    const width = end - low;
    if (width === piece.width) return piece;
    return { low, width, node: this.draft.slice(piece.node, low - piece.low, width), whole: piece.whole ?? piece };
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
