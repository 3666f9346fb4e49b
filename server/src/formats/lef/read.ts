import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceFile, wholeFile } from '../../base/source';
import type { Macro } from '../../db/technology';
import { readMacro } from './read-macro';
import { readLayer, readSite, readVia, readViaRule, readWireRule } from './read-technology';
import { type Lef, LefSource, type Library } from './source';
import { BadStatement, findUnits, type Tokens } from './tokens';

const DEFINITIONS = new Map<string, (source: LefSource) => void>([
  ['LAYER', readLayer],
  ['VIA', readVia],
  ['VIARULE', readViaRule],
  ['NONDEFAULTRULE', readWireRule],
  ['SITE', readSite],
  ['MACRO', readMacro],
  ['ARRAY', ({ tokens }) => tokens.skipPast('END', tokens.keyword())],
]);
const SKIPPED_BLOCKS = /^(PROPERTYDEFINITIONS|NOISETABLE|CORRECTIONTABLE|IRDROP)$/;
const KEPT_STATEMENTS =
  /^(VERSION|NAMESCASESENSITIVE|DIVIDERCHAR|NOWIREEXTENSIONATPIN|USEMINSPACING|CLEARANCEMEASURE|FIXEDMASK|MAXVIASTACK|MINFEATURE|DIELECTRIC|UNIVERSALNOISEMARGIN|EDGERATE\w+|\w*ANTENNA\w+|PROPERTY)$/;

export function definesLayers({ text }: SourceFile): boolean {
  return /\bTYPE\s+ROUTING\b/i.test(text);
}

/** Reads a technology and its cells from LEF files in any order. */
export function readLef(files: SourceFile[], diagnostics: Diagnostics): Lef {
  const ordered = files.toSorted((a, b) => Number(definesLayers(b)) - Number(definesLayers(a)));
  const lef: Lef = {
    unitsPerMicron: ordered.map((file) => findUnits(file, ['DATABASE', 'MICRONS'], /^MACRO$/i)).find(Boolean) ?? 1000,
    grid: 1,
    layers: [],
    vias: [],
    sites: [],
    macros: new Map(),
    viaRules: new Map(),
    statements: [],
    drawnVias: new Map(),
    wireRules: new Map(),
  };
  const library: Library = { lef, layerIndexes: new Map(), generated: [], shapeCount: 0 };
  for (const file of ordered) readFile(new LefSource(file, library), diagnostics);
  for (const macro of lef.macros.values()) if (isMisclassed(macro, lef)) macro.kind = 'CORE';
  const joined = new Set(lef.vias.map(({ bottom }) => bottom.layer));
  return { ...lef, vias: lef.vias.concat(library.generated.filter(({ bottom }) => !joined.has(bottom.layer))) };
}

/** Magic calls a cell a block unless it is told otherwise. One that is a row high, with a rail along each edge, is none. */
function isMisclassed({ kind, width, height, pins }: Macro, { sites }: Lef): boolean {
  const rails = pins.flatMap(({ supply, shapes }) =>
    supply ? shapes.filter(({ x0, x1 }) => x0 <= 0 && x1 >= width) : [],
  );
  const fitsSite = sites.some((site) => site.height === height && width % site.width === 0);
  return kind === 'BLOCK' && fitsSite && rails.some(({ y0 }) => y0 < 0) && rails.some(({ y1 }) => y1 > height);
}

function readFile(source: LefSource, diagnostics: Diagnostics): void {
  const { tokens } = source;
  const { start: first, file } = tokens;
  let defines = false;
  let sound = true;
  while (!tokens.atEnd()) {
    const { start } = tokens;
    const define = DEFINITIONS.get(tokens.word.toUpperCase());
    try {
      if (define) {
        tokens.next();
        define(source);
      } else if (!readSetting(source)) {
        if (start === first && !tokens.atLastWord())
          return diagnostics.add('file/unreadable', tokens.range(), 'This is not a LEF file.');
        throw tokens.expected('a statement such as LAYER or MACRO');
      }
      defines ||= define !== undefined;
    } catch (error) {
      if (!(error instanceof BadStatement)) throw error;
      diagnostics.add(error.code ?? 'lef/syntax', error.range, error.message);
      if (error.final) return;
      sound = false;
      skipDefinition(tokens, start);
    }
  }
  if (sound && !defines)
    diagnostics.add(
      'lef/syntax',
      wholeFile(file.path),
      'The file defines no layer, via, site or macro; it may be cut off.',
    );
}

/** Reads a statement that defines nothing, if this is one. */
function readSetting(source: LefSource): boolean {
  const { tokens, lef } = source;
  const keyword = tokens.word.toUpperCase();
  if (KEPT_STATEMENTS.test(keyword)) lef.statements?.push(tokens.rest());
  else if (SKIPPED_BLOCKS.test(keyword)) tokens.skipPast('END', keyword);
  else if (tokens.take('SPACING')) {
    while (!tokens.take('END')) if (!tokens.take(';')) lef.statements?.push(tokens.rest());
    tokens.expect('SPACING');
  } else if (keyword === 'BEGINEXT') tokens.skipPast('ENDEXT');
  // Libraries are often joined end to end, so reading goes on after this.
  else if (tokens.take('END')) tokens.expect('LIBRARY');
  else if (tokens.take('BUSBITCHARS')) source.busBits = tokens.rest().join('').replaceAll('"', '');
  else if (tokens.take('MANUFACTURINGGRID')) {
    lef.grid = Math.max(1, source.length());
    tokens.expect(';');
  } else if (tokens.take('UNITS')) {
    while (!tokens.take('END')) {
      if (tokens.take('DATABASE')) tokens.units();
      else tokens.rest();
    }
    tokens.expect('UNITS');
  } else return tokens.take(';');
  return true;
}

/** One fault is told of each definition. Reading goes on after its END, or else at the next macro. */
function skipDefinition(tokens: Tokens, start: number): void {
  tokens.seek(start);
  tokens.next();
  const name = tokens.word;
  for (let last = ''; !tokens.atEnd() && !tokens.is('MACRO');) {
    const word = tokens.next();
    if (word === name && last === 'END') return;
    last = word.toUpperCase();
  }
}
