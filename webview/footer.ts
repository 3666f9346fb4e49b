import type { Figure, Scene, SceneObject } from '../server/src/model/scene';
import { element } from './dom';

/** The figures with their change since the last layout, and what is known of the selected object. */
export class Footer {
  private readonly selection = element('div', { className: 'selection' });
  private readonly figures = element('div', { className: 'figures' });
  readonly node = element('footer', {}, this.selection, this.figures);

  showFigures({ figures, notes }: Scene, earlier: Figure[]): void {
    const entries = figures.map(({ name, value, unit }) => {
      const change = value - (earlier.find((figure) => figure.name === name)?.value ?? value);
      const text = change
        ? ` ${change.toLocaleString('en-US', { signDisplay: 'always', maximumFractionDigits: 1 })}`
        : '';
      return element(
        'span',
        {},
        `${name} `,
        element('b', {}, `${value.toLocaleString('en-US')} ${unit}`.trim()),
        element('small', {}, text),
      );
    });
    this.figures.replaceChildren(...entries, ...notes.map((note) => element('span', { className: 'note' }, note)));
  }

  showSelection(scene: Scene, object: SceneObject | undefined): void {
    if (!object) return this.selection.replaceChildren('Click a cell or a wire to see its line.');
    const { name, kind, symbol, slice, stage, odd, note } = object;
    const facts = [
      symbol !== undefined && scene.symbols[symbol].name,
      slice === undefined ? kind === 'cell' && 'glue' : `slice ${slice}, stage ${stage}`,
      odd && 'differs from its peers',
      note,
    ];
    this.selection.replaceChildren(element('b', {}, name), ...facts.flatMap((fact) => (fact ? ` · ${fact}` : [])));
  }
}
