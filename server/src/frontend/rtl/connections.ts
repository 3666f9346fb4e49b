/**
 * The bundled Yosys moves each port of a user's type to the end of the port list, and so would connect an instance that
 * goes by position to the wrong ports. Such connections are given their names.
 */
import type { Span } from '../../base/source';
import { identifier } from '../verilog/identifier';
import { Scanner } from '../verilog/scanner';
import type { Insertion } from './imports';
import type { Unit } from './outline';

interface Item extends Span {
  first: string;
  /** The last name outside all brackets, and before any `=`. */
  name?: string;
}

/** The ports of a module in their order. None, if one of them is an expression. */
export function portsOf(text: string, { nameSpan }: Unit): string[] {
  const scanner = new Scanner(text, 0, nameSpan.end);
  while (scanner.is('import')) while (!scanner.atEnd() && !scanner.take(';')) scanner.advance();
  if (scanner.take('#')) itemsAt(scanner);
  const items = itemsAt(scanner);
  return items.every(({ name, first }) => name && first !== '.') ? items.map(({ name }) => name!) : [];
}

export function nameConnections(text: string, units: Unit[]): Insertion[] {
  if (!/\btypedef\b/.test(text)) return [];
  const ports = new Map(units.map((unit) => [unit.name, portsOf(text, unit)]));
  const insertions: Insertion[] = [];
  for (const { nameSpan, end } of units)
    for (const scanner = new Scanner(text, 0, nameSpan.end); scanner.start < end && !scanner.atEnd();) {
      const names = scanner.atName() ? ports.get(scanner.value) : undefined;
      scanner.advance();
      if (!names) continue;
      if (scanner.take('#') && itemsAt(scanner).length === 0 && scanner.token === 'number') scanner.advance();
      while (scanner.atName()) {
        scanner.advance();
        while (scanner.is('[')) itemsAt(scanner, '[');
        const items = itemsAt(scanner);
        if (items.length <= names.length && items.every(({ first }) => first !== '.'))
          items.forEach((item, k) =>
            insertions.push(
              { offset: item.start, text: `.${identifier(names[k])}(` },
              { offset: item.end, text: ' )' },
            ),
          );
        if (!scanner.take(',')) break;
      }
    }
  return insertions;
}

/** What stands between the commas of the bracket that opens here, if one does. The scanner is left after it. */
function itemsAt(scanner: Scanner, opener = '('): Item[] {
  const items: Item[] = [];
  if (!scanner.take(opener)) return items;
  for (let depth = 1; depth > 0 && !scanner.atEnd(); scanner.advance()) {
    const item: Item = { start: scanner.start, end: scanner.start, first: scanner.value };
    for (let isValue = false; !scanner.atEnd(); scanner.advance()) {
      if (scanner.token === 'symbol')
        depth += Number('([{'.includes(scanner.value)) - Number(')]}'.includes(scanner.value));
      if (depth === 0 || (depth === 1 && scanner.is(','))) break;
      isValue ||= depth === 1 && scanner.is('=');
      if (depth === 1 && !isValue && scanner.atName()) item.name = scanner.value;
      item.end = scanner.end;
    }
    if (depth > 0 || items.length > 0 || item.end > item.start) items.push(item);
  }
  return items;
}
