import type { LogicCell, LogicPin } from '../../model/cell-type';
import type { Diagnostics } from '../../model/diagnostic';
import { LIMITS } from '../../model/limits';
import type { SourceFile, SourceRange } from '../../model/source';
import { type Group, LibertyMistake, parseGroups } from './groups';

/** Reads the cells of a Liberty file: their pins, functions and areas. */
export function readLiberty(file: SourceFile, diagnostics: Diagnostics): LogicCell[] {
  if (!/\blibrary\s*\(/.test(file.text)) {
    diagnostics.add(
      'file/unreadable',
      file.range(0, 0),
      file.text.trim() ? 'This is not a Liberty file.' : 'The Liberty file is empty.',
    );
    return [];
  }
  try {
    return parseGroups(file.text).groups.flatMap((library) => {
      const types = within(library, 'type');
      return within(library, 'cell').map((cell) => readCell(cell, types, file));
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

function readCell(cell: Group, libraryTypes: Group[], file: SourceFile): LogicCell {
  const state = cell.groups.find(({ kind }) => /^(ff|latch|statetable)/.test(kind));
  const types = [...within(cell, 'type'), ...libraryTypes];
  const pins = cell.groups.flatMap((group) => {
    if (group.kind === 'pin')
      return group.names.flatMap((name) => readPin(name, group.attributes, rangeOf(group, file)));
    if (group.kind !== 'bus' && group.kind !== 'bundle') return [];
    const members = within(group, 'pin');
    return memberNames(group, types).flatMap((name) => {
      const own = members.find(({ names }) => names.includes(name)) ?? members.at(0);
      return readPin(name, { ...group.attributes, ...own?.attributes }, rangeOf(group, file));
    });
  });
  return {
    name: cell.names[0],
    area: Number(cell.attributes.area) || undefined,
    pins,
    supplies: within(cell, 'pg_pin').flatMap(({ names }) => names),
    state: state && { kind: state.kind, ...state.attributes },
    range: rangeOf(cell, file),
  };
}

/** A bus's bits from the rightmost, or a bundle's members. */
function memberNames(group: Group, types: Group[]): string[] {
  if (group.kind === 'bundle') return group.attributes.members?.split(/\s*,\s*/) ?? [];
  const type = types.find(({ names }) => names[0] === group.attributes.bus_type)?.attributes;
  const from = Number(type?.bit_from ?? Number(type?.bit_width ?? 1) - 1);
  const to = Number(type?.bit_to ?? 0);
  const width = Math.abs(from - to) + 1;
  if (!type || !(width <= LIMITS.busWidth))
    throw new LibertyMistake(`Bus ${group.names[0]} has no usable bus_type.`, group.start);
  return Array.from({ length: width }, (_, k) => `${group.names[0]}[${from >= to ? to + k : to - k}]`);
}

function readPin(name: string, attributes: Group['attributes'], range: SourceRange): LogicPin[] {
  const { direction = 'input' } = attributes;
  if (direction !== 'input' && direction !== 'output' && direction !== 'inout') return [];
  return [{ name, direction, function: attributes.function, threeState: attributes.three_state, range }];
}
