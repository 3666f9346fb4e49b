import { grouped } from '../server/src/base/wording';
import type { Entry, Listing } from '../server/src/view/survey';
import { bindTabKeys, element } from './dom';
import { ListingView } from './listing';

export interface DrawerActions {
  /** With no name, the drawer is shut. */
  open(name: string | undefined): void;
  pick(chain: Entry[], zooms: boolean): void;
}

/** A layout's listings, one at a time, behind a row of tabs. */
export class Drawer {
  readonly view: ListingView;
  private readonly tabs = element('div', { role: 'tablist', ariaLabel: 'Listings' });
  private readonly summary = element('small', { className: 'summary' });
  private readonly body = element('div', { role: 'tabpanel' });
  readonly node = element('aside', { hidden: true }, this.tabs, this.body);
  private listings: Listing[] = [];
  private opened?: string;

  constructor(private readonly actions: DrawerActions) {
    this.view = new ListingView(actions.pick);
    this.body.append(this.summary, this.view.node);
    bindTabKeys(this.tabs);
  }

  show(listings: Listing[], opened: string | undefined): void {
    const { tabs } = this;
    const listing = listings.find(({ name }) => name === opened);
    [this.listings, this.opened] = [listings, listing?.name];
    this.node.hidden = listings.length === 0;
    this.body.hidden = !listing;
    // The buttons stay, so that the keyboard's focus does.
    if (tabs.childElementCount !== listings.length)
      tabs.replaceChildren(...listings.map(() => element('button', { role: 'tab' })));
    tabs.querySelectorAll('button').forEach((tab, k) => {
      const { name, failures } = listings[k];
      const isOpen = name === listing?.name;
      const badge = failures ? [element('span', { className: 'badge', title: 'Failing' }, grouped(failures))] : [];
      tab.replaceChildren(name, ...badge);
      Object.assign(tab, { ariaSelected: String(isOpen), tabIndex: isOpen || (!listing && k === 0) ? 0 : -1 });
      tab.title = isOpen ? 'Hide this listing' : listings[k].summary;
      tab.onclick = () => this.actions.open(isOpen ? undefined : name);
    });
    if (!listing) return;
    this.body.ariaLabel = listing.name;
    this.summary.textContent = listing.summary;
    this.view.show(listing);
  }

  /** Takes the keyboard to the open listing, or else to the first that tells of a failure. */
  focus(): void {
    const { listings, view, tabs } = this;
    if (!this.opened) this.actions.open((listings.find(({ failures }) => failures) ?? listings.at(0))?.name);
    (view.node.hidden ? tabs.querySelector<HTMLElement>('[aria-selected="true"]') : view.node)?.focus();
  }
}
