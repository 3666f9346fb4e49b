import { format, parse } from 'node:path';
import { attempt, Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import type { Target } from '../../../base/target';
import { plural } from '../../../base/wording';
import type { Scene } from '../../../view/scene';
import type { Lens } from '../../job/annotations';
import type { Host } from '../../job/host';
import { kindAt } from '../../job/open';
import type { Project } from '../../job/project';
import type { Product, Reading, Tool } from '../../job/tool';
import { allocate } from '../engine/allocate';
import type { Behaviour } from '../engine/behaviour';
import { Prices } from '../engine/prices';
import { criticalScene, datapathScenes } from '../scenes/scenes';
import { sweepPlot, tradePlot } from '../scenes/sweep';
import { writeDatapath } from '../verilog/write';
import { cellsFor, isPriced } from './library';
import { checkSteps, isAllocable, type Plan, planOf } from './plan';
import { findBehaviours, loadBehaviour } from './read';
import { datapathReport, hoversOf, planReport } from './report';
import { sweep } from './sweep';
import { trade } from './trade';
import { summaryOf } from './wording';

export const tool: Tool = {
  async inspect(request, { host }) {
    const { behaviours, project, diagnostics, inputs } = await findBehaviours(request, host);
    const [file] = request.files;
    // Only a period changes the steps that a lens tells of, and the faults of libraries are for a run to report.
    const quiet = { diagnostics: new Diagnostics(), inputs };
    const plans = behaviours
      .filter(({ operations }) => operations.length > 0)
      .map(
        (behaviour) =>
          (project.settings.allocate?.period && pricedPlan(behaviour, project, host, quiet)?.plan) ||
          planOf(behaviour, project.settings),
      );
    // The setting may be meant for another module of the project.
    for (const plan of plans) checkSteps(plan, diagnostics, 'information');
    return {
      diagnostics,
      inputs,
      annotations: { lenses: plans.flatMap((plan) => lensesOf(plan, file, kindAt(file, host) === 'dot')) },
    };
  },

  async run(request, { host, progress, preview }) {
    const { behaviours, project, diagnostics, inputs } = await loadBehaviour(request, host);
    if (behaviours.length === 0) return { diagnostics, inputs };
    const priced = pricedPlan(behaviours[0], project, host, { diagnostics, inputs });
    if (!priced) return { diagnostics, inputs };
    const { plan, prices } = priced;
    const { behaviour, options } = plan;
    const stored = planOf(behaviour, project.stored ?? {}).options;
    const planned = { diagnostics, inputs, report: planReport(plan) };
    if (!isAllocable(plan, diagnostics)) return planned;
    if (!checkSteps(plan, diagnostics)) return { ...planned, product: criticalProduct(plan, stored.steps) };
    const datapath = attempt(diagnostics, behaviour.source, () => allocate(behaviour, options, progress));
    if (!datapath) return planned;
    const price = prices.of(datapath);
    const scenes = (): Scene[] => {
      const quick = datapathScenes(plan, stored.steps, datapath, price);
      if (project.settings.allocate?.sweep === false) return quick;
      preview?.(quick);
      const area = tradePlot(trade(plan, datapath, prices, progress), options.units);
      preview?.(datapathScenes(plan, stored.steps, datapath, price, [area]));
      return datapathScenes(plan, stored.steps, datapath, price, [
        area,
        sweepPlot(sweep(datapath, progress, stored.weights)),
      ]);
    };
    return {
      ...planned,
      report: { ...planned.report, ...datapathReport(datapath, price) },
      product: {
        summary: summaryOf(datapath, price),
        scenes,
        writers: {
          '.v': () => writeDatapath(datapath, 'expressions'),
          '.gates.v': () => writeDatapath(datapath, 'cells'),
        },
        hovers: () => hoversOf(datapath),
      },
    };
  },
};

/** Nothing, and a diagnostic, if the library cannot be read or is too poor. */
function pricedPlan(
  behaviour: Behaviour,
  project: Project,
  host: Host,
  reading: Reading,
): { plan: Plan; prices: Prices } | undefined {
  return attempt(reading.diagnostics, behaviour.source, () => {
    const cells = cellsFor(project, host, reading);
    const prices = cells && new Prices(cells, behaviour.width);
    return (
      prices && { prices, plan: planOf(behaviour, project.settings, isPriced(project.settings) ? prices : undefined) }
    );
  });
}

function lensesOf({ behaviour, options }: Plan, file: string, isGraph: boolean): Lens[] {
  const { name, source: range, operations } = behaviour;
  const target: Target = isGraph ? { tool: 'allocate' } : { tool: 'allocate', subject: name, overrides: { top: name } };
  const { dir, name: base } = parse(file);
  return [
    {
      range,
      target,
      title: `Allocate datapath (${plural(operations.length, 'operation')}, ${plural(options.steps, 'step')})`,
    },
    {
      range,
      target,
      title: 'Write gate-level datapath',
      writes: format({ dir, name: isGraph || !/^\w+$/.test(name) ? base : name, ext: '.gates.v' }),
    },
  ];
}

/** With too few steps there is still a picture, of the path that does not fit. */
function criticalProduct(plan: Plan, storedSteps: number): Product {
  const refusal = new Refusal('file/unwritable', 'There is no datapath to write.');
  return { summary: [], scenes: () => [criticalScene(plan, storedSteps)], writers: {}, refusal };
}
