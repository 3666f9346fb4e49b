import { type Diagnostics, Refusal } from '../../base/diagnostics/diagnostic';
import type { New } from '../../db/database';
import type { TrackPattern } from '../../db/objects';
import { readRepeats } from '../lef/read-geometry';
import { BadStatement } from '../lef/tokens';
import type { DefDesign, DefRow } from './design';
import {
  readBlockage,
  readComponent,
  readFill,
  readGroup,
  readPort,
  readRegion,
  readViaDefinition,
  readWidths,
} from './read-items';
import { readNet } from './read-net';
import type { DefSource } from './source';

const SECTIONS =
  /^(VIAS|STYLES|NONDEFAULTRULES|REGIONS|COMPONENTS|PINS|PINPROPERTIES|BLOCKAGES|SLOTS|FILLS|SPECIALNETS|NETS|SCANCHAINS|GROUPS|IOTIMINGS|CONSTRAINTS|ASSERTIONS|TIMINGDISABLES|PARTITIONS|FLOORPLANCONSTRAINTS)$/i;
/** The database has objects for the items of these. Every other section is kept as it is written. */
const MODELLED_SECTIONS = /^(VIAS|REGIONS|COMPONENTS|PINS|BLOCKAGES|FILLS|SPECIALNETS|NETS|GROUPS)$/;
const KEPT_STATEMENTS =
  /^(VERSION|NAMESCASESENSITIVE|DIVIDERCHAR|TECHNOLOGY|GCELLGRID|COMPONENTMASKSHIFT|ARRAY|FLOORPLAN|SITE|CANPLACE|CANNOTOCCUPY)$/i;

/** Reads the statements and sections of DEF 5. Throws a `Refusal` if the file is not DEF. */
export function parseDef(source: DefSource, diagnostics: Diagnostics): DefDesign {
  if (source.tokens.atEnd()) throw new Refusal('file/unreadable', 'The DEF file holds only comments.');
  return new DefParser(source).read(diagnostics);
}

class DefParser {
  private section = '';
  private sectionStart = 0;
  private readonly design: DefDesign = {
    name: { spelt: '', origin: { start: 0, end: 0 } },
    rows: [],
    tracks: [],
    vias: [],
    components: [],
    ports: [],
    nets: [],
    blockages: [],
    regions: [],
    groups: [],
    kept: [],
  };

  constructor(private readonly source: DefSource) {}

  read(diagnostics: Diagnostics): DefDesign {
    const { tokens } = this.source;
    for (const first = tokens.start; ;) {
      const { start } = tokens;
      try {
        if (this.section) this.withinSection();
        else if (tokens.take('END')) {
          tokens.expect('DESIGN');
          break;
        } else if (!this.statement()) {
          if (start === first && !tokens.atLastWord()) throw new Refusal('file/unreadable', 'This is not a DEF file.');
          throw tokens.expected(tokens.atLastWord() ? 'END DESIGN' : 'a statement such as ROW or COMPONENTS');
        }
      } catch (error) {
        if (!(error instanceof BadStatement)) throw error;
        diagnostics.add(error.code ?? 'def/syntax', error.range, error.message);
        // With a section's first or last line lost, all that follows would be at fault too.
        if (error.final || tokens.file.text[start] !== '-' || !this.section) break;
        while (!tokens.atEnd() && tokens.word !== '-' && !tokens.take(';')) tokens.next();
      }
    }
    return this.design;
  }

  /** Returns whether this is one. */
  private statement(): boolean {
    const { source, design } = this;
    const { tokens } = source;
    const { start } = tokens;
    const keyword = tokens.word.toUpperCase();
    if (this.keptStatement()) {
      this.keep(keyword, start);
      return true;
    }
    if (tokens.take('UNITS')) {
      tokens.expect('DISTANCE');
      tokens.units();
      return true;
    }
    if (tokens.take('ROW')) design.rows.push(source.whole(start, this.row()));
    else if (tokens.take('TRACKS')) design.tracks.push(source.whole(start, this.tracks()));
    else if (tokens.take('DESIGN')) design.name = source.named();
    else if (tokens.take('DIEAREA')) design.die = source.whole(start, { points: source.points() });
    else if (SECTIONS.test(keyword)) {
      [this.section, this.sectionStart] = [tokens.keyword(), start];
      // The count of items is often wrong, and nothing depends on it.
      if (tokens.atNumber()) tokens.next();
    } else if (keyword !== ';') return false;
    tokens.expect(';');
    return true;
  }

  private keptStatement(): boolean {
    const { source } = this;
    const { tokens } = source;
    if (KEPT_STATEMENTS.test(tokens.word)) tokens.rest();
    else if (tokens.is('BEGINEXT')) tokens.skipPast('ENDEXT');
    else if (tokens.is('PROPERTYDEFINITIONS') || tokens.is('DEFAULTCAP')) tokens.skipPast('END', tokens.keyword());
    // A history is free text, in which a quote or a hash means nothing.
    else if (tokens.is('HISTORY'))
      tokens.seek(tokens.file.text.indexOf(';', tokens.start) + 1 || tokens.file.text.length);
    else if (tokens.take('BUSBITCHARS')) source.busBits = tokens.rest().join('').replaceAll('"', '');
    else return false;
    return true;
  }

  private keep(keyword: string, start: number): void {
    const { tokens } = this.source;
    this.design.kept.push({ keyword, text: tokens.file.text.slice(start, tokens.lastEnd) });
  }

  private row(): DefRow {
    const { source } = this;
    const { tokens } = source;
    const [name, site, x, y] = [source.named(), tokens.name(), source.length(), source.length()];
    const row = { ...name, site, x, y, orientation: source.turn() ?? 'N', ...readRepeats(source) };
    return { ...row, options: tokens.word === '+' ? source.options(() => 'kept') : undefined };
  }

  private tracks(): New<TrackPattern> {
    const { source } = this;
    const { tokens } = source;
    const axis = tokens.take('X') ? 'x' : 'y';
    if (axis === 'y') tokens.expect('Y');
    const start = source.length();
    tokens.expect('DO');
    const count = tokens.number(2 ** 31);
    tokens.expect('STEP');
    const step = source.length();
    const afterStep = tokens.start;
    while (tokens.word !== ';' && !tokens.is('LAYER')) source.skip();
    const def = { options: source.wordsFrom(afterStep) || undefined };
    const layers: number[] = [];
    if (tokens.take('LAYER')) while (tokens.word !== ';') layers.push(source.layer());
    return { axis, start, count, step, layers, def };
  }

  private withinSection(): void {
    const { source, section } = this;
    const { tokens } = source;
    if (tokens.take('END')) {
      tokens.expect(section);
      if (!MODELLED_SECTIONS.test(section)) this.keep(section, this.sectionStart);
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
    if (section === 'COMPONENTS') design.components.push(source.whole(start, readComponent(source)));
    else if (section === 'PINS') design.ports.push(source.whole(start, readPort(source)));
    else if (section === 'NETS' && tokens.is('MUSTJOIN')) {
      source.options(() => 'kept');
      this.keep('MUSTJOIN', start);
    } else if (section.endsWith('NETS'))
      design.nets.push(source.whole(start, readNet(source, source.named(), section !== 'NETS')));
    else if (section === 'VIAS') design.vias.push(source.whole(start, readViaDefinition(source)));
    else if (section === 'NONDEFAULTRULES') source.rules.set(tokens.name(), readWidths(source));
    else if (section === 'STYLES' && tokens.take('STYLE')) source.styles.set(tokens.name(), source.points());
    else if (section === 'FILLS') design.blockages.push(source.whole(start, readFill(source)));
    else if (section === 'BLOCKAGES') design.blockages.push(source.whole(start, readBlockage(source)));
    else if (section === 'REGIONS') design.regions.push(source.whole(start, readRegion(source)));
    else if (section === 'GROUPS') design.groups.push(source.whole(start, readGroup(source)));
  }
}
