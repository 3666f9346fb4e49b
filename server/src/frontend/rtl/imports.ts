/** The bundled Yosys reads `pkg::name` but no `import`, so each imported name is given its package. */
import type { Span } from '../../base/source';
import { Scanner } from '../verilog/scanner';
import type { Unit } from './outline';

export interface Insertion {
  offset: number;
  text: string;
}

const IMPORT = /import\s+([\w$]+\s*::\s*(?:\*|[\w$]+)(?:\s*,\s*[\w$]+\s*::\s*(?:\*|[\w$]+))*)\s*;/y;
/** After one of these, a name is being declared, and hides an imported one. */
const DECLARING = /^(wire|reg|logic|bit|int|integer|input|output|inout|parameter|localparam|genvar|\])$/;

/** The statements to leave out, and the prefixes to put in, both in the order of the text. */
export function resolveImports(text: string, units: Unit[]): { statements: Span[]; insertions: Insertion[] } {
  const result = { statements: [] as Span[], insertions: [] as Insertion[] };
  if (!/\bimport\b/.test(text)) return result;
  const packages = new Map(
    units.flatMap((unit) => (unit.kind === 'package' ? [[unit.name, namesIn(text, unit)] as const] : [])),
  );
  const starts = new Map(units.map((unit) => [unit.start, unit]));
  const outer = new Map<string, string>();
  let [unit, visible, previous] = [undefined as Unit | undefined, outer, ''];
  for (const scanner = new Scanner(text, 0); !scanner.atEnd(); scanner.advance()) {
    const { start, end, value } = scanner;
    if (unit && start >= unit.end) [unit, visible] = [undefined, outer];
    if (starts.has(start)) [unit, visible] = [starts.get(start), new Map(outer)];
    IMPORT.lastIndex = start;
    const items = scanner.is('import')
      ? IMPORT.exec(text)?.[1]
          .split(',')
          .map((item) => item.split('::').map((part) => part.trim()))
      : undefined;
    if (items?.every(([owner]) => packages.has(owner))) {
      for (const [owner, name] of items)
        for (const one of name === '*' ? packages.get(owner)! : [name]) visible.set(one, owner);
      result.statements.push({ start, end: IMPORT.lastIndex });
      scanner.seek(IMPORT.lastIndex - 1);
    } else if (
      scanner.token === 'word' &&
      visible.has(value) &&
      previous !== '.' &&
      !text.startsWith('::', start - 2)
    ) {
      const isType = /^\s+[A-Za-z_\\]/.test(text.slice(end, end + 80));
      if (DECLARING.test(previous) && !isType) visible.delete(value);
      else result.insertions.push({ offset: start, text: `${visible.get(value)}::` });
    }
    previous = value;
  }
  return result;
}

/** Its parameters, types, enumerations' labels and functions. */
function namesIn(text: string, unit: Unit): string[] {
  const names: string[] = [];
  let [statement, previous, depth, isEnum] = ['', '', 0, false];
  for (
    const scanner = new Scanner(text, 0, unit.nameSpan.end);
    scanner.start < unit.end && !scanner.atEnd();
    scanner.advance()
  ) {
    const { value } = scanner;
    if (/^end(function|task)$/.test(value)) statement = '';
    else if (statement === 'body') continue;
    else if (/^(parameter|localparam|typedef|function|task)$/.test(value) && depth === 0) statement = value;
    else if (value === 'enum') isEnum = true;
    else if ((statement === 'function' || statement === 'task') && depth === 0 && (value === '(' || value === ';')) {
      names.push(previous);
      statement = 'body';
    } else if (/^[([{]$/.test(value)) depth++;
    else if (/^[)\]}]$/.test(value)) isEnum = (--depth > 0 || value !== '}') && isEnum;
    else if (isEnum && depth === 1 && scanner.atName() && (previous === '{' || previous === ',')) names.push(value);
    else if (depth === 0 && value === (statement === 'typedef' ? ';' : '=') && statement) names.push(previous);
    if (value === ';' && depth === 0 && statement !== 'body') statement = '';
    if (scanner.atName() && depth === 0) previous = value;
    else if (depth > 0 && isEnum) previous = value;
  }
  return names;
}
