/** The modules of preprocessed text and what each names, found from tokens alone, so it works on any dialect. */
import type { Span } from '../../base/source';
import { Scanner } from '../verilog/scanner';

export interface Unit extends Span {
  kind: 'module' | 'primitive' | 'package';
  name: string;
  nameSpan: Span;
  /** Where each name that could be a module's or a cell's first stands. */
  uses: Map<string, Span>;
  /** Whether it has a process, or anything else that only synthesis reads. */
  isRtl: boolean;
  hasPorts: boolean;
  isClosed: boolean;
}

/** A text without any of these has no unit that `isRtl`. */
export const RTL_WORDS = /\b(always(_ff|_comb|_latch)?|typedef|enum|struct|import|interface|modport)\b|\w::\w/;
const OPENERS: Record<string, Unit['kind'] | undefined> = {
  __proto__: undefined,
  module: 'module',
  macromodule: 'module',
  primitive: 'primitive',
  package: 'package',
};

export function outlineOf(text: string): Unit[] {
  const scanner = new Scanner(text, 0);
  const units: Unit[] = [];
  while (!scanner.atEnd()) {
    const kind = scanner.token === 'word' ? OPENERS[scanner.value] : undefined;
    if (kind) units.push(readUnit(scanner, kind));
    else scanner.advance();
  }
  return units;
}

function readUnit(scanner: Scanner, kind: Unit['kind']): Unit {
  const { start } = scanner;
  scanner.advance();
  if (!scanner.take('automatic')) scanner.take('static');
  const nameSpan = { start: scanner.start, end: scanner.end };
  const unit: Unit = {
    kind,
    name: scanner.value,
    nameSpan,
    start,
    end: start,
    uses: new Map(),
    isRtl: false,
    hasPorts: false,
    isClosed: false,
  };
  scanner.advance();
  while (!scanner.atEnd() && !scanner.is(`end${kind}`) && !scanner.is('module')) {
    const { value, token, start: from, end } = scanner;
    const isName = scanner.atName();
    scanner.advance();
    if (token === 'word') {
      unit.isRtl ||= RTL_WORDS.test(value) || scanner.text.startsWith('::', end);
      unit.hasPorts ||= /^(input|output|inout)$/.test(value);
    }
    if (isName && (scanner.atName() || scanner.is('#')) && !unit.uses.has(value))
      unit.uses.set(value, { start: from, end });
  }
  unit.isClosed = scanner.take(`end${kind}`);
  if (unit.isClosed && scanner.take(':')) scanner.advance();
  unit.end = scanner.previousEnd;
  return unit;
}

/** The top and all that it instantiates, but for the library's cells, whose models may stand in the text too. */
export function hierarchyOf(top: Unit, units: Unit[], isCell: (name: string) => boolean): Unit[] {
  const byName = new Map(units.toReversed().map((unit) => [unit.name, unit]));
  const found = new Set([top]);
  for (const { uses } of found)
    for (const name of uses.keys()) {
      const unit = byName.get(name);
      if (unit?.kind === 'module' && !isCell(name)) found.add(unit);
    }
  return [...found];
}

/** The modules that could be the top, the largest first. A test bench has no ports, and is passed over. */
export function topsOf(units: Unit[], isCell: (name: string) => boolean): Unit[] {
  const modules = units.filter(({ kind }) => kind === 'module');
  const designs = modules.filter(({ name, hasPorts }) => hasPorts && !isCell(name));
  const used = new Set(designs.flatMap(({ name, uses }) => [...uses.keys()].filter((other) => other !== name)));
  const tops = [designs.filter(({ name }) => !used.has(name)), designs, modules].find(({ length }) => length > 0) ?? [];
  const sizes = new Map(
    tops.map((top) => [top, hierarchyOf(top, units, isCell).reduce((size, { start, end }) => size + end - start, 0)]),
  );
  return tops.sort((a, b) => sizes.get(b)! - sizes.get(a)!);
}

/** The parameters of a module that can be set from outside. */
export function parametersOf(text: string, { nameSpan, end }: Unit): string[] {
  const names: string[] = [];
  let [previous, depth, declaring] = ['', 0, -1];
  for (const scanner = new Scanner(text, 0, nameSpan.end); scanner.start < end && !scanner.atEnd(); scanner.advance()) {
    const { value } = scanner;
    if (/^[([{]$/.test(value)) depth++;
    else if (/^[)\]}]$/.test(value)) depth--;
    // The keyword may be left out in the header.
    if (
      scanner.is('parameter') ||
      (value === '(' && previous === '#' && text.slice(nameSpan.end, scanner.start).trim() === '#')
    )
      declaring = depth;
    else if (scanner.is('localparam') || value === ';' || depth < declaring) declaring = -1;
    else if (value === '=' && depth === declaring && /^[A-Za-z_][\w$]*$/.test(previous)) names.push(previous);
    previous = value;
  }
  return names;
}
