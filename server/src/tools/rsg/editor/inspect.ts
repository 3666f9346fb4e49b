import { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { kindOf } from '../../job/file-kind';
import type { Request } from '../../job/project';
import type { Context, Inspection } from '../../job/tool';
import { generate } from '../engine/generate';
import { Workspace } from '../engine/workspace';
import { checkNames, checkSample } from '../job/check';
import { Console } from '../job/console';
import { NO_SAMPLE, readSources } from '../job/sources';
import { hoversOf } from './hovers';
import { namesOf } from './names';
import { designCompletions, parameterCompletions, signaturesOf } from './typing';

/** A few milliseconds' worth. */
const TRIAL_LIMITS = { maxSteps: 50_000, maxDepth: 1000, maxInstances: 50_000 };

/** Inspects a design file or a parameter file, each in the light of the other. */
export async function inspectDesign(request: Request, { host, progress }: Context): Promise<Inspection> {
  const [path] = request.files;
  const sources = await readSources(request, host);
  const { diagnostics, program, references, lacksDesign } = sources;
  const workspace = new Workspace(sources.sample ?? NO_SAMPLE, diagnostics);

  // A short trial tells which interfaces and cells the statements come to use. Its faults wait for the run on saving.
  const unheard = new Diagnostics();
  const console = new Console(sources, { host }, unheard);
  const hasEnded =
    !diagnostics.hasErrors &&
    generate(program, workspace, { limits: TRIAL_LIMITS, progress, surroundings: console }, unheard);
  checkSample(sources, 'warning');
  checkNames(sources, workspace, hasEnded ? 'warning' : 'error');

  const lenses = lacksDesign
    ? []
    : [{ range: wholeFile(path), title: 'Generate layout', target: { tool: 'generate' as const } }];
  const lists = [...program.design.procedures, ...references.calls.map(({ call }) => call)].map(({ range }) => range);
  const own =
    kindOf(path) === 'parameters'
      ? { completions: parameterCompletions(sources) }
      : {
          completions: designCompletions(sources),
          calls: signaturesOf(sources),
          folds: lists.filter(({ line, endLine }) => endLine > line),
        };
  return {
    diagnostics,
    inputs: [...sources.inputs, ...console.tablePaths],
    annotations: { ...own, lenses, hovers: hoversOf(sources, workspace, console), names: namesOf(sources) },
  };
}
