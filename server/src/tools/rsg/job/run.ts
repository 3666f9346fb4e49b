import { basename } from 'node:path';
import { type Diagnostics, Refusal } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { endingOf, formatsOf } from '../../../base/target';
import { didYouMean, listed } from '../../../base/wording';
import type { Masks } from '../../../formats/masks/masks';
import type { Request } from '../../job/project';
import { Stopwatch } from '../../job/stopwatch';
import type { Context, Outcome } from '../../job/tool';
import { hoversOf } from '../editor/hovers';
import { checkFits } from '../engine/fits';
import { generate } from '../engine/generate';
import { DEFAULT_LIMITS } from '../engine/limits';
import { Workspace } from '../engine/workspace';
import { checkNames, checkSample } from './check';
import { Console } from './console';
import { interfacesScene } from './interfaces-scene';
import { macroOf } from './macro';
import { circuitSummary, layoutReport, layoutSummary } from './report';
import { sceneOver } from './scene';
import { NO_SAMPLE, readSources, type Sources } from './sources';

/** How many of the last printed lines the panel shows, and a run that fails. */
const LINES_SHOWN = 20;

/** Runs a design. There are no masks if it fails or makes no cell. */
export function layOut(sources: Sources, context: Context): { workspace: Workspace; console: Console; masks?: Masks } {
  const { diagnostics, program, settings, sample } = sources;
  const workspace = new Workspace(sample ?? NO_SAMPLE, diagnostics);
  const console = new Console(sources, context, diagnostics);
  refuseIncomplete(sources);
  const {
    maxSteps = DEFAULT_LIMITS.maxSteps,
    maxDepth = DEFAULT_LIMITS.maxDepth,
    maxInstances = DEFAULT_LIMITS.maxInstances,
  } = settings;
  const options = { limits: { maxSteps, maxDepth, maxInstances }, progress: context.progress, surroundings: console };
  const hasEnded = !diagnostics.hasErrors && generate(program, workspace, options, diagnostics);
  checkNames(sources, workspace, hasEnded ? 'warning' : 'error');
  return { workspace, console, masks: hasEnded ? topMasks(sources, workspace) : undefined };
}

export async function runDesign(request: Request, context: Context): Promise<Outcome> {
  // Loading the grammar is part of starting up.
  await context.host.parser('clojure');
  const stopwatch = new Stopwatch(context.host);
  const sources = await readSources(request, context.host);
  const { diagnostics } = sources;
  const designPath = sources.program.design.file.path;
  stopwatch.lap('read');

  const { workspace, console, masks } = layOut(sources, context);
  if (masks) checkFits(masks, workspace.sample.masks, workspace.table, designPath, diagnostics);
  const defaultOutput = outputOf(sources);
  stopwatch.lap('generate');
  const macro = masks && macroOf(masks, workspace, sources, context.host);
  if (macro?.report) stopwatch.lap('extract');

  const inputs = [...sources.inputs, ...console.tablePaths];
  const printed = console.printed.map(({ line }) => line);
  const layout = masks && layoutReport(masks, workspace);
  const report = { ...layout, ...macro?.report, printed, seconds: stopwatch.seconds };
  if (diagnostics.hasErrors) {
    showPrinted(console, diagnostics);
    return { diagnostics, inputs, report };
  }
  const title = basename(designPath);
  return {
    diagnostics,
    inputs,
    report,
    product: {
      summary: [
        ...printed,
        ...(layout ? [layoutSummary(layout)] : []),
        ...(macro?.report ? [circuitSummary(macro.report)] : []),
      ],
      scenes: () => {
        const scenes = [
          ...(masks ? [sceneOver(workspace.sample, masks, title)] : []),
          interfacesScene(workspace.sample, title),
        ];
        scenes[0].notes.push(...printed.slice(-LINES_SHOWN));
        return scenes;
      },
      writers: macro?.writers ?? {},
      views: macro?.views,
      refusal: masks
        ? undefined
        : new Refusal('rsg/no-cell', 'The design makes no cell, so there is nothing to write.'),
      defaultOutput: masks && defaultOutput,
      hovers: () => hoversOf(sources, workspace, console),
    },
  };
}

function refuseIncomplete(sources: Sources): void {
  const { diagnostics, lacksDesign, parametersPath } = sources;
  const { design } = sources.program;
  checkSample(sources, 'error');
  if (lacksDesign) {
    const message = `There is no ${basename(design.file.path)} beside this file, and no .design_file in it names another design.`;
    diagnostics.add('file/unreadable', wholeFile(parametersPath), message);
  } else if (design.body.length + design.procedures.length === 0 && !diagnostics.hasErrors)
    diagnostics.add('rsg/no-cell', wholeFile(design.file.path), 'The design file holds no statements.', {
      severity: 'error',
    });
}

/** The cell to write, with all that it calls. */
function topMasks({ settings, diagnostics, project, program }: Sources, workspace: Workspace): Masks | undefined {
  const { cells, made } = workspace;
  const top = settings.top === undefined ? made.at(-1) : cells.get(settings.top);
  if (!top) {
    if (settings.top === undefined)
      diagnostics.add(
        'rsg/no-cell',
        wholeFile(program.design.file.path),
        'The design ran no mk_cell, so it makes no layout.',
      );
    else {
      const hint =
        didYouMean(settings.top, cells.keys()) ||
        ` It makes ${
          listed(
            made.map(({ name }) => name),
            12,
          ) || 'none'
        }.`;
      diagnostics.add(
        'settings/invalid',
        project.locate(['generate', 'top']),
        `The design has no cell ${settings.top}.${hint}`,
      );
    }
    return undefined;
  }
  const masks = workspace.masksOf(top);
  const written = new Set(masks.cells);
  for (const { name, masks } of settings.top === undefined ? made : [])
    if (!written.has(masks))
      diagnostics.add(
        'rsg/unused-cell',
        masks.source!,
        `${name} is not written: the last cell made, ${top.name}, does not call it. --top picks another.`,
      );
  return masks;
}

function outputOf({ files: { output_file }, diagnostics }: Sources): string | undefined {
  const endings = Object.keys(formatsOf('generate'));
  if (!output_file || endingOf(output_file.name, endings)) return output_file?.name;
  const message = `${basename(output_file.name)} is not written: only ${listed(endings)} files are.`;
  diagnostics.add('rsg/unused-directive', output_file.range, message);
  return undefined;
}

function showPrinted({ printed }: Console, diagnostics: Diagnostics): void {
  for (const { line, call } of printed.slice(-LINES_SHOWN))
    diagnostics.add('rsg/printed', call.word.range, `Printed: ${line}`);
}
