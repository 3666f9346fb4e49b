// The interface table and inheritance: Bamji, sections 2.4 and 2.5. An interface's vector and orientation are one isometry.
import { getOrMake, groupBy } from '../../../base/collections';
import { compose, inverse, type Isometry } from '../../../base/isometry';
import type { SourceRange } from '../../../base/source';
import { listed } from '../../../base/wording';
import { pointText } from '../../../formats/masks/masks';
import type { Cell } from './values';

export interface Interface {
  from: Cell;
  to: Cell;
  index: number;
  /** Where `to` is when `from` stands upright at the origin, and the other way round. */
  forward: Isometry;
  backward: Isometry;
  source: SourceRange;
}

export class InterfaceTable {
  private readonly entries = new Map<Cell, Map<Cell, Map<number, Interface>>>();

  constructor(private readonly unitsPerMicron: number) {}

  get(from: Cell, to: Cell, index: number): Interface | undefined {
    return this.entries.get(from)?.get(to)?.get(index);
  }

  from(cell: Cell): Interface[] {
    return [...(this.entries.get(cell)?.values() ?? [])].flatMap((family) => [...family.values()]);
  }

  /**
   * Loads an interface both ways, but between two of one cell only from the reference (section 3.4).
   * Returns the entry that is there already, if that one differs.
   */
  declare(from: Cell, to: Cell, index: number, forward: Isometry, source: SourceRange): Interface | undefined {
    const earlier = this.get(from, to, index);
    if (earlier) return samePlace(earlier.forward, forward) ? undefined : earlier;
    const backward = inverse(forward);
    this.family(to, from).set(index, { from: to, to: from, index, forward: backward, backward: forward, source });
    this.family(from, to).set(index, { from, to, index, forward, backward, source });
    return undefined;
  }

  /** Such as "vector (40, 0) µm, orientation N". */
  placeText(place: Isometry): string {
    return `vector ${pointText(place, this.unitsPerMicron)}, orientation ${place.orientation}`;
  }

  conflictText({ from, to, index, forward, source }: Interface, rival: Isometry): string {
    return `Interface ${index} between ${from.name} and ${to.name} is declared with ${this.placeText(rival)} here, but with ${this.placeText(forward)} on line ${source.line}.`;
  }

  /** Says that an interface is missing, and which exist. */
  absenceText(from: Cell, to: Cell, index: number): string {
    const families = groupBy(this.from(from), (entry) => entry.to);
    const numbers = (family: Interface[]): string[] =>
      family
        .map((entry) => entry.index)
        .sort((a, b) => a - b)
        .map(String);
    const others = [...families].map(([{ name }, family]) => `${name} (${numbers(family).join(', ')})`);
    const existing = families.has(to)
      ? `Those that exist: ${listed(numbers(families.get(to)!), 20)}.`
      : `They have none; ${from.name} has ${others.length > 0 ? `interfaces with ${listed(others, 12)}` : 'none at all'}.`;
    return `There is no interface ${index} between ${from.name} and ${to.name}. ${existing}`;
  }

  private family(from: Cell, to: Cell): Map<number, Interface> {
    const partners = getOrMake(this.entries, from, () => new Map<Cell, Map<number, Interface>>());
    return getOrMake(partners, to, () => new Map<number, Interface>());
  }
}

/** Equations 2.11 and 2.12: the interface of two cells that hold, at `first` and `second`, instances which meet by `between`. */
export function inherited(first: Isometry, between: Isometry, second: Isometry): Isometry {
  return compose(compose(first, between), inverse(second));
}

export function samePlace(a: Isometry, b: Isometry): boolean {
  return a.x === b.x && a.y === b.y && a.orientation === b.orientation;
}
