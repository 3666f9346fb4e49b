import { greatestDivisor } from '../../model/arithmetic';
import { type Diagnostics, Refusal } from '../../model/diagnostic';
import { bounds, type Point, type Rect, rect } from '../../model/geometry';
import { IDENTITY, type Isometry } from '../../model/isometry';
import type { SourceFile, SourceRange } from '../../model/source';
import type { Layer, Technology } from '../../model/technology';
import { BadStatement } from '../lef/tokens';
import { type Drawn, GeometryReader, type Wires } from './read-geometry';

interface Item {
  name: string;
  source: SourceRange;
}

export interface DefComponent extends Item {
  macro: string;
  /** Its point is the lower left corner of the turned cell. Absent if it is unplaced. */
  place?: Isometry;
}

export interface DefPort extends Item, Drawn {
  direction?: string;
  at?: Point;
}

export interface DefNet extends Item, Wires {
  special: boolean;
  isSupply: boolean;
  /** Each is a component, or `PIN`, and the name of its pin. */
  pins: [string, string][];
}

export interface DefRow extends Point {
  site: string;
  columns: number;
  rows: number;
  step: Point;
}

export interface DefDesign {
  name: string;
  /** Fine enough for both the DEF's units and the LEF's. */
  unitsPerMicron: number;
  /** The LEF's layers come first, in their own places. */
  layers: Pick<Layer, 'name' | 'kind'>[];
  die?: Rect;
  rows: DefRow[];
  components: DefComponent[];
  ports: DefPort[];
  nets: DefNet[];
  fills: Drawn;
  /** Blockages and regions. */
  areas: (Item & { box: Rect })[];
}

const OPENINGS = /^(VERSION|NAMESCASESENSITIVE|DIVIDERCHAR|BUSBITCHARS|DESIGN|TECHNOLOGY|UNITS|HISTORY|DIEAREA)$/i;
const PLACINGS = new Set(['PLACED', 'FIXED', 'COVER']);
const WIRINGS = new Set(['ROUTED', 'FIXED', 'COVER', 'NOSHIELD', 'SHIELD']);
const GUESSED_WIDTH_MICRONS = 0.1;

/** Reads DEF 5, as far as it can be drawn. Throws a `Refusal` if the file is not DEF, or is past a limit. */
export function readDef(file: SourceFile, lef: Technology | undefined, diagnostics: Diagnostics): DefDesign {
  const own = Number(/^[^#\n]*\bUNITS\s+DISTANCE\s+MICRONS\s+([1-9]\d{0,5})\b/im.exec(file.text)?.[1] ?? 100);
  const theirs = lef?.unitsPerMicron ?? own;
  const unitsPerMicron = (own * theirs) / greatestDivisor(own, theirs);
  const geometry = new GeometryReader(
    file,
    lef,
    unitsPerMicron / theirs,
    unitsPerMicron / own,
    Math.ceil(GUESSED_WIDTH_MICRONS * unitsPerMicron),
    diagnostics,
  );
  const { tokens, layers } = geometry;
  if (!OPENINGS.test(tokens.word))
    throw new Refusal('file/unreadable', tokens.atEnd() ? 'The DEF file is empty.' : 'This is not a DEF file.');
  const design: DefDesign = {
    name: '',
    unitsPerMicron,
    layers,
    rows: [],
    components: [],
    ports: [],
    nets: [],
    fills: { shapes: [], polygons: [] },
    areas: [],
  };
  new DefReader(geometry, design, lef, diagnostics).read();
  return design;
}

class DefReader {
  constructor(
    private readonly geometry: GeometryReader,
    private readonly design: DefDesign,
    private readonly lef: Technology | undefined,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(): void {
    const { tokens, file } = this.geometry;
    let section = '';
    while (!tokens.atEnd()) {
      try {
        const keyword = tokens.keyword();
        if (keyword === 'END') {
          if (tokens.take('DESIGN')) return;
          tokens.next();
        } else if (keyword === 'BEGINEXT') while (tokens.keyword() !== 'ENDEXT');
        else if (keyword === 'PROPERTYDEFINITIONS') while (tokens.keyword() !== 'END' || !tokens.take(keyword));
        else if (keyword !== ';') {
          if (keyword === '-') this.item(section);
          else this.statement((section = keyword));
          tokens.rest();
        }
      } catch (error) {
        if (!(error instanceof BadStatement)) throw error;
        if (!tokens.atEnd()) this.diagnostics.add('def/syntax', file.range(error.start, error.end), error.message);
        tokens.rest();
      }
    }
    const end = file.text.trimEnd().length;
    this.diagnostics.add('def/syntax', file.range(end, end), 'The file ends before END DESIGN; it may be cut off.');
  }

  private statement(keyword: string): void {
    const { geometry, design } = this;
    const { tokens } = geometry;
    if (keyword === 'DESIGN') design.name = tokens.next();
    else if (keyword === 'DIEAREA') design.die = boxAround(geometry.points());
    else if (keyword === 'ROW') {
      tokens.next();
      const [site, x, y] = [tokens.next(), geometry.length(), geometry.length()];
      geometry.turn();
      design.rows.push({ site, x, y, ...geometry.repeats() });
    }
  }

  private item(section: string): void {
    const { geometry, design } = this;
    const { tokens, file } = geometry;
    const { start, word } = tokens;
    const named = (): Item => ({
      name: tokens.next().replace(/\\(.)/g, '$1'),
      source: file.range(start, start + word.length),
    });
    const whole = <T extends Item>(item: T): T => Object.assign(item, { source: file.range(start, tokens.start + 1) });
    if (section === 'COMPONENTS') design.components.push(whole(this.component(named())));
    else if (section === 'PINS') design.ports.push(whole(this.port(named())));
    else if (section === 'NETS' || section === 'SPECIALNETS')
      design.nets.push(whole(this.net(named(), section !== 'NETS')));
    else if (section === 'VIAS') geometry.vias.set(tokens.next(), geometry.viaDefinition());
    else if (section === 'NONDEFAULTRULES') geometry.rules.set(tokens.next(), this.widths());
    else if (section === 'FILLS') this.fill();
    else if (section === 'REGIONS' || section === 'BLOCKAGES') {
      const { name, source } = named();
      const title =
        section === 'REGIONS' ? name : `${name.toUpperCase() === 'LAYER' ? tokens.next() : 'placement'} blockage`;
      while (tokens.word !== ';') {
        if (tokens.word !== '(') tokens.keyword();
        else
          design.areas.push({
            name: title,
            source,
            box: boxAround(section === 'REGIONS' ? [geometry.point(), geometry.point()] : geometry.points()),
          });
      }
    }
  }

  private placing(): Isometry {
    const { x, y } = this.geometry.point();
    const orientation = this.geometry.turn();
    if (!orientation) throw this.geometry.tokens.fault('Expected an orientation, such as N or FS.');
    return { orientation, x, y };
  }

  private component(item: Item): DefComponent {
    const component: DefComponent = { ...item, macro: this.geometry.name('cell', this.lef?.macros ?? new Set()) };
    this.geometry.options((keyword) => {
      if (PLACINGS.has(keyword)) component.place = this.placing();
    });
    return component;
  }

  private port(item: Item): DefPort {
    const { geometry } = this;
    const port: DefPort = { ...item, shapes: [], polygons: [] };
    const parts: (Drawn & { place?: Isometry })[] = [{ shapes: [], polygons: [] }];
    geometry.options((keyword) => {
      const part = parts[parts.length - 1];
      if (keyword === 'DIRECTION') port.direction = geometry.tokens.next().toLowerCase();
      else if (keyword === 'PORT') parts.push({ shapes: [], polygons: [] });
      else if (keyword === 'LAYER' || keyword === 'POLYGON') geometry.figure(part, geometry.layer());
      else if (keyword === 'VIA') this.viasAt(part);
      else if (PLACINGS.has(keyword)) port.at = part.place = this.placing();
    });
    for (const part of parts) if (part.place) geometry.place(port, part, part.place);
    return port;
  }

  /** A via's name, and the points that it stands at. */
  private viasAt(into: Drawn): void {
    const { geometry } = this;
    const via = geometry.via();
    let { orientation } = IDENTITY;
    while (!['(', ';'].includes(geometry.tokens.word)) {
      const turn = geometry.turn();
      if (turn) orientation = turn;
      else geometry.tokens.keyword();
    }
    for (let at: Point | undefined; geometry.tokens.word === '(';) {
      at = geometry.point(at);
      geometry.place(into, via, { ...at, orientation });
    }
  }

  private net(item: Item, special: boolean): DefNet {
    const { geometry } = this;
    const { tokens } = geometry;
    const net: DefNet = { ...item, special, isSupply: special, pins: [], shapes: [], polygons: [], length: 0, vias: 0 };
    while (tokens.take('(')) {
      net.pins.push([tokens.next().replace(/\\(.)/g, '$1'), tokens.next().replace(/\\(.)/g, '$1')]);
      if (tokens.take('+')) tokens.next();
      geometry.expect(')');
    }
    let rule: Map<number, number> | undefined;
    geometry.options((keyword) => {
      if (keyword === 'USE') net.isSupply = ['POWER', 'GROUND'].includes(tokens.keyword());
      else if (keyword === 'NONDEFAULTRULE') rule = geometry.rules.get(geometry.name('rule', geometry.rules));
      else if (keyword === 'RECT' || keyword === 'POLYGON') geometry.figure(net, geometry.layer());
      else if (keyword === 'VIA') this.viasAt(net);
      else if (WIRINGS.has(keyword)) {
        if (keyword === 'SHIELD') tokens.next();
        if (tokens.word !== '+') geometry.wiring(net, special, rule);
      }
    });
    return net;
  }

  private widths(): Map<number, number> {
    const { geometry } = this;
    const widths = new Map<number, number>();
    geometry.options((keyword) => {
      if (keyword !== 'LAYER') return;
      const layer = geometry.layer();
      geometry.expect('WIDTH');
      widths.set(layer, geometry.length());
    });
    return widths;
  }

  private fill(): void {
    const { geometry, design } = this;
    if (geometry.tokens.keyword() === 'VIA') return this.viasAt(design.fills);
    const layer = geometry.layer();
    while (geometry.tokens.word !== ';') geometry.figure(design.fills, layer);
  }
}

function boxAround(points: Point[]): Rect {
  return bounds(points.map(({ x, y }) => rect(x, y, x, y)));
}
