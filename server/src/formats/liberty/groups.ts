export interface Group {
  kind: string;
  names: string[];
  attributes: Record<string, string | undefined>;
  groups: Group[];
  start: number;
  /** Of a deferred group: just past its opening brace. */
  bodyStart?: number;
}

export class LibertyMistake extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** Which groups are read, by the group that holds them. The others are skipped unread. */
export type Wanted = Map<string, RegExp>;

/** The groups that say what a cell is. Timing and power tables, most of any file, are not among them. */
const LOGIC: Wanted = new Map([
  ['', /^library$/],
  ['library', /^(cell|type)$/],
  ['cell', /^(pin|pg_pin|bus|bundle|type|ff|latch|ff_bank|latch_bank|statetable)$/],
  ['bus', /^pin$/],
  ['bundle', /^pin$/],
]);
const COMMENT = /\/\*[^]*?(?:\*\/|$)|\/\/.*/.source;
const STRING = /"[^"\\]*(?:\\[^][^"\\]*)*"/.source;
const BLANKS = new RegExp(`(?:[\\s;\\\\]+|${COMMENT})*`, 'y');
const NAME = /[\w.]+/y;
const LIST = new RegExp(`\\(((?:${STRING}|${COMMENT}|[^"(){}/]+(?![^"(){}/])|/(?![*/]))*)\\)`, 'y');
const VALUE_GAP = /\s*(?:\\\s*)?/y;
/** A value runs to its semicolon or, where that is left out, to the end of its line. */
const VALUE = new RegExp(`(?:${STRING}|\\\\[ \\t]*(?:\\r\\n?|\\n)|/\\*.*?\\*/|(?!/[*/])[^;\\r\\n}"])*`, 'y');
const BRACES = new RegExp(`[{}]|${STRING}|${COMMENT}`, 'g');
const NOISE = new RegExp(`"([^"]*)"|${COMMENT}`, 'g');

/**
 * Parses Liberty's nested groups. Throws a `LibertyMistake` at the first thing that it cannot read. Groups of the kind
 * `deferred` are left empty, for `parseDeferred`.
 */
export function parseGroups(text: string, wanted = LOGIC, deferred?: string): Group {
  return new GroupReader(text, wanted, 0, deferred).body({ kind: '', names: [], attributes: {}, groups: [], start: 0 });
}

export function parseDeferred(text: string, group: Group, wanted: Wanted): Group {
  return new GroupReader(text, wanted, group.bodyStart!).body({ ...group, attributes: {}, groups: [] });
}

export function within(group: Group, kind: string): Group[] {
  return group.groups.filter((inner) => inner.kind === kind);
}

function plain(value: string): string {
  return value.replace(NOISE, '$1').replace(/\\\s+/g, ' ').trim();
}

class GroupReader {
  constructor(
    private readonly text: string,
    private readonly wanted: Wanted,
    private at: number,
    private readonly deferred?: string,
  ) {}

  body(group: Group): Group {
    const { text } = this;
    for (this.match(BLANKS); group.kind ? !this.take('}') : this.at < text.length; this.match(BLANKS)) {
      const start = this.at;
      const name = this.match(NAME)?.[0];
      if (!name) throw this.expected('an attribute or a group', group);
      this.match(BLANKS);
      if (group.kind && this.take(':')) {
        this.match(VALUE_GAP);
        group.attributes[name] = plain(this.match(VALUE)![0]);
        continue;
      }
      const list = this.match(LIST)?.[1];
      if (list === undefined) throw this.expected(`':' or a list in brackets after ${name}`, group);
      this.match(BLANKS);
      if (this.take('{'))
        this.inner({ kind: name, names: plain(list).split(/\s*,\s*/), attributes: {}, groups: [], start }, group);
      else if (name === 'library') throw this.expected("'{'", group);
      // A wire load gives its points one by one, under the same name.
      else if (name === 'fanout_length')
        group.attributes[name] = `${group.attributes[name] ?? ''} ${plain(list).split(',', 2)}`;
      else group.attributes[name] = plain(list);
    }
    return group;
  }

  private inner(group: Group, outer: Group): void {
    const isWanted = this.wanted.get(outer.kind)?.test(group.kind);
    if (isWanted && group.kind === this.deferred) {
      outer.groups.push({ ...group, bodyStart: this.at });
      this.skip(group);
    } else if (isWanted) outer.groups.push(this.body(group));
    else if (group.kind === 'cell')
      throw new LibertyMistake(
        `This cell is not directly within a library; a brace before it is missing or too many.`,
        group.start,
      );
    else this.skip(group);
  }

  private skip(group: Group): void {
    for (let depth = 1; depth > 0;) {
      const mark = this.match(BRACES)?.[0];
      if (!mark) throw cutOff(group);
      depth += Number(mark === '{') - Number(mark === '}');
    }
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private take(character: string): boolean {
    return this.text[this.at] === character && ++this.at > 0;
  }

  private expected(what: string, group: Group): LibertyMistake {
    const { text, at } = this;
    if (!text.includes('}', at))
      return group.kind ? cutOff(group) : new LibertyMistake('The file ends too soon; it may be cut off.', at);
    return new LibertyMistake(`Expected ${what}, found '${/^\S*/.exec(text.slice(at, at + 40))?.[0]}'.`, at);
  }
}

function cutOff({ kind, start }: Group): LibertyMistake {
  return new LibertyMistake(`This ${kind} group is never closed; the file may be cut off.`, start);
}
