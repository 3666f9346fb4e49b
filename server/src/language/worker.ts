import type { Code } from '../base/diagnostics/table';
import type { Inquiry, Job, JobResult, Writing } from '../runtime/messages';
import { notingHost } from '../runtime/noting-host';
import { endingsOf, store, viewsOf, writeOutputs } from '../runtime/outputs';
import { type Caller, serve } from '../runtime/serve';
import { SharedResults } from '../runtime/shared-results';
import { loadTool } from '../runtime/tools';
import type { Outcome } from '../tools/job/tool';
import type { Scene } from '../view/scene';
import { EarlyGuides } from './early-guides';
import { answer, type Question } from './guides/guide';
import { inspect } from './inspect';
import { Inspections } from './inspections';
import { LastShown } from './last-shown';
import { setUpChoices } from './set-up-choices';
import { workspaceModules } from './workspace-modules';

/** Notes that bear on how a written file may be used. Those that a writer itself makes always do. */
const CAVEATS = new Set<Code>(['layout/estimate', 'cell/folded', 'fpga/starts-high']);

const inspections = new Inspections();
const early = new EarlyGuides();
const lastShown = new LastShown();
const results = new SharedResults();

async function run(job: Job, caller: Caller): Promise<JobResult> {
  const { file } = job;
  const { progress } = caller;
  const { host, note, inputs } = notingHost({ assets: __dirname, ...job.access });
  if (job.kind === 'modules') return { modules: workspaceModules(job.folders, host, progress) };
  if (job.kind === 'choices') return { choices: await setUpChoices(file, job.folders, host, progress) };
  if (job.kind === 'inspect') {
    lastShown.dropIfEdited(job.access);
    const findings = await inspect({ files: [file], overrides: {} }, { host: results.keeping(host, file), progress });
    inspections.keep(file, findings);
    early.keep(file, findings);
    findings.inputs.forEach(note);
    return { diagnostics: findings.diagnostics.sorted(), inputs };
  }

  const { target, purpose } = job;
  const preview = (scenes: Scene[]): void => caller.preview(JSON.stringify(scenes));
  const context = {
    host: results.borrowing(host),
    progress,
    preview: purpose === 'show' ? preview : undefined,
    basis: job.access.basis,
  };
  const tool = await loadTool(target.tool);
  const outcome =
    lastShown.take(job) ?? (await tool.run({ files: [file], overrides: target.overrides ?? {} }, context));
  const { diagnostics, product } = outcome;
  outcome.inputs.forEach(note);
  // A run that has been cancelled must not go on to write.
  progress.report('Finishing', 1);
  const result: JobResult = { inputs, defaultOutput: product?.defaultOutput, formats: product && endingsOf(product) };
  if (typeof purpose === 'object') Object.assign(result, write(purpose, outcome));
  else if (purpose === 'figures') result.figures = product?.figures?.() ?? product?.scenes()[0].figures;
  else
    Object.assign(result, {
      hovers: product?.hovers?.(),
      remarks: product?.remarks?.(),
      standings: product?.standings?.(),
    });
  if (purpose === 'show' && product)
    Object.assign(result, { scenes: JSON.stringify(product.scenes()), basis: product.basis?.() });
  if (purpose === 'show') lastShown.keep(job, outcome, inputs);
  return { ...result, diagnostics: diagnostics.sorted() };
}

function write({ outputs, format, views }: Writing, outcome: Outcome): Pick<JobResult, 'written' | 'caveats'> {
  const { all } = outcome.diagnostics;
  const before = all.length;
  const written = writeOutputs(outputs, outcome, format);
  if (views !== undefined) written.push(...store(viewsOf(views, outcome), outcome.diagnostics));
  const caveats = all.filter(
    ({ code, severity }, k) => severity === 'information' && (k >= before || CAVEATS.has(code)),
  );
  return { written, caveats: caveats.map(({ message }) => message) };
}

function reply({ file, question }: Inquiry<Question>): unknown[] | undefined {
  const guides = question.texts ? early.guides(file, question.texts) : inspections.guides(file);
  return guides && answer(guides, question);
}

function forget(file: string): void {
  inspections.forget(file);
  early.forget(file);
  results.forget(file);
}

serve(run, reply, forget);
