import { getOrMake, sum } from '../../base/collections';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { onLayer, type Point, rect } from '../../base/geometry';
import { type Orientation, ORIENTATIONS } from '../../base/isometry';
import { LIMITS } from '../../base/limits';
import type { SourceFile, Span } from '../../base/source';
import { grouped } from '../../base/wording';
import type { Drawing } from '../../db/objects';
import { scaledPolygon, scaledShape } from '../../db/scale';
import { type Layer, type Supply, type Technology, unknownLayer, type ViaDefinition } from '../../db/technology';
import type { PlacedVia } from '../../db/wiring';
import type { Lef } from '../lef/source';
import { Tokens } from '../lef/tokens';
import type { DefItem } from './design';

/** For wires on a layer that no LEF describes. */
const GUESSED_WIDTH_MICRONS = 0.1;

/** A DEF file as it is being read: its points and shapes, and the layers, vias and rules that it may name. */
export class DefSource {
  readonly tokens: Tokens;
  /** The technology's, and then those that only the DEF names. */
  readonly layers: Layer[];
  readonly vias = new Map<string, ViaDefinition>();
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
    /** The LEF's, in units that hold the DEF's lengths too. */
    private readonly technology: Technology,
    /** Database units to one of the DEF's. */
    private readonly scale: number,
    private readonly diagnostics: Diagnostics,
  ) {
    this.tokens = new Tokens(file);
    const by = technology.unitsPerMicron / (lef?.unitsPerMicron ?? 1);
    this.layers = [...technology.layers];
    this.layerIndexes = new Map(this.layers.map(({ name }, k) => [name, k]));
    for (const [name, { shapes, polygons }] of lef?.drawnVias ?? [])
      this.vias.set(name, {
        name,
        shapes: shapes.map((own) => scaledShape(own, by)),
        polygons: polygons?.map((own) => scaledPolygon(own, by)),
      });
    for (const via of technology.vias) if (!via.generated) this.vias.set(via.name, via);
    for (const [name, widths] of lef?.wireRules ?? [])
      this.rules.set(name, new Map(Array.from(widths, ([layer, width]) => [layer, width * by])));
  }

  /** The name that an item starts with. */
  named(): DefItem {
    const { start, word } = this.tokens;
    return { spelt: this.tokens.name(), origin: { start, end: start + word.length } };
  }

  /** Makes all that has been read since `start` the origin of an item, with the semicolon that follows. */
  whole<T extends object>(start: number, item: T): T & { origin: Span } {
    return Object.assign(item, { origin: { start, end: this.tokens.start + 1 } });
  }

  /** What has been read since `start`, on one line and without its comments. */
  wordsFrom(start: number): string {
    if (start === this.tokens.start) return '';
    const words: string[] = [];
    for (const again = new Tokens(this.tokens.file, start); again.start < this.tokens.start && !again.atEnd();)
      words.push(again.next());
    return words.join(' ');
  }

  /** What a `USE` names, if that is a supply. */
  supply(): Supply | undefined {
    const use = this.tokens.name().toLowerCase();
    return use === 'power' || use === 'ground' ? use : undefined;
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
      this.layers.push(unknownLayer(name, kind ?? (/via|cut|con/i.test(name) ? 'cut' : 'routing'))) - 1;
    return getOrMake(this.layerIndexes, name, add);
  }

  widthOf(layer: number): number {
    return this.layers[layer].width || Math.ceil(GUESSED_WIDTH_MICRONS * this.technology.unitsPerMicron);
  }

  via(): ViaDefinition {
    const name = this.reference('via', this.vias);
    return this.vias.get(name) ?? { name, shapes: [] };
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

  turn(): Orientation | undefined {
    return ORIENTATIONS.find((turn) => this.tokens.take(turn));
  }

  /** Passes over a word of an item. A `-` there is the next item, which must not be lost in silence. */
  skip(): string {
    if (this.tokens.word === '-') throw this.tokens.expected("';'");
    return this.tokens.keyword();
  }

  skipToPoint(): void {
    while (this.tokens.word !== '(' && this.tokens.word !== ';') this.skip();
  }

  /**
   * Hands each `+ KEYWORD` of an item to `read`, and skips what that leaves of it. Stops before the semicolon, and
   * returns the text of the options that are to be kept.
   */
  options(read: (keyword: string) => 'read' | 'kept'): string | undefined {
    const { tokens } = this;
    const kept: string[] = [];
    while (tokens.word !== ';') {
      const { start } = tokens;
      if (this.skip() !== '+' || read(tokens.name('a keyword').toUpperCase()) === 'read') continue;
      while (tokens.word !== '+' && tokens.word !== ';') this.skip();
      kept.push(this.wordsFrom(start));
    }
    return kept.join(' ') || undefined;
  }

  /** The corners of a box or polygon, after any options. */
  figure(into: Drawing, layer: number): Drawing {
    this.skipToPoint();
    const points = this.points();
    const [a, b] = points;
    if (points.length === 2) into.shapes.push(onLayer(layer, rect(a.x, a.y, b.x, b.y)));
    else into.polygons.push({ layer, points });
    return into;
  }

  /** A via's name, and the points that it stands at. */
  viasAt(): PlacedVia[] {
    const { tokens } = this;
    const via = this.via();
    let orientation: Orientation | undefined;
    while (tokens.word !== '(' && tokens.word !== ';') {
      const turn = this.turn();
      if (turn) orientation = turn;
      else this.skip();
    }
    const vias: PlacedVia[] = [];
    while (vias.length === 0 || tokens.word === '(') {
      const { x, y } = this.point(vias.at(-1));
      this.countVias(via, 1);
      vias.push({ via, orientation, x, y });
    }
    return vias;
  }

  countVias({ shapes, polygons = [] }: ViaDefinition, count: number): void {
    this.count(count * Math.max(1, shapes.length + sum(polygons, ({ points }) => points.length)));
  }

  /** Is told of shapes before they are made. */
  count(shapes: number): void {
    if ((this.shapeCount += shapes) > LIMITS.drawnShapes)
      throw this.tokens.limit(`The vias of a design may expand to ${grouped(LIMITS.drawnShapes)} shapes at most.`);
  }
}
