import type { Figure, Scene, SceneObject } from '../server/src/model/scene';
import { Canvas } from './canvas';
import { element } from './dom';
import { Footer } from './footer';
import type { FromPanel, ToPanel } from './messages';
import { type Choices, Picture } from './picture';
import './style.css';
import { Toolbar } from './toolbar';

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };
const host = acquireVsCodeApi();

let choices: Choices = { view: 'Floorplan', colouring: 'slice', hiddenLayers: new Set() };
let scene: Scene | undefined;
let picture: Picture | undefined;
/** Kept by name, so that it outlives the scene it was made in. */
let selection: SceneObject | undefined;
let lastFigures: Figure[] = [];

const canvas = new Canvas((object) => {
  selection = object;
  if (object?.source) host.postMessage({ type: 'reveal', range: object.source });
  refresh();
});
const toolbar = new Toolbar({
  choose(change) {
    choices = { ...choices, ...change };
    refresh();
  },
  fit: () => canvas.fit(),
  export: () => host.postMessage({ type: 'export' }),
});
const footer = new Footer();
const status = element('div', { className: 'status', role: 'status' });
const stage = element('main', {}, canvas.node, status);

function refresh(): void {
  toolbar.show(choices, scene);
  if (!scene) return;
  if (picture?.scene !== scene || picture.choices !== choices) picture = new Picture(scene, choices);
  const selected = scene.objects.find(
    ({ kind, name, note }) =>
      kind === selection?.kind && name === selection.name && (kind !== 'marker' || note === selection.note),
  );
  canvas.show(picture, selected);
  footer.showSelection(scene, selected);
  stage.classList.toggle('empty', picture.items.length === 0);
}

window.addEventListener('message', ({ data }: MessageEvent<ToPanel>) => {
  // Progress that follows a placement is about that placement; any other means that the picture is out of date.
  const isOld = scene !== undefined && !data.scene && (data.state === 'failed' || stage.dataset.state !== 'placed');
  if (data.state !== 'working' || isOld) stage.dataset.state = data.state;
  stage.classList.toggle('old', isOld);
  status.textContent =
    isOld && data.state === 'failed' ? `${data.message} This is the last good layout.` : data.message;
  if (!data.scene) return;
  scene = data.scene;
  footer.showFigures(scene, lastFigures);
  if (data.state === 'done') lastFigures = scene.figures;
  refresh();
});

document.body.append(toolbar.node, stage, footer.node);
refresh();
host.postMessage({ type: 'ready' });
