import { grouped, plural } from '../../../base/wording';
import type { AllocateOptions } from '../engine/options';
import type { SweepPoint } from '../job/sweep';
import type { TradePoint } from '../job/trade';
import { unitsText } from '../job/wording';
import type { Drawing } from './diagram';
import { scatterPlot } from './plot';

const factsOf = (facts: object): [string, string][] =>
  Object.entries(facts).map(([name, value]) => [name, String(value)]);

/** Tracks against the longest wire. */
export function sweepPlot(points: SweepPoint[]): Drawing {
  const marks = points.map(({ weights, figures, isChosen }) => ({
    x: figures.longestWire,
    y: figures.tracks,
    isChosen,
    name: `Weights ${weights.tracks} and ${weights.longestWire}`,
    label: `${weights.tracks}, ${weights.longestWire}`,
    facts: factsOf({
      Tracks: figures.tracks,
      'Longest wire': figures.longestWire,
      'Multiplexer inputs': figures.muxInputs,
      Wires: figures.wires,
      Registers: figures.registers,
    }),
    choose: { allocate: { weights } },
  }));
  return {
    view: 'Sweep',
    ...scatterPlot(marks, { across: 'longest wire', up: 'tracks', labels: 'weights of tracks, longest wire' }),
    notes: ['Each point is labelled with the weights of tracks and of the longest wire.'],
  };
}

/** Area against steps. */
export function tradePlot(points: TradePoint[], units: AllocateOptions['units']): Drawing {
  const marks = points.map(({ steps, figures, price, isChosen }) => ({
    x: steps,
    y: Math.round(price.area),
    isChosen,
    name: plural(steps, 'step'),
    label: String(steps),
    facts: factsOf({
      'Cell area': `${grouped(Math.round(price.area))} µm²`,
      Units: unitsText(figures, units).join(', '),
      Registers: figures.registers,
      'Multiplexer inputs': figures.muxInputs,
      'Clock period': `${price.delay.toFixed(2)} ns`,
      Iteration: `${(steps * price.delay).toFixed(1)} ns`,
    }),
    choose: { allocate: { steps } },
  }));
  return {
    view: 'Area',
    ...scatterPlot(marks, { across: 'steps', up: 'cell area, µm²', labels: 'steps' }, 26),
    notes: ['Areas and times are estimates, from before synthesis.'],
  };
}
