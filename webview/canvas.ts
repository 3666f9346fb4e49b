import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import { centre } from '../server/src/model/geometry';
import type { SceneObject } from '../server/src/model/scene';
import { element } from './dom';
import { type Camera, paint, sceneBox } from './paint';
import type { Picture } from './picture';

const PAN_PIXELS = 60;
const PANS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** The drawing surface: pans and zooms by mouse and keys, and tells what was clicked. */
export class Canvas {
  readonly node = element('canvas', {
    tabIndex: 0,
    ariaLabel: 'The layout. Arrow keys pan, plus and minus zoom, F fits.',
  });
  private readonly zoom = zoom<HTMLCanvasElement, unknown>();
  private readonly surface = select(this.node);
  private camera: Camera = zoomIdentity;
  private picture?: Picture;
  private selected?: SceneObject;
  /** Until the user moves the view, it keeps fitting the picture. */
  private fitted = true;
  private frame = 0;

  constructor(onPick: (object: SceneObject | undefined) => void) {
    this.zoom.scaleExtent([1e-7, 10]).on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
      this.camera = transform;
      this.fitted = false;
      this.redraw();
    });
    this.surface.call(this.zoom);
    this.node.addEventListener('click', ({ offsetX: x, offsetY: y }) =>
      onPick(this.picture?.pick(sceneBox(this.camera, x - 1, y - 1, x + 1, y + 1))),
    );
    this.node.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const pan = PANS[event.key];
      if (pan)
        this.zoom.translateBy(
          this.surface,
          (pan[0] * PAN_PIXELS) / this.camera.k,
          (pan[1] * PAN_PIXELS) / this.camera.k,
        );
      else if ('+=-'.includes(event.key)) this.zoom.scaleBy(this.surface, event.key === '-' ? 1 / 1.4 : 1.4);
      else if (event.key === 'f') this.fit();
      else if (event.key === 'Escape') onPick(undefined);
      else return;
      event.preventDefault();
    });
    new ResizeObserver(() => (this.fitted ? this.fit() : this.redraw())).observe(this.node);
    // VS Code changes theme by rewriting the style of the root.
    new MutationObserver(() => this.redraw()).observe(document.documentElement, { attributes: true });
  }

  show(picture: Picture, selected: SceneObject | undefined): void {
    const otherSpace = (this.picture?.choices.view === 'Slices') !== (picture.choices.view === 'Slices');
    this.picture = picture;
    this.selected = selected;
    if (this.fitted || otherSpace) this.fit();
    this.redraw();
  }

  fit(): void {
    const { clientWidth: width, clientHeight: height } = this.node;
    if (!this.picture || width === 0 || height === 0) return;
    const { bounds } = this.picture;
    const k = 0.94 * Math.min(width / (bounds.x1 - bounds.x0), height / (bounds.y1 - bounds.y0));
    const { x, y } = centre(bounds);
    this.zoom.transform(this.surface, zoomIdentity.translate(width / 2 - k * x, height / 2 + k * y).scale(k));
    this.fitted = true;
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      const { node, picture } = this;
      node.width = node.clientWidth * devicePixelRatio;
      node.height = node.clientHeight * devicePixelRatio;
      const context = node.getContext('2d')!;
      context.scale(devicePixelRatio, devicePixelRatio);
      if (picture) paint(context, picture, this.camera, this.selected);
    });
  }
}
