import type { Diagnostics } from '../../model/diagnostic';
import { bounds, moved, onLayer, type Point, polygonToRects, rect, type Shape, shape } from '../../model/geometry';
import type { SourceFile } from '../../model/source';
import type { Layer, Macro, MacroPin, Technology, Via } from '../../model/technology';
import { BadStatement, Tokens } from './tokens';

const NAMED_BLOCKS = new Set(['NONDEFAULTRULE', 'ARRAY']);
const BLOCKS = new Set(['PROPERTYDEFINITIONS', 'SPACING', 'NOISETABLE', 'CORRECTIONTABLE', 'IRDROP']);
const KNOWN =
  /^(VERSION|NAMESCASESENSITIVE|BUSBITCHARS|DIVIDERCHAR|UNITS|MANUFACTURINGGRID|LAYER|VIA|VIARULE|SITE|MACRO|PROPERTYDEFINITIONS)$/m;

/** Reads a technology and its cells from LEF files in any order. A later macro replaces an earlier one of its name. */
export function readLef(files: SourceFile[], diagnostics: Diagnostics): Technology {
  const definesLayers = (file: SourceFile): number => Number(/\bTYPE\s+ROUTING\b/i.test(file.text));
  const ordered = files.toSorted((a, b) => definesLayers(b) - definesLayers(a));
  const units = ordered.map(({ text }) => /^[^#\n]*\bDATABASE\s+MICRONS\s+([1-9]\d*)/im.exec(text)?.[1]).find(Boolean);
  const technology: Technology = {
    unitsPerMicron: Number(units ?? 1000),
    grid: 1,
    layers: [],
    vias: [],
    sites: [],
    macros: new Map(),
  };
  const generated: Via[] = [];
  for (const file of ordered) new LefReader(file, technology, generated, diagnostics).read();
  technology.vias.push(
    ...generated.filter((via) => !technology.vias.some((fixed) => fixed.bottom.layer === via.bottom.layer)),
  );
  return technology;
}

class LefReader {
  private readonly tokens: Tokens;

  constructor(
    private readonly file: SourceFile,
    private readonly technology: Technology,
    private readonly generated: Via[],
    private readonly diagnostics: Diagnostics,
  ) {
    this.tokens = new Tokens(file.text);
  }

  read(): void {
    const { tokens, technology } = this;
    const opening = new Tokens(this.file.text);
    if (!KNOWN.test(Array.from({ length: 50 }, () => opening.next().toUpperCase()).join('\n'))) {
      this.diagnostics.add(
        'file/unreadable',
        this.file.range(0, 0),
        tokens.atEnd() ? 'The LEF file is empty.' : 'This is not a LEF file.',
      );
      return;
    }
    while (!tokens.atEnd()) {
      this.statement(() => {
        const keyword = tokens.keyword();
        if (keyword === 'LAYER') this.layer();
        else if (keyword === 'VIA') this.via();
        else if (keyword === 'VIARULE') this.viaRule();
        else if (keyword === 'SITE') this.site();
        else if (keyword === 'MACRO') this.macro();
        else if (keyword === 'END') tokens.next();
        else if (keyword === 'BEGINEXT') while (tokens.keyword() !== 'ENDEXT');
        else if (keyword === 'UNITS' || BLOCKS.has(keyword)) this.skipBlock(keyword);
        else if (NAMED_BLOCKS.has(keyword)) this.skipBlock(tokens.next().toUpperCase());
        else if (keyword !== ';') {
          if (keyword === 'MANUFACTURINGGRID') technology.grid = Math.max(1, this.length());
          tokens.rest();
        }
      });
    }
  }

  private statement(read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof BadStatement)) throw error;
      this.diagnostics.add('lef/syntax', this.file.range(error.start, error.end), error.message);
      this.tokens.rest();
    }
  }

  private skipBlock(name: string): void {
    while (this.tokens.keyword() !== 'END' || !this.tokens.take(name));
  }

  /** Hands each statement of a block to `read`, which returns true if it has read an inner block whole. */
  private block(name: string | undefined, read: (keyword: string) => boolean | void): void {
    const { tokens } = this;
    while (!tokens.take('END')) {
      if (tokens.atEnd()) throw tokens.fault('The file is cut off: a block has no END.');
      this.statement(() => {
        const keyword = tokens.keyword();
        if (keyword !== ';' && !read(keyword)) tokens.rest();
      });
    }
    if (name === undefined) return;
    if (tokens.word !== name) throw tokens.fault(`Expected END ${name}.`);
    tokens.next();
  }

  private length(): number {
    const length = Math.round(this.tokens.number() * this.technology.unitsPerMicron);
    if (Math.abs(length) > 1e9) throw this.tokens.fault('The length before this is too large.');
    return length;
  }

  /** Layers that only cells mention are kept, so that a cell LEF is readable without its technology. */
  private layerNamed(name: string): number {
    const { layers } = this.technology;
    const index = layers.findIndex((layer) => layer.name === name);
    return index >= 0
      ? index
      : layers.push({ name, kind: 'other', horizontal: true, pitch: 0, width: 0, spacing: 0, area: 0 }) - 1;
  }

  private layer(): void {
    const { tokens, technology } = this;
    const name = tokens.next();
    const layer: Layer = technology.layers[this.layerNamed(name)];
    let pitches = [0, 0];
    let inTable = false;
    this.block(name, (keyword) => {
      if (keyword === 'TYPE') layer.kind = tokens.take('ROUTING') ? 'routing' : tokens.take('CUT') ? 'cut' : 'other';
      else if (keyword === 'DIRECTION') layer.horizontal = !tokens.take('VERTICAL');
      else if (keyword === 'ACCURRENTDENSITY' || keyword === 'DCCURRENTDENSITY') {
        // A table's rows are statements of their own, one of them a WIDTH.
        tokens.next();
        inTable = !tokens.atNumber();
      } else if (keyword === 'TABLEENTRIES') inTable = false;
      else if (keyword === 'WIDTH' && !inTable) layer.width = this.length();
      else if (keyword === 'AREA') layer.area = Math.round(tokens.number() * technology.unitsPerMicron ** 2);
      else if (keyword === 'PITCH') {
        const x = this.length();
        pitches = [x, tokens.atNumber() ? this.length() : x];
      } else if (keyword === 'SPACING') {
        const spacing = this.length();
        if (tokens.word === ';') layer.spacing = Math.max(layer.spacing, spacing);
      } else if (keyword === 'SPACINGTABLE' && tokens.take('PARALLELRUNLENGTH')) {
        while (tokens.atNumber()) tokens.next();
        tokens.take('WIDTH');
        tokens.number();
        layer.spacing = Math.max(layer.spacing, this.length());
      }
    });
    layer.pitch = pitches[Number(layer.horizontal)] || layer.width + layer.spacing;
  }

  private via(): void {
    const { tokens } = this;
    const name = tokens.next();
    while (tokens.take('DEFAULT') || tokens.take('GENERATED') || tokens.take('TOPOFSTACKONLY'));
    const via = this.viaOf(name, this.geometry(name), false);
    if (via && !this.technology.vias.some((other) => other.name === name)) this.technology.vias.push(via);
  }

  /** A rule stands in, with a single cut, where two layers have no fixed via. */
  private viaRule(): void {
    const { tokens } = this;
    const name = tokens.next();
    const generates = tokens.take('GENERATE');
    tokens.take('DEFAULT');
    const enclosures: { layer: number; x: number; y: number }[] = [];
    const cuts: Shape[] = [];
    let layer = -1;
    this.block(name, (keyword) => {
      if (keyword === 'LAYER') layer = this.layerNamed(tokens.next());
      else if (layer < 0) return;
      else if (keyword === 'RECT')
        cuts.push(onLayer(layer, rect(this.length(), this.length(), this.length(), this.length())));
      else if (keyword === 'ENCLOSURE' || keyword === 'OVERHANG') {
        const x = this.length();
        enclosures.push({ layer, x, y: tokens.atNumber() ? this.length() : x });
      }
    });
    const pads = cuts.flatMap((cut) =>
      enclosures.map(({ layer: metal, x, y }) => {
        const half = this.technology.layers[metal].width >> 1;
        return shape(
          metal,
          Math.min(cut.x0 - x, -half),
          Math.min(cut.y0 - y, -half),
          Math.max(cut.x1 + x, half),
          Math.max(cut.y1 + y, half),
        );
      }),
    );
    const via = generates && this.viaOf(`${name}_1cut`, [...cuts, ...pads], true);
    if (via) this.generated.push(via);
  }

  private viaOf(name: string, shapes: Shape[], generated: boolean): Via | undefined {
    const { layers } = this.technology;
    const metals = [...new Set(shapes.map((s) => s.layer))]
      .filter((layer) => layers[layer].kind === 'routing')
      .sort((a, b) => a - b);
    const cuts = shapes.filter((s) => layers[s.layer].kind === 'cut');
    if (metals.length !== 2 || cuts.length === 0) return undefined;
    const [bottom, top] = metals.map((layer) => onLayer(layer, bounds(shapes.filter((s) => s.layer === layer))));
    return { name, bottom, cuts, top, generated };
  }

  private site(): void {
    const site = { name: this.tokens.next(), width: 0, height: 0 };
    this.block(site.name, (keyword) => {
      if (keyword === 'SIZE') Object.assign(site, this.size());
    });
    this.technology.sites.push(site);
  }

  private size(): { width: number; height: number } {
    const width = this.length();
    if (!this.tokens.take('BY')) throw this.tokens.fault('Expected BY between the width and the height.');
    return { width, height: this.length() };
  }

  private macro(): void {
    const { tokens } = this;
    const range = this.file.range(tokens.start, tokens.start + tokens.word.length);
    const macro: Macro = { name: tokens.next(), kind: '', width: 0, height: 0, pins: [], obstructions: [], range };
    let origin: Point = { x: 0, y: 0 };
    this.block(macro.name, (keyword) => {
      if (keyword === 'SIZE') Object.assign(macro, this.size());
      else if (keyword === 'ORIGIN') origin = this.point();
      else if (keyword === 'SITE') macro.site = tokens.next();
      else if (keyword === 'CLASS') macro.kind = tokens.rest().join(' ').toUpperCase();
      else if (keyword === 'PIN') macro.pins.push(this.pin());
      else if (keyword === 'OBS') macro.obstructions = macro.obstructions.concat(this.geometry());
      else if (keyword === 'DENSITY') this.geometry();
      else if (keyword === 'TIMING') this.skipBlock('TIMING');
      return ['CLASS', 'PIN', 'OBS', 'DENSITY', 'TIMING'].includes(keyword);
    });
    const shift = (shapes: Shape[]): Shape[] => shapes.map((s) => moved(s, origin.x, origin.y));
    for (const pin of macro.pins) pin.shapes = shift(pin.shapes);
    macro.obstructions = shift(macro.obstructions);
    macro.origin = origin;
    if (macro.width > 0 && macro.height > 0) this.technology.macros.set(macro.name, macro);
    else this.diagnostics.add('lef/syntax', range, `Macro ${macro.name} has no SIZE.`);
  }

  private pin(): MacroPin {
    const { tokens } = this;
    const range = this.file.range(tokens.start, tokens.start + tokens.word.length);
    const written = tokens.next();
    const pin: MacroPin = {
      name: written.replaceAll('\\', ''),
      direction: 'input',
      threeState: false,
      shapes: [],
      range,
    };
    this.block(written, (keyword) => {
      if (keyword === 'DIRECTION') {
        pin.direction = tokens.take('INPUT') ? 'input' : tokens.take('OUTPUT') ? 'output' : 'inout';
        pin.threeState = tokens.take('TRISTATE');
      } else if (keyword === 'USE')
        pin.supply = tokens.take('POWER') ? 'power' : tokens.take('GROUND') ? 'ground' : undefined;
      else if (keyword === 'PORT') pin.shapes = pin.shapes.concat(this.geometry());
      return keyword === 'PORT';
    });
    return pin;
  }

  private point(): Point {
    this.tokens.take('(');
    const point = { x: this.length(), y: this.length() };
    this.tokens.take(')');
    return point;
  }

  private geometry(name?: string): Shape[] {
    const { tokens, technology } = this;
    const shapes: Shape[] = [];
    let layer = -1;
    let half = 0;
    this.block(name, (keyword) => {
      if (keyword === 'LAYER') {
        layer = this.layerNamed(tokens.next());
        half = technology.layers[layer].width >> 1;
      } else if (keyword === 'WIDTH') half = this.length() >> 1;
      if (!['RECT', 'POLYGON', 'PATH', 'VIA'].includes(keyword)) return;
      if (layer < 0 && keyword !== 'VIA') throw tokens.fault(`${keyword} comes before any LAYER.`);
      tokens.take('ITERATE');
      if (tokens.take('MASK')) tokens.next();
      const points = [this.point()];
      while (tokens.atNumber() || tokens.word === '(' || (keyword === 'RECT' && points.length < 2))
        points.push(this.point());
      const [first, second] = points;
      let drawn: Shape[];
      if (keyword === 'RECT') drawn = [onLayer(layer, rect(first.x, first.y, second.x, second.y))];
      else if (keyword === 'POLYGON') drawn = polygonToRects(points).map((r) => onLayer(layer, r));
      else if (keyword === 'PATH') {
        const legs = points.map((to, i) =>
          rect(points[Math.max(0, i - 1)].x, points[Math.max(0, i - 1)].y, to.x, to.y),
        );
        drawn = legs.map((r) => shape(layer, r.x0 - half, r.y0 - half, r.x1 + half, r.y1 + half));
      } else {
        const viaName = tokens.next();
        const via = technology.vias.find((other) => other.name === viaName);
        drawn = via ? [via.bottom, ...via.cuts, via.top].map((s) => moved(s, first.x, first.y)) : [];
      }
      for (const step of this.repeats()) shapes.push(...drawn.map((s) => moved(s, step.x, step.y)));
    });
    return shapes;
  }

  /** The offsets of `DO columns BY rows STEP dx dy`, or of the shape alone. */
  private repeats(): Point[] {
    const { tokens } = this;
    if (!tokens.take('DO')) return [{ x: 0, y: 0 }];
    const columns = tokens.number();
    tokens.take('BY');
    const rows = tokens.number();
    if (!(columns >= 1 && rows >= 1 && columns * rows <= 1e6))
      throw tokens.fault('A shape may repeat from once to a million times.');
    tokens.take('STEP');
    const step = this.point();
    return Array.from({ length: columns * rows }, (_, k) => ({
      x: (k % columns) * step.x,
      y: Math.floor(k / columns) * step.y,
    }));
  }
}
