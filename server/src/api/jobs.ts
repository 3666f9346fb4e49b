/** The commands, as functions. Bad input gives diagnostics; nothing here throws for it. */

import type { Diagnostic } from '../base/diagnostics/diagnostic';
import { type Progress, silent } from '../base/progress';
import { overlay, type JobName } from '../base/target';
import { analyse } from '../flow/analyse';
import { type CheckReport, checkReport, type ExtractReport, extractReport } from '../flow/report';
import { checkSummary, extractSummary } from '../flow/summaries';
import type { Settings } from '../formats/settings/settings';
import { check as checkFiles } from '../language/inspect';
import { diskHost } from '../runtime/disk-host';
import { outputsOf, store, viewsOf } from '../runtime/outputs';
import { uninterrupted } from '../runtime/signals';
import { loadTool } from '../runtime/tools';
import { portable } from '../tools/job/paths';
import type { Request } from '../tools/job/project';
import { Stopwatch } from '../tools/job/stopwatch';

export interface JobOptions {
  /** Is told how far the job is, and may throw to cancel it. */
  progress?: Progress;
  /** Gives the next line that the user types, to a design that reads from its console. */
  ask?(prompt: string): string | undefined;
}

export interface Result<Report> {
  /** What `--json` prints. */
  report: Report;
  /** What the terminal shows instead. */
  summary: string[];
}

export interface ToolResult extends Result<CheckReport & Record<string, unknown>> {
  written: string[];
}

export const host = diskHost({ assets: __dirname });

/** `settings` take the place of those in the nearest slicewright.json. */
export function requestOf(files: string | string[], settings: Settings): Request {
  return { files: [...new Set([files].flat().map(portable))], overrides: overlay({}, settings) };
}

/** Finds the faults in any files that the editor understands. */
export async function check(
  files: string | string[],
  settings: Settings = {},
  { progress = silent }: JobOptions = {},
): Promise<Result<CheckReport>> {
  const { analysis, diagnostics } = await checkFiles(requestOf(files, settings), { host, progress });
  const report = { seconds: {}, ...(analysis && checkReport(analysis)), diagnostics: diagnostics.sorted() };
  return { report, summary: checkSummary(report) };
}

/** Finds the datapaths of a netlist, with their slices and stages. The report lists every cell, and is made when it is read. */
export async function extract(
  files: string | string[],
  settings: Settings = {},
  { progress = silent }: JobOptions = {},
): Promise<Result<ExtractReport> & { diagnostics: Diagnostic[] }> {
  const analysis = await analyse(requestOf(files, settings), host, progress);
  const short = checkReport(analysis);
  return {
    get report() {
      return extractReport(analysis);
    },
    summary: extractSummary(short, analysis.design?.regularity.groups ?? []),
    diagnostics: short.diagnostics,
  };
}

/** Runs a tool as its command does, and writes each of `outputs` in the format of its ending, and a layout's `views` into that folder. */
export async function run(
  tool: JobName,
  files: string | string[],
  settings: Settings = {},
  { outputs, views, progress = silent, ask }: JobOptions & { outputs?: string[]; views?: string } = {},
): Promise<ToolResult> {
  const outcome = await (await loadTool(tool)).run(requestOf(files, settings), { host, progress, ask });
  const { report, product, diagnostics } = outcome;
  const stopwatch = new Stopwatch(host);
  const contents = outputsOf(
    outputs?.map(portable) ?? (product?.defaultOutput && views === undefined ? [product.defaultOutput] : []),
    outcome,
  );
  if (views !== undefined) contents.push(...viewsOf(portable(views), outcome));
  const written = await uninterrupted(() => store(contents, diagnostics));
  stopwatch.lap('write');
  const seconds = { ...(report as Partial<CheckReport> | undefined)?.seconds, ...stopwatch.seconds };
  return {
    report: { ...report, seconds, diagnostics: diagnostics.sorted() },
    summary: product?.summary ?? [],
    written,
  };
}
