import { type Point, type Rect, touches } from '../server/src/base/geometry';
import type { Plan } from '../server/src/view/survey';
import { type Camera, onScreen, screenBox } from './camera';
import { element } from './dom';
import { type Handle, handlesOf, type Placed } from './handles';
import type { FromPanel } from './messages';

const WAYS = new Map<string, Point>([
  ['ArrowLeft', { x: -1, y: 0 }],
  ['ArrowRight', { x: 1, y: 0 }],
  ['ArrowUp', { x: 0, y: 1 }],
  ['ArrowDown', { x: 0, y: -1 }],
]);
const STEPS_WITH_SHIFT = 10;
const LEAST_DRAG_PIXELS = 4;
const ADVICE = 'Drag a handle, or move it with the arrows and press Enter. Delete leaves it to Slicewright again.';

interface Held {
  handle: Handle;
  button: HTMLButtonElement;
  outline: HTMLElement;
  /** As the picture has it, and as the user has moved it. */
  present: Placed;
  moved?: Placed;
  /** The move has gone to the settings, and waits for the next picture. */
  isSent?: boolean;
}

/** Handles over the picture for the die, the buses and the macros. Each move becomes an edit of the settings. */
export class PlanEditor {
  readonly node = element('div', { className: 'plan', role: 'group', ariaLabel: 'Floorplan handles', hidden: true });
  private held: Held[] = [];
  private plan?: Plan;
  private camera: Camera = { k: 1, x: 0, y: 0 };

  constructor(private readonly post: (message: FromPanel) => void) {}

  show(plan: Plan | undefined, unitsPerMicron: number): void {
    const { node } = this;
    node.hidden = !plan;
    if (plan === this.plan) return;
    const focused = this.held.find(({ button }) => button === document.activeElement)?.handle.path.join();
    this.plan = plan;
    this.held = plan ? handlesOf(plan, unitsPerMicron).map((handle) => this.hold(handle)) : [];
    const { fixedDie } = plan ?? {};
    const action = (text: string, onclick: () => void): HTMLElement =>
      element('button', { className: 'link', onclick }, text);
    const bar = element(
      'div',
      { className: 'advice' },
      ...(fixedDie
        ? [`${fixedDie.reason} `, action('Show', () => this.post({ type: 'reveal', range: fixedDie.source })), ' ']
        : []),
      ...(this.held.length > 0 ? [`${ADVICE} `, action('Undo', () => this.undo())] : []),
    );
    node.replaceChildren(...this.held.flatMap(({ outline, button }) => [outline, button]), bar);
    this.arrange();
    this.held.find(({ handle }) => handle.path.join() === focused)?.button.focus({ preventScroll: true });
  }

  focus(): void {
    this.node.querySelector('button')?.focus({ preventScroll: true });
  }

  undo(): void {
    for (const held of this.held) held.moved = undefined;
    this.arrange();
    this.post({ type: 'undo' });
  }

  /** Puts each handle over its place in the picture. */
  arrange(camera = this.camera): void {
    this.camera = camera;
    if (this.node.hidden) return;
    const taken: Rect[] = [];
    for (const { handle, button, outline, present, moved } of this.held) {
      const { at, text, outline: box } = moved ?? present;
      button.textContent = handle.kind === 'bus' && !moved ? handle.name : `${handle.name}: ${text}`;
      button.ariaLabel = `${handle.name}: ${text}`;
      outline.hidden = !box;
      outline.classList.toggle('moved', moved !== undefined);
      if (box) setBox(outline, screenBox(camera, box));
      const [x, y] = onScreen(camera, at.x, at.y);
      const [width, height] = [button.offsetWidth, button.offsetHeight];
      const room = { x0: x - width / 2, y0: y - height / 2, x1: x + width / 2, y1: y + height / 2 };
      // Along its side, until it is clear of the others.
      const [dx, dy] = /top|bottom/.test(text) ? [width / 4 + 1, 0] : [0, height / 2 + 1];
      while (!moved && taken.some((other) => touches(other, room)))
        Object.assign(room, { x0: room.x0 + dx, x1: room.x1 + dx, y0: room.y0 + dy, y1: room.y1 + dy });
      taken.push(room);
      const left = Math.max(0, Math.min(room.x0, this.node.clientWidth - width));
      setBox(button, [left, Math.max(0, Math.min(room.y0, this.node.clientHeight - height))]);
    }
  }

  private hold(handle: Handle): Held {
    const button = element('button', { className: `handle ${handle.kind}` });
    const held: Held = {
      handle,
      button,
      outline: element('div', { className: 'outline' }),
      present: handle.placed(handle.at),
    };
    const moveTo = (to: Point | undefined): void => {
      Object.assign(held, { moved: to && handle.placed(to), isSent: false });
      this.arrange();
    };
    const send = (): void => {
      if (!held.moved || held.isSent) return;
      held.isSent = true;
      this.post({ type: 'edit', path: handle.path, value: held.moved.value });
    };
    button.onpointerdown = (down) => {
      const from = (held.moved ?? held.present).at;
      let isDragging = false;
      button.setPointerCapture(down.pointerId);
      button.onpointermove = ({ clientX, clientY }) => {
        const [right, up] = [clientX - down.clientX, down.clientY - clientY];
        isDragging ||= Math.hypot(right, up) >= LEAST_DRAG_PIXELS;
        if (isDragging) moveTo({ x: from.x + right / this.camera.k, y: from.y + up / this.camera.k });
      };
      button.onpointerup = send;
      button.onlostpointercapture = () => void (button.onpointermove = button.onpointerup = null);
    };
    button.onkeydown = (event) => {
      const { key, shiftKey } = event;
      const way = WAYS.get(key);
      const steps = shiftKey ? STEPS_WITH_SHIFT : 1;
      if (way) moveTo(handle.stepped((held.moved ?? held.present).at, { x: steps * way.x, y: steps * way.y }));
      else if (key === 'Enter') send();
      else if (key === 'Delete' || key === 'Backspace') this.post({ type: 'edit', path: handle.path });
      else if (key === 'Escape' && held.moved && !held.isSent) moveTo(undefined);
      else return;
      event.preventDefault();
      event.stopPropagation();
    };
    button.onblur = () => held.isSent || moveTo(undefined);
    return held;
  }
}

function setBox({ style }: HTMLElement, figures: number[]): void {
  figures.forEach((value, k) => style.setProperty(['left', 'top', 'width', 'height'][k], `${value}px`));
}
