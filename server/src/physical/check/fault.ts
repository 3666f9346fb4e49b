import type { Code } from '../../base/diagnostics/table';
import type { Rect } from '../../base/geometry';
import type { SourceRange } from '../../base/source';
import type { Database } from '../../db/database';

/** Something wrong in a layout, and what it belongs to. */
export interface LayoutFault {
  code: Code;
  message: string;
  box: Rect;
  net?: number;
  /** The other net, where two are at fault together. */
  other?: number;
  instance?: number;
}

/** The line of the source that a fault is told on. */
export function faultRange(db: Database, { instance, net }: LayoutFault): SourceRange | undefined {
  const owner = instance !== undefined ? db.instances.get(instance) : net !== undefined ? db.nets.get(net) : db;
  return db.rangeOf(owner) ?? db.rangeOf(db);
}
