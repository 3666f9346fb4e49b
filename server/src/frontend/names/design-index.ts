import type { FileIndex, NameScope } from './file-index';

export interface Occurrence {
  index: FileIndex;
  at: number;
}

/** Two occurrences mean the same thing if they agree in both of these. */
export interface Meaning {
  name: string;
  /** The scope that owns it; `types` for a module or a cell; `pins of TYPE` for a library cell's pin. */
  home: NameScope | string;
}

/** A hierarchical name of more parts than this is not followed. */
const MOST_MEMBERS = 50;

/** Tells what the names in the files of one design refer to. */
export class DesignIndex {
  readonly modules = new Map<string, NameScope>();
  /** The file's own scope, for each name that is declared outside any module. */
  private readonly outsideModules = new Map<string, NameScope>();

  constructor(readonly files: FileIndex[]) {
    for (const { scopes, tokens } of files.toReversed()) {
      for (const name of scopes[0].definitions.keys())
        if (declares(scopes[0], name)) this.outsideModules.set(name, scopes[0]);
      for (const scope of scopes.toReversed())
        if (scope.kind === 'module' && scope.name >= 0) this.modules.set(tokens.word(scope.name), scope);
    }
  }

  meaning({ index, at }: Occurrence, members = 0): Meaning | undefined {
    const name = index.tokens.word(at);
    const role = index.role(at);
    const link = index.links[at];
    if (role === 'module' || role === 'type') return { name, home: 'types' };
    if (role === 'pin') {
      const type = index.tokens.word(link);
      return { name, home: this.modules.get(type) ?? `pins of ${type}` };
    }
    if (role === 'member') {
      const holder = members < MOST_MEMBERS ? this.meaning({ index, at: link }, members + 1) : undefined;
      const home = holder && this.insideOf(holder);
      return home && { name, home };
    }
    const scopes = enclosing(index.scopes[link]);
    // An included file declares its names outside any module, and a name that is declared nowhere is an implicit net.
    const home =
      scopes.slice(0, -1).find((scope) => declares(scope, name)) ??
      this.outsideModules.get(name) ??
      scopes.at(-2) ??
      scopes[0];
    return { name, home };
  }

  /** The declaration, if there is one. */
  definition({ name, home }: Meaning): Occurrence | undefined {
    const scope = home === 'types' ? this.modules.get(name) : typeof home === 'string' ? undefined : home;
    const at = home === 'types' ? scope?.name : scope?.definitions.get(name);
    return scope && at !== undefined ? { index: scope.index, at } : undefined;
  }

  /** In the order of the files. */
  *occurrences({ name, home }: Meaning): Generator<Occurrence> {
    for (const index of this.files)
      for (const at of index.tokens.named(name)) if (this.meaning({ index, at })?.home === home) yield { index, at };
  }

  /** The home of each thing that has the name. */
  homesOf(name: string): (Meaning['home'] | undefined)[] {
    return this.files.flatMap((index) => index.tokens.named(name).map((at) => this.meaning({ index, at })?.home));
  }

  /** The module that an instance is of, or the block that a label names. */
  private insideOf(holder: Meaning): NameScope | undefined {
    const definition = this.definition(holder);
    if (!definition) return this.modules.get(holder.name);
    const { index, at } = definition;
    const instance = index.role(at) === 'instance' ? index.instanceAround(at) : undefined;
    return instance ? this.modules.get(index.tokens.word(instance.type)) : index.scopesByName.get(at);
  }
}

/** From the scope itself out to its file. */
export function enclosing(scope: NameScope): NameScope[] {
  const all = [scope];
  for (let outer = scope.parent; outer; outer = outer.parent) all.push(outer);
  return all;
}

function declares({ definitions, index }: NameScope, name: string): boolean {
  const at = definitions.get(name);
  return at !== undefined && index.role(at) !== 'module';
}

export function portsOf({ definitions, index, first }: NameScope): string[] {
  const ports = [...definitions].filter(([, at]) => index.role(at) === 'port').map(([name]) => name);
  // The header gives their order, wherever they are declared.
  const listed = new Set<string>();
  for (let at = first; at < index.tokens.count && index.tokens.mark(at) !== ';'; at++)
    listed.add(index.tokens.word(at));
  const declared = new Set(ports);
  return [...[...listed].filter((name) => declared.has(name)), ...ports.filter((name) => !listed.has(name))];
}
