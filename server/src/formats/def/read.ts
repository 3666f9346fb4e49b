import { greatestDivisor } from '../../base/arithmetic';
import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import { bounds, type Point, type Rect, rect } from '../../base/geometry';
import type { Isometry } from '../../base/isometry';
import type { SourceFile } from '../../base/source';
import { readRepeats } from '../lef/read-geometry';
import type { Lef } from '../lef/source';
import { BadStatement, findUnits } from '../lef/tokens';
import { ViaArray } from '../lef/via-array';
import type { DefComponent, DefDesign, DefItem, DefPort, Drawn } from './design';
import { readNet } from './read-net';
import { DefSource } from './source';

const SECTIONS =
  /^(VIAS|STYLES|NONDEFAULTRULES|REGIONS|COMPONENTS|PINS|PINPROPERTIES|BLOCKAGES|SLOTS|FILLS|SPECIALNETS|NETS|SCANCHAINS|GROUPS|IOTIMINGS|CONSTRAINTS|ASSERTIONS|TIMINGDISABLES|PARTITIONS|FLOORPLANCONSTRAINTS)$/i;
const SKIPPED_STATEMENTS =
  /^(VERSION|NAMESCASESENSITIVE|DIVIDERCHAR|TECHNOLOGY|TRACKS|GCELLGRID|COMPONENTMASKSHIFT|ARRAY|FLOORPLAN|SITE|CANPLACE|CANNOTOCCUPY)$/i;
const PLACINGS = new Set(['PLACED', 'FIXED', 'COVER']);
/** Those of a file that names none. */
const DEFAULT_UNITS = 100;

/** Reads DEF 5, as far as it can be drawn. Throws a `Refusal` if the file is not DEF. */
export function readDef(file: SourceFile, lef: Lef | undefined, diagnostics: Diagnostics): DefDesign {
  const own = findUnits(file, ['DISTANCE', 'MICRONS'], /^(COMPONENTS|NETS)$/) ?? DEFAULT_UNITS;
  const theirs = lef?.unitsPerMicron ?? own;
  const unitsPerMicron = (own * theirs) / greatestDivisor(own, theirs);
  const source = new DefSource(file, lef, unitsPerMicron, unitsPerMicron / own, diagnostics);
  if (source.tokens.atEnd()) throw new Refusal('file/unreadable', 'The DEF file holds only comments.');
  const design: DefDesign = {
    name: '',
    unitsPerMicron,
    layers: source.layers,
    rows: [],
    components: [],
    ports: [],
    nets: [],
    fills: { shapes: [], polygons: [] },
    areas: [],
  };
  new DefReader(source, design).read(diagnostics);
  return design;
}

class DefReader {
  private section = '';

  constructor(
    private readonly source: DefSource,
    private readonly design: DefDesign,
  ) {}

  read(diagnostics: Diagnostics): void {
    const { tokens } = this.source;
    for (const first = tokens.start; ;) {
      const { start } = tokens;
      try {
        if (this.section) this.withinSection();
        else if (tokens.take('END')) return tokens.expect('DESIGN');
        else if (!this.statement()) {
          if (start === first && !tokens.atLastWord()) throw new Refusal('file/unreadable', 'This is not a DEF file.');
          throw tokens.expected(tokens.atLastWord() ? 'END DESIGN' : 'a statement such as ROW or COMPONENTS');
        }
      } catch (error) {
        if (!(error instanceof BadStatement)) throw error;
        diagnostics.add(error.code ?? 'def/syntax', error.range, error.message);
        // With a section's first or last line lost, all that follows would be at fault too.
        if (error.final || tokens.file.text[start] !== '-' || !this.section) return;
        while (!tokens.atEnd() && tokens.word !== '-' && !tokens.take(';')) tokens.next();
      }
    }
  }

  /** Returns whether this is one. */
  private statement(): boolean {
    const { source, design } = this;
    const { tokens } = source;
    if (SKIPPED_STATEMENTS.test(tokens.word)) tokens.rest();
    else if (tokens.is('BEGINEXT')) tokens.skipPast('ENDEXT');
    else if (tokens.is('PROPERTYDEFINITIONS') || tokens.is('DEFAULTCAP')) tokens.skipPast('END', tokens.keyword());
    // A history is free text, in which a quote or a hash means nothing.
    else if (tokens.is('HISTORY'))
      tokens.seek(tokens.file.text.indexOf(';', tokens.start) + 1 || tokens.file.text.length);
    else if (tokens.take('BUSBITCHARS')) source.busBits = tokens.rest().join('').replaceAll('"', '');
    else if (tokens.take('UNITS')) {
      tokens.expect('DISTANCE');
      tokens.units();
    } else if (tokens.take('ROW')) {
      tokens.name();
      const [site, x, y] = [tokens.name(), source.length(), source.length()];
      design.rows.push({ site, x, y, orientation: source.turn() ?? 'N', ...readRepeats(source) });
      if (tokens.word === '+') tokens.rest();
      else tokens.expect(';');
    } else {
      if (tokens.take('DESIGN')) design.name = source.name();
      else if (tokens.take('DIEAREA')) design.die = boxAround(source.points());
      else if (SECTIONS.test(tokens.word)) {
        this.section = tokens.keyword();
        // The count of items is often wrong, and nothing depends on it.
        if (tokens.atNumber()) tokens.next();
      } else if (tokens.word !== ';') return false;
      tokens.expect(';');
    }
    return true;
  }

  private withinSection(): void {
    const { source, section } = this;
    const { tokens } = source;
    if (tokens.take('END')) {
      tokens.expect(section);
      this.section = '';
    } else if (!tokens.take(';')) {
      if (!tokens.take('-')) throw tokens.expected(`'-' or END ${section}`);
      this.item();
      while (!tokens.take(';')) source.skip();
    }
  }

  private item(): void {
    const { source, design, section } = this;
    const { tokens } = source;
    const { start } = tokens;
    const named = (): DefItem => ({ source: tokens.range(), name: source.name() });
    const whole = <T extends DefItem>(item: T): T =>
      Object.assign(item, { source: tokens.file.range(start, tokens.start + 1) });
    if (section === 'COMPONENTS') design.components.push(whole(this.component(named())));
    else if (section === 'PINS') design.ports.push(whole(this.port(named())));
    else if (section.endsWith('NETS')) design.nets.push(whole(readNet(source, named(), section !== 'NETS')));
    else if (section === 'VIAS') source.vias.set(tokens.name(), this.via());
    else if (section === 'NONDEFAULTRULES') source.rules.set(tokens.name(), this.widths());
    else if (section === 'STYLES' && tokens.take('STYLE')) source.styles.set(tokens.name(), source.points());
    else if (section === 'FILLS') this.fill();
    else if (section === 'REGIONS') this.areas(named(), () => [source.point(), source.point()]);
    else if (section === 'BLOCKAGES') {
      const kind = named();
      const name = `${kind.name.toUpperCase() === 'LAYER' ? tokens.name() : 'placement'} blockage`;
      this.areas({ ...kind, name }, () => source.points());
    }
  }

  private areas(item: DefItem, corners: () => Point[]): void {
    const { source } = this;
    while (source.tokens.word !== ';') {
      if (source.tokens.word === '(') this.design.areas.push({ ...item, box: boxAround(corners()) });
      else source.skip();
    }
  }

  private placing(): Isometry {
    const { x, y } = this.source.point();
    const orientation = this.source.turn();
    if (!orientation) throw this.source.tokens.expected('an orientation, such as N or FS');
    return { orientation, x, y };
  }

  private component(item: DefItem): DefComponent {
    const { source } = this;
    const component: DefComponent = { ...item, macro: source.reference('cell', source.lef?.macros) };
    source.options((keyword) => {
      if (PLACINGS.has(keyword)) component.place = this.placing();
    });
    return component;
  }

  private port(item: DefItem): DefPort {
    const { source } = this;
    const port: DefPort = { ...item, shapes: [], polygons: [] };
    const parts: (Drawn & { place?: Isometry })[] = [{ shapes: [], polygons: [] }];
    source.options((keyword) => {
      const part = parts[parts.length - 1];
      if (keyword === 'DIRECTION') port.direction = source.tokens.name().toLowerCase();
      else if (keyword === 'PORT') parts.push({ shapes: [], polygons: [] });
      else if (keyword === 'LAYER' || keyword === 'POLYGON') source.figure(part, source.layer());
      else if (keyword === 'VIA') source.viasAt(part);
      else if (PLACINGS.has(keyword)) port.at = part.place = this.placing();
    });
    for (const part of parts) if (part.place) source.place(port, part, [part.place], 1);
    return port;
  }

  private via(): Drawn {
    const { source } = this;
    const via: Drawn = { shapes: [], polygons: [] };
    const array = new ViaArray(source);
    source.options((keyword) => {
      if (keyword === 'RECT' || keyword === 'POLYGON') source.figure(via, source.layer());
      else array.take(keyword);
    });
    return { ...via, shapes: via.shapes.concat(array.shapes()) };
  }

  private widths(): Map<number, number> {
    const { source } = this;
    const widths = new Map<number, number>();
    source.options((keyword) => {
      if (keyword !== 'LAYER') return;
      const layer = source.layer();
      source.tokens.expect('WIDTH');
      widths.set(layer, source.length());
    });
    return widths;
  }

  private fill(): void {
    const { source, design } = this;
    if (source.tokens.take('VIA')) return void source.viasAt(design.fills);
    source.tokens.expect('LAYER');
    const layer = source.layer();
    while (source.tokens.word !== ';') source.figure(design.fills, layer);
  }
}

function boxAround(points: Point[]): Rect {
  return bounds(points.map(({ x, y }) => rect(x, y, x, y)));
}
