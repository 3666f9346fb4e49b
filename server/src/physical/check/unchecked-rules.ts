import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { SourceRange } from '../../base/source';
import { listed } from '../../base/wording';
import type { Database } from '../../db/database';
import { macrosInUse } from '../../db/queries';
import type { Statement } from '../../db/rules';
import type { Layer } from '../../db/technology';

/** The statements that the checker honours, in the forms that it does. Each `#` is a number. */
const HONOURED = whole([
  '(WIDTH|MINWIDTH|MAXWIDTH|AREA) #',
  'SPACING #( RANGE # #| ENDOFLINE # WITHIN #( PARALLELEDGE # WITHIN #( TWOEDGES)?)?| ADJACENTCUTS # WITHIN #( EXCEPTSAMEPGNET)?)?',
  'SPACINGTABLE PARALLELRUNLENGTH .*',
  'ENCLOSURE( ABOVE| BELOW)? # #( WIDTH #)?',
  'MINIMUMCUT # WIDTH #( WITHIN #)?( FROMABOVE| FROMBELOW)?',
  'MIN(ENCLOSEDAREA|STEP) .*',
  'ANTENNA(CUM)?(DIFF)?(SIDE)?AREARATIO .*',
  'ANTENNAMODEL OXIDE1',
]);
/** What describes a layer, or only advises. */
const NO_RULE = whole([
  '(TYPE|DIRECTION|PITCH|DIAGPITCH|OFFSET|WIREEXTENSION|HEIGHT|THICKNESS|SHRINKAGE|PREFERENCLOSURE) .*',
  '(RESISTANCE|CAPACITANCE|EDGECAPACITANCE|CAPMULTIPLIER) .*',
  'PROPERTY (?!(.* )?LEF5\\d_(?!TYPE )).*',
]);
/** Rules for the finished chip, after it is filled and its currents are known. */
const FOR_THE_CHIP = whole([
  '(M..IMUMDENSITY|DENSITYCHECK\\w+|FILLACTIVESPACING|\\w*CURRENTDENSITY|TABLEENTRIES|CUTAREA|FREQUENCY) .*',
  'WIDTH # .*',
]);

function whole(patterns: string[]): RegExp {
  return new RegExp(`^(${patterns.join('|').replaceAll('#', '[-+.\\de]+')})$`, 'i');
}

/** Tells of each rule of the LEF files that bears on this layout, and that a clean check says nothing about. */
export function reportUncheckedRules(db: Database, fallback: SourceRange, diagnostics: Diagnostics): void {
  const tell = (what: string, names: string[], range = fallback): void => {
    if (names.length > 0)
      diagnostics.add(
        'layout/unchecked-rule',
        range,
        `${what} ${listed([...new Set(names)], 8)}, which neither the router nor the checker honours.`,
      );
  };
  const layers = layersInUse(db);
  for (const { name, rules } of layers) {
    const left = rules?.statements.filter(
      (words) => ![HONOURED, NO_RULE, FOR_THE_CHIP].some((kind) => kind.test(words.join(' '))),
    );
    const limitsSides =
      rules?.antennaLimit('SIDEAREA', 0) !== Infinity || rules.antennaLimit('CUMSIDEAREA', 0) !== Infinity;
    const sides = rules && limitsSides && !rules.figure('THICKNESS') ? ['a side area ratio with no THICKNESS'] : [];
    tell(`Layer ${name} has`, [...(left ?? []).map(nameOf), ...sides], rules?.range);
  }
  if (layers.length === 0) return;
  tell(
    'The technology has',
    db.technology.statements?.filter((words) => isUncheckedSetting(words, db)).map(nameOf) ?? [],
  );
  for (const { name, pins } of macrosInUse(db))
    for (const pin of pins)
      tell(`Pin ${pin.name} of ${name} has`, pin.statements?.filter(isUncheckedOfPin).map(nameOf) ?? [], pin.range);
  for (const net of db.nets)
    if (/\+ NONDEFAULTRULE /i.test(net.def?.options ?? ''))
      tell(`Net ${net.name} has`, ['the spacing and cuts of a NONDEFAULTRULE'], db.rangeOf(net));
  const dense = layers.filter(({ rules }) => rules?.statements.some((words) => FOR_THE_CHIP.test(words.join(' '))));
  if (dense.length === 0) return;
  const message = `The densities of metal and current on ${listed(dense.map(({ name }) => name))} are not checked. They are for the finished chip.`;
  diagnostics.add('layout/unchecked-rule', fallback, message, { severity: 'information' });
}

function layersInUse(db: Database): Layer[] {
  const used = new Set<number>();
  for (const { layer } of [...db.wires, ...db.patches]) used.add(layer);
  for (const { shapes } of new Set(db.vias.all().map(({ via }) => via)))
    for (const { layer } of shapes) used.add(layer);
  return db.technology.layers.filter(({ kind }, layer) => kind !== 'other' && used.has(layer));
}

function isUncheckedSetting(words: Statement, { technology }: Database): boolean {
  const [keyword, first, second, spacing] = words;
  if (keyword.toUpperCase() !== 'SAMENET')
    return /^(CLEARANCEMEASURE MAXXY|MAXVIASTACK|FIXEDMASK)\b/i.test(words.join(' '));
  // One net is held to the same spacing as two, and cuts of two layers to none.
  const checked = first === second ? technology.layers.find(({ name }) => name === first)?.spacing : 0;
  return Math.round(Number(spacing) * technology.unitsPerMicron) > (checked ?? Infinity);
}

function isUncheckedOfPin(words: Statement): boolean {
  return /^(MUSTJOIN|TAPERRULE|PROPERTY LEF5\d_|ANTENNAMODEL (?!OXIDE1$))/i.test(words.join(' '));
}

/** Its keywords, or a property's name. */
function nameOf(words: Statement): string {
  const property = words.find((word) => /^LEF5\d_/i.test(word));
  return property ?? [...new Set(words.filter((word, k) => k === 0 || /^[A-Z]{4,}\d?$/.test(word)))].join(' ');
}
