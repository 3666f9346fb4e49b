/**
 * Effective capacitance, after Dartu, Menezes and Pileggi: a gate is a ramp behind a resistance, fitted to its tables.
 * Their Newton iteration is replaced by two curves that are worked out once, and a closed form for the shielding.
 */
import { getOrMake, indices } from '../../base/collections';
import { type Arc, lookUp, type Thresholds } from '../../formats/liberty/timing';
import type { Load } from './graph';

/** Behind less than this share of the driver's resistance, a wire is a plain capacitance. */
const LEAST_SHIELDING = 1e-3;
const LEAST_LAG = 5e-4;
const SAMPLES = 96;

export interface GateDelay {
  delay: number;
  slew: number;
}

/** The response of one pole to a ramp. */
class RampResponse {
  /** By the pole's share of pole plus ramp: the slew, as a share of that sum too. */
  private readonly slews: number[] = [];
  /** By the pole over the table's slew, up to `steepest`: the ramp, as a share of that slew. */
  private readonly ramps: number[];
  private readonly steepest: number;

  constructor({ low, middle, high }: Thresholds) {
    for (const k of indices(SAMPLES + 1)) this.slews.push(crossing(high, k / SAMPLES) - crossing(low, k / SAMPLES));
    // The ramp is fitted to the first part of the edge, where the table's slew and delay both hold.
    const slewAt = (pole: number): number =>
      ((crossing(middle, pole) - crossing(low, pole)) * (high - low)) / (middle - low);
    this.steepest = 1 / slewAt(1);
    this.ramps = indices(SAMPLES + 1).map((k) => {
      const pole = bisect((share) => share / slewAt(share) > (k / SAMPLES) * this.steepest, 1, 20);
      return (1 - pole) / slewAt(pole);
    });
  }

  /** Nothing, where even a step would be slower than the table's slew. */
  ramp(pole: number, slew: number): number | undefined {
    const share = pole / slew / this.steepest;
    return share >= 0 && share < 1 ? slew * sampled(this.ramps, share) : undefined;
  }

  slew(pole: number, ramp: number): number {
    return (pole + ramp) * sampled(this.slews, pole / (pole + ramp));
  }
}

const responses = new WeakMap<Thresholds, RampResponse>();
const responsesByValue = new Map<string, RampResponse>();

function responseOf(thresholds: Thresholds): RampResponse {
  let response = responses.get(thresholds);
  if (!response) {
    response = getOrMake(responsesByValue, JSON.stringify(thresholds), () => new RampResponse(thresholds));
    responses.set(thresholds, response);
  }
  return response;
}

/** Writes into `result`, since this is the timer's innermost step. */
export function gateDelay(arc: Arc, inputSlew: number, load: Load, thresholds: Thresholds, result: GateDelay): void {
  const { total, far, resistance } = load;
  result.delay = lookUp(arc.delay, inputSlew, total);
  result.slew = Math.max(0, lookUp(arc.slew, inputSlew, total));
  // Nor can a wire shield much whose own time is so small beside the edge.
  if (resistance * far <= LEAST_LAG * result.slew) return;
  const drive =
    Math.abs(lookUp(arc.delay, inputSlew, 0.825 * total) - lookUp(arc.delay, inputSlew, 0.75 * total)) /
    (0.075 * total);
  if (resistance < LEAST_SHIELDING * drive || drive < 1e-5) return;
  const { low, high, derate } = thresholds;
  const response = responseOf(thresholds);
  const pole = drive * total;
  const firstRamp = response.ramp(pole, result.slew * derate);
  if (!firstRamp) return;

  // While the ramp lasts, the far capacitance lags behind the near one, and so takes less charge.
  const window = Math.min((result.slew * derate) / (high - low), 1.4 * firstRamp);
  const rising = window / (1 - Math.exp(-window / pole)) - pole;
  const lag = (resistance * far) / rising;
  const effective = total - far * lag * (lag < 0.05 ? 1 : 1 - Math.exp(-1 / lag));
  result.delay = lookUp(arc.delay, inputSlew, effective);
  const ramp = response.ramp(drive * effective, lookUp(arc.slew, inputSlew, effective) * derate) ?? firstRamp;
  result.slew = response.slew(Math.sqrt(pole * pole + drive * resistance * far * far), ramp) / derate;
}

/** A wire delays a slow edge by its Elmore delay, and a step by the logarithm of two times that. */
export function wireDelay(elmore: number, slew: number): number {
  const sharpness = (elmore * elmore) / (elmore * elmore + 0.25 * slew * slew + 1e-30);
  return elmore * (1 - (1 - Math.LN2) * sharpness);
}

export function wireSlew(elmore: number, slew: number, { low, high, derate }: Thresholds): number {
  if (elmore < 1e-3 * slew) return slew;
  const own = (elmore * Math.log((1 - low) / (1 - high))) / derate;
  return Math.sqrt(slew * slew + own * own);
}

/** When the response reaches a level, where the pole and the ramp add up to 1. */
function crossing(level: number, pole: number): number {
  const ramp = Math.max(1e-6, 1 - pole);
  const integral = (t: number): number => (t <= 0 ? 0 : t - pole * (1 - Math.exp(-t / pole)));
  return bisect((t) => (integral(t) - integral(t - ramp)) / ramp > level, 16, 26);
}

function bisect(isPast: (value: number) => boolean, most: number, steps: number): number {
  let [value, step] = [most / 2, most / 4];
  for (let k = 0; k < steps; k++, step /= 2) value += isPast(value) ? -step : step;
  return value;
}

function sampled(values: number[], share: number): number {
  const at = Math.min(SAMPLES - 1, Math.floor(share * SAMPLES));
  return values[at] + (share * SAMPLES - at) * (values[at + 1] - values[at]);
}
