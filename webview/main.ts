import '@vscode/codicons/dist/codicon.css';
import type { Scene } from '../server/src/view/scene';
import { element } from './dom';
import { Figures } from './figures';
import { bindKeys } from './keys';
import type { FromPanel, Subject, ToPanel, Update } from './messages';
import { Status } from './status';
import './style.css';
import './survey.css';
import { Viewer, type ViewerState } from './viewer';

interface Saved {
  subject?: Subject;
  viewer: ViewerState;
}

declare function acquireVsCodeApi(): {
  postMessage(message: FromPanel): void;
  getState(): Saved | undefined;
  setState(state: Saved): void;
};

const host = acquireVsCodeApi();
const post = (message: FromPanel): void => host.postMessage(message);
let subject = host.getState()?.subject;
const save = (): void => host.setState({ subject, viewer: viewer.state });

const viewer: Viewer = new Viewer(post, save, host.getState()?.viewer);
const figures = new Figures((compare) => post({ type: 'compare', compare }));
const stage = element('main');
const status = new Status(stage, post);

function update(message: Update): void {
  if (message.baseline) return figures.compareWith(message.baseline);
  status.show(message);
  if (message.state === 'failed') figures.stopWaiting();
  if (!message.scenes) return;
  const scenes = JSON.parse(message.scenes) as Scene[];
  document.body.classList.add('drawn');
  figures.show(scenes[0], message.state === 'done');
  viewer.show(scenes);
}

window.addEventListener('message', ({ data }: MessageEvent<ToPanel>) => {
  if (data.type === 'update') update(data);
  else if (data.type === 'light') viewer.follow(data);
  else if (data.type === 'picture') {
    if (data.format === 'svg') post({ type: 'picture', content: viewer.svg(), encoding: 'utf8' });
    else post({ type: 'picture', content: viewer.canvas.png(), encoding: 'base64' });
  } else {
    subject = data.subject;
    viewer.canvas.navigator.wheel = data.wheel;
    figures.offerComparison(subject.target.tool === 'layout', subject.compare ?? false);
    save();
  }
});

stage.append(viewer.canvas.node, viewer.planEditor.node, viewer.position, status.node);
document.body.append(
  viewer.toolbar.node,
  element('div', { className: 'middle' }, stage, viewer.drawer.node),
  element('footer', {}, viewer.legend.node, viewer.inspector.node, figures.node),
);
bindKeys(viewer);
post({ type: 'ready' });
