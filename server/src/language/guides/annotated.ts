import { comparePlaces, endOf, holds, innermost, type Place, type SourceRange } from '../../base/source';
import type { Annotations, Name, OutlineEntry } from '../../tools/job/annotations';
import { type Guide, limited, matches, MOST_ENTRIES } from './guide';

/** Answers from the data that a tool gave about a file. */
export function annotatedGuide(annotations: Annotations): Partial<Guide> {
  const { lenses = [], hovers = [], names = [], completions = [], calls = [], folds = [] } = annotations;
  const rangesOf = ({ definition, uses }: Name): SourceRange[] => [
    definition,
    ...uses.filter((use) => use.file !== definition.file || comparePlaces(use, definition) !== 0),
  ];
  const namesAt = (place: Place): Name[] => names.filter((name) => rangesOf(name).some((range) => holds(range, place)));
  const entries = names.flatMap(({ name, kind, detail, definition, extent }): OutlineEntry[] =>
    extent ? [{ name, kind, detail, definition, extent }] : [],
  );
  return {
    lenses: (file) => lenses.filter(({ range }) => range.file === file),
    hover: (place) => innermost(hovers, ({ range }) => range, place),
    definitions: (place) => namesAt(place).map(({ definition }) => definition),
    mentions: (place) =>
      limited(
        namesAt(place).flatMap((name) => rangesOf(name).map((range, k) => ({ range, defines: !k }))),
        MOST_ENTRIES.mentions,
      ),
    rename(place, text) {
      const found = namesAt(place).at(0);
      if (!found) return [];
      if (found.fixed) return [{ refusal: found.fixed }];
      if (text !== undefined && !/^[A-Za-z_][\w$-]*$/.test(text))
        return [{ refusal: 'A name is a letter, and then letters, digits and underscores.' }];
      if (
        text !== found.name &&
        [...names.map(({ name }) => name), ...completions.map(({ label }) => label)].includes(text!)
      )
        return [{ refusal: `${text} is taken.` }];
      const ranges = rangesOf(found);
      return [{ name: found.name, range: ranges.find((range) => holds(range, place))!, text: text ?? '', ranges }];
    },
    outline: (file) =>
      limited(
        entries.filter(({ definition }) => definition.file === file),
        MOST_ENTRIES.outline,
      ),
    search: (query) => entries.filter(({ name }) => matches(name, query)),
    folds: (file) =>
      limited(
        folds.filter((range) => range.file === file),
        MOST_ENTRIES.folds,
      ),
    completions: (place) => completions.filter(({ within }) => !within || holds(within, place)),
    signature: (place) =>
      innermost(calls, ({ range }) => range, place).map(
        ({ signature, parameters, documentation, arguments: given }) => {
          const passed = given.filter((range) => comparePlaces(endOf(range), place) < 0).length;
          return { signature, parameters, documentation, active: Math.min(passed, parameters.length - 1) };
        },
      ),
  };
}
