import { element, iconButton } from './dom';
import type { FromPanel, Update } from './messages';

/** Says what the job is doing, and marks the picture as old while a newer one is on its way or has failed. */
export class Status {
  private readonly text = element('span', { role: 'status' });
  private readonly cancel;
  private readonly remedy = element('button', { className: 'link' });
  readonly node = element('div', { className: 'status' });
  private hasPicture = false;
  private isOld = false;

  constructor(
    private readonly stage: HTMLElement,
    private readonly post: (message: FromPanel) => void,
  ) {
    this.cancel = iconButton('close', 'Cancel', () => post({ type: 'cancel' }));
    this.node.append(this.text, this.remedy, this.cancel);
    this.show({ state: 'started', message: 'Starting' });
  }

  show({ state, message, scenes, cause }: Update): void {
    this.hasPicture ||= scenes !== undefined;
    // Progress changes nothing: after a preview, it is about that very picture.
    if (state !== 'working') {
      this.isOld = this.hasPicture && !scenes;
      this.stage.dataset.state = state;
    }
    this.stage.classList.toggle('old', this.isOld);
    // A screen reader is told of the start and of a failure, not of each per cent.
    this.text.ariaLive = state === 'working' ? 'off' : 'polite';
    this.text.textContent = message;
    if (this.isOld) this.text.append(element('small', {}, ' The picture is the last good one.'));
    this.node.hidden = state === 'done';
    const lacksKit = cause?.code === 'kit/missing';
    Object.assign(this.remedy, { hidden: !cause, textContent: lacksKit ? 'Choose the kit…' : 'Show the line' });
    this.remedy.onclick = () => this.post(lacksKit ? { type: 'setUp' } : { type: 'reveal', range: cause!.range });
    this.cancel.hidden = state === 'failed';
  }
}
