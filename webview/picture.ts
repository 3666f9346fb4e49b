import { isBox, showsGeometry } from '../server/src/model/drawing';
import { area, grown, type Point, type Rect, rect } from '../server/src/model/geometry';
import type { SceneObject } from '../server/src/model/scene';
import type { View } from '../server/src/model/view';
import { Boxes } from './boxes';
import { instancesAt } from './instances';
import { CALL, Shapes } from './shapes';

/** A view with its parts in spatial indexes, so that drawing and picking touch only what is in sight. */
export class Picture {
  readonly shapes: Shapes;
  /** Markers and odd cells, which are drawn at any scale. */
  readonly flagged: SceneObject[];
  readonly ports: SceneObject[];
  readonly instances: SceneObject[];
  private readonly framed: SceneObject[];
  private readonly frames = new Boxes();
  private readonly lines: { object: SceneObject; corners: number[] }[];
  private readonly lineBoxes = new Boxes();

  constructor(readonly view: View) {
    const { objects } = view;
    this.shapes = new Shapes(view);
    this.flagged = objects.filter(({ kind, odd }) => kind === 'marker' || odd);
    this.ports = objects.filter(({ kind }) => kind === 'port');
    this.instances = objects.filter(({ kind }) => kind === 'instance');
    this.framed = objects.filter((object) => isBox(object) || /^(region|instance|port)$/.test(object.kind));
    for (const { box } of this.framed) this.frames.add(box.x0, box.y0, box.x1, box.y1);
    this.lines = objects.flatMap((object) =>
      object.lines && showsGeometry(object, view) ? object.lines.map((corners) => ({ object, corners })) : [],
    );
    for (const { corners } of this.lines) this.lineBoxes.addAround(corners);
  }

  /** The objects that have a box of their own, in the scene's order. */
  framedIn(sight: Rect): SceneObject[] {
    return Array.from(Uint32Array.from(this.frames.search(sight)).sort(), (k) => this.framed[k]);
  }

  linesIn(sight: Rect): { object: SceneObject; corners: number[] }[] {
    return Array.from(Uint32Array.from(this.lineBoxes.search(sight)).sort(), (k) => this.lines[k]);
  }

  /** Everything at a point, from the top down. `pixel` is the length of one. */
  pick(point: Point, pixel: number): SceneObject[] {
    const { top, view } = this.shapes;
    const spot = rect(point.x, point.y, point.x, point.y);
    const meets = (box: Rect): boolean =>
      box.x0 <= point.x && point.x <= box.x1 && box.y0 <= point.y && point.y <= box.y1;
    const markers = this.flagged.filter(({ kind, box }) => kind === 'marker' && meets(grown(box, 8 * pixel)));
    const drawn = top
      .search(grown(spot, pixel))
      .filter((k) => top.forms[k] > CALL && !view.hidden[top.contents[k]])
      .sort((a, b) => top.contents[b] - top.contents[a])
      .map((k) => view.objects[top.tags[k]]);
    const lines = this.linesIn(grown(spot, 3 * pixel)).filter(({ corners }) => distance(corners, point) <= 3 * pixel);
    const framed = this.framedIn(spot).flatMap((object) => [...instancesAt(this.shapes, object, spot), object]);
    const rank = ({ kind, source }: SceneObject): number => (kind === 'region' ? 2 : source ? 0 : 1);
    framed.sort((a, b) => rank(a) - rank(b) || area(a.box) - area(b.box));
    // A diagram's lines end on its boxes, which are then what is meant.
    const near = view.style === 'diagram' ? framed.filter(isBox) : [];
    return [...new Set([...markers, ...near, ...lines.map(({ object }) => object), ...drawn, ...framed])];
  }
}

function distance(corners: number[], { x, y }: Point): number {
  let least = Infinity;
  for (let k = 2; k < corners.length; k += 2) {
    const [xa, ya] = [corners[k - 2], corners[k - 1]];
    const [dx, dy] = [corners[k] - xa, corners[k + 1] - ya];
    const along = Math.max(0, Math.min(1, ((x - xa) * dx + (y - ya) * dy) / (dx * dx + dy * dy || 1)));
    least = Math.min(least, Math.hypot(xa + along * dx - x, ya + along * dy - y));
  }
  return least;
}
