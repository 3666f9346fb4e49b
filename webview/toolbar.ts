import type { Scene } from '../server/src/model/scene';
import { element } from './dom';
import { type Choices, COLOURINGS, VIEWS } from './picture';

export interface Actions {
  choose(change: Partial<Choices>): void;
  fit(): void;
  export(): void;
}

export class Toolbar {
  readonly node = element('header');
  private readonly tabs: HTMLButtonElement[];
  private readonly colouring = element('select', {}, ...COLOURINGS.map((name) => element('option', {}, name)));
  private readonly layers = element('div', { className: 'layers', role: 'group', ariaLabel: 'Layers' });
  private layerNames = '';

  constructor(private readonly actions: Actions) {
    this.tabs = VIEWS.map((view) => element('button', { role: 'tab', onclick: () => actions.choose({ view }) }, view));
    this.colouring.onchange = () => actions.choose({ colouring: COLOURINGS[this.colouring.selectedIndex] });
    this.node.append(
      element('div', { role: 'tablist' }, ...this.tabs),
      element('label', { className: 'colouring' }, 'Colour by ', this.colouring),
      element('button', { className: 'action', onclick: () => actions.fit() }, 'Fit'),
      element('button', { className: 'action', onclick: () => actions.export() }, 'Export…'),
      this.layers,
    );
  }

  show({ view, colouring }: Choices, scene: Scene | undefined): void {
    this.tabs.forEach((tab, k) => (tab.ariaSelected = String(VIEWS[k] === view)));
    this.colouring.value = colouring;
    this.layers.hidden = view !== 'Routing';
    const names = scene?.layers.map(({ name }) => name).join() ?? '';
    if (!scene || names === this.layerNames) return;
    this.layerNames = names;
    const boxes = scene.layers.map(() => element('input', { type: 'checkbox', checked: true }));
    this.layers.onchange = () =>
      this.actions.choose({
        hiddenLayers: new Set(scene.layers.flatMap(({ name }, k) => (boxes[k].checked ? [] : [name]))),
      });
    scene.layers.forEach(({ colour }, k) => (boxes[k].style.accentColor = colour));
    this.layers.replaceChildren(...scene.layers.map(({ name }, k) => element('label', {}, boxes[k], name)));
  }
}
