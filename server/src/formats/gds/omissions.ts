import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { wholeFile } from '../../base/source';
import { listed } from '../../base/wording';
import type { Element } from './element';
import { RECORD } from './records';

/** The flags of a `transform` record that exempt its angle or its size from those of the callers. */
const ABSOLUTE = 0x0006;
const PATH_TYPES = [0, 1, 2, 4];

/** Tells of all that a GDSII file says and the masks do not hold. */
export class Omissions {
  private readonly withProperties = new Set<string>();
  private readonly withNodes = new Set<string>();
  private readonly withAbsoluteWidths = new Set<string>();
  private isMagnified = false;

  constructor(
    private readonly path: string,
    private readonly diagnostics: Diagnostics,
  ) {}

  warn(message: string): void {
    this.diagnostics.add('gds/ignored', wholeFile(this.path), message);
  }

  note(cell: string, element: Element): void {
    const { kind, text, points, flags, width, pathType, magnification = 1 } = element;
    if (element.hasProperties) this.withProperties.add(cell);
    if (kind === RECORD.node) this.withNodes.add(cell);
    if (kind === RECORD.path && width < 0) this.withAbsoluteWidths.add(cell);
    if (kind === RECORD.path && !PATH_TYPES.includes(pathType))
      this.warn(`${cell} has a path of type ${pathType}, which GDSII does not define. Its ends are taken as flush.`);
    if (kind === RECORD.reference || kind === RECORD.array) {
      this.isMagnified ||= magnification !== 1;
      if (flags & ABSOLUTE)
        this.warn(`${cell} places ${text} at an absolute angle or size, which is taken as relative.`);
    }
    const most = kind === RECORD.array ? 3 : kind === RECORD.reference || kind === RECORD.text ? 1 : Infinity;
    if (points.length > most) this.warn(`${cell} gives ${text} more points than GDSII allows; the rest are left out.`);
  }

  /** What concerns many elements is said once, at the end. */
  report(): void {
    if (this.isMagnified && this.withAbsoluteWidths.size > 0)
      this.warn(
        `Paths of ${listed([...this.withAbsoluteWidths])} have absolute widths, which are magnified like any other.`,
      );
    for (const [what, cells] of Object.entries({ properties: this.withProperties, nodes: this.withNodes })) {
      const message = `The ${what} in ${listed([...cells])} are no masks, and are left out of what is written.`;
      if (cells.size > 0)
        this.diagnostics.add('gds/ignored', wholeFile(this.path), message, { severity: 'information' });
    }
  }
}
