import type { Rect } from '../server/src/base/geometry';
import { compose, inverse, type Isometry, mapRect } from '../server/src/base/isometry';
import { CALL_LENGTH, callAt, placementOf } from '../server/src/view/drawing';
import type { Scene, SceneObject } from '../server/src/view/scene';
import { CALL, type Shapes } from './shapes';

/** More than this many would light up as one blur. */
const MOST_INSTANCES = 20_000;

/** A call within the hierarchy, as an object of its own. */
function instanceOf(
  { symbols, sources = [] }: Scene,
  symbol: number,
  placement: Isometry,
  source: number,
): SceneObject {
  const { name, box, source: definition } = symbols[symbol];
  const { orientation } = placement;
  return {
    kind: 'instance',
    name,
    symbol,
    orientation,
    box: mapRect(placement, box),
    source: sources[source] ?? definition,
  };
}

/** The calls below an object, at every depth, that meet the area and are at least so wide or high. */
export function instancesAt(shapes: Shapes, object: SceneObject, area: Rect, least = 0): SceneObject[] {
  const { view } = shapes;
  const found: SceneObject[] = [];
  const descend = (symbol: number, placement: Isometry): void => {
    const level = shapes.level(symbol);
    for (const k of level.largestCall < least ? [] : level.search(mapRect(inverse(placement), area))) {
      const { corners } = level;
      const size = Math.max(corners[4 * k + 2] - corners[4 * k], corners[4 * k + 3] - corners[4 * k + 1]);
      if (level.forms[k] > CALL || size < least || found.length >= MOST_INSTANCES) continue;
      const inner = compose(placement, level.placement(view, k));
      descend(level.contents[k], inner);
      found.push(instanceOf(view, level.contents[k], inner, level.tags[k]));
    }
  };
  if (object.kind === 'instance' && object.symbol !== undefined) descend(object.symbol, placementOf(object, view));
  return found;
}

/** The calls anywhere in the scene whose symbol and source are wanted. */
export function instancesWhere(scene: Scene, isWanted: (symbol: number, source: number) => boolean): SceneObject[] {
  const leadsThere: boolean[] = [];
  for (const { calls = [] } of scene.symbols)
    leadsThere.push(
      calls.some((called, at) => at % CALL_LENGTH === 0 && (leadsThere[called] || isWanted(called, calls[at + 4]))),
    );
  const found: SceneObject[] = [];
  const descend = (symbol: number, placement: Isometry): void => {
    const calls = (leadsThere[symbol] && scene.symbols[symbol].calls) || [];
    for (let at = 0; at < calls.length && found.length < MOST_INSTANCES; at += CALL_LENGTH) {
      const inner = compose(placement, callAt(calls, at));
      if (isWanted(calls[at], calls[at + 4])) found.push(instanceOf(scene, calls[at], inner, calls[at + 4]));
      else descend(calls[at], inner);
    }
  };
  for (const object of scene.objects)
    if (object.symbol !== undefined) descend(object.symbol, placementOf(object, scene));
  return found;
}
