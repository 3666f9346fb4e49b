import { taking } from './control';
import type { Command } from './interpreter';
import { fitsGlob, joinList, numberOf, splitList, TclError } from './lists';

function indexIn({ length }: { length: number }, index: string): number {
  return index.startsWith('end') ? length - 1 + numberOf(index.slice(3) || '0') : numberOf(index);
}

/** From the first index to just past the last. */
function span(items: { length: number }, first: string, last: string): [number, number] {
  return [Math.max(0, indexIn(items, first)), Math.max(0, indexIn(items, last) + 1)];
}

function insistOnOptions(given: string[], known: string[]): void {
  const unknown = given.find((option) => !known.includes(option));
  if (unknown) throw new TclError(`The option ${unknown} is not supported here.`);
}

const STRING: Record<string, (...args: string[]) => string | number | boolean> = {
  length: (text) => text.length,
  equal: (a, b) => a === b,
  compare: (a, b) => Number(a > b) - Number(a < b),
  match: (pattern, text) => fitsGlob(text, pattern.replaceAll('\\', '')),
  first: (part, text) => text.indexOf(part),
  index: (text, at) => text.charAt(indexIn(text, at)),
  range: (text, first, last) => text.slice(...span(text, first, last)),
  tolower: (text) => text.toLowerCase(),
  toupper: (text) => text.toUpperCase(),
  trim: (text) => text.trim(),
};

/** Lists, collections and strings. A collection is a list here. */
export const VALUE_COMMANDS: Record<string, Command> = {
  list: joinList,
  concat: (args) =>
    args
      .map((arg) => arg.trim())
      .filter(Boolean)
      .join(' '),
  llength: taking(1, 1, ([list]) => String(splitList(list).length)),
  sizeof_collection: taking(1, 1, ([list]) => String(splitList(list).length)),
  lindex: taking(1, Infinity, ([list, ...path]) =>
    path.reduce((value, index) => splitList(value)[indexIn(splitList(value), index)] ?? '', list),
  ),
  lrange: taking(3, 3, ([list, first, last]) => joinList(splitList(list).slice(...span(splitList(list), first, last)))),
  lreplace: taking(3, Infinity, ([list, first, last, ...more]) => {
    const items = splitList(list);
    const [from, to] = span(items, first, last);
    return joinList(items.toSpliced(from, to - from, ...more));
  }),
  lappend: taking(
    1,
    Infinity,
    ([name, ...more], tcl) => void tcl.set(name, `${tcl.find(name) ?? ''} ${joinList(more)}`.trim()),
  ),
  append: taking(1, Infinity, ([name, ...more], tcl) => tcl.set(name, (tcl.find(name) ?? '') + more.join(''))),
  lsearch: taking(2, Infinity, (args) => {
    const [options, [list, pattern]] = [args.slice(0, -2), args.slice(-2)];
    insistOnOptions(options, ['-all', '-inline', '-not', '-exact', '-glob']);
    const fits = (item: string): boolean => (options.includes('-exact') ? item === pattern : fitsGlob(item, pattern));
    const isInline = options.includes('-inline');
    const found = splitList(list).flatMap((item, k) =>
      fits(item) === options.includes('-not') ? [] : isInline ? item : String(k),
    );
    return options.includes('-all') ? joinList(found) : (found[0] ?? (isInline ? '' : '-1'));
  }),
  lsort: taking(1, 2, (args) => {
    insistOnOptions(args.slice(0, -1), ['-unique']);
    const items = splitList(args.at(-1)!).sort();
    return joinList(args.length > 1 ? [...new Set(items)] : items);
  }),
  join: taking(1, 2, ([list, between = ' ']) => splitList(list).join(between)),
  split: taking(1, 2, ([text, marks = ' \t\n\r']) =>
    joinList(marks ? [...marks].reduce((parts, mark) => parts.flatMap((part) => part.split(mark)), [text]) : [...text]),
  ),
  string: taking(2, 4, ([what, ...args]) => {
    if (!Object.hasOwn(STRING, what) || STRING[what].length !== args.length)
      throw new TclError(`string ${what} with these arguments is not supported.`);
    const result = STRING[what](...args);
    return String(typeof result === 'boolean' ? Number(result) : result);
  }),
  format: taking(1, Infinity, ([pattern, ...values]) =>
    pattern.replace(
      /%(0?)(\d{0,2})(?:\.(\d\d?))?(.?)/g,
      (_, zero: string, width: string, digits = '6', kind: string) => {
        if (kind === '%') return kind;
        if (!/^[sdfg]$/.test(kind)) throw new TclError(`The format %${kind} is not supported.`);
        const value = values.shift();
        const text =
          kind === 's'
            ? (value ?? '')
            : kind === 'f'
              ? numberOf(value).toFixed(Number(digits))
              : String(numberOf(value));
        return text.padStart(Number(width), zero || ' ');
      },
    ),
  ),
  // What a script prints is for the log of another tool.
  puts: () => '',
  echo: () => '',
};
