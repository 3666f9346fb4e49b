import { Refusal } from '../base/diagnostics/diagnostic';
import type { Point } from '../base/geometry';
import { type Progress, silent } from '../base/progress';
import type { Threads } from '../base/threads';
import type { Database } from '../db/database';
import { type Condition, CONDITIONS } from './check/conditions';
import { type PassOptions, passOptions } from './options';
import type { CongestionMap } from './route/guides';

/** What the passes of one run found out, beside their edits. */
export interface Metrics {
  /** Whether the slices laid out the floor, the general placer did better, or an old placement was kept. */
  strategy: 'slices' | 'general' | 'kept';
  /** By instance: the share of its width that a cell was given more than asked for, to let the wires through. */
  inflation: Map<number, number>;
  /** What placement counted a length of sideways wire as, where an upright one counts 1. */
  sideways: number;
  /** How many conflicts the router could not settle. */
  overflow: number;
  conflicts: Point[];
  congestion?: CongestionMap;
  /** By instance: how much worse than estimated the congestion around it has proved, in routes that failed. */
  knots: Map<number, number>;
}

export interface PassContext {
  options: PassOptions;
  progress: Progress;
  metrics: Metrics;
  threads?: Threads;
  /** Whether the placement will be thrown away. */
  isRehearsal?: boolean;
  /** Whether it follows one that could not be routed, and has that one's room already. */
  isRetry?: boolean;
  /** By instance: where it lay in an earlier placement, as shares of the core's sides. The next goes on from there. */
  hints?: Map<number, Point>;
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
  const metrics: Metrics = {
    strategy: 'general',
    inflation: new Map(),
    sideways: 1,
    overflow: 0,
    conflicts: [],
    knots: new Map(),
  };
  return { options: passOptions(db.process, options), progress, metrics };
}

/** Throws a `Refusal` if the database is not ready for the pass. */
export function runPass(pass: Pass, db: Database, context = passContext(db)): void {
  const unmet = pass.needs.find((condition) => !CONDITIONS[condition](db));
  if (unmet) throw new Refusal('layout/unsupported', `The ${pass.name} pass needs a design that is ${unmet}.`);
  db.as(pass.name, () => pass.run(db, context));
}
