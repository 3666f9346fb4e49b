import type { Control, Figure, Scene } from '../../../view/scene';
import { ACTIONS } from '../engine/behaviour';
import type { Datapath } from '../engine/datapath';
import type { Price } from '../engine/prices';
import type { Plan } from '../job/plan';
import { stepCounts } from '../job/trade';
import { unitNoun } from '../job/wording';
import { criticalChart, lifetimeChart, scheduleChart } from './charts';
import type { Drawing } from './diagram';
import { stackDrawing } from './stack';

export function datapathScenes(
  plan: Plan,
  storedSteps: number,
  datapath: Datapath,
  price: Price,
  plots: Drawing[] = [],
): Scene[] {
  const { units, registers, muxInputs, wires, tracks, longestWire } = datapath.figures;
  const counts = [
    ...Object.entries(units).map(([kind, count]) => [`${unitNoun(kind)}s`, count] as const),
    ...Object.entries({ registers, 'mux inputs': muxInputs, wires, tracks, 'longest wire': longestWire }),
  ];
  const figures = counts.map(([name, value]): Figure => ({
    name: name[0].toUpperCase() + name.slice(1),
    value,
    unit: '',
  }));
  figures.push({ name: 'Cell area', value: Math.round(price.area), unit: 'µm²' });
  return [
    { ...sceneOf(plan, scheduleChart(datapath, plan)), figures, controls: controlsOf(plan, storedSteps) },
    ...[lifetimeChart(datapath), stackDrawing(datapath), ...plots].map((drawing) => sceneOf(plan, drawing)),
  ];
}

export function criticalScene(plan: Plan, storedSteps: number): Scene {
  return { ...sceneOf(plan, criticalChart(plan)), controls: controlsOf(plan, storedSteps) };
}

function sceneOf({ behaviour }: Plan, drawing: Drawing): Scene {
  return {
    title: behaviour.name,
    style: 'diagram',
    unitsPerMicron: 1,
    layers: [],
    symbols: [],
    figures: [],
    notes: [],
    ...drawing,
  };
}

function controlsOf(plan: Plan, storedSteps: number): Control[] {
  const { behaviour, options } = plan;
  const units = behaviour.operations.map(({ action }) => options.units[ACTIONS[action].unit]);
  const counts = [...new Set([...stepCounts(plan), storedSteps, options.steps])]
    .filter((steps) => steps > 0)
    .sort((a, b) => a - b);
  const steps = {
    name: 'Steps',
    chosen: String(options.steps),
    options: counts.map((count) => ({ label: String(count), overrides: { allocate: { steps: count } } })),
  };
  const pipelining = {
    name: 'Pipelined',
    chosen: units.some(({ pipelined }) => pipelined) ? 'yes' : 'no',
    options: [false, true].map((pipelined) => ({
      label: pipelined ? 'yes' : 'no',
      overrides: { allocate: { pipelined } },
    })),
  };
  return units.some(({ delay }) => delay > 1) ? [steps, pipelining] : [steps];
}
