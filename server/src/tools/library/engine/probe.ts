import type { Network } from './network';
import { isDriven } from './states';
import { type Ramp, SLEW_SHARES, Transient } from './transient';

const STRIDE = 0.04;

/** What an output did. Times are in ns. */
export interface Response {
  /** When it last passed half the supply, or was let go. Nothing, if it never did. */
  at?: number;
  slew: number;
  isHigh: boolean;
}

/** Measures one output of a network under a load. */
export class Probe {
  private readonly transient: Transient;

  constructor(private readonly network: Network) {
    this.transient = new Transient(network);
  }

  edge(start: Float64Array, ramps: Ramp[], output: number, load: number): Response {
    const { volts } = this.network;
    const levels = [SLEW_SHARES.low, 0.5, SLEW_SHARES.high].map((share) => share * volts);
    const passed: (number | undefined)[] = [];
    let [before, was] = [0, start[output]];
    const end = this.run(start, ramps, output, load, (time, voltages) => {
      const now = voltages[output];
      for (let k = 0; k < levels.length; k++)
        if (was < levels[k] !== now < levels[k])
          passed[k] = before + ((time - before) * (levels[k] - was)) / (now - was);
      [before, was] = [time, now];
    });
    const [low, at, high] = passed;
    return { at, slew: Math.abs((high ?? NaN) - (low ?? NaN)), isHigh: end[output] > volts / 2 };
  }

  /** An output that is let go does not move, so this times the gates that held it. */
  release(start: Float64Array, ramps: Ramp[], output: number, load: number): Response {
    let at: number | undefined;
    this.run(start, ramps, output, load, (time, voltages) => {
      at = isDriven(this.network, voltages, output) ? undefined : (at ?? time);
    });
    return { at, slew: 0, isHigh: start[output] < this.network.volts / 2 };
  }

  private run(
    start: Float64Array,
    ramps: Ramp[],
    output: number,
    load: number,
    watch: Parameters<Transient['run']>[3],
  ): Float64Array {
    this.transient.loads.fill(0)[output] = load;
    return this.transient.run(start, ramps, STRIDE, watch);
  }
}
