import { getOrMake } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { onLayer, type Point, rect, type Shape, shape } from '../../base/geometry';
import { IDENTITY, type Isometry, mapPoint, mapRect, type Turn, TURNS } from '../../base/isometry';
import { LIMITS } from '../../base/limits';
import type { SourceFile } from '../../base/source';
import { grouped } from '../../base/wording';
import type { Layer } from '../../db/technology';
import { plainName } from '../lef/names';
import type { Lef } from '../lef/source';
import { Tokens } from '../lef/tokens';
import type { Drawn } from './design';

/** For wires on a layer that no LEF describes. */
const GUESSED_WIDTH_MICRONS = 0.1;

export function scaledShape({ layer, x0, y0, x1, y1 }: Shape, by: number): Shape {
  return shape(layer, x0 * by, y0 * by, x1 * by, y1 * by);
}

/** A DEF file as it is being read: its points and shapes, and the layers, vias and rules that it may name. */
export class DefSource {
  readonly tokens: Tokens;
  readonly layers: Pick<Layer, 'name' | 'kind' | 'width'>[];
  readonly vias = new Map<string, Drawn>();
  /** The widths of each non-default rule, by layer. */
  readonly rules = new Map<string, Map<number, number>>();
  /** The outline that each style sweeps along a wire. */
  readonly styles = new Map<string, Point[]>();
  busBits = '[]';
  private readonly layerIndexes: Map<string, number>;
  private readonly warned = new Set<string>();
  private shapeCount = 0;

  constructor(
    file: SourceFile,
    readonly lef: Lef | undefined,
    private readonly unitsPerMicron: number,
    /** Database units to one of the DEF's. */
    private readonly scale: number,
    private readonly diagnostics: Diagnostics,
  ) {
    this.tokens = new Tokens(file);
    const by = unitsPerMicron / (lef?.unitsPerMicron ?? 1);
    this.layers = (lef?.layers ?? []).map(({ name, kind, width }) => ({ name, kind, width: width * by }));
    this.layerIndexes = new Map(this.layers.map(({ name }, k) => [name, k]));
    for (const [name, shapes] of lef?.drawnVias ?? [])
      this.vias.set(name, { shapes: shapes.map((own) => scaledShape(own, by)), polygons: [] });
    for (const [name, widths] of lef?.wireRules ?? [])
      this.rules.set(name, new Map(Array.from(widths, ([layer, width]) => [layer, width * by])));
  }

  /** The name of a component, a pin or a net. */
  name(): string {
    return plainName(this.tokens.name(), this.busBits);
  }

  /** Takes the next word, and warns once of each that is not `known`. With no LEF at all, that has been said. */
  reference(what: string, known: { has(name: string): boolean } | undefined): string {
    const { tokens } = this;
    const { word } = tokens;
    if (['', ';', '+', '('].includes(word)) throw tokens.expected(`the name of a ${what}`);
    if (known && this.lef && !known.has(word) && !this.warned.has(word) && !tokens.atLastWord()) {
      this.warned.add(word);
      this.diagnostics.add(
        'def/unknown-name',
        tokens.range(),
        `No ${what} ${word} is defined, here or in the LEF files.`,
      );
    }
    return tokens.next();
  }

  layer(kind?: Layer['kind']): number {
    const name = this.reference('layer', this.layerIndexes);
    const add = (): number =>
      this.layers.push({ name, kind: kind ?? (/via|cut|con/i.test(name) ? 'cut' : 'routing'), width: 0 }) - 1;
    return getOrMake(this.layerIndexes, name, add);
  }

  widthOf(layer: number): number {
    return this.layers[layer].width || Math.ceil(GUESSED_WIDTH_MICRONS * this.unitsPerMicron);
  }

  via(): Drawn {
    return this.vias.get(this.reference('via', this.vias)) ?? { shapes: [], polygons: [] };
  }

  rule(): Map<number, number> | undefined {
    return this.rules.get(this.reference('rule', this.rules));
  }

  length(): number {
    return Math.round(this.tokens.number(2 ** 31) * this.scale);
  }

  /** A `*` repeats the coordinate of the point before. */
  point(last?: Point): Point & { extension?: number } {
    const { tokens } = this;
    tokens.expect('(');
    const x = last && tokens.take('*') ? last.x : this.length();
    const y = last && tokens.take('*') ? last.y : this.length();
    const extension = tokens.atNumber() ? this.length() : undefined;
    tokens.expect(')');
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

  /** Passes over a word of an item. A `-` there is the next item, which must not be lost in silence. */
  skip(): string {
    if (this.tokens.word === '-') throw this.tokens.expected("';'");
    return this.tokens.keyword();
  }

  /** Hands each `+ KEYWORD` of an item to `read`, and skips what that leaves of it. Stops before the semicolon. */
  options(read: (keyword: string) => void): void {
    const { tokens } = this;
    while (tokens.word !== ';') if (this.skip() === '+') read(tokens.name('a keyword').toUpperCase());
  }

  /** The corners of a box or polygon, after any options. */
  figure(into: Drawn, layer: number): void {
    while (this.tokens.word !== '(' && this.tokens.word !== ';') this.skip();
    const points = this.points();
    const [a, b] = points;
    if (points.length === 2) into.shapes.push(onLayer(layer, rect(a.x, a.y, b.x, b.y)));
    else into.polygons.push({ layer, points });
  }

  /** A via's name, and the points that it stands at. Returns how many those are. */
  viasAt(into: Drawn): number {
    const { tokens } = this;
    const via = this.via();
    let { orientation } = IDENTITY;
    while (tokens.word !== '(' && tokens.word !== ';') {
      const turn = this.turn();
      if (turn) orientation = turn;
      else this.skip();
    }
    let count = 0;
    for (let at: Point | undefined; count === 0 || tokens.word === '('; count++) {
      at = this.point(at);
      this.place(into, via, [{ ...at, orientation }], 1);
    }
    return count;
  }

  /** Copies a drawing to each of so many places. */
  place(into: Drawn, { shapes, polygons }: Drawn, places: Iterable<Isometry>, count: number): void {
    this.count(
      count *
        Math.max(
          1,
          polygons.reduce((total, { points }) => total + points.length, shapes.length),
        ),
    );
    for (const at of places) {
      for (const own of shapes) into.shapes.push(onLayer(own.layer, mapRect(at, own)));
      for (const { layer, points } of polygons)
        into.polygons.push({ layer, points: points.map((point) => mapPoint(at, point)) });
    }
  }

  /** Is told of shapes before they are made. */
  count(shapes: number): void {
    if ((this.shapeCount += shapes) > LIMITS.drawnShapes)
      throw this.tokens.limit(`The vias of a design may expand to ${grouped(LIMITS.drawnShapes)} shapes at most.`);
  }
}
