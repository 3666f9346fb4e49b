import { DisjointSets, groupBy, minBy, sum } from '../../../base/collections';
import { Random } from '../../../base/random';
import { POLARITIES, type Transistor } from '../../../formats/spice/circuit';
import { columnsFor } from '../../cell/row/columns';
import { fingersOf, type RowSpec } from '../../cell/row/fingers';
import { type Floor, floorOf } from '../../cell/row/floor';
import { arrange } from '../../cell/row/order';
import { delayOf, type Transition } from './arcs';
import { TRIAL } from './characterise';
import type { Network } from './network';
import { Probe } from './probe';

/** A step widens by this at most. */
const GROWTH = 1.6;
const MOST_FINGERS = 80;
/** A step must take off this share of what is too slow. */
const LEAST_GAIN = 0.02;
/** What a finger costs, in columns, where the other strip already has room for it. */
const HIDDEN_FINGER = 0.25;

/** The delay of each transition, at the slew that sizing goes by. */
export function delaysOf(network: Network, transitions: Transition[], load: number): number[] {
  const probe = new Probe(network);
  return transitions.map((one) => delayOf(probe, network, one, one.states[0], TRIAL.slew, load).delay);
}

/** A floor for judging sizes by, in an order that is found quickly. */
export function sketchOf(spec: RowSpec): Floor {
  const columns = columnsFor(spec);
  const { order, width } = arrange(columns, 0, new Random(spec.seed), 0.1);
  return floorOf(spec, columns, order, width);
}

/**
 * One step of sizing in the manner of TILOS: widens the pull-up, the pull-down or both of one stage, whichever gains the
 * most for its area. `excess` tells how far a cell is from fast enough. There is no result if no step helps.
 */
export function widened(spec: RowSpec, excess: (spec: RowSpec) => number): RowSpec | undefined {
  const [before, area] = [excess(spec), areaOf(spec)];
  const steps = stagesOf(spec)
    .flatMap((stage) => [stage, ...groupBy(stage, ({ polarity }) => polarity).values()])
    .map((group) => withWider(spec, group))
    .filter((wider) => fingersOf(wider).length <= MOST_FINGERS)
    .map((wider) => ({ wider, gain: before - excess(wider) }))
    .filter(({ gain }) => gain > LEAST_GAIN * before);
  return minBy(steps, ({ wider, gain }) => -gain / (areaOf(wider) - area))?.wider;
}

/** Takes back each added finger that the cell turns out not to need. `least` has the sizes to keep. */
export function trimmed(spec: RowSpec, least: RowSpec, excess: (spec: RowSpec) => number): RowSpec {
  least.circuit.transistors.forEach(({ width, copies, polarity }, k) => {
    const finger = spec.style.strips[polarity].widest;
    for (;;) {
      const { transistors } = spec.circuit;
      const narrower = (Math.round(1000 * transistors[k].width) - finger) / 1000;
      if (narrower < width * copies) return;
      const trial = {
        ...spec,
        circuit: { ...spec.circuit, transistors: transistors.with(k, { ...transistors[k], width: narrower }) },
      };
      if (excess(trial) > 0) return;
      spec = trial;
    }
  });
  return spec;
}

/** The transistors that sources and drains join. */
function stagesOf({ circuit: { nets, transistors }, supplies }: RowSpec): Transistor[][] {
  const signalsOf = ({ drain, source }: Transistor): number[] =>
    [drain, source].filter((net) => net !== supplies.power && net !== supplies.ground);
  const joined = new DisjointSets(nets.length);
  for (const [a, b = a] of transistors.map(signalsOf)) if (a !== undefined) joined.union(a, b);
  return [
    ...groupBy(
      transistors.filter((one) => signalsOf(one).length > 0),
      (one) => joined.find(signalsOf(one)[0]),
    ).values(),
  ];
}

/** Fingers first grow to fill their strip, which is free, and then become more. */
function withWider(spec: RowSpec, group: Transistor[]): RowSpec {
  const transistors = spec.circuit.transistors.map((one) => {
    if (!group.includes(one)) return one;
    const widest = spec.style.strips[one.polarity].widest;
    const total = Math.round(1000 * one.width * one.copies);
    const filled = widest * Math.max(Math.floor(total / widest) + 1, Math.floor((total * GROWTH) / widest));
    const width =
      total < widest
        ? Math.min(filled, spec.style.grains.width * Math.ceil((total * GROWTH) / spec.style.grains.width))
        : filled;
    return { ...one, width: width / 1000, copies: 1, fingers: 1 };
  });
  return { ...spec, circuit: { ...spec.circuit, transistors } };
}

/** In columns. Width counts a little, since it loads the inputs. */
function areaOf(spec: RowSpec): number {
  const fingers = fingersOf(spec);
  const counts = POLARITIES.map(
    (polarity) => fingers.filter(({ transistor }) => transistor.polarity === polarity).length,
  );
  return (
    Math.max(...counts) +
    HIDDEN_FINGER * sum(fingers, ({ width, transistor }) => width / spec.style.strips[transistor.polarity].widest)
  );
}
