import { bounds, type Point, touches } from '../server/src/base/geometry';
import type { SceneObject } from '../server/src/view/scene';
import { type Camera, inScene, sceneBox } from './camera';
import { element, themeColour } from './dom';
import { paintHighlights } from './highlights';
import { paintNames } from './names';
import { Navigator } from './navigator';
import type { Picture } from './picture';
import { paintRulers } from './ruler';
import { Tiles } from './tiles';
import type { Trail } from './trail';

export interface Marks {
  selected: SceneObject[];
  lit: SceneObject[];
  ruler: Point[];
  trail?: Trail;
}

export interface CanvasEvents {
  click(point: Point): void;
  point(point: Point | undefined): void;
  /** The camera has come to rest. It is undefined while it simply fits the picture. */
  rest(camera: Camera | undefined): void;
  painted(camera: Camera): void;
}

/** The rest is room for the names of ports. */
const FITTED_SHARE = 0.89;
const REST_MILLISECONDS = 150;

/** The drawing surface. */
export class Canvas {
  readonly node = element('canvas', {
    tabIndex: 0,
    role: 'application',
    ariaLabel:
      'The picture. Arrow keys pan, plus and minus zoom, F fits, Enter picks what is in the middle, slash searches, L goes to the listings.',
  });
  readonly navigator = new Navigator(this.node, () => this.moved());
  private readonly tiles = new Tiles();
  private picture?: Picture;
  private marks: Marks = { selected: [], lit: [], ruler: [] };
  /** Until the user moves the view, it keeps fitting the picture. */
  private fitted = true;
  private frame = 0;
  private resting = 0;

  constructor(private readonly events: CanvasEvents) {
    const { node } = this;
    const pointOf = ({ offsetX, offsetY }: MouseEvent): Point => inScene(this.navigator.camera, offsetX, offsetY);
    node.addEventListener('click', (event) => events.click(pointOf(event)));
    node.addEventListener('pointermove', (event) => events.point(pointOf(event)));
    node.addEventListener('pointerleave', () => events.point(undefined));
    new ResizeObserver(() => (this.fitted ? this.fit() : this.redraw())).observe(node);
    // VS Code changes theme by rewriting the style of the root.
    new MutationObserver(() => {
      this.tiles.forget();
      this.redraw();
    }).observe(document.documentElement, { attributes: true });
  }

  /** The length of a pixel in the scene. */
  get pixel(): number {
    return 1 / this.navigator.camera.k;
  }

  get middle(): Point {
    return inScene(this.navigator.camera, this.node.clientWidth / 2, this.node.clientHeight / 2);
  }

  get camera(): Camera | undefined {
    const { k, x, y } = this.navigator.camera;
    return this.fitted ? undefined : { k, x, y };
  }

  show(picture: Picture, camera: Camera | undefined): void {
    this.picture = picture;
    if (camera) this.navigator.moveTo(camera);
    else this.fit();
  }

  mark(marks: Marks): void {
    this.marks = marks;
    this.redraw();
  }

  fit(): void {
    const whole = this.picture?.view.bounds;
    if (whole) this.navigator.centreOn(whole, this.navigator.scaleFor(whole, FITTED_SHARE));
    this.fitted = true;
  }

  /** Close enough to see them, with some of their surroundings. */
  zoomTo(objects: SceneObject[], share = 0.4): void {
    if (objects.length === 0 || !this.picture) return;
    const { navigator } = this;
    const box = bounds(objects.map((object) => object.box));
    const whole = navigator.scaleFor(this.picture.view.bounds, FITTED_SHARE);
    const closest = this.picture.view.style === 'diagram' ? 4 * whole : 60 / this.picture.view.unitsPerMicron;
    const k = Math.min(navigator.scaleFor(box, share), closest);
    if (k <= whole) this.fit();
    else navigator.centreOn(box, k);
  }

  /** Pans to them only if none is in sight. */
  bringIntoSight(objects: SceneObject[]): void {
    const sight = sceneBox(this.navigator.camera, 0, 0, this.node.clientWidth, this.node.clientHeight);
    if (objects.length > 0 && !objects.some(({ box }) => touches(box, sight))) this.navigator.centreOn(objects[0].box);
  }

  /** What is in sight as a PNG in base 64, on the theme's background. */
  png(): string {
    while (!this.paint());
    const { width, height } = this.node;
    const context = element('canvas', { width, height }).getContext('2d')!;
    Object.assign(context, { fillStyle: themeColour('editor-background') }).fillRect(0, 0, width, height);
    context.drawImage(this.node, 0, 0);
    return context.canvas.toDataURL('image/png').split(',')[1];
  }

  private moved(): void {
    this.fitted = false;
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.events.rest(this.camera), REST_MILLISECONDS);
    this.redraw();
  }

  private redraw(): void {
    this.node.ariaBusy = 'true';
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.paint()) this.node.ariaBusy = 'false';
      else this.redraw();
    });
  }

  /** Returns whether the picture is complete. */
  private paint(): boolean {
    const { node, picture, marks } = this;
    const { camera } = this.navigator;
    const [width, height] = [node.clientWidth, node.clientHeight].map((length) =>
      Math.round(length * devicePixelRatio),
    );
    if (node.width !== width || node.height !== height) Object.assign(node, { width, height });
    const context = node.getContext('2d')!;
    context.reset();
    if (!picture || width * height === 0) return true;
    const isComplete = this.tiles.draw(context, picture, camera);
    context.scale(devicePixelRatio, devicePixelRatio);
    paintHighlights(context, picture, camera, marks);
    paintNames(context, picture, camera);
    if (picture.view.style !== 'diagram') paintRulers(context, picture.view, camera, marks.ruler);
    this.events.painted(camera);
    return isComplete;
  }
}
