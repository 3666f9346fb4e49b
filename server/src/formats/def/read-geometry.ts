import { getOrMake } from '../../model/collections';
import { type Diagnostics, Refusal } from '../../model/diagnostic';
import { onLayer, type Point, rect, type Shape, shape } from '../../model/geometry';
import { type Isometry, mapPoint, mapRect, type Turn, TURNS } from '../../model/isometry';
import { LIMITS } from '../../model/limits';
import type { MaskPolygon } from '../../model/masks';
import type { SourceFile } from '../../model/source';
import type { Layer, Technology } from '../../model/technology';
import { grouped } from '../../model/wording';
import { Tokens } from '../lef/tokens';
import { asBox, wireOutline } from '../masks/outlines';

export interface Drawn {
  shapes: Shape[];
  polygons: MaskPolygon[];
}

export interface Wires extends Drawn {
  length: number;
  vias: number;
}

export function scaledShape({ layer, x0, y0, x1, y1 }: Shape, by: number): Shape {
  return shape(layer, x0 * by, y0 * by, x1 * by, y1 * by);
}

/** Reads the parts of DEF that draw: points, shapes, vias and wiring. */
export class GeometryReader {
  readonly tokens: Tokens;
  readonly layers: Pick<Layer, 'name' | 'kind' | 'width'>[];
  readonly vias = new Map<string, Drawn>();
  /** The widths of each non-default rule, by layer. */
  readonly rules = new Map<string, Map<number, number>>();
  private readonly layerIndexes: Map<string, number>;
  private readonly warned = new Set<string>();
  private shapeCount = 0;

  constructor(
    readonly file: SourceFile,
    private readonly lef: Technology | undefined,
    /** Database units to one of the LEF's, and to one of the DEF's. */
    lefScale: number,
    private readonly scale: number,
    /** For wires on a layer that no LEF describes. */
    private readonly guessedWidth: number,
    private readonly diagnostics: Diagnostics,
  ) {
    this.tokens = new Tokens(file.text);
    this.layers = (lef?.layers ?? []).map(({ name, kind, width }) => ({ name, kind, width: width * lefScale }));
    this.layerIndexes = new Map(this.layers.map(({ name }, k) => [name, k]));
    for (const { name, bottom, cuts, top } of lef?.vias ?? [])
      this.vias.set(name, { shapes: [bottom, ...cuts, top].map((own) => scaledShape(own, lefScale)), polygons: [] });
  }

  /** Takes the next word, and warns once of each name that is not `known`. With no LEF at all, that has been said. */
  name(what: string, known: { has(name: string): boolean }): string {
    const { word, start } = this.tokens;
    if (word === '' || word === ';') throw this.tokens.fault(`Expected the name of a ${what}.`);
    if (this.lef && !known.has(word) && !this.warned.has(word)) {
      this.warned.add(word);
      this.diagnostics.add(
        'def/unknown-name',
        this.file.range(start, start + word.length),
        `No ${what} ${word} is defined, here or in the LEF files.`,
      );
    }
    return this.tokens.next();
  }

  layer(kind: Layer['kind'] = 'routing'): number {
    const name = this.name('layer', this.layerIndexes);
    return getOrMake(this.layerIndexes, name, () => this.layers.push({ name, kind, width: 0 }) - 1);
  }

  length(): number {
    if (Math.abs(Number(this.tokens.word)) > 2 ** 31) throw this.tokens.fault('This number is too large.');
    return Math.round(this.tokens.number() * this.scale);
  }

  expect(word: string): void {
    if (!this.tokens.take(word)) throw this.tokens.fault(`Expected ${word} here.`);
  }

  /** A `*` repeats the coordinate of the point before. */
  point(last?: Point): Point & { extension?: number } {
    const { tokens } = this;
    this.expect('(');
    const x = last && tokens.take('*') ? last.x : this.length();
    const y = last && tokens.take('*') ? last.y : this.length();
    const extension = tokens.word === ')' ? undefined : this.length();
    this.expect(')');
    return { x, y, extension };
  }

  /** Two or more. */
  points(): Point[] {
    const points: Point[] = [];
    while (points.length < 2 || this.tokens.word === '(') {
      const { x, y } = this.point(points.at(-1));
      points.push({ x, y });
    }
    return points;
  }

  turn(): Turn | undefined {
    return TURNS.find((turn) => this.tokens.take(turn));
  }

  /** The corners of a box or polygon, after any options. */
  figure(into: Drawn, layer: number): void {
    while (!['(', ';', ''].includes(this.tokens.word)) this.tokens.next();
    const points = this.points();
    const [a, b] = points;
    if (points.length === 2) into.shapes.push(onLayer(layer, rect(a.x, a.y, b.x, b.y)));
    else into.polygons.push({ layer, points });
  }

  place(into: Drawn, { shapes, polygons }: Drawn, at: Isometry): void {
    this.count(1 + shapes.length + polygons.length);
    for (const own of shapes) into.shapes.push(onLayer(own.layer, mapRect(at, own)));
    for (const { layer, points } of polygons)
      into.polygons.push({ layer, points: points.map((point) => mapPoint(at, point)) });
  }

  count(shapes: number): void {
    if ((this.shapeCount += shapes) > LIMITS.instances)
      throw new Refusal('file/limit', `The vias expand to over ${grouped(LIMITS.instances)} shapes.`);
  }

  via(): Drawn {
    return this.vias.get(this.name('via', this.vias)) ?? { shapes: [], polygons: [] };
  }

  /** The offsets of `DO columns BY rows STEP dx dy`, as a count and a step each way. */
  repeats(): { columns: number; rows: number; step: Point } {
    const { tokens } = this;
    if (!tokens.take('DO')) return { columns: 1, rows: 1, step: { x: 0, y: 0 } };
    const columns = tokens.number();
    this.expect('BY');
    const rows = tokens.number();
    if (columns < 1 || rows < 1) throw tokens.fault('DO and BY take counts of 1 or more.');
    return { columns, rows, step: tokens.take('STEP') ? { x: this.length(), y: this.length() } : { x: 0, y: 0 } };
  }

  /** Paths up to the next `+` or `;`. A special net's have their own width, and end flush with their points. */
  wiring(into: Wires, special: boolean, netRule?: Map<number, number>): void {
    const { tokens } = this;
    do {
      const layer = this.layer();
      const width = special ? this.length() : undefined;
      let rule = netRule;
      while (!['(', ';', ''].includes(tokens.word)) {
        const option = tokens.keyword();
        if (option === 'TAPER') rule = undefined;
        else if (option === 'TAPERRULE') rule = this.rules.get(this.name('rule', this.rules));
      }
      this.path(into, layer, (on) => width ?? rule?.get(on) ?? (this.layers[on].width || this.guessedWidth), special);
    } while (tokens.take('NEW'));
  }

  private path(into: Wires, firstLayer: number, widthOn: (layer: number) => number, special: boolean): void {
    const { tokens } = this;
    let layer = firstLayer;
    let last = this.point();
    let continues = false;
    while (!['NEW', '+', ';', ''].includes(tokens.word.toUpperCase())) {
      const follows: boolean = continues;
      continues = false;
      if (tokens.take('MASK')) {
        tokens.next();
        continues = follows;
      } else if (tokens.take('VIRTUAL')) last = this.point(last);
      else if (tokens.take('RECT')) {
        this.expect('(');
        const { x, y } = last;
        into.shapes.push(
          onLayer(layer, rect(x + this.length(), y + this.length(), x + this.length(), y + this.length())),
        );
        this.expect(')');
      } else if (tokens.word === '(') {
        const next = this.point(last);
        const width = widthOn(layer);
        const ends: [number, number] = [
          last.extension ?? (special && !follows ? 0 : width / 2),
          next.extension ?? (special && !['(', 'MASK'].includes(tokens.word) ? 0 : width / 2),
        ];
        const points = wireOutline([last, next], width, ends).map(({ x, y }) => ({
          x: Math.round(x),
          y: Math.round(y),
        }));
        const box = asBox(points);
        if (width > 0 && box) into.shapes.push(onLayer(layer, box));
        else if (width > 0) into.polygons.push({ layer, points });
        into.length += Math.hypot(next.x - last.x, next.y - last.y);
        [last, continues] = [next, true];
      } else {
        const via = this.via();
        const orientation = this.turn() ?? 'N';
        const { columns, rows, step } = this.repeats();
        for (let k = 0; k < columns * rows; k++, into.vias++)
          this.place(into, via, {
            orientation,
            x: last.x + (k % columns) * step.x,
            y: last.y + Math.floor(k / columns) * step.y,
          });
        const from = layer;
        layer =
          [...via.shapes, ...via.polygons].find(
            (own) => own.layer !== from && this.layers[own.layer].kind === 'routing',
          )?.layer ?? from;
        last = { x: last.x, y: last.y };
      }
    }
  }

  /** Hands each `+ KEYWORD` of an item to `read`, and skips what that leaves of it. Stops before the semicolon. */
  options(read: (keyword: string) => void): void {
    const { tokens } = this;
    while (tokens.word !== ';') if (tokens.keyword() === '+') read(tokens.keyword());
  }

  /** The body of an item of the VIAS section. */
  viaDefinition(): Drawn {
    const via: Drawn = { shapes: [], polygons: [] };
    const lengths = new Map<string, number[]>();
    let layers: number[] = [];
    let [rows, columns] = [1, 1];
    this.options((keyword) => {
      if (keyword === 'RECT' || keyword === 'POLYGON') this.figure(via, this.layer());
      else if (keyword === 'LAYERS') layers = [this.layer(), this.layer('cut'), this.layer()];
      else if (keyword === 'ROWCOL') [rows, columns] = [this.tokens.number(), this.tokens.number()];
      else if (['CUTSIZE', 'CUTSPACING', 'ORIGIN'].includes(keyword))
        lengths.set(keyword, [this.length(), this.length()]);
      else if (keyword === 'ENCLOSURE' || keyword === 'OFFSET')
        lengths.set(keyword, [this.length(), this.length(), this.length(), this.length()]);
    });
    if (layers.length === 0) return via;
    const [size, spacing, origin, enclosure, offset] = ['CUTSIZE', 'CUTSPACING', 'ORIGIN', 'ENCLOSURE', 'OFFSET'].map(
      (key) => lengths.get(key) ?? [0, 0, 0, 0],
    );
    const [width, height] = [columns, rows].map((count, axis) => count * (size[axis] + spacing[axis]) - spacing[axis]);
    const [left, bottom] = [origin[0] - Math.floor(width / 2), origin[1] - Math.floor(height / 2)];
    this.count(Math.abs(rows * columns));
    for (let k = 0; k < rows * columns; k++) {
      const [x, y] = [
        left + (k % columns) * (size[0] + spacing[0]),
        bottom + Math.floor(k / columns) * (size[1] + spacing[1]),
      ];
      via.shapes.push(shape(layers[1], x, y, x + size[0], y + size[1]));
    }
    for (const k of [0, 2]) {
      const [x, y] = [left + offset[k], bottom + offset[k + 1]];
      via.shapes.push(
        shape(
          layers[k],
          x - enclosure[k],
          y - enclosure[k + 1],
          x + width + enclosure[k],
          y + height + enclosure[k + 1],
        ),
      );
    }
    return via;
  }
}
