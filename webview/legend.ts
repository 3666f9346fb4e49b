import { minBy } from '../server/src/base/collections';
import { figureText } from '../server/src/view/scene';
import { type HeatMap, heatTiles } from '../server/src/view/survey';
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
    const { wired, legend = [], heat, masks, style, datapaths } = view;
    // Of the masks, those that the wires share a name with are hidden along with them.
    const own = masks?.layers.filter(({ name }) => !view.layers.some((layer) => layer.name === name)) ?? [];
    const layers = [...view.layers, ...own];
    const hidden = [...view.hidden, ...own.map((layer) => masks!.hidden[masks!.layers.indexOf(layer)])];
    this.layers.hidden = !wired || style === 'diagram';
    const names = layers.map(({ name }) => name);
    if (JSON.stringify(layers) !== this.layerNames) {
      this.layerNames = JSON.stringify(layers);
      const boxes = layers.map(({ name, colour }) => {
        const box = checkbox(name, () => this.onHide(names.filter((_, k) => !boxes[k].control.checked)));
        box.title = 'Double-click, or press Enter, to show this layer alone, or all again';
        const showAlone = (): void =>
          this.onHide(
            boxes.some((other) => other !== box && other.control.checked)
              ? names.filter((other) => other !== name)
              : [],
          );
        box.ondblclick = showAlone;
        box.onkeydown = ({ key }) => void (key === 'Enter' && showAlone());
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
    const entries = legend
      .slice(0, MOST_COLOURS)
      .map(({ name, colour }) =>
        heat
          ? element('span', {}, swatch(colour), name)
          : element('button', { onclick: () => this.onColour(colour), title: 'Light these up' }, swatch(colour), name),
      );
    if (heat) entries.push(element('small', {}, `${heat.meaning}; at worst ${worstOf(heat)}`));
    this.colours.replaceChildren(...entries);
    this.colours.hidden = wired && style === 'placement' && !datapaths;
  }
}

function worstOf(map: HeatMap): string {
  const { value = 0 } = minBy(heatTiles(map), ({ heat }) => -heat) ?? {};
  return figureText({ name: '', value, unit: map.unit });
}
