import { type Figure, figureText, type Scene } from '../server/src/view/scene';
import { checkbox, element } from './dom';

const signed = (value: number, maximumFractionDigits: number): string =>
  value.toLocaleString('en-US', { signDisplay: 'always', maximumFractionDigits }).replace('-', '−');

/** The figures with their change since the last save, and those of a run without regularity. */
export class Figures {
  private readonly own = element('div', { className: 'figures' });
  private readonly others = element('div', { className: 'baseline' });
  private readonly comparing;
  private readonly compared = element('div', { className: 'compared' });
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
    this.others.append(this.comparing, this.compared);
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

  /** No comparison follows a run that has failed. */
  stopWaiting(): void {
    this.compareWith(this.baseline ?? []);
  }

  private draw(): void {
    const { figures = [], notes = [] } = this.scene ?? {};
    this.own.replaceChildren(
      ...figures.map((figure) => {
        const change = figure.value - valueIn(this.earlier, figure);
        return entry(figure, change ? signed(change, 2) : '', 'Since the last save');
      }),
      ...notes.map((note) => element('span', { className: 'note' }, note)),
    );
    this.compared.replaceChildren(...(this.comparing.control.checked ? comparison(figures, this.baseline) : []));
  }
}

function comparison(shown: Figure[], baseline: Figure[] | undefined): HTMLElement[] {
  if (!baseline?.length) return [element('small', {}, baseline ? 'That layout did not finish.' : 'Laying out…')];
  if (JSON.stringify(baseline) === JSON.stringify(shown))
    return [element('small', {}, 'The same: here the slices did not beat general placement.')];
  return baseline.map((figure) => {
    const share = figure.value / valueIn(shown, figure) - 1;
    const remark = share && Number.isFinite(share) ? `${signed(100 * share, 1)}%` : '';
    return entry(figure, remark, 'Against the layout shown');
  });
}

function entry(figure: Figure, remark: string, title: string): HTMLElement {
  const aside = element('small', { title }, remark && ` ${remark}`);
  return element('span', {}, `${figure.name} `, element('b', {}, figureText(figure)), aside);
}

/** Its own value, if the others lack it. */
function valueIn(others: Figure[], { name, value }: Figure): number {
  return others.find((one) => one.name === name)?.value ?? value;
}
