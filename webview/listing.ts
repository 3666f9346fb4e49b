import { grouped } from '../server/src/base/wording';
import type { Entry, Listing, Verdict } from '../server/src/view/survey';
import { element } from './dom';

/** Below one row. The rest are still marked in the picture. */
const MOST_CHILDREN = 1000;
const PAGE_ROWS = 8;
const VERDICT_ICONS: Record<Verdict, string> = { passed: 'pass', failed: 'error', unchecked: 'question' };

interface Row {
  /** The entry and those that hold it, the outermost first. */
  chain: Entry[];
  /** Finds the row again after a save. */
  key: string;
}

/** The rows of one listing, as a tree or as the bars of a histogram. Moving to a row picks it. */
export class ListingView {
  readonly node = element('div', { className: 'listing', tabIndex: 0 });
  private listing?: Listing;
  private rows: Row[] = [];
  private readonly expanded = new Set<string>();
  private current?: string;

  constructor(private readonly onPick: (chain: Entry[], zooms: boolean) => void) {
    this.node.onkeydown = (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key)) event.preventDefault();
    };
  }

  /** What is picked, if the listing still has it. */
  get picked(): Entry[] | undefined {
    return this.rows.find(({ key }) => key === this.current)?.chain;
  }

  show(listing: Listing): void {
    const { name, entries, isHistogram } = listing;
    if (name !== this.listing?.name && entries.length === 1) this.expanded.add(keyOf(name, entries, 0));
    if (name !== this.listing?.name) this.node.scrollTop = 0;
    this.listing = listing;
    Object.assign(this.node, { role: isHistogram ? 'listbox' : 'tree', ariaLabel: name, hidden: entries.length === 0 });
    this.node.ariaOrientation = isHistogram ? 'horizontal' : 'vertical';
    this.draw();
  }

  unpick(): void {
    if (this.current === undefined) return;
    this.current = undefined;
    this.draw();
  }

  /** Returns whether the key means something here. */
  private press(pressed: string): boolean {
    const { rows } = this;
    const at = rows.findIndex(({ key }) => key === this.current);
    const row: Row | undefined = rows[at];
    const key = (this.listing?.isHistogram && { ArrowLeft: 'ArrowUp', ArrowRight: 'ArrowDown' }[pressed]) || pressed;
    const moves = {
      ArrowDown: at + 1,
      ArrowUp: at - 1,
      PageDown: at + PAGE_ROWS,
      PageUp: at - PAGE_ROWS,
      Home: 0,
      End: Infinity,
    };
    const move = moves[key as keyof typeof moves] as number | undefined;
    const isOpen = row && this.expanded.has(row.key);
    if (move !== undefined) this.pick(rows[Math.max(0, Math.min(move, rows.length - 1))]);
    else if (!/^(Enter| |ArrowRight|ArrowLeft)$/.test(key)) return false;
    else if (!row) this.pick(rows[0]);
    else if (key === 'Enter' || key === ' ') this.pick(row, true);
    else if (key === 'ArrowRight') this.pick(isOpen ? rows[at + 1] : this.toggled(row));
    else this.pick(isOpen ? this.toggled(row) : (rows.find(({ chain }) => chain.at(-1) === row.chain.at(-2)) ?? row));
    return true;
  }

  private toggled(row: Row): Row {
    if (!this.expanded.delete(row.key) && row.chain.at(-1)!.children) this.expanded.add(row.key);
    return row;
  }

  private pick(row: Row | undefined, zooms = this.listing?.zooms ?? false): void {
    if (!row) return;
    this.current = row.key;
    this.draw();
    this.node.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    this.onPick(row.chain, zooms);
  }

  private draw(): void {
    const rowsOf = (entries: Entry[], above: Row): Row[] =>
      entries.slice(0, MOST_CHILDREN).flatMap((entry, k) => {
        const row = { chain: [...above.chain, entry], key: keyOf(above.key, entries, k) };
        return [row, ...(this.expanded.has(row.key) ? rowsOf(entry.children ?? [], row) : [])];
      });
    const { name = '', entries = [] } = this.listing ?? {};
    this.rows = rowsOf(entries, { chain: [], key: name });
    const rest = entries.length - MOST_CHILDREN;
    const more = rest > 0 ? [element('small', {}, `and ${grouped(rest)} more`)] : [];
    this.node.replaceChildren(...this.rows.map((row, k) => this.nodeOf(row, k)), ...more);
    const at = this.rows.findIndex(({ key }) => key === this.current);
    this.node.setAttribute('aria-activedescendant', at < 0 ? '' : `row${at}`);
  }

  private nodeOf(row: Row, place: number): HTMLElement {
    const { label, detail = '', value = '', share, verdict, children } = row.chain.at(-1)!;
    const isOpen = this.expanded.has(row.key);
    const isBar = this.listing?.isHistogram;
    const icon = (name: string, ariaLabel: string | null = null): HTMLElement =>
      element('span', { className: `codicon codicon-${name}`, role: ariaLabel ? 'img' : 'none', ariaLabel });
    const twisty = icon(children ? `chevron-${isOpen ? 'down' : 'right'}` : 'blank');
    const isTree = row.chain.length > 1 || this.listing?.entries.some((entry) => entry.children);
    const node = element(
      'div',
      {
        id: `row${place}`,
        role: isBar ? 'option' : 'treeitem',
        className: verdict ?? '',
        title: isBar ? `${value} ${detail}` : `${label}\n${detail}`.trim(),
        ariaSelected: String(row.key === this.current),
        ariaLevel: isBar ? null : String(row.chain.length),
        ariaExpanded: children ? String(isOpen) : null,
        // A first click opens a row, and only its arrow closes it.
        onclick: ({ target, detail: clicks }) =>
          this.pick(target === twisty || !isOpen ? this.toggled(row) : row, clicks > 1 || undefined),
      },
      ...(isTree ? [twisty] : []),
      ...(verdict && !isBar ? [icon(VERDICT_ICONS[verdict], verdict)] : []),
      element('span', { className: 'label' }, label),
      element('small', {}, detail),
      element('span', { className: 'value' }, value),
    );
    node.style.setProperty('--level', String(row.chain.length - 1));
    node.style.setProperty('--share', String(share ?? 0));
    return node;
  }
}

/** A path's setup and hold have one label, and faults may too. */
function keyOf(above: string, entries: Entry[], k: number): string {
  const { label } = entries[k];
  return `${above}\n${label}\n${entries.slice(0, k).filter((one) => one.label === label).length}`;
}
