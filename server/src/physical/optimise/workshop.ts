import type { Point } from '../../base/geometry';
import type { Database } from '../../db/database';
import type { WireEstimator } from '../timing/estimate';
import type { End } from '../timing/graph';
import type { Timer } from '../timing/timer';
import type { Choices } from './choices';
import type { Editor } from './editor';
import type { Forms } from './forms';

/** What every step of closing timing works with. */
export interface Workshop {
  db: Database;
  /** Of the corner at which setup is hardest. */
  timer: Timer;
  /** Of every corner, that one too. */
  timers: Timer[];
  choices: Choices;
  /** Absent where the logic must keep its gates. */
  forms?: Forms;
  editor: Editor;
  estimator: WireEstimator;
  /** Of a wire that is not routed yet, in pF a database unit, with the timer's margin. */
  wireCapacitance: number;
  /** The share of a limit of slew or capacitance that may be used. The rest is for what routing will add. */
  limitShare: number;
  /** The most sites that cells may take. */
  room: number;
}

export function pointsOf({ estimator }: Workshop, ends: End[]): Point[] {
  return estimator.pointsOf(ends.map(({ terminal }) => terminal));
}

export function distance(a: Point, b: Point): number {
  return Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
}
