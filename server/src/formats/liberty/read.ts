import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceFile, type SourceRange, wholeFile } from '../../base/source';
import type { LogicCell } from '../../db/cell-type';
import { type Group, LibertyMistake, parseGroups, within } from './groups';
import { PinReader } from './pins';

/** Reads the cells of a Liberty file: their pins, functions and areas. */
export function readLiberty(file: SourceFile, diagnostics: Diagnostics): LogicCell[] {
  if (!/\blibrary\b/.test(file.text)) {
    diagnostics.add('file/unreadable', wholeFile(file.path), 'The file holds no Liberty library.');
    return [];
  }
  try {
    const libraries = parseGroups(file.text).groups;
    if (libraries.length === 0) throw new LibertyMistake('The file holds no Liberty library.', 0);
    return libraries.flatMap((library) => {
      warnOfLosses(library, file, diagnostics);
      const reader = new PinReader(library);
      return within(library, 'cell').map((cell) => logicCell(cell, reader, file));
    });
  } catch (error) {
    if (!(error instanceof LibertyMistake)) throw error;
    diagnostics.add('liberty/syntax', file.range(error.offset, error.offset + 1), error.message);
    return [];
  }
}

export function rangeOf({ start, kind }: Group, file: SourceFile): SourceRange {
  return file.range(start, start + kind.length);
}

/** What the file says of its cells, and the result will not hold. */
function warnOfLosses(library: Group, file: SourceFile, diagnostics: Diagnostics): void {
  const warn = (group: Group, message: string): void =>
    diagnostics.add('liberty/syntax', rangeOf(group, file), message, { severity: 'warning' });
  const included = library.attributes.include_file;
  if (included)
    warn(library, `The included file ${included} is not read. Its cells must be in a library that is given too.`);
  const seen = new Set<string>();
  for (const cell of within(library, 'cell')) {
    const [name] = cell.names;
    if (seen.size === seen.add(name).size) warn(cell, `${name} is defined again here, and only the last one counts.`);
    for (const { attributes } of [cell, ...cell.groups])
      if (attributes.include_file)
        warn(cell, `The included file ${attributes.include_file} is not read, so ${name} lacks what it holds.`);
  }
}

function logicCell(cell: Group, reader: PinReader, file: SourceFile): LogicCell {
  const [name] = cell.names;
  if (!name) throw new LibertyMistake('This cell has no name.', cell.start);
  const state = cell.groups.find(({ kind }) => /^(ff|latch|statetable)/.test(kind));
  return {
    name,
    area: Number(cell.attributes.area) || undefined,
    pins: reader.pinsOf(cell).map(({ name: pin, direction, attributes, group }) => ({
      name: pin,
      direction,
      function: attributes.function,
      threeState: attributes.three_state,
      range: rangeOf(group, file),
    })),
    supplies: within(cell, 'pg_pin').flatMap(({ names }) => names),
    state: state && { kind: state.kind, ...state.attributes },
    stateNames: state?.names,
    clockGate: cell.attributes.clock_gating_integrated_cell,
    range: rangeOf(cell, file),
  };
}
