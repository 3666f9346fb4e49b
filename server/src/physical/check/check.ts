import type { Database } from '../../db/database';
import type { LayoutFault } from './fault';
import { checkPlacement } from './placement';
import { checkShapes } from './shapes';

/** Verifies a layout from its shapes alone, trusting nothing that the placer or the router believes. */
export function checkLayout(db: Database): LayoutFault[] {
  return checkPlacement(db).concat(checkShapes(db));
}
