import { LIMITS } from '../../base/limits';
import { grouped } from '../../base/wording';
import type { Direction } from '../../db/technology';
import { type Group, LibertyMistake, within } from './groups';

/** One bit of a cell's pins, with all that its own group and its bus or bundle say of it. */
export interface PinBit {
  name: string;
  direction: Direction;
  attributes: Group['attributes'];
  /** The groups within those, such as `timing`. */
  groups: Group[];
  /** Where it is declared. */
  group: Group;
}

type Types = Map<string, Group['attributes']>;

/** Lists the pins of one library's cells bit by bit. A bit is always named `D[3]`, however the library spells it. */
export class PinReader {
  private bitCount = 0;
  private readonly types: Types;
  /** A bit or a range of them in the library's own style. */
  private readonly styled?: RegExp;

  constructor(library: Group) {
    this.types = typesIn(library);
    const { bus_naming_style: style = '%s[%d]' } = library.attributes;
    const [, open, close] = /^%s(.*)%d(.*)$/.exec(style) ?? [];
    if (open === undefined)
      throw new LibertyMistake(`The bus_naming_style '${style}' must hold %s and then %d.`, library.start);
    const escaped = (text: string): string => text.replace(/\W/g, '\\$&');
    if (open !== '[')
      this.styled = new RegExp(`([\\w.]+?)${escaped(open)}(\\d+(?::\\d+)?)${escaped(close)}(?!\\w)`, 'g');
  }

  /** A name or an expression, with the bits of the cell's buses in square brackets. */
  respelt(text: string, cell: Group): string {
    const isBus = (stem: string): boolean => within(cell, 'bus').some(({ names }) => names[0] === stem);
    // In a style such as `%s_%d`, only a declared bus tells a bit from a plain name.
    const respell = (whole: string, stem: string, bits: string): string =>
      isBus(stem) || /\W$/.test(whole) ? `${stem}[${bits}]` : whole;
    const styled = this.styled ? text.replace(this.styled, respell) : text;
    return styled.replace(/([\w.]+)<(\d+(?::\d+)?)>/g, (whole, stem: string, bits: string) =>
      isBus(stem) ? `${stem}[${bits}]` : whole,
    );
  }

  pinsOf(cell: Group): PinBit[] {
    const types = typesIn(cell);
    const pins = cell.groups.flatMap((group) => {
      if (group.kind === 'pin') return this.namesOf(group, cell).flatMap((name) => this.pin(name, cell, group));
      const { bus_type: type = '', members } = group.attributes;
      if (group.kind === 'bundle') {
        if (!members) throw new LibertyMistake(`Bundle ${group.names[0]} has no members.`, group.start);
        return this.members(cell, group, this.respelt(members, cell).split(/\s*,\s*/));
      }
      return group.kind === 'bus'
        ? this.members(cell, group, this.busBits(group, types.get(type) ?? this.types.get(type)))
        : [];
    });
    const seen = new Set<string>();
    for (const { name, group } of pins)
      if (seen.size === seen.add(name).size)
        throw new LibertyMistake(`${cell.names[0]} has two pins named ${name}.`, group.start);
    return pins;
  }

  /** The bits that a name stands for, from the rightmost: itself, or those of a range such as `D[7:4]`. */
  bitsOf(name: string, where: Group): string[] {
    const [, stem, from, to] = /^(.+)\[(\d+):(\d+)\]$/.exec(name) ?? [];
    return to ? this.bits(where, stem, Number(from), Number(to)) : [name];
  }

  /** The pins of a bus or bundle. What it says of all holds for each that does not say otherwise. */
  private members(cell: Group, group: Group, names: string[]): PinBit[] {
    const inner = within(group, 'pin');
    const own = new Map(inner.flatMap((pin) => this.namesOf(pin, cell).map((name) => [name, pin])));
    const known = new Set([...names, group.names[0]]);
    for (const [name, { start }] of own)
      if (!known.has(name)) throw new LibertyMistake(`${name} is not a member of ${group.names[0]}.`, start);
    const { direction } = inner.at(0)?.attributes ?? {};
    const shared = { ...group, attributes: { direction, ...group.attributes } };
    return names.flatMap((name) => this.pin(name, cell, shared, own.get(name) ?? own.get(group.names[0])));
  }

  private namesOf(pin: Group, cell: Group): string[] {
    return pin.names.flatMap((name) => this.bitsOf(this.respelt(name, cell), pin));
  }

  private busBits(bus: Group, type: Group['attributes'] | undefined): string[] {
    const [width, from, to] = [type?.bit_width, type?.bit_from, type?.bit_to].map((text) =>
      text === undefined ? undefined : /^\d+$/.test(text) ? Number(text) : NaN,
    );
    // An end that is left out follows from the width.
    const span = (width ?? 1) - 1;
    const falls = type?.downto === undefined ? from === undefined || from >= span : type.downto === 'true';
    const left = from ?? (falls ? (to ?? 0) + span : (to ?? span) - span);
    const right = to ?? (width === undefined ? 0 : falls ? left - span : left + span);
    if (!type || !(left >= 0 && right >= 0))
      throw new LibertyMistake(`Bus ${bus.names[0]} has no usable bus_type.`, bus.start);
    const bits = this.bits(bus, bus.names[0], left, right);
    if (width === undefined || width === bits.length) return bits;
    throw new LibertyMistake(
      `The type of bus ${bus.names[0]} is ${width} bits wide, but runs from ${left} to ${right}.`,
      bus.start,
    );
  }

  private bits({ start }: Group, stem: string, from: number, to: number): string[] {
    const length = Math.abs(from - to) + 1;
    if (!((this.bitCount += length) <= LIMITS.busWidth))
      throw new LibertyMistake(`The buses of a library may hold ${grouped(LIMITS.busWidth)} bits at most.`, start);
    return Array.from({ length }, (_, k) => `${stem}[${from >= to ? to + k : to - k}]`);
  }

  private pin(name: string, cell: Group, group: Group, own?: Group): PinBit[] {
    const attributes = { ...group.attributes, ...own?.attributes };
    const drives = attributes.function ?? attributes.state_function ?? attributes.three_state;
    const direction = attributes.direction?.toLowerCase() ?? (drives ? 'output' : 'input');
    if (direction === 'internal') return [];
    if (direction !== 'input' && direction !== 'output' && direction !== 'inout')
      throw new LibertyMistake(
        `The direction of ${name} is '${direction}', and not input, output, inout or internal.`,
        group.start,
      );
    for (const key of ['function', 'three_state']) attributes[key] &&= this.respelt(attributes[key], cell);
    return [{ name, direction, attributes, groups: [...group.groups, ...(own?.groups ?? [])], group }];
  }
}

function typesIn(group: Group): Types {
  return new Map(within(group, 'type').map(({ names, attributes }) => [names[0], attributes]));
}
