import { clamp } from '../server/src/base/collections';
import { area, covered, grown, type Point, type Rect, rect, touches } from '../server/src/base/geometry';
import { isBox, showsGeometry } from '../server/src/view/drawing';
import type { SceneObject } from '../server/src/view/scene';
import { heatTiles } from '../server/src/view/survey';
import type { View } from '../server/src/view/view';
import { Boxes } from './boxes';
import { instancesAt } from './instances';
import { CALL, maskShapes, Shapes } from './shapes';

/** The masks of a cell show once a row is this high. */
const MASKED_ROW_PIXELS = 72;

/** A view with its parts in spatial indexes, so that drawing and picking touch only what is in sight. */
export class Picture {
  readonly shapes: Shapes;
  private masks?: Shapes;
  /** Markers and odd cells, which are drawn at any scale. */
  readonly flagged: SceneObject[];
  readonly ports: SceneObject[];
  readonly instances: SceneObject[];
  private readonly framed: SceneObject[];
  private readonly frames = new Boxes();
  private readonly lines: { object: SceneObject; corners: number[] }[];
  private readonly lineBoxes = new Boxes();
  private readonly heat: ReturnType<typeof heatTiles>;
  private readonly heatBoxes = new Boxes();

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
    this.heat = heatTiles(view.heat);
    for (const { x0, y0, x1, y1 } of this.heat) this.heatBoxes.add(x0, y0, x1, y1);
  }

  /** The cells' own masks, if they are to be drawn at this many pixels a unit. */
  masksAt(scale: number): Shapes | undefined {
    const { masks, rows: [row] = [] } = this.view;
    const isClose = row && (row.y1 - row.y0) * scale >= MASKED_ROW_PIXELS;
    return masks && isClose ? (this.masks ??= maskShapes(this.view, masks)) : undefined;
  }

  /** The objects that have a box of their own, in the scene's order. */
  framedIn(sight: Rect): SceneObject[] {
    return inOrder(this.framed, this.frames.search(sight));
  }

  linesIn(sight: Rect): { object: SceneObject; corners: number[] }[] {
    return inOrder(this.lines, this.lineBoxes.search(sight));
  }

  heatIn(sight: Rect): ReturnType<typeof heatTiles> {
    return inOrder(this.heat, this.heatBoxes.search(sight));
  }

  /** Everything at a point, from the top down. `pixel` is the length of one. */
  pick(point: Point, pixel: number): SceneObject[] {
    const { top, view } = this.shapes;
    const spot = rect(point.x, point.y, point.x, point.y);
    const markers = this.flagged.filter(({ kind, box }) => kind === 'marker' && touches(grown(box, 8 * pixel), spot));
    const drawn = top
      .search(grown(spot, pixel))
      .filter((k) => top.forms[k] > CALL && !view.hidden[top.contents[k]])
      .sort((a, b) => top.contents[b] - top.contents[a])
      .map((k) => view.objects[top.tags[k]]);
    const lines = this.linesIn(grown(spot, 3 * pixel)).filter(({ corners }) => distance(corners, point) <= 3 * pixel);
    const framed = this.framedIn(spot).flatMap((object) => [...instancesAt(this.shapes, object, spot), object]);
    // A region is either a frame around other things, or a part with no object of its own, such as a transistor.
    const isFrame = (one: SceneObject): boolean =>
      one.kind === 'region' && (!one.source || !framed.some((other) => isPartOf(one, other)));
    const rank = (one: SceneObject): number => (isFrame(one) ? 2 : one.source ? 0 : 1);
    const ranked = framed.toSorted((a, b) => rank(a) - rank(b) || area(a.box) - area(b.box));
    // A diagram's lines end on its boxes, which are then what is meant.
    const near = view.style === 'diagram' ? ranked.filter(isBox) : [];
    return [...new Set([...markers, ...near, ...lines.map(({ object }) => object), ...drawn, ...ranked])];
  }
}

function isPartOf(region: SceneObject, whole: SceneObject): boolean {
  return whole.kind === 'instance' && area(region.box) < area(whole.box) && covered(region.box, [whole.box]);
}

function inOrder<T>(items: T[], places: number[]): T[] {
  return Array.from(Uint32Array.from(places).sort(), (k) => items[k]);
}

function distance(corners: number[], { x, y }: Point): number {
  let least = Infinity;
  for (let k = 2; k < corners.length; k += 2) {
    const [xa, ya] = [corners[k - 2], corners[k - 1]];
    const [dx, dy] = [corners[k] - xa, corners[k + 1] - ya];
    const along = clamp(((x - xa) * dx + (y - ya) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.hypot(xa + along * dx - x, ya + along * dy - y));
  }
  return least;
}
