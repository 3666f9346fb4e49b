import { indices } from '../../../base/collections';
import { Refusal } from '../../../base/diagnostics/diagnostic';
import type { Network } from './network';

/** An input that goes to its other level. It is half way at `at`, and takes `slew` from 20% to 80%. */
export interface Ramp {
  node: number;
  at: number;
  slew: number;
}

export const SLEW_SHARES = { low: 0.2, high: 0.8 };
/** A channel turns on over twice this many volts, which stands for the current below the threshold. */
const ONSET = 0.2;
/** 0.5 is the trapezoidal rule, which rings; a little more damps that. */
const IMPLICITNESS = 0.55;
/** In ns: the first step after a ramp begins, and a step so long that the circuit has settled. */
const STEPS = { first: 0.002, settled: 8 };
const MOST_STEPS = 20_000;

/** Integrates a network's voltages, with one linearly implicit solution a step. */
export class Transient {
  /** By node, what is hung on it from outside. */
  readonly loads: Float64Array;
  private readonly free: number[];
  private readonly currents: Float64Array;
  private readonly slopes: Float64Array;
  private readonly matrix: Float64Array;
  private readonly change: Float64Array;

  constructor(readonly network: Network) {
    const { size, power, ground, inputs } = network;
    this.free = indices(size).filter((node) => node !== power && node !== ground && !inputs.includes(node));
    [this.loads, this.currents, this.change] = indices(3).map(() => new Float64Array(size));
    this.slopes = new Float64Array(size * size);
    this.matrix = new Float64Array(this.free.length * (this.free.length + 1));
  }

  /**
   * Returns the voltages once they have settled. No node moves by much more than `stride` of the supply in a step, and
   * `watch` sees each. Throws a `Refusal` if they never settle.
   */
  run(
    start: Float64Array,
    ramps: Ramp[],
    stride: number,
    watch?: (time: number, voltages: Float64Array) => void,
  ): Float64Array {
    const { volts, size } = this.network;
    const { change } = this;
    const voltages = start.slice();
    const halves = ramps.map(({ slew }) => slew / (SLEW_SHARES.high - SLEW_SHARES.low) / 2);
    const corners = ramps.flatMap(({ at }, k) => [at - halves[k], at + halves[k]]).sort((a, b) => a - b);
    let time = corners[0] ?? 0;
    watch?.(time, voltages);
    for (let count = 0, step = STEPS.first; count < MOST_STEPS; count++) {
      while (corners[0] <= time + 1e-9) corners.shift();
      if (corners.length === 0 && step > STEPS.settled) return voltages;
      if (corners.length > 0) step = Math.min(step, corners[0] - time);
      change.fill(0);
      for (let k = 0; k < ramps.length; k++) {
        const { node, at } = ramps[k];
        const share = Math.max(0, Math.min(1, (time + step - at + halves[k]) / (2 * halves[k])));
        change[node] = volts * (start[node] > volts / 2 ? 1 - share : share) - voltages[node];
      }
      this.linearise(voltages);
      this.solve(step);
      let most = 1e-9;
      for (let node = 0; node < size; node++) most = Math.max(most, Math.abs(change[node]));
      const fit = (stride * volts) / most;
      if (fit > 0.6) {
        for (let node = 0; node < size; node++) voltages[node] += change[node];
        time += step;
        watch?.(time, voltages);
      }
      step *= Math.min(2, 0.9 * fit);
    }
    throw new Refusal('library/function', 'it oscillates');
  }

  /** The current that leaves each node, and how that changes with each voltage. */
  private linearise(voltages: Float64Array): void {
    const { currents, slopes } = this;
    const { channels, volts, size } = this.network;
    currents.fill(0);
    slopes.fill(0);
    for (const { isP, drain, gate, source, threshold, body, modulation, beta, knee } of channels) {
      // A p transistor is an n transistor with its voltages taken down from the supply.
      const sign = isP ? -1 : 1;
      const isForward = sign * (voltages[drain] - voltages[source]) >= 0;
      const high = isForward ? drain : source;
      const low = isForward ? source : drain;
      const lift = isP ? volts - voltages[low] : voltages[low];
      const excess = sign * (voltages[gate] - voltages[low]) - threshold - body * lift;
      if (excess <= -ONSET) continue;
      const onset = Math.min(1, (excess + ONSET) / (2 * ONSET));
      const drive = excess >= ONSET ? excess : ONSET * onset * onset;
      const across = sign * (voltages[high] - voltages[low]);
      const share = knee / (drive + knee);
      const saturation = drive * share;
      const used = Math.min(1, across / saturation);
      const shape = saturation * used * (2 - used);
      const scale = beta * (1 + modulation * across);
      const current = sign * scale * drive * shape;
      const byGate = scale * onset * (shape + drive * used * used * share * share);
      const byHigh = drive * (2 * scale * (1 - used) + beta * modulation * shape);
      const byLow = -byGate * (1 + body) - byHigh;
      currents[high] += current;
      currents[low] -= current;
      slopes[high * size + gate] += byGate;
      slopes[high * size + high] += byHigh;
      slopes[high * size + low] += byLow;
      slopes[low * size + gate] -= byGate;
      slopes[low * size + high] -= byHigh;
      slopes[low * size + low] -= byLow;
    }
  }

  /** Fills in the free nodes' `change`. Capacitance makes the diagonal heavy, so rows need no exchange. */
  private solve(step: number): void {
    const { free, matrix, change, slopes, currents, loads } = this;
    const { capacitances, size, inputs } = this.network;
    const count = free.length;
    const width = count + 1;
    const weight = IMPLICITNESS * step;
    for (let i = 0; i < count; i++) {
      const row = free[i] * size;
      for (let j = 0; j < count; j++)
        matrix[i * width + j] = capacitances[row + free[j]] + weight * slopes[row + free[j]];
      matrix[i * width + i] += loads[free[i]];
      let charge = -step * currents[free[i]];
      for (const input of inputs) charge -= (capacitances[row + input] + weight * slopes[row + input]) * change[input];
      matrix[i * width + count] = charge;
    }
    for (let i = 0; i < count; i++)
      for (let k = i + 1; k < count; k++) {
        if (matrix[k * width + i] === 0) continue;
        const factor = matrix[k * width + i] / matrix[i * width + i];
        for (let j = i + 1; j < width; j++) matrix[k * width + j] -= factor * matrix[i * width + j];
      }
    for (let i = count - 1; i >= 0; i--) {
      let charge = matrix[i * width + count];
      for (let j = i + 1; j < count; j++) charge -= matrix[i * width + j] * change[free[j]];
      change[free[i]] = charge / matrix[i * width + i];
    }
  }
}
