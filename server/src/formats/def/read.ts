import { greatestDivisor } from '../../base/arithmetic';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import { bounds } from '../../base/geometry';
import { type SourceFile, SourceMap } from '../../base/source';
import { Database } from '../../db/database';
import { scaledTechnology } from '../../db/scale';
import { polygonBox, rowBox } from '../../db/shapes';
import { metalsOf, type Technology } from '../../db/technology';
import { plainName } from '../lef/names';
import type { Lef } from '../lef/source';
import { findUnits } from '../lef/tokens';
import type { DefDesign } from './design';
import { guessedRowHeight } from './guess';
import { linkDesign } from './link';
import { parseDef } from './parse';
import { DefSource } from './source';

/** Those of a file that names none. */
const DEFAULT_UNITS = 100;

/** Reads DEF 5 into a database, guessing the sizes of what the LEF lacks. Throws a `Refusal` if the file is not DEF. */
export function readDef(file: SourceFile, lef: Lef | undefined, diagnostics: Diagnostics): Database {
  const own = findUnits(file, ['DISTANCE', 'MICRONS'], /^(COMPONENTS|NETS)$/) ?? DEFAULT_UNITS;
  const by = lef ? own / greatestDivisor(own, lef.unitsPerMicron) : 1;
  const given: Technology = lef
    ? scaledTechnology(lef, by)
    : { unitsPerMicron: own, grid: 1, layers: [], vias: [], sites: [], macros: new Map() };
  const source = new DefSource(file, lef, given, given.unitsPerMicron / own, diagnostics);
  const design = parseDef(source, diagnostics);
  const sources = new SourceMap();
  sources.add([{ file, start: 0, end: file.text.length, length: file.text.length, verbatim: true }]);
  const db = new Database(
    plainName(design.name.spelt, source.busBits),
    { ...given, layers: source.layers },
    {
      sources,
      origin: design.name.origin,
      def: { name: design.name.spelt, unitsPerMicron: own, busBits: source.busBits, kept: design.kept },
    },
  );
  const rowHeight = guessedRowHeight(design, given.unitsPerMicron);
  addFloorplan(db, design, rowHeight);
  // A file that could not be read whole has names that lead nowhere, which are no faults of their own.
  linkDesign(db, design, rowHeight, diagnostics.hasErrors ? new Diagnostics() : diagnostics);
  return db;
}

function addFloorplan(db: Database, { die, rows, tracks, vias, blockages }: DefDesign, rowHeight: number): void {
  for (const { spelt, options, site: name, ...row } of rows) {
    const guess = { name, width: row.step.x || rowHeight, height: rowHeight };
    const site = db.technology.sites.find((one) => one.name === name) ?? guess;
    db.add('rows', { ...row, name: spelt, site, def: { options } });
  }
  for (const pattern of tracks) db.add('tracks', pattern);
  for (const via of vias) db.add('viaDefinitions', via);
  for (const blockage of blockages) db.add('blockages', blockage);
  if (!die) return;
  const box = polygonBox(die);
  const metals = metalsOf(db.technology);
  const tracked = new Set(tracks.flatMap(({ layers }) => layers));
  db.setFloorplan({
    die: box,
    outline: die.points.length > 2 ? die.points : undefined,
    core: rows.length > 0 ? bounds(db.rows.all().map(rowBox)) : box,
    metalCount: metals.findLastIndex((layer) => tracked.has(layer)) + 1 || metals.length,
    origin: die.origin,
  });
}
