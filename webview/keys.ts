import type { Viewer } from './viewer';

const PAN_PIXELS = 60;
const FINE_PAN_PIXELS = 6;

/** The panel's keys. Arrows and Enter belong to whichever control has the focus, and the rest to any but a text box. */
export function bindKeys(viewer: Viewer): void {
  const { canvas, searchBox } = viewer;
  const { navigator } = canvas;
  const anywhere = new Map<string, () => void>([
    ['+', () => navigator.zoomBy(1)],
    ['=', () => navigator.zoomBy(1)],
    ['-', () => navigator.zoomBy(-1)],
    ['f', () => canvas.fit()],
    ['z', () => viewer.zoomToSelection()],
    ['m', () => viewer.toggleRuler()],
    ['e', () => viewer.togglePlanning()],
    ['h', () => viewer.nextHeatMap()],
    ['l', () => viewer.drawer.focus()],
    ['n', () => viewer.stepThroughFaults(1)],
    ['p', () => viewer.stepThroughFaults(-1)],
    ['/', () => searchBox.input.select()],
    ['escape', () => viewer.escape()],
    ...Array.from({ length: 9 }, (_, k) => [String(k + 1), () => viewer.showView(k)] as const),
  ]);
  const onCanvas = new Map<string, (step: number) => void>([
    ['arrowleft', (step) => navigator.panBy(step, 0)],
    ['arrowright', (step) => navigator.panBy(-step, 0)],
    ['arrowup', (step) => navigator.panBy(0, step)],
    ['arrowdown', (step) => navigator.panBy(0, -step)],
    ['enter', () => viewer.click(canvas.middle)],
  ]);
  document.addEventListener('keydown', (event) => {
    const { target, ctrlKey, metaKey, altKey, shiftKey } = event;
    if (
      (ctrlKey || metaKey) &&
      !shiftKey &&
      event.key === 'z' &&
      !viewer.planEditor.node.hidden &&
      target !== searchBox.input
    ) {
      // VS Code would otherwise take the key for an undo of its own.
      event.stopPropagation();
      return viewer.planEditor.undo();
    }
    if (ctrlKey || metaKey || altKey || target === searchBox.input || target instanceof HTMLSelectElement) return;
    const key = event.key.toLowerCase();
    const action = anywhere.get(key) ?? (target === canvas.node ? onCanvas.get(key) : undefined);
    if (!action) return;
    event.preventDefault();
    action(shiftKey ? FINE_PAN_PIXELS : PAN_PIXELS);
  });
}
