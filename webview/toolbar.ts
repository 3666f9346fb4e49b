import type { Overrides } from '../server/src/base/target';
import type { Control } from '../server/src/view/scene';
import { COLOURINGS, type Look, type View } from '../server/src/view/view';
import { bindTabKeys, checkbox, element, iconButton } from './dom';

export interface ToolbarActions {
  look(change: Partial<Look>): void;
  choose(overrides: Overrides): void;
  zoom(steps: 1 | -1): void;
  fit(): void;
  measure(): void;
  plan(): void;
  export(): void;
  exportViews(): void;
}

/** The tabs, the buttons, and the options that the present view has. */
export class Toolbar {
  readonly node = element('header');
  private readonly tabs = element('div', { role: 'tablist', ariaLabel: 'Views' });
  private readonly colouring = element('select', {}, ...COLOURINGS.map((name) => element('option', {}, name)));
  private readonly colourBy = element('label', {}, 'Colour by', this.colouring);
  private readonly fill = checkbox('Fill', (fill) => this.actions.look({ fill }));
  private readonly masks = checkbox('Masks', (masks) => this.actions.look({ masks }));
  private readonly heat = element('select');
  private readonly heatMap = element('label', {}, 'Heat map', this.heat);
  private readonly controls = element('div', { className: 'controls' });
  private readonly ruler = iconButton('symbol-ruler', 'Ruler (M)', () => this.actions.measure());
  private readonly plan = iconButton('move', 'Edit the floorplan (E)', () => this.actions.plan());
  private readonly views = iconButton('package', 'Export views for tape-out…', () => this.actions.exportViews());
  private shown = { names: '', controls: '', heats: '' };

  constructor(
    search: HTMLElement,
    private readonly actions: ToolbarActions,
  ) {
    this.colouring.onchange = () => actions.look({ colouring: COLOURINGS[this.colouring.selectedIndex] });
    this.heat.onchange = () => actions.look({ heat: this.heat.value });
    bindTabKeys(this.tabs);
    const buttons = [
      iconButton('zoom-out', 'Zoom out (-)', () => actions.zoom(-1)),
      iconButton('zoom-in', 'Zoom in (+)', () => actions.zoom(1)),
      iconButton('screen-full', 'Fit (F)', () => actions.fit()),
      this.ruler,
      this.plan,
      iconButton('export', 'Export…', () => actions.export()),
      this.views,
    ];
    this.node.append(
      element('div', { className: 'row' }, this.tabs, element('div', { className: 'buttons' }, ...buttons)),
      element('div', { className: 'row' }, search, this.colourBy, this.heatMap, this.fill, this.masks, this.controls),
    );
  }

  showMeasuring(isMeasuring: boolean): void {
    this.ruler.ariaPressed = String(isMeasuring);
  }

  showPlanning(isOffered: boolean, isPlanning: boolean): void {
    this.plan.hidden = this.views.hidden = !isOffered;
    this.plan.ariaPressed = String(isPlanning);
  }

  /** Parts are rebuilt only when they change, so that the keyboard's focus stays where it is. */
  show(view: View, look: Look, names: string[], controls: Control[]): void {
    const heats = view.heatMaps?.map(({ name }) => name) ?? [];
    const wanted = {
      heats: heats.join(),
      names: JSON.stringify(names),
      controls: JSON.stringify(controls.map(({ name, options }) => [name, options])),
    };
    if (wanted.names !== this.shown.names)
      this.tabs.replaceChildren(
        ...names.map((name) =>
          element('button', { role: 'tab', onclick: () => this.actions.look({ view: name }) }, name),
        ),
      );
    if (wanted.controls !== this.shown.controls)
      this.controls.replaceChildren(...controls.map((control) => this.listOf(control)));
    if (wanted.heats !== this.shown.heats)
      this.heat.replaceChildren(...['', ...heats].map((value) => element('option', { value }, value || 'None')));
    this.shown = wanted;
    this.controls.querySelectorAll('select').forEach((list, k) => (list.value = controls[k].chosen));
    this.tabs.querySelectorAll('button').forEach((tab, k) => {
      const isChosen = names[k] === view.view;
      Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
    });
    this.colouring.value = look.colouring;
    this.colourBy.hidden = !view.datapaths?.length || view.heat !== undefined;
    this.fill.control.checked = look.fill;
    this.fill.hidden = this.ruler.hidden = view.style === 'diagram';
    this.fill.title = view.style === 'masks' ? 'Fill the shapes, or draw their outlines alone' : 'Show filler cells';
    this.heat.value = view.heat?.name ?? '';
    this.heatMap.hidden = view.view !== 'Floorplan' || heats.length === 0;
    this.masks.control.checked = look.masks;
    this.masks.hidden = view.view !== 'Routing' || !view.survey?.masks;
    this.masks.title = "Draw the cells' own masks when zoomed in";
  }

  private listOf({ name, options }: Control): HTMLElement {
    const list = element('select', {}, ...options.map(({ label }) => element('option', { value: label }, label)));
    list.onchange = () => this.actions.choose(options[list.selectedIndex].overrides);
    return element('label', {}, name, list);
  }
}
