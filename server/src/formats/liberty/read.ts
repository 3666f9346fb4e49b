import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { LIMITS } from '../../base/limits';
import { type SourceFile, type SourceRange, wholeFile } from '../../base/source';
import { grouped } from '../../base/wording';
import type { LogicCell, LogicPin } from '../../db/cell-type';
import { type Group, LibertyMistake, parseGroups } from './groups';

/** One bit or a range of them, as in `D[3]`, `D<3>` or `D[7:4]`. */
const BITS = /^(.+)[[<](\d+)(?::(\d+))?[\]>]$/;

/** Reads the cells of a Liberty file: their pins, functions and areas. */
export function readLiberty(file: SourceFile, diagnostics: Diagnostics): LogicCell[] {
  if (!/\blibrary\b/.test(file.text)) {
    diagnostics.add('file/unreadable', wholeFile(file.path), 'The file holds no Liberty library.');
    return [];
  }
  try {
    const libraries = parseGroups(file.text).groups;
    if (libraries.length === 0) throw new LibertyMistake('The file holds no Liberty library.', 0);
    const reader = new CellReader(file);
    return libraries.flatMap((library) => {
      const included = library.attributes.include_file;
      const message = `The included file ${included} is not read. Its cells must be in a library that is given too.`;
      if (included) diagnostics.add('liberty/syntax', rangeOf(library, file), message, { severity: 'warning' });
      const types = typesIn(library);
      return within(library, 'cell').map((cell) => reader.cell(cell, types));
    });
  } catch (error) {
    if (!(error instanceof LibertyMistake)) throw error;
    diagnostics.add('liberty/syntax', file.range(error.offset, error.offset + 1), error.message);
    return [];
  }
}

function rangeOf({ start, kind }: Group, file: SourceFile): SourceRange {
  return file.range(start, start + kind.length);
}

function within(group: Group, kind: string): Group[] {
  return group.groups.filter((inner) => inner.kind === kind);
}

function typesIn(group: Group): Map<string, Group['attributes']> {
  return new Map(within(group, 'type').map(({ names, attributes }) => [names[0], attributes]));
}

class CellReader {
  private bitCount = 0;

  constructor(private readonly file: SourceFile) {}

  cell(cell: Group, libraryTypes: ReturnType<typeof typesIn>): LogicCell {
    const [name] = cell.names;
    if (!name) throw new LibertyMistake('This cell has no name.', cell.start);
    const state = cell.groups.find(({ kind }) => /^(ff|latch|statetable)/.test(kind));
    const types = typesIn(cell);
    const pins = cell.groups.flatMap((group) => {
      if (group.kind === 'pin') return this.namesOf(group).flatMap((pin) => this.pin(pin, group, group.attributes));
      const { bus_type: type = '', members } = group.attributes;
      if (group.kind === 'bundle') return this.members(group, members?.split(/\s*,\s*/) ?? []);
      return group.kind === 'bus'
        ? this.members(group, this.busBits(group, types.get(type) ?? libraryTypes.get(type)))
        : [];
    });
    return {
      name,
      area: Number(cell.attributes.area) || undefined,
      pins,
      supplies: within(cell, 'pg_pin').flatMap(({ names }) => names),
      state: state && { kind: state.kind, ...state.attributes },
      range: rangeOf(cell, this.file),
    };
  }

  /** The pins of a bus or bundle. What it says of all holds for each that does not say otherwise. */
  private members(group: Group, names: string[]): LogicPin[] {
    const inner = within(group, 'pin');
    const own = new Map(
      inner.flatMap((pin) => this.namesOf(pin).map((name) => [name.replace(BITS, '$1[$2]'), pin.attributes])),
    );
    const { direction } = inner.at(0)?.attributes ?? {};
    return names.flatMap((name) => this.pin(name, group, { direction, ...group.attributes, ...own.get(name) }));
  }

  private namesOf(pin: Group): string[] {
    return pin.names.flatMap((name) => {
      const [, stem, from, to] = BITS.exec(name) ?? [];
      return to ? this.bits(pin, stem, Number(from), Number(to)) : name;
    });
  }

  private busBits(bus: Group, type: Group['attributes'] | undefined): string[] {
    const { bit_width: width = 1, bit_from: from = Number(width) - 1, bit_to: to = 0 } = type ?? {};
    if (!type || !/^\d+ \d+$/.test(`${from} ${to}`))
      throw new LibertyMistake(`Bus ${bus.names[0]} has no usable bus_type.`, bus.start);
    return this.bits(bus, bus.names[0], Number(from), Number(to));
  }

  /** From the rightmost. */
  private bits({ start }: Group, stem: string, from: number, to: number): string[] {
    const length = Math.abs(from - to) + 1;
    if (!((this.bitCount += length) <= LIMITS.busWidth))
      throw new LibertyMistake(`The buses of a library may hold ${grouped(LIMITS.busWidth)} bits at most.`, start);
    return Array.from({ length }, (_, k) => `${stem}[${from >= to ? to + k : to - k}]`);
  }

  private pin(name: string, group: Group, attributes: Group['attributes']): LogicPin[] {
    const direction = attributes.direction?.toLowerCase() ?? (attributes.function ? 'output' : 'input');
    if (direction === 'internal') return [];
    if (direction !== 'input' && direction !== 'output' && direction !== 'inout')
      throw new LibertyMistake(
        `The direction of ${name} is '${direction}', and not input, output, inout or internal.`,
        group.start,
      );
    const range = rangeOf(group, this.file);
    return [{ name, direction, function: attributes.function, threeState: attributes.three_state, range }];
  }
}
