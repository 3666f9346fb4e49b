import type { Place, SourceRange } from '../../base/source';
import type { Catalogue } from '../../frontend/library/catalogue';
import { enclosing, type Meaning, type Occurrence } from '../../frontend/names/design-index';
import { isDirective } from '../../frontend/names/tokens';
import { identifier } from '../../frontend/verilog/identifier';
import { type Guide, limited, type Mention, MOST_ENTRIES, type Renaming } from './guide';
import type { VerilogSources } from './verilog-sources';

const rangeOf = ({ index, at }: Occurrence): SourceRange => index.tokens.range(at);

/** Definitions, references and renaming in Verilog. */
export function nameGuide(sources: VerilogSources, catalogue: Catalogue): Partial<Guide> {
  const meaningAt = (place: Place): Meaning | undefined => {
    const cursor = sources.cursor(place);
    return cursor && cursor.at >= 0 ? sources.meaning(cursor) : undefined;
  };
  const macroAt = (place: Place): { name: string; range: SourceRange } | undefined => {
    const { index, offset = 0 } = sources.cursor(place) ?? {};
    const macro = index?.tokens.macros.find(({ start, end }) => start <= offset && offset <= end);
    return macro && { name: macro.name, range: index!.tokens.file.range(macro.start, macro.end) };
  };
  const macroMentions = (name: string | undefined): Mention[] =>
    sources.files.flatMap(({ tokens: { macros, file } }) =>
      macros
        .filter((one) => one.name === name)
        .map(({ start, end, defines }) => ({ range: file.range(start, end), defines })),
    );
  const inLibraries = ({ name, home }: Meaning): SourceRange[] => {
    if (typeof home !== 'string') return [];
    return home === 'types' ? catalogue.definitions(name) : catalogue.definitions(home.slice('pins of '.length), name);
  };
  const renameMacro = ({ name, range }: { name: string; range: SourceRange }, text = name): Renaming => {
    const mentions = macroMentions(name);
    if (!mentions.some(({ defines }) => defines)) return { refusal: `${name} is not defined in these files.` };
    if (!/^[A-Za-z_]\w*$/.test(text)) return { refusal: "A macro's name is letters, digits and underscores." };
    if (isDirective(text) || (text !== name && macroMentions(text).length > 0)) return { refusal: `${text} is taken.` };
    return { name, range, text, ranges: mentions.map((mention) => mention.range) };
  };
  return {
    definitions(place) {
      const meaning = meaningAt(place);
      if (!meaning) return macroMentions(macroAt(place)?.name).flatMap(({ range, defines }) => (defines ? range : []));
      const declared = sources.definition(meaning);
      if (declared) return [rangeOf(declared)];
      // An implicit net is declared by its first use.
      return typeof meaning.home === 'string'
        ? inLibraries(meaning)
        : limited(sources.occurrences(meaning), 0).map(rangeOf);
    },
    mentions(place) {
      const meaning = meaningAt(place);
      if (!meaning) return macroMentions(macroAt(place)?.name);
      return limited(sources.occurrences(meaning), MOST_ENTRIES.mentions).map((one) => ({
        range: rangeOf(one),
        defines: one.index.defines(one.at),
      }));
    },
    rename(place, typed) {
      const meaning = meaningAt(place);
      const macro = macroAt(place);
      if (!meaning) return macro ? [renameMacro(macro, typed)] : [];
      const { name } = meaning;
      const wanted = typed?.trim().replace(/^\\/, '') ?? name;
      const occurrences = [...sources.occurrences(meaning)];
      const refusal = /^[!-~]+$/.test(wanted)
        ? (whyFixed(sources, meaning, occurrences) ??
          (wanted === name ? undefined : clash(meaning, occurrences, wanted)))
        : 'A Verilog name is ASCII, with no spaces.';
      if (refusal) return [{ refusal }];
      return [
        { name, range: rangeOf(sources.cursor(place)!), text: identifier(wanted), ranges: occurrences.map(rangeOf) },
      ];
    },
  };

  /** The new name must not take over another's uses, nor lose its own to an inner one. */
  function clash({ home }: Meaning, occurrences: Occurrence[], name: string): string | undefined {
    // What an included file declares is seen from everywhere.
    const scopes = new Set(home === 'types' ? [home] : [home, ...sources.files.map((file) => file.scopes[0])]);
    for (const { index, at } of home === 'types' ? [] : occurrences)
      if (index.role(at) !== 'pin' && index.role(at) !== 'member')
        for (const scope of enclosing(index.scopes[index.links[at]])) scopes.add(scope);
    const isTaken =
      sources.homesOf(name).some((other) => other && scopes.has(other)) || (home === 'types' && catalogue.find(name));
    return isTaken ? `${name} is taken.` : undefined;
  }
}

/** Why a renaming might miss a mention, and so change the circuit. */
function whyFixed(sources: VerilogSources, meaning: Meaning, occurrences: Occurrence[]): string | undefined {
  const { name, home } = meaning;
  if (typeof home === 'string' && !sources.definition(meaning)) return `${name} is not defined in these Verilog files.`;
  if (sources.files.some(({ tokens }) => tokens.inMacros.has(name))) return `A macro's body mentions ${name}.`;
  if (home === 'types') return undefined;
  const isShorthand = ({ index, at }: Occurrence): boolean =>
    index.role(at) === 'pin' && index.tokens.mark(at + 1) !== '(';
  for (const index of sources.files) {
    const { tokens, scopes } = index;
    if (tokens.named(name).some((at) => isShorthand({ index, at }))) return `.${name} connects by the name alone.`;
    if (
      !scopes[0].definitions.has(name) &&
      tokens.named(name).some((at) => index.role(at) === 'use' && !index.links[at])
    )
      return `${name} is also used outside any module, in ${tokens.file.path}.`;
    for (const { index: offset } of tokens.file.text.matchAll(/\.\s*\*/g)) {
      const instance = index.instanceAround(tokens.before(offset + 1));
      if (instance && sources.modules.get(tokens.word(instance.type))?.definitions.has(name))
        return `.* connects ${name} by its name.`;
    }
  }
  return occurrences.every(({ index, at }) => index.role(at) === 'pin') ? `${name} is not a port.` : undefined;
}
