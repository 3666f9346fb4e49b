import type { Scene, SceneObject } from '../server/src/view/scene';
import type { Entry } from '../server/src/view/survey';
import type { View } from '../server/src/view/view';

/** What a picked row of a listing marks in the picture. */
export interface Trail {
  /** Those of the row and of all below it, and the row's own net. */
  objects: SceneObject[];
  net?: SceneObject;
  lines: number[][];
  /** The whole path or tree that the row is a part of. */
  around: { objects: SceneObject[]; lines: number[][] };
}

/** `scene` is the one that the listing came with, which `view` may be newer than. */
export function trailOf(chain: Entry[], scene: Scene, view: View, isCurrent: boolean): Trail {
  const byName = new Map(view.objects.map((object) => [`${object.kind} ${object.name}`, object]));
  const shown = (place: number): SceneObject[] => {
    const object = scene.objects[place];
    // Faults have no names of their own.
    const found =
      object.kind === 'marker' ? view.objects.includes(object) && object : byName.get(`${object.kind} ${object.name}`);
    return found ? [found] : [];
  };
  const gathered = (entry: Entry): Trail['around'] => {
    const all = new Set([entry]);
    for (const { children = [] } of all) for (const child of children) all.add(child);
    const places = new Set([...all].flatMap(({ objects = [] }) => objects));
    const hasLines = isCurrent && view.style === 'placement';
    return { objects: [...places].flatMap(shown), lines: hasLines ? [...all].flatMap(({ lines = [] }) => lines) : [] };
  };
  const entry = chain.at(-1)!;
  const [own, whole] = [gathered(entry), gathered(chain[0])];
  const net = entry.net === undefined || chain.length === 1 ? undefined : shown(entry.net).at(0);
  return { ...own, net, around: whole.lines.length > 0 ? whole : own };
}
