import { groupBy, sum } from '../../base/collections';
import type { SourceFile } from '../../base/source';
import { grouped, plural } from '../../base/wording';
import type { Instance } from '../../db/objects';
import { purposeOf } from '../../physical/optimise/editor';
import type { Entry, Listing } from '../../view/survey';
import type { CellFacts } from './facts';
import { placeText } from './paths';
import type { Places } from './places';

const MOST_LINES = 200;
const LONGEST_QUOTE = 80;
const ADDED = { clock: 'Clock tree', hold: 'Hold repair', buffer: 'Buffers', clone: 'Copies', logic: 'Rebuilt logic' };

function measured(area: number, whole: number): Pick<Entry, 'value' | 'share'> {
  return { value: `${grouped(Math.round(area))} µm², ${((100 * area) / whole).toFixed(1)}%`, share: area / whole };
}

/** The module instances as they nest, the largest first, each with all that is below it. */
export function moduleListing(facts: CellFacts, places: Places): Listing {
  const { parts } = facts.hierarchy;
  const areas = facts.byPart.map((cells) => sum(cells, (cell) => facts.areaOf(cell)));
  for (let k = parts.length - 1; k > 0; k--) areas[parts[k].parent] += areas[k];
  const entries = parts.map(({ label, module, source }, k): Entry => ({
    label,
    detail: k === 0 ? plural(facts.cells.length, 'cell') : module,
    ...measured(areas[k], areas[0] || 1),
    objects: places.ofCells(facts.byPart[k].map(({ id }) => id)),
    source,
  }));
  for (const k of [...parts.keys()].slice(1).sort((a, b) => areas[b] - areas[a]))
    if (areas[k] > 0) (entries[parts[k].parent].children ??= []).push(entries[k]);
  return { name: 'Modules', summary: 'The area of the cells as built, by module', entries: entries.slice(0, 1) };
}

/** The lines of the source that cost most, and the cells that no line asked for. */
export function lineListing(facts: CellFacts, texts: SourceFile[], places: Places): Listing {
  const { db, cells } = facts;
  const areaOf = (own: Instance[]): number => sum(own, (cell) => facts.areaOf(cell));
  const keyOf = (cell: Instance): string => {
    const range = db.rangeOf(cell);
    const purpose = purposeOf(cell);
    return range ? `${range.file}:${range.line}` : purpose ? ADDED[purpose] : 'Ties, diodes and port buffers';
  };
  const groups = Array.from(groupBy(cells, keyOf), ([key, own]) => ({ key, own, area: areaOf(own) }));
  const whole = areaOf(cells) || 1;
  const shown = groups.sort((a, b) => b.area - a.area).slice(0, MOST_LINES);
  const entries = shown.map(({ key, own, area }): Entry => {
    const source = db.rangeOf(own[0]);
    const file = texts.find(({ path }) => path === source?.file);
    const start = source && file?.offset({ ...source, column: 1 });
    const quote = file?.text.slice(start, start! + 4 * LONGEST_QUOTE).split(/[\r\n]/)[0];
    return {
      label: source ? placeText(source) : key,
      detail: quote?.trim().slice(0, LONGEST_QUOTE) ?? `${plural(own.length, 'cell')} added`,
      ...measured(area, whole),
      share: area / shown[0].area,
      objects: places.ofCells(own.map(({ id }) => id)),
      source,
    };
  });
  const cut = groups.length > shown.length ? `: the ${MOST_LINES} largest of ${grouped(groups.length)}` : '';
  return { name: 'Lines', summary: `The area of the cells as built, by source line${cut}`, entries };
}
