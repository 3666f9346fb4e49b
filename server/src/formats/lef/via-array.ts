import { type Shape, shape } from '../../base/geometry';
import type { Tokens } from './tokens';

/** What LEF's and DEF's readers both can do. */
interface Source {
  tokens: Tokens;
  length(): number;
  layer(kind?: 'routing' | 'cut'): number;
  count(shapes: number): void;
}

/** A via that is given by the parameters of a VIARULE: an array of cuts, centred on the origin, between two pads. */
export class ViaArray {
  private layers?: number[];
  private rows = 1;
  private columns = 1;
  private pattern?: { rows: number; digits: string }[];
  private readonly lengths = {
    CUTSIZE: [0, 0],
    CUTSPACING: [0, 0],
    ORIGIN: [0, 0],
    ENCLOSURE: [0, 0, 0, 0],
    OFFSET: [0, 0, 0, 0],
  };

  constructor(private readonly source: Source) {}

  /** Reads the values after a keyword, if it is one of the parameters. */
  take(keyword: string): boolean {
    const { source } = this;
    const { tokens } = source;
    if (keyword === 'LAYERS') this.layers = [source.layer(), source.layer('cut'), source.layer()];
    else if (keyword === 'ROWCOL') {
      [this.rows, this.columns] = [tokens.count(), tokens.count()];
      source.count(this.rows * this.columns);
    } else if (keyword === 'PATTERN') this.pattern = readPattern(tokens);
    else if (Object.hasOwn(this.lengths, keyword)) {
      const key = keyword as keyof typeof this.lengths;
      this.lengths[key] = this.lengths[key].map(() => source.length());
    } else return false;
    return true;
  }

  shapes(): Shape[] {
    const { layers, rows, columns, pattern } = this;
    if (!layers) return [];
    const { CUTSIZE: size, CUTSPACING: gap, ORIGIN: origin, ENCLOSURE: enclosure, OFFSET: offset } = this.lengths;
    const [width, height] = [columns, rows].map((count, axis) => count * (size[axis] + gap[axis]) - gap[axis]);
    const [left, bottom] = [origin[0] - Math.floor(width / 2), origin[1] - Math.floor(height / 2)];
    const shapes: Shape[] = [];
    let row = 0;
    for (const { rows: alike, digits } of pattern ?? [{ rows, digits: undefined }]) {
      for (const end = Math.min(rows, row + alike); row < end; row++) {
        for (let column = 0; column < columns; column++) {
          const [x, y] = [left + column * (size[0] + gap[0]), bottom + row * (size[1] + gap[1])];
          if (!digits || parseInt(digits[column >> 2], 16) & (8 >> (column % 4)))
            shapes.push(shape(layers[1], x, y, x + size[0], y + size[1]));
        }
      }
    }
    for (const k of [0, 2]) {
      const [x, y] = [left + offset[k], bottom + offset[k + 1]];
      shapes.push(
        shape(
          layers[k],
          x - enclosure[k],
          y - enclosure[k + 1],
          x + width + enclosure[k],
          y + height + enclosure[k + 1],
        ),
      );
    }
    return shapes;
  }
}

/** From the bottom, how many rows are alike and which of their cuts are there, four to a digit. `R3F` is `FFF`. */
function readPattern(tokens: Tokens): { rows: number; digits: string }[] {
  const parts = tokens.word
    .toUpperCase()
    .replace(/_M[RC]$/, '')
    .split('_');
  if (parts.length % 2 || !parts.every((part, k) => (k % 2 ? /^[\dA-FR]+$/ : /^[\dA-F]+$/).test(part)))
    throw tokens.expected('a pattern of cuts, such as 2_F0_1_R2F');
  tokens.next();
  return parts.flatMap((count, k) =>
    k % 2
      ? []
      : {
          rows: parseInt(count, 16),
          digits: parts[k + 1].replace(/R(.)(.)/g, (_, times: string, digit: string) =>
            digit.repeat(parseInt(times, 16)),
          ),
        },
  );
}
