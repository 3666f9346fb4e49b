import { groupBy, indices } from '../../../base/collections';
import { categoryColour, type SceneObject } from '../../../view/scene';
import type { SweepPoint } from '../job/sweep';
import { boxAt, captionAt, type Drawing, lineThrough, RULE_COLOUR } from './diagram';

const PLOT = { left: 50, top: 34, width: 450, height: 420 };
const POINT = { width: 58, height: 22 };
const MOST_TICKS = 8;

/** Round values that cover these, and where a value lies between 0 and 1. */
function axis(values: number[]): { ticks: number[]; share(value: number): number } {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const power = 10 ** Math.floor(Math.log10(Math.max(most - least, most / 100, 0.001)));
  const fits = (pitch: number): boolean =>
    (most - least) / pitch < MOST_TICKS && (pitch >= 1 || !values.every(Number.isInteger));
  const pitch = [0.2, 0.5, 1, 2].map((factor) => factor * power).find(fits) ?? 1;
  const [low, high] = [Math.floor(least / pitch), Math.ceil(most / pitch)];
  return {
    ticks: indices(high - low + 1).map((k) => Number(((low + k) * pitch).toPrecision(6))),
    share: (value) => (value / pitch - low + 0.5) / (high - low + 1),
  };
}

/** Tracks against the longest wire. Points that coincide are stacked. */
export function sweepPlot(points: SweepPoint[]): Drawing {
  const across = axis(points.map(({ figures }) => figures.longestWire));
  const up = axis(points.map(({ figures }) => figures.tracks));
  const xOf = (length: number): number => PLOT.left + PLOT.width * across.share(length);
  const yOf = (tracks: number): number => PLOT.top + PLOT.height * (1 - up.share(tracks));
  const [right, bottom] = [PLOT.left + PLOT.width, PLOT.top + PLOT.height];
  const legend = [
    { name: 'chosen', colour: categoryColour(1) },
    { name: 'click to choose', colour: categoryColour(0) },
  ];
  const spots = groupBy(points, ({ figures }) => `${figures.tracks} ${figures.longestWire}`);
  const marks = [...spots.values()].flatMap((together) =>
    together.map(({ weights, figures, isChosen }, k): SceneObject => ({
      kind: 'cell',
      name: `Weights ${weights.tracks} and ${weights.longestWire}`,
      label: `${weights.tracks}, ${weights.longestWire}`,
      box: boxAt(
        xOf(figures.longestWire) - POINT.width / 2,
        yOf(figures.tracks) + POINT.height * (k - together.length / 2),
        POINT.width,
        POINT.height - 2,
      ),
      colour: legend[isChosen ? 0 : 1].colour,
      facts: Object.entries({
        Tracks: figures.tracks,
        'Longest wire': figures.longestWire,
        'Multiplexer inputs': figures.muxInputs,
        Wires: figures.wires,
        Registers: figures.registers,
      }).map(([name, value]) => [name, String(value)]),
      choose: { allocate: { weights } },
    })),
  );
  const bounds = boxAt(0, 0, right + 10, bottom + 50);
  const grid = [
    ...across.ticks.map((tick) => lineThrough(xOf(tick), PLOT.top, xOf(tick), bottom)),
    ...up.ticks.map((tick) => lineThrough(PLOT.left, yOf(tick), right, yOf(tick))),
  ];
  return {
    view: 'Sweep',
    bounds,
    objects: [{ kind: 'net', name: 'Axes', box: bounds, lines: grid, colour: RULE_COLOUR }, ...marks],
    captions: [
      captionAt('tracks', 0, PLOT.top / 2, 100, 'left'),
      captionAt('labels: weights of tracks, longest wire', right - 300, PLOT.top / 2, 300, 'right'),
      captionAt('longest wire', PLOT.left, bottom + 36, PLOT.width, 'center'),
      ...across.ticks.map((tick) => captionAt(String(tick), xOf(tick) - 30, bottom + 14, 60, 'center')),
      ...up.ticks.map((tick) => captionAt(String(tick), 0, yOf(tick), PLOT.left - 10, 'right')),
    ],
    legend,
    notes: ['Each point is labelled with the weights of tracks and of the longest wire.'],
  };
}
