import { toMicrons } from '../../base/arithmetic';
import type { Code } from '../../base/diagnostics/table';
import type { Rect } from '../../base/geometry';
import type { Database } from '../../db/database';
import { NONE } from '../../db/table';
import type { LayoutFault } from './fault';

/** A net's metal on one layer. */
interface Party {
  net: number;
  layer: number;
}

/** Puts the faults of metal into words. Each kind is told once for a layer and a net, or a pair of nets. */
export class FaultList {
  readonly all: LayoutFault[] = [];
  private readonly reported = new Set<string>();

  constructor(private readonly db: Database) {}

  /** `what` goes on from the name of the first one's net. */
  add(code: Code, a: Party, box: Rect, what: string, b: Party = a): void {
    const key = `${code} ${a.layer} ${Math.min(a.net, b.net)} ${Math.max(a.net, b.net)}`;
    if (this.reported.size === this.reported.add(key).size) return;
    const other = b.net >= 0 && b.net !== a.net ? b.net : undefined;
    const message = `${this.nameOf(a.net, true)} ${what} at (${this.microns(box.x0)}, ${this.microns(box.y0)}) µm.`;
    this.all.push({ code, message, box, net: a.net, other });
  }

  microns(length: number): number {
    return toMicrons(length, this.db.technology.unitsPerMicron);
  }

  nameOf(net: number, opening = false): string {
    if (net < 0) return net === NONE ? 'an unused pin' : 'an obstruction';
    const { name, supply } = this.db.nets.get(net);
    return supply ? name : `${opening ? 'Net' : 'net'} ${name}`;
  }

  /** The second party, as the first one sees it. */
  otherOf(a: Party, b: Party): string {
    return a.net === b.net ? 'itself' : this.nameOf(b.net);
  }
}
