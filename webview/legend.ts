import { congestionColour } from '../server/src/view/drawing';
import type { View } from '../server/src/view/view';
import { checkbox, element } from './dom';

const MOST_COLOURS = 300;

/** The layers, each of which can be hidden, and what the colours mean. */
export class Legend {
  private readonly layers = element('div', { role: 'group', ariaLabel: 'Layers', className: 'layers' });
  private readonly colours = element('div', { role: 'group', ariaLabel: 'Legend', className: 'colours' });
  readonly node = element('div', { className: 'legend' }, this.layers, this.colours);
  private layerNames = '';

  constructor(
    private readonly onHide: (layers: string[]) => void,
    private readonly onColour: (colour: string) => void,
  ) {}

  show(view: View): void {
    const { layers, hidden, wired, legend = [], congestion, style, datapaths } = view;
    this.layers.hidden = !wired || style === 'diagram';
    const names = layers.map(({ name }) => name);
    if (JSON.stringify(layers) !== this.layerNames) {
      this.layerNames = JSON.stringify(layers);
      const boxes = layers.map(({ name, colour }) => {
        const box = checkbox(name, () => this.onHide(names.filter((_, k) => !boxes[k].control.checked)));
        box.title = 'Double-click to show this layer alone, or all again';
        box.ondblclick = () =>
          this.onHide(
            boxes.some((other) => other !== box && other.control.checked)
              ? names.filter((other) => other !== name)
              : [],
          );
        box.control.style.setProperty('--colour', colour);
        return box;
      });
      this.layers.replaceChildren(...boxes);
    }
    this.layers.querySelectorAll('input').forEach((box, k) => (box.checked = !hidden[k]));

    const swatch = (colour: string): HTMLElement => {
      const made = element('span', { className: 'swatch' });
      made.style.background = colour;
      return made;
    };
    const peak = congestion?.shares.reduce((most, share) => Math.max(most, share), 0);
    const entries =
      peak === undefined
        ? legend
            .slice(0, MOST_COLOURS)
            .map(({ name, colour }) =>
              element(
                'button',
                { onclick: () => this.onColour(colour), title: 'Light these up' },
                swatch(colour),
                name,
              ),
            )
        : [
            ...[0, 0.25, 0.5, 0.75, 1].map((share) =>
              element('span', {}, swatch(congestionColour(share)), `${100 * share}%`),
            ),
            element('small', {}, `of the tracks in use; at most ${Math.round(100 * peak)}%`),
          ];
    this.colours.replaceChildren(...entries);
    this.colours.hidden = wired && style === 'placement' && !datapaths;
  }
}
