import { Refusal } from '../base/diagnostics/diagnostic';
import { type Progress, silent } from '../base/progress';
import type { Database } from '../db/database';
import { type Condition, CONDITIONS } from './check/conditions';
import { type PassOptions, passOptions } from './options';

/** What the passes of one run found out, beside their edits. */
export interface Metrics {
  /** Whether the slices laid out the floor, or the general placer did better. */
  strategy: 'slices' | 'general';
  /** Whether cells were given more room than asked for, to let the wires through. */
  inflated: boolean;
  /** How many conflicts the router could not settle. */
  overflow: number;
}

export interface PassContext {
  options: PassOptions;
  progress: Progress;
  metrics: Metrics;
  /** Called while the database holds a quick first result, which is then undone. */
  onDraft?: () => void;
  /** Counts the time since the last lap to a step, for a pass that has more than one. */
  lap?: (step: Pass['step']) => void;
}

/** One step of the flow. It knows no other pass: all that it takes and leaves is in the database. */
export interface Pass {
  name: string;
  /** Its entry among the report's seconds. */
  step: 'place' | 'route' | 'timing';
  needs: Condition[];
  /** What holds after it, whether it made that so or only kept it. */
  ensures: Condition[];
  run(db: Database, context: PassContext): void;
}

export function passContext(db: Database, options: Partial<PassOptions> = {}, progress = silent): PassContext {
  const metrics: Metrics = { strategy: 'general', inflated: false, overflow: 0 };
  return { options: passOptions(db.process, options), progress, metrics };
}

/** Throws a `Refusal` if the database is not ready for the pass. */
export function runPass(pass: Pass, db: Database, context = passContext(db)): void {
  const unmet = pass.needs.find((condition) => !CONDITIONS[condition](db));
  if (unmet) throw new Refusal('layout/unsupported', `The ${pass.name} pass needs a design that is ${unmet}.`);
  db.as(pass.name, () => pass.run(db, context));
}
