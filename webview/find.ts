import { groupBy, minBy } from '../server/src/base/collections';
import { centre, grown, rect } from '../server/src/base/geometry';
import { innermost } from '../server/src/base/source';
import { labelsOf } from '../server/src/view/drawing';
import type { SceneObject } from '../server/src/view/scene';
import type { View } from '../server/src/view/view';
import { instancesWhere } from './instances';
import type { Light } from './messages';
import type { Picture } from './picture';

/** Finds a view's objects by name, by their place in the source, and again after a save. */

export interface Match {
  name: string;
  kind: string;
  objects(): SceneObject[];
}

/** Exact names first, then those that start so, then the shortest. `*` stands for any text. */
export function search(view: View, typed: string): Match[] {
  const wanted = typed.trim().toLowerCase();
  if (!wanted) return [];
  const parts = wanted.split('*');
  const rankOf = (name: string): number => {
    const text = name.toLowerCase();
    let at = 0;
    for (const part of parts) {
      if ((at = text.indexOf(part, at)) < 0) return -1;
      at += part.length;
    }
    return text === wanted ? 0 : (text.startsWith(parts[0]) ? 1e3 : 1e6) + text.length;
  };
  const found: (Match & { rank: number })[] = [];
  const offer = (name: string, kind: string, objects: Match['objects']): void => {
    const rank = rankOf(name);
    if (rank >= 0) found.push({ name, kind, objects, rank });
  };
  for (const object of view.objects) {
    if (object.kind !== 'fill') offer(object.name, object.kind, () => [object]);
    for (const { text, x, y } of labelsOf(object, view))
      offer(text, 'label', () => [{ kind: 'port', name: text, box: grown(rect(x, y, x, y), view.unitsPerMicron / 4) }]);
  }
  const offered = new Set(view.objects.flatMap(({ kind, symbol }) => (kind === 'instance' ? [symbol] : [])));
  view.symbols.forEach(({ name }, symbol) => {
    if (offered.has(symbol)) return;
    offer(name, 'every instance', () => [
      ...view.objects.filter((object) => object.symbol === symbol),
      ...instancesWhere(view, (called) => called === symbol),
    ]);
  });
  return found.sort((a, b) => a.rank - b.rank);
}

export function litBy(view: View, { cells, nets, place }: Light): SceneObject[] {
  if (!place) return [];
  // Names mean something only in the picture of the netlist that they are from.
  if (cells && view.datapaths && view.objects.some(({ source }) => source?.file === place.file)) {
    const names = { cell: new Set(cells), net: new Set(nets), port: new Set(nets) } as Record<
      string,
      Set<string> | undefined
    >;
    return view.objects.filter(({ kind, name }) => names[kind]?.has(name));
  }
  const { sources = [], symbols, objects } = view;
  const own = innermost(
    objects.filter(({ kind }) => kind !== 'instance'),
    ({ source }) => source,
    place,
  );
  const calls = new Set(innermost([...sources.keys()], (k) => sources[k], place));
  const defined = new Set(calls.size > 0 ? [] : innermost([...symbols.keys()], (k) => symbols[k].source, place));
  if (own.length > 0) return own;
  const inner =
    calls.size + defined.size > 0
      ? instancesWhere(view, (symbol, source) => calls.has(source) || defined.has(symbol))
      : [];
  return inner.length > 0 ? inner : innermost(objects, ({ source }) => source, place);
}

/** Enough of an object to find it again. */
export type Keepsake = Pick<SceneObject, 'kind' | 'name' | 'box'>;

/** The objects of those kinds and names; among namesakes, the one that has moved the least. */
export function foundAgain(picture: Picture, kept: Keepsake[]): SceneObject[] {
  if (kept.length === 0) return [];
  const byName = groupBy(picture.view.objects, ({ kind, name }) => `${kind} ${name}`);
  return kept.flatMap(({ kind, name, box }) => {
    const candidates =
      byName.get(`${kind} ${name}`) ??
      (kind === 'instance' ? picture.pick(centre(box), 0).filter((object) => object.name === name) : []);
    return minBy(candidates, (object) => Math.hypot(object.box.x0 - box.x0, object.box.y0 - box.y0)) ?? [];
  });
}
