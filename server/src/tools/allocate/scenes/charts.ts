import { clamp, indices } from '../../../base/collections';
import { UNIT_KINDS } from '../../../formats/settings/unit-kinds';
import { categoryColour, type SceneObject } from '../../../view/scene';
import { ACTIONS } from '../engine/behaviour';
import type { Datapath } from '../engine/datapath';
import type { Plan } from '../job/plan';
import { formula, operationFacts, stayText, stepsText } from '../job/wording';
import { boxAt, captionAt, type Drawing, kindColour, kindLegend, lineThrough, RULE_COLOUR } from './diagram';

const MARGIN = 44;
const HEAD = 24;
const ROW = 24;

interface Bar extends Omit<SceneObject, 'kind' | 'box'> {
  column: number;
  first: number;
  last: number;
}

/** Steps run downward, and each bar covers some of them in one column. */
function chart(view: string, columns: string[], rows: string[], bars: Bar[]): Drawing {
  const least = 8 * Math.max(4, ...columns.map(({ length }) => length));
  const width = clamp(Math.floor(480 / Math.max(1, columns.length)), least + 6, 240);
  const right = MARGIN + width * columns.length;
  const bounds = boxAt(0, 0, right + 4, HEAD + ROW * rows.length + 4);
  // Lines are drawn over boxes, so the rule above each step leaves out the bars that cross it.
  const rules = indices(rows.length + 1).flatMap((row) => {
    const gaps = bars.filter(({ first, last }) => first <= row && row < last).map(({ column }) => column);
    const stops = [-1, ...gaps.sort((a, b) => a - b), columns.length];
    const y = HEAD + ROW * row;
    return stops
      .slice(1)
      .flatMap((stop, k) =>
        stop > stops[k] + 1 ? [lineThrough(MARGIN + width * (stops[k] + 1), y, MARGIN + width * stop, y)] : [],
      );
  });
  return {
    view,
    bounds,
    objects: [
      { kind: 'net', name: 'Steps', box: bounds, lines: rules, colour: RULE_COLOUR },
      ...bars.map(({ column, first, last, ...bar }): SceneObject => ({
        ...bar,
        kind: 'cell',
        box: boxAt(MARGIN + width * column + 2, HEAD + ROW * (first - 1) + 1, width - 4, ROW * (last - first + 1) - 2),
      })),
    ],
    captions: [
      captionAt('step', 0, HEAD / 2, MARGIN - 8, 'right'),
      ...columns.map((text, column) => captionAt(text, MARGIN + width * column, HEAD / 2, width, 'center')),
      ...rows.map((text, row) => captionAt(text, 0, HEAD + ROW * (row + 0.5), MARGIN - 8, 'right')),
    ],
  };
}

const stepNames = (steps: number): string[] => indices(steps).map((k) => String(k + 1));

export function scheduleChart(datapath: Datapath, { critical }: Plan): Drawing {
  const { behaviour, places, options } = datapath;
  const units = UNIT_KINDS.flatMap((kind) => places.filter((place) => place.kind === kind));
  const onPath = new Set(critical.path.map(({ operation }) => operation));
  const bars = behaviour.operations.map((operation, index): Bar => {
    const { place, first, last } = datapath.operations[index];
    const note = formula(behaviour, operation);
    return {
      name: operation.name,
      label: units.length <= 4 && note.length <= 18 ? note : `${operation.name} ${ACTIONS[operation.action].symbol}`,
      note,
      facts: operationFacts(datapath, index),
      source: operation.source,
      colour: kindColour(places[place].kind),
      critical: onPath.has(index),
      column: units.indexOf(places[place]),
      first,
      last,
    };
  });
  const isPipelined = units.some(({ kind }) => kind !== 'register' && options.units[kind].pipelined);
  return {
    ...chart(
      'Schedule',
      units.map(({ name }) => name),
      stepNames(options.steps),
      bars,
    ),
    legend: kindLegend(units.map(({ kind }) => kind)),
    notes: isPipelined ? ['An operation on a pipelined unit is drawn in the step that starts it.'] : [],
  };
}

const ORIGINS = ['result', 'state', 'input'];

export function lifetimeChart(datapath: Datapath): Drawing {
  const { behaviour, places, stays, options } = datapath;
  const registers = places.filter(({ kind }) => kind === 'register');
  const colourOf = (origin: string): string => categoryColour(UNIT_KINDS.length + ORIGINS.indexOf(origin));
  const bars = behaviour.values.flatMap(({ name, origin, source }, value) =>
    stays[value].map((stay): Bar => ({
      name,
      source,
      facts: stays[value].map((one) => ['Register', stayText(datapath, one)]),
      colour: colourOf(origin),
      column: registers.indexOf(places[stay.place]),
      first: stay.first,
      last: stay.last,
    })),
  );
  const shown = ORIGINS.filter((origin) => bars.some(({ colour }) => colour === colourOf(origin)));
  return {
    ...chart(
      'Registers',
      registers.map(({ name }) => name),
      [...stepNames(options.steps), 'done'],
      bars,
    ),
    legend: shown.map((name) => ({ name, colour: colourOf(name) })),
  };
}

/** What is shown in place of a schedule when there are too few steps. */
export function criticalChart({ behaviour, options, critical }: Plan): Drawing {
  const bars = critical.path.map(({ operation, first, last }): Bar => {
    const { name, source, action } = behaviour.operations[operation];
    const label = formula(behaviour, behaviour.operations[operation]);
    return {
      name,
      label,
      source,
      note: stepsText(first, last),
      colour: kindColour(ACTIONS[action].unit),
      critical: last > options.steps,
      column: 0,
      first,
      last,
    };
  });
  return {
    ...chart('Critical path', ['critical path'], stepNames(critical.steps), bars),
    notes: [`The critical path needs ${critical.steps} steps; the operations past step ${options.steps} are marked.`],
  };
}
