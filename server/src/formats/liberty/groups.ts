export interface Group {
  kind: string;
  names: string[];
  attributes: Record<string, string | undefined>;
  groups: Group[];
  start: number;
}

export class LibertyMistake extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** The groups that say what a cell is. Timing and power tables, most of any file, are skipped unread. */
const WANTED = /^(library|cell|pin|pg_pin|bus|bundle|type|ff|latch|ff_bank|latch_bank|statetable)$/;
const BLANKS = /(?:[\s;\\]+|\/\*[^]*?\*\/|\/\/.*)*/y;
const HEAD = /([\w.]+)\s*(?::[ \t]*(?:\\\s*|\r?\n\s*(?="))?|\(((?:"[^"]*"|[^")])*)\))/y;
/** A value runs to its semicolon or, where that is left out, to the end of its line. */
const VALUE = /(?:"[^"]*"|\\\r?\n|(?!\/[*/])[^;\r\n}"])*/y;
const DEEPEST = 16;

/** Parses Liberty's nested groups. Throws a `LibertyMistake` at the first thing that it cannot read. */
export function parseGroups(text: string): Group {
  let at = 0;
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const found = pattern.exec(text);
    if (found) at = pattern.lastIndex;
    return found;
  };
  const unquote = (value: string): string => value.replace(/\\\r?\n|"/g, '').trim();
  const skipBody = (start: number): void => {
    const marks = /[{}]|"[^"]*"|\/\*[^]*?\*\//g;
    marks.lastIndex = at;
    for (let depth = 1; depth > 0; at = marks.lastIndex) {
      if (!marks.test(text)) throw new LibertyMistake('The file is cut off: this group is never closed.', start);
      const last = text[marks.lastIndex - 1];
      depth += last === '{' ? 1 : last === '}' ? -1 : 0;
    }
  };
  const readBody = (group: Group, depth: number): Group => {
    for (;;) {
      match(BLANKS);
      if (at >= text.length && depth === 0) return group;
      if (at >= text.length) throw new LibertyMistake('The file is cut off: this group is never closed.', group.start);
      if (text[at] === '}' && depth > 0) {
        at++;
        return group;
      }
      const start = at;
      const head = match(HEAD);
      if (!head)
        throw new LibertyMistake(
          `Expected an attribute or a group, found '${/\S{1,40}/.exec(text.slice(at, at + 40))?.[0]}'.`,
          at,
        );
      const list = head.at(2);
      if (list === undefined) {
        group.attributes[head[1]] = unquote(match(VALUE)?.[0] ?? '');
        continue;
      }
      match(BLANKS);
      if (text[at] !== '{') {
        group.attributes[head[1]] = unquote(list);
        continue;
      }
      at++;
      if (!WANTED.test(head[1]) || depth > DEEPEST) skipBody(start);
      else
        group.groups.push(
          readBody(
            { kind: head[1], names: list.split(',').map(unquote), attributes: {}, groups: [], start },
            depth + 1,
          ),
        );
    }
  };
  return readBody({ kind: '', names: [], attributes: {}, groups: [], start: 0 }, 0);
}
