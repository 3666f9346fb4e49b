import { sum } from '../base/collections';
import type { Diagnostics } from '../base/diagnostics/diagnostic';
import { currentsOf } from '../physical/power/currents';
import { irDropOf } from '../physical/power/ir-drop';
import type { Timer } from '../physical/timing/timer';

/** The share of the supply that the grid may lose before it is worth a warning. */
const MOST_DROP = 0.05;

export interface PowerFigures {
  powerMw: number;
  irDropMv: number;
}

/** For a timed block on a process kit, whose grid is whole. */
export function estimatePower(timer: Timer, diagnostics: Diagnostics): PowerFigures | undefined {
  const { db } = timer;
  const volts = db.process.kit?.volts;
  if (!volts) return undefined;
  const currents = currentsOf(timer, volts);
  const drop = irDropOf(db, currents);
  const figures = {
    powerMw: Number((volts * sum(currents.values(), (one) => one)).toPrecision(3)),
    irDropMv: Number((1000 * drop).toPrecision(3)),
  };
  const message = `The power grid may lose ${figures.irDropMv} mV of ${volts} V. Feed the straps at several places, or give the kit closer straps.`;
  if (drop > MOST_DROP * volts) diagnostics.add('layout/ir-drop', db.rangeOf(db)!, message);
  return figures;
}
