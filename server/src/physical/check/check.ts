import { Refusal } from '../../base/diagnostics/diagnostic';
import { type Progress, silent } from '../../base/progress';
import type { Database } from '../../db/database';
import type { Process } from '../../db/process';
import type { LayoutFault } from './fault';
import { checkPlacement } from './placement';
import { checkShapes } from './shapes';
import { checkTaps } from './taps';

/**
 * Verifies a layout from its shapes alone, trusting nothing that the placer or the router believes. `process` brings the
 * rules of a kit to a design that was read without one.
 */
export function checkLayout(db: Database, progress: Progress = silent, process = processIfAny(db)): LayoutFault[] {
  return checkPlacement(db).concat(process ? checkTaps(db, process) : [], checkShapes(db, progress, process));
}

/** A library that is too little to lay out with may still be enough to check against. */
function processIfAny(db: Database): Process | undefined {
  try {
    return db.process;
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
