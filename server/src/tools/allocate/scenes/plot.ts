import { groupBy, indices } from '../../../base/collections';
import { categoryColour, type SceneObject } from '../../../view/scene';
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

/** A point that can be picked. */
export interface Mark extends Pick<SceneObject, 'name' | 'label' | 'facts' | 'choose'> {
  x: number;
  y: number;
  isChosen: boolean;
}

/** Points that coincide are stacked. */
export function scatterPlot(
  points: Mark[],
  titles: Record<'across' | 'up' | 'labels', string>,
  width = POINT.width,
): Omit<Drawing, 'view'> {
  const across = axis(points.map(({ x }) => x));
  const up = axis(points.map(({ y }) => y));
  const xOf = (x: number): number => PLOT.left + PLOT.width * across.share(x);
  const yOf = (y: number): number => PLOT.top + PLOT.height * (1 - up.share(y));
  const [right, bottom] = [PLOT.left + PLOT.width, PLOT.top + PLOT.height];
  const legend = [
    { name: 'chosen', colour: categoryColour(1) },
    { name: 'click to choose', colour: categoryColour(0) },
  ];
  const marks = [...groupBy(points, ({ x, y }) => `${x} ${y}`).values()].flatMap((together) =>
    together.map(({ x, y, isChosen, ...mark }, k): SceneObject => ({
      ...mark,
      kind: 'cell',
      box: boxAt(xOf(x) - width / 2, yOf(y) + POINT.height * (k - together.length / 2), width, POINT.height - 2),
      colour: legend[isChosen ? 0 : 1].colour,
    })),
  );
  const bounds = boxAt(0, 0, right + 10, bottom + 50);
  const grid = [
    ...across.ticks.map((tick) => lineThrough(xOf(tick), PLOT.top, xOf(tick), bottom)),
    ...up.ticks.map((tick) => lineThrough(PLOT.left, yOf(tick), right, yOf(tick))),
  ];
  return {
    bounds,
    objects: [{ kind: 'net', name: 'Axes', box: bounds, lines: grid, colour: RULE_COLOUR }, ...marks],
    captions: [
      captionAt(titles.up, 0, PLOT.top / 2, 150, 'left'),
      captionAt(`labels: ${titles.labels}`, right - 300, PLOT.top / 2, 300, 'right'),
      captionAt(titles.across, PLOT.left, bottom + 36, PLOT.width, 'center'),
      ...across.ticks.map((tick) => captionAt(String(tick), xOf(tick) - 30, bottom + 14, 60, 'center')),
      ...up.ticks.map((tick) => captionAt(String(tick), 0, yOf(tick), PLOT.left - 10, 'right')),
    ],
    legend,
  };
}
