import type { Catalogue } from '../../frontend/library/catalogue';
import { enclosing, portsOf } from '../../frontend/names/design-index';
import type { FileIndex, WrittenInstance } from '../../frontend/names/file-index';
import type { TokenList } from '../../frontend/names/tokens';
import { identifier } from '../../frontend/verilog/identifier';
import { COMMENT } from '../../frontend/verilog/macros';
import { GATES } from '../../frontend/verilog/syntax';
import type { Completion } from '../../tools/job/annotations';
import { type Guide, limited, matches, MOST_ENTRIES } from './guide';
import type { VerilogSources } from './verilog-sources';
import { NAME_KINDS } from './verilog-structure';

const KEYWORDS = [
  ...GATES,
  ...'module endmodule input output inout wire assign parameter localparam genvar for begin end'.split(' '),
];

const inSnippet = (name: string): string => identifier(name).replace(/[$}\\]/g, '\\$&');

/** Completion of cells, pins and nets, and the ports of the instance being typed. */
export function typingGuide(sources: VerilogSources, catalogue: Catalogue): Partial<Guide> {
  const pinsOf = (type: string): { name: string; detail?: string }[] => {
    const module = sources.modules.get(type);
    if (module) return portsOf(module).map((name) => ({ name, detail: `port of ${type}` }));
    const { ports = [], pins = [] } = catalogue.find(type) ?? {};
    return ports.flatMap(({ name, pins: bits }) => (bits.length > 0 ? { name, detail: pins[bits[0]].direction } : []));
  };

  function* types(typed: string): Generator<Completion> {
    for (const label of new Set([...sources.modules.keys(), ...catalogue.names(), ...catalogue.builtInNames()])) {
      if (!matches(label, typed)) continue;
      const isModule = sources.modules.has(label);
      const connections = pinsOf(label).map(({ name }, k) => `.${inSnippet(name)}($${k + 2})`);
      const snippet = `${inSnippet(label)} \${1:name} (${connections.join(', ')});`;
      const detail = isModule ? 'module' : catalogue.find(label)?.description;
      yield { label, kind: isModule ? 'module' : 'cell', detail, text: identifier(label), snippet };
    }
    for (const label of KEYWORDS) if (matches(label, typed)) yield { label, kind: 'keyword' };
  }

  function* locals(index: FileIndex, cursor: number, own: number, typed: string): Generator<Completion> {
    const { tokens } = index;
    const scopes = enclosing(index.scopeAround(cursor));
    const seen = new Set<string>();
    const offer = (label: string, kind: Completion['kind'], detail: string): Completion[] =>
      seen.has(label) || !seen.add(label) || !matches(label, typed)
        ? []
        : [{ label, kind, detail, text: identifier(label) }];
    for (const scope of [...scopes, ...sources.files.map((file) => file.scopes[0])]) {
      for (const [name, at] of scope.definitions) {
        const role = scope.index.role(at);
        if (role === 'instance' || role === 'module' || (at === own && scope.index === index)) seen.add(name);
        else yield* offer(name, NAME_KINDS[role]!, role);
      }
    }
    const { first, last } = scopes.at(-2) ?? { first: 0, last: -1 };
    for (let at = first; at <= last; at++)
      if (at !== own && tokens.isName(at) && index.role(at) === 'use') yield* offer(tokens.word(at), 'variable', 'net');
  }

  function* offers(index: FileIndex, start: number, offset: number): Generator<Completion> {
    const { tokens } = index;
    const { text } = tokens.file;
    const typed = text.slice(start, offset).replace(/^\\/, '');
    const before = tokens.before(start);
    if (endsInComment(text.slice(tokens.ends[before] ?? 0, start))) return;
    if (text[start - 1] === '`') {
      const macros = sources.files.flatMap((file) => file.tokens.macros.filter(({ defines }) => defines));
      for (const label of new Set(macros.map(({ name }) => name))) yield { label, kind: 'parameter', detail: 'macro' };
      return;
    }
    const instance = index.instanceAround(before);
    const own = start < offset ? before + 1 : -1;
    if (tokens.mark(before) === '.') {
      if (!instance) return;
      const connected = new Set<string>();
      for (let at = instance.first; at <= instance.last; at++)
        if (at !== own && index.role(at) === 'pin') connected.add(tokens.word(at));
      const hasParentheses = tokens.mark(Math.max(before, own) + 1) === '(';
      for (const { name: label, detail } of pinsOf(tokens.word(instance.type))) {
        const snippet = hasParentheses ? undefined : `${inSnippet(label)}($1)`;
        if (!connected.has(label)) yield { label, kind: 'port', detail, text: identifier(label), snippet };
      }
      return;
    }
    const isInStatement =
      openParenthesis(index, instance, before) || /^([-+*/&|^~!?<>=,([{]+|assign)$/.test(tokens.mark(before));
    if (!isInStatement) {
      // Retyping the cell of a whole instance must not bring a second list of pins.
      const isRetyped =
        own >= 0 && index.role(own) === 'type' && !text.slice(offset, tokens.starts[own + 1]).includes('\n');
      for (const type of types(typed)) yield isRetyped ? { ...type, snippet: undefined } : type;
    }
    yield* locals(index, Math.max(0, before), own, typed);
  }

  return {
    completions(place) {
      const cursor = sources.cursor(place);
      if (!cursor) return [];
      const { index, offset } = cursor;
      const { file } = index.tokens;
      const start = startOfName(index.tokens, offset);
      const text = file.text.slice(start, offset);
      const replaces = /\W/.test(text) ? { range: file.range(start, offset), text } : undefined;
      return limited(offers(index, start, offset), MOST_ENTRIES.completions).map((offer) => ({ ...offer, replaces }));
    },
    signature(place) {
      const cursor = sources.cursor(place);
      if (!cursor) return [];
      const { index, offset } = cursor;
      const before = index.tokens.before(offset);
      const instance = index.instanceAround(before);
      const list = openParenthesis(index, instance, before);
      if (!instance || !list || index.tokens.mark(list.at - 1) === '#') return [];
      const type = index.tokens.word(instance.type);
      const parameters = GATES.has(type) ? ['output', 'inputs…'] : pinsOf(type).map(({ name }) => name);
      if (parameters.length === 0) return [];
      const active =
        index.tokens.mark(list.item) === '.'
          ? parameters.indexOf(index.tokens.word(list.item + 1))
          : Math.min(list.commas, GATES.has(type) ? 1 : Infinity);
      const documentation = catalogue.find(type)?.description;
      return [{ signature: `${type} (${parameters.join(', ')})`, parameters, documentation, active }];
    },
  };
}

/** Where the name starts that is being typed at the offset. An escaped one may hold any sign. */
function startOfName(tokens: TokenList, offset: number): number {
  const { text } = tokens.file;
  const last = tokens.before(offset);
  if (offset <= tokens.ends[last] && text[tokens.starts[last]] === '\\') return tokens.starts[last];
  let start = offset;
  while (start > 0 && /[\w$]/.test(text[start - 1])) start--;
  return start;
}

/** `gap` is text between tokens. A blank after it is still part of a comment that is open. */
function endsInComment(gap: string): boolean {
  return !`${gap} `.replace(new RegExp(COMMENT, 'g'), '.').endsWith(' ');
}

/** The instance's list that is still open after token `last`: where it opens, and where its present item starts. */
function openParenthesis(
  { tokens }: FileIndex,
  instance: WrittenInstance | undefined,
  last: number,
): { at: number; commas: number; item: number } | undefined {
  let depth = 0;
  let list = { at: 0, commas: 0, item: 0 };
  for (let at = instance?.first ?? Infinity; at <= last; at++) {
    const mark = tokens.mark(at);
    if (mark === '(' || mark === '{') {
      if (depth++ === 0) list = { at, commas: 0, item: at + 1 };
    } else if (mark === ')' || mark === '}') depth--;
    else if (mark === ',' && depth === 1) list = { ...list, commas: list.commas + 1, item: at + 1 };
  }
  return depth > 0 ? list : undefined;
}
