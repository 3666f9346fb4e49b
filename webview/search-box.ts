import { grouped } from '../server/src/base/wording';
import { element } from './dom';
import type { Match } from './find';

const MOST_SHOWN = 30;

/** A text box that lists what matches as one types. */
export class SearchBox {
  readonly input = element('input', {
    type: 'text',
    role: 'combobox',
    placeholder: 'Find a cell or net ( / )',
    ariaLabel: 'Find a cell or net',
    ariaAutoComplete: 'list',
    ariaExpanded: 'false',
    spellcheck: false,
  });
  private readonly list = element('ul', { id: 'matches', role: 'listbox', ariaLabel: 'Matches', hidden: true });
  readonly node = element('div', { className: 'search' }, this.input, this.list);
  private matches: Match[] = [];
  private current = 0;

  /** `onClose` is told the match that was taken, if one was. */
  constructor(
    find: (typed: string) => Match[],
    private readonly onClose: (match: Match | undefined) => void,
  ) {
    const { input } = this;
    input.setAttribute('aria-controls', this.list.id);
    input.oninput = input.onfocus = (): void => {
      this.matches = find(input.value);
      this.show(0, input.value.trim() !== '');
    };
    input.onblur = () => this.show(0, false);
    input.onkeydown = (event) => {
      const shown = Math.min(MOST_SHOWN, this.matches.length) || 1;
      if (event.key === 'ArrowDown') this.show((this.current + 1) % shown, true);
      else if (event.key === 'ArrowUp') this.show((this.current + shown - 1) % shown, true);
      else if (event.key === 'Enter') onClose(this.matches.at(this.current));
      else if (event.key === 'Escape') onClose(undefined);
      else return;
      event.preventDefault();
    };
  }

  private show(current: number, isOpen: boolean): void {
    const { list, input, matches } = this;
    this.current = current;
    list.hidden = !isOpen;
    input.ariaExpanded = String(isOpen);
    input.setAttribute('aria-activedescendant', isOpen && matches.length > 0 ? `match${current}` : '');
    const rows = matches.slice(0, MOST_SHOWN).map((match, k) => {
      const onmousedown = (event: MouseEvent): void => {
        event.preventDefault();
        this.onClose(match);
      };
      const properties = { id: `match${k}`, role: 'option', ariaSelected: String(k === current), onmousedown };
      return element('li', properties, match.name, element('small', {}, match.kind));
    });
    const rest = matches.length === 0 ? 'Nothing matches.' : `${grouped(matches.length - rows.length)} more`;
    list.replaceChildren(
      ...rows,
      ...(rows.length < matches.length || !rows.length
        ? [element('li', { role: 'option', ariaDisabled: 'true' }, element('small', {}, rest))]
        : []),
    );
    rows.at(current)?.scrollIntoView({ block: 'nearest' });
  }
}
