import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import { clamp } from '../server/src/base/collections';
import { centre, type Rect } from '../server/src/base/geometry';
import type { Camera } from './camera';
import type { Wheel } from './messages';

/** Wheel events closer together than this are one gesture. */
const GESTURE_MILLISECONDS = 250;
const MOUSE_NOTCH_PIXELS = 50;
const ZOOM_STEP = 1.5;

/** Moves the camera by mouse, trackpad and touch, and on request. */
export class Navigator {
  camera: Camera = zoomIdentity;
  wheel: Wheel = 'auto';
  private readonly zoom = zoom<HTMLCanvasElement, unknown>();
  private gesture = { pans: false, time: -Infinity };

  constructor(
    private readonly node: HTMLCanvasElement,
    onMove: () => void,
  ) {
    // Before d3's own listener, which would zoom on every wheel event.
    node.addEventListener('wheel', (event) => this.panByWheel(event), { passive: false });
    this.zoom
      .scaleExtent([1e-9, 100])
      .clickDistance(4)
      .filter(({ button }: MouseEvent) => button !== 2)
      // A pinch comes as a wheel with the control key and small steps; a mouse's steps with that key are as large as ever.
      .wheelDelta(({ deltaY, deltaMode, ctrlKey }) =>
        clamp(-deltaY * (deltaMode ? 0.1 : ctrlKey ? 0.02 : 0.003), -0.5, 0.5),
      )
      .on('zoom', ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
        this.camera = transform;
        onMove();
      });
    // Clicking twice picks what lies beneath.
    select(node).call(this.zoom).on('dblclick.zoom', null);
  }

  moveTo({ k, x, y }: Camera): void {
    this.zoom.transform(select(this.node), zoomIdentity.translate(x, y).scale(k));
  }

  /** In pixels. */
  panBy(right: number, down: number): void {
    this.zoom.translateBy(select(this.node), right / this.camera.k, down / this.camera.k);
  }

  zoomBy(steps: 1 | -1): void {
    this.zoom.scaleBy(select(this.node), ZOOM_STEP ** steps);
  }

  /** The scale at which the box takes this share of the canvas. */
  scaleFor({ x0, y0, x1, y1 }: Rect, share: number): number {
    return (
      share * Math.min(this.node.clientWidth / Math.max(1, x1 - x0), this.node.clientHeight / Math.max(1, y1 - y0))
    );
  }

  centreOn(box: Rect, k = this.camera.k): void {
    const { x, y } = centre(box);
    if (k > 0) this.moveTo({ k, x: this.node.clientWidth / 2 - k * x, y: this.node.clientHeight / 2 + k * y });
  }

  /** A mouse wheel moves in large steps along one axis, and a trackpad does not. */
  private panByWheel(event: WheelEvent): void {
    const { deltaX, deltaY, deltaMode, ctrlKey, timeStamp } = event;
    const isTrackpad = deltaMode === 0 && (deltaX !== 0 || Math.abs(deltaY) < MOUSE_NOTCH_PIXELS);
    const continues = timeStamp - this.gesture.time < GESTURE_MILLISECONDS;
    this.gesture = { pans: continues ? this.gesture.pans : isTrackpad, time: timeStamp };
    if (ctrlKey || !(this.wheel === 'auto' ? this.gesture.pans : this.wheel === 'pan')) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const unit = deltaMode ? 20 : 1;
    this.panBy(-unit * deltaX, -unit * deltaY);
  }
}
