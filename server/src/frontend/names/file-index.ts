import { IntList, lastAtOrBelow } from '../../base/collections';
import { LIMITS } from '../../base/limits';
import type { SourceFile } from '../../base/source';
import { GATES, NET_TYPES } from '../verilog/syntax';
import { TokenList } from './tokens';

/** The first four refer to a name, and the rest define one. */
const ROLES = [
  ...['use', 'type', 'pin', 'member'],
  ...['module', 'port', 'net', 'parameter', 'variable', 'instance', 'block', 'function'],
] as const;
export type Role = (typeof ROLES)[number];

/** Numbers here are tokens' places. */
export interface NameScope {
  kind: 'file' | 'module' | 'block' | 'function';
  index: FileIndex;
  parent?: NameScope;
  /** Its own name, or -1. */
  name: number;
  first: number;
  last: number;
  definitions: Map<string, number>;
}

export interface WrittenInstance {
  type: number;
  /** -1 for a gate that has none. */
  name: number;
  first: number;
  /** Its closing parenthesis, or the last token before whatever cut it short. */
  last: number;
}

const DECLARATIONS = new Map<string, Role>([
  ...['input', 'output', 'inout'].map((word) => [word, 'port'] as const),
  ...[...NET_TYPES, 'reg', 'logic'].map((word) => [word, 'net'] as const),
  ...['parameter', 'localparam', 'specparam'].map((word) => [word, 'parameter'] as const),
  ...['genvar', 'integer', 'int', 'bit', 'byte', 'real', 'time', 'event'].map((word) => [word, 'variable'] as const),
]);
const UNITS = /^(module|macromodule|primitive|interface|package|program)$/;
const STATEMENTS = /^(assign|defparam|always|always_ff|always_comb|initial|generate|endgenerate|for|if|else)$/;

/**
 * What each name in a Verilog file does. It goes by the tokens near each name rather than by a grammar, so a half-typed
 * statement harms no other.
 */
export class FileIndex {
  readonly tokens: TokenList;
  readonly scopes: NameScope[];
  /** By the token of the name. */
  readonly scopesByName = new Map<number, NameScope>();
  private readonly roles: Uint8Array;
  /** For a pin, its instance's type; for a member, the name before the dot; otherwise, the scope that it is in. */
  readonly links: Int32Array;
  private readonly written = {
    types: new IntList(),
    names: new IntList(),
    firsts: new IntList(),
    lasts: new IntList(),
  };
  private readonly open = [0];
  private depth = 0;
  private declaring?: { role: Role; depth: number; expecting: boolean };
  /** The type of the instances being read, or -1. */
  private type = -1;

  constructor(file: SourceFile) {
    const tokens = (this.tokens = new TokenList(file));
    this.roles = new Uint8Array(tokens.count);
    this.links = new Int32Array(tokens.count);
    this.scopes = [{ kind: 'file', index: this, name: -1, first: 0, last: tokens.count, definitions: new Map() }];
    for (let at = 0; at < tokens.count; at++) at = tokens.isName(at) ? this.readName(at) : this.readMark(at);
    this.endStatement(tokens.count - 1);
    this.closeScopes(1, tokens.count - 1);
  }

  role(at: number): Role {
    return ROLES[this.roles[at]];
  }

  defines(at: number): boolean {
    return this.roles[at] > ROLES.indexOf('member');
  }

  get instanceCount(): number {
    return this.written.firsts.length;
  }

  instance(k: number): WrittenInstance {
    const { types, names, firsts, lasts } = this.written;
    return { type: types.data[k], name: names.data[k], first: firsts.data[k], last: lasts.data[k] };
  }

  instanceAround(at: number): WrittenInstance | undefined {
    if (this.instanceCount === 0) return undefined;
    const found = this.instance(lastAtOrBelow(this.written.firsts.data.subarray(0, this.instanceCount), at));
    return found.first <= at && at <= found.last ? found : undefined;
  }

  scopeAround(at: number): NameScope {
    return this.scopes.findLast(({ first, last }) => first <= at && at <= last) ?? this.scopes[0];
  }

  /** Each reader returns the last token that it has dealt with. */
  private readName(at: number): number {
    const { tokens, declaring, written } = this;
    if (tokens.mark(at - 1) === '.') {
      const holder = tokens.mark(at - 2) === ']' ? this.beyondBrackets(at - 2, -1) : at - 2;
      if (this.type >= 0 && (!tokens.isName(holder) || tokens.mark(at + 1) === '(')) this.note(at, 'pin', this.type);
      else if (tokens.isName(holder)) this.note(at, 'member', holder);
      else this.note(at, 'use');
    } else if (this.startsInstance(at)) this.startInstance(at);
    else if (this.type >= 0 && this.depth === 0) {
      if (tokens.mark(at - 1) === ',') this.addInstance(at);
      written.names.data[written.names.length - 1] = at;
      this.define(at, 'instance');
    } else if (declaring?.expecting && declaring.depth === this.depth && !this.isTypeName(at)) {
      declaring.expecting = false;
      this.define(at, declaring.role);
    } else this.note(at, 'use');
    return at;
  }

  private readMark(at: number): number {
    const { tokens, declaring } = this;
    const mark = tokens.mark(at);
    if (mark === '(' || mark === '[' || mark === '{') this.depth++;
    else if (mark === ')' || mark === ']' || mark === '}') {
      this.depth = Math.max(0, this.depth - 1);
      if (declaring && this.depth < declaring.depth) this.declaring = undefined;
    } else if (mark === ',') {
      if (declaring?.depth === this.depth) declaring.expecting = true;
    } else if (mark === ';') this.endStatement(at - 1);
    else if (mark.length > 1) return this.readKeyword(at, mark);
    return at;
  }

  private readKeyword(at: number, keyword: string): number {
    const { tokens, open } = this;
    const role = DECLARATIONS.get(keyword);
    if (role) {
      if (this.type >= 0) this.endStatement(at - 1);
      // In `output reg q` the first word decides.
      const continues = this.declaring?.expecting && DECLARATIONS.has(tokens.mark(at - 1));
      if (!continues) this.declaring = { role, depth: this.depth, expecting: true };
    } else if (GATES.has(keyword)) {
      // `or` also joins the events of a sensitivity list.
      if (keyword !== 'or' || this.depth === 0 || this.type >= 0) this.startInstance(at);
    } else if (UNITS.test(keyword)) {
      this.endStatement(at - 1);
      this.closeScopes(1, at - 1);
      return this.openScope('module', at, tokens.isName(at + 1) ? at + 1 : -1);
    } else if (keyword === 'begin' || keyword === 'fork') {
      this.endStatement(at - 1);
      return this.openScope('block', at, tokens.mark(at + 1) === ':' && tokens.isName(at + 2) ? at + 2 : -1);
    } else if (keyword === 'function' || keyword === 'task') {
      this.endStatement(at - 1);
      let name = at + 1;
      while (name < at + 32 && !(tokens.isName(name) && /^[(;]$/.test(tokens.mark(name + 1)))) name++;
      const last = this.openScope('function', at, tokens.isName(name) ? name : -1);
      for (let k = at + 1; k < last; k++) this.note(k, 'use');
      return last;
    } else if (/^(end|join)/.test(keyword)) {
      this.endStatement(at - 1);
      const closed = keyword.replace(/^end|^join.*/, '');
      const kind = UNITS.test(closed) ? 'module' : { '': 'block', function: 'function', task: 'function' }[closed];
      const level = open.findLastIndex((scope) => this.scopes[scope].kind === kind);
      if (level > 0) this.closeScopes(level, at);
      if (kind === 'module' && tokens.mark(at + 1) === ':' && tokens.isName(at + 2)) return this.note(at + 2, 'type');
    } else if (STATEMENTS.test(keyword)) this.endStatement(at - 1);
    return at;
  }

  private startsInstance(at: number): boolean {
    const { tokens } = this;
    if (tokens.mark(at + 1) === '#') return tokens.mark(at + 2) === '(' || tokens.isName(at + 3);
    if (!tokens.isName(at + 1)) return false;
    return tokens.mark(tokens.mark(at + 2) === '[' ? this.beyondBrackets(at + 2, 1) : at + 2) === '(';
  }

  /** The `word_t` of `input word_t a`. */
  private isTypeName(at: number): boolean {
    const { tokens } = this;
    return tokens.isName(at + 1) && !/[\r\n]/.test(tokens.file.text.slice(tokens.ends[at], tokens.starts[at + 1]));
  }

  /** The token after a pair of square brackets, or before it. The search is short, since the pair may not close. */
  private beyondBrackets(from: number, step: 1 | -1): number {
    for (let at = from, depth = 0; Math.abs(at - from) < 64; at += step) {
      const mark = this.tokens.mark(at);
      depth += mark === '[' ? 1 : mark === ']' ? -1 : 0;
      if (depth === 0) return at + step;
    }
    return -1;
  }

  private startInstance(at: number): void {
    this.endStatement(at - 1);
    this.type = this.note(at, 'type');
    this.addInstance(at);
  }

  private addInstance(first: number): void {
    const { types, names, firsts, lasts } = this.written;
    if (first !== this.type) lasts.data[lasts.length - 1] = first - 2;
    types.push(this.type);
    names.push(-1);
    firsts.push(first);
    lasts.push(first);
  }

  private endStatement(last: number): void {
    const { lasts } = this.written;
    if (this.type >= 0) lasts.data[lasts.length - 1] = last;
    this.type = -1;
    this.depth = 0;
    this.declaring = undefined;
  }

  private openScope(kind: 'module' | 'block' | 'function', first: number, name: number): number {
    // The reader refuses such a depth, and a search outwards from it would be slow.
    this.closeScopes(LIMITS.nesting, first - 1);
    if (name >= 0) this.define(name, kind);
    const parent = this.scopes[this.open[this.open.length - 1]];
    const scope: NameScope = { kind, index: this, parent, name, first, last: first, definitions: new Map() };
    this.open.push(this.scopes.push(scope) - 1);
    this.scopesByName.set(name, scope);
    return Math.max(first, name);
  }

  private closeScopes(level: number, last: number): void {
    for (const scope of this.open.splice(level)) this.scopes[scope].last = last;
  }

  private define(at: number, role: Role): void {
    const { definitions } = this.scopes[this.links[this.note(at, role)]];
    const name = this.tokens.word(at);
    if (!definitions.has(name)) definitions.set(name, at);
  }

  private note(at: number, role: Role, link = this.open[this.open.length - 1]): number {
    this.roles[at] = ROLES.indexOf(role);
    this.links[at] = link;
    return at;
  }
}
