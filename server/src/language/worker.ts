import type { Job, JobResult } from '../runtime/messages';
import { notingHost } from '../runtime/noting-host';
import { writeOutputs } from '../runtime/outputs';
import { type Caller, serve } from '../runtime/serve';
import { loadTool } from '../runtime/tools';
import type { Scene } from '../view/scene';
import { answer, type Question } from './guides/guide';
import { inspect } from './inspect';
import { Inspections } from './inspections';
import { workspaceModules } from './workspace-modules';

const inspections = new Inspections();

async function run(job: Job, caller: Caller): Promise<JobResult> {
  const { file } = job;
  const { progress } = caller;
  if (job.kind === 'forget') {
    inspections.forget(file);
    return {};
  }
  const { host, note, inputs } = notingHost({ assets: __dirname, ...job.access });
  if (job.kind === 'modules') return { modules: workspaceModules(job.folders, host, progress) };
  if (job.kind === 'inspect') {
    const findings = await inspect({ files: [file], overrides: {} }, { host, progress });
    inspections.keep(file, findings);
    findings.inputs.forEach(note);
    return { diagnostics: findings.diagnostics.sorted(), inputs };
  }

  const { target, purpose } = job;
  const preview = (scenes: Scene[]): void => caller.preview(JSON.stringify(scenes));
  const context = { host, progress, preview: purpose === 'show' ? preview : undefined };
  const tool = await loadTool(target.tool);
  const outcome = await tool.run({ files: [file], overrides: target.overrides ?? {} }, context);
  const { diagnostics, product } = outcome;
  outcome.inputs.forEach(note);
  // A run that has been cancelled must not go on to write.
  progress.report('Finishing', 1);
  const result: JobResult = { inputs, defaultOutput: product?.defaultOutput };
  if (typeof purpose === 'object') result.written = writeOutputs(purpose.outputs, outcome);
  else if (purpose === 'figures') result.figures = product?.figures?.() ?? product?.scenes()[0].figures;
  else Object.assign(result, { hovers: product?.hovers?.(), remarks: product?.remarks?.() });
  if (purpose === 'show' && product) result.scenes = JSON.stringify(product.scenes());
  return { ...result, diagnostics: diagnostics.sorted() };
}

serve<Question>(run, ({ file, question }) => {
  const guides = inspections.guides(file);
  return guides && answer(guides, question);
});
