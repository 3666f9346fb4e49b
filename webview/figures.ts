import { type Figure, figureText, type Scene } from '../server/src/model/scene';
import { checkbox, element } from './dom';

const signed = (value: number, maximumFractionDigits: number): string =>
  value.toLocaleString('en-US', { signDisplay: 'always', maximumFractionDigits }).replace('-', '−');

/** The figures with their change since the last save, and those of a run without regularity. */
export class Figures {
  private readonly own = element('div', { className: 'figures' });
  private readonly others = element('div', { className: 'baseline' });
  private readonly comparing;
  readonly node = element('div', {}, this.own, this.others);
  private scene?: Scene;
  /** Those of the last finished run before this one. */
  private earlier: Figure[] = [];
  private finished: Figure[] = [];
  private baseline?: Figure[];

  constructor(onCompare: (compare: boolean) => void) {
    this.comparing = checkbox('Compare without regularity', (compare) => {
      this.baseline = undefined;
      onCompare(compare);
    });
    this.comparing.title = 'Also lay the design out as random logic, and show its figures';
    this.others.hidden = true;
  }

  offerComparison(isOffered: boolean, isOn: boolean): void {
    this.others.hidden = !isOffered;
    this.comparing.control.checked = isOn;
    this.draw();
  }

  show(scene: Scene, isFinished: boolean): void {
    [this.scene, this.earlier, this.baseline] = [scene, isFinished ? this.finished : [], undefined];
    if (isFinished) this.finished = scene.figures;
    this.draw();
  }

  compareWith(baseline: Figure[]): void {
    this.baseline = baseline;
    this.draw();
  }

  private draw(): void {
    const { figures = [], notes = [] } = this.scene ?? {};
    const entry = (figure: Figure, remark: string, title: string): HTMLElement =>
      element(
        'span',
        {},
        `${figure.name} `,
        element('b', {}, figureText(figure)),
        element('small', { title }, remark && ` ${remark}`),
      );
    const valueIn = (others: Figure[], { name, value }: Figure): number =>
      others.find((one) => one.name === name)?.value ?? value;
    this.own.replaceChildren(
      ...figures.map((figure) => {
        const change = figure.value - valueIn(this.earlier, figure);
        return entry(figure, change ? signed(change, 2) : '', 'Since the last save');
      }),
      ...notes.map((note) => element('span', { className: 'note' }, note)),
    );
    const compared = this.baseline?.map((figure) => {
      const share = figure.value / valueIn(figures, figure) - 1;
      return entry(
        figure,
        share && Number.isFinite(share) ? `${signed(100 * share, 1)}%` : '',
        'Against the layout shown',
      );
    });
    const entries = compared?.length
      ? compared
      : [element('small', {}, compared ? 'That layout did not finish.' : 'Laying out…')];
    if (compared?.length && JSON.stringify(this.baseline) === JSON.stringify(figures))
      entries.splice(0, Infinity, element('small', {}, 'The same: here the slices did not beat general placement.'));
    // The box itself stays in place, and so keeps the focus.
    if (!this.comparing.parentNode) this.others.append(this.comparing);
    while (this.comparing.nextSibling) this.comparing.nextSibling.remove();
    if (this.comparing.control.checked) this.others.append(...entries);
  }
}
