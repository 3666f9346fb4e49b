import { Diagnostics } from '../base/diagnostics/diagnostic';
import type { SourceFile } from '../base/source';
import { analyse, type Analysis } from '../flow/analyse';
import { softened } from '../flow/read-design';
import { readLef } from '../formats/lef/read';
import { readLiberty } from '../formats/liberty/read';
import type { TextKind } from '../formats/recognise';
import { loadTool } from '../runtime/tools';
import type { Annotations } from '../tools/job/annotations';
import { checkingTool, type FileKind, INSPECTORS, KIT_ENDING } from '../tools/job/file-kind';
import { flowAt } from '../tools/job/foreign/find';
import { kindAt, openText } from '../tools/job/open';
import { loadSettings, type Request } from '../tools/job/project';
import type { Context, Reading } from '../tools/job/tool';
import type { ReadConstraints } from './constraints';

export interface Findings extends Reading {
  analysis?: Analysis;
  annotations: Annotations[];
  constraints: ReadConstraints[];
}

/** Reads files of any kind for their faults. The Verilog among them is one design, and the LEF files one library. */
export async function inspect(request: Request, context: Context): Promise<Findings> {
  const { host, progress } = context;
  const diagnostics = new Diagnostics();
  // A project's file or folder stands for its Verilog.
  const isProject = (path: string): boolean => flowAt(path, host) !== undefined || host.list(path).length > 0;
  const kinds = new Map(request.files.map((path) => [path, (!isProject(path) && kindAt(path, host)) || 'verilog']));
  const ofKind = (kind: FileKind): string[] => request.files.filter((path) => kinds.get(path) === kind);
  const texts = (kind: TextKind): SourceFile[] =>
    ofKind(kind).flatMap((path) => openText(path, kind, host, diagnostics) ?? []);
  readLef(texts('lef'), diagnostics);
  for (const file of texts('liberty')) readLiberty(file, diagnostics);
  for (const path of ofKind('settings'))
    if (path.endsWith(KIT_ENDING)) (await import('../tools/job/find-kit')).loadKit(path, host, diagnostics);
    else await loadSettings(path, host, diagnostics);
  const files = ofKind('verilog');
  const analysis =
    files.length > 0 ? await analyse({ ...request, files, isInspection: true }, host, progress) : undefined;
  const readings: Reading[] = analysis ? [analysis] : [];
  const annotations: Annotations[] = [];
  for (const [file, kind] of kinds) {
    if (kind === 'verilog' && (!analysis?.isRtl || isProject(file))) continue;
    for (const name of INSPECTORS[kind] ?? []) {
      const inspection = await (await loadTool(name)).inspect?.({ ...request, files: [file] }, context);
      if (inspection) readings.push(inspection);
      if (inspection?.annotations) annotations.push(inspection.annotations);
    }
  }
  const constraints: ReadConstraints[] = [];
  for (const path of ofKind('sdc')) {
    const inspection = await (await import('./constraints')).inspectConstraints(path, { ...request, files }, context);
    readings.push(inspection);
    if (inspection.constraints) constraints.push(inspection.constraints);
  }
  for (const reading of readings) diagnostics.addAll(reading.diagnostics.all.map(softened));
  const inputs = [...new Set([...request.files, ...readings.flatMap((reading) => reading.inputs)])];
  return { diagnostics, inputs, analysis, annotations, constraints };
}

/** All that the editor would report on opening the files, and what takes too long to find at each keystroke. */
export async function check(request: Request, context: Context): Promise<Findings> {
  const ofKind = (kind: FileKind): string[] => request.files.filter((path) => kindAt(path, context.host) === kind);
  const defs = ofKind('def');
  const findings = await inspect({ ...request, files: request.files.filter((path) => !defs.includes(path)) }, context);
  // LEF files that are checked along with a DEF are its library, unless another is named.
  const lef = request.overrides.lef ?? (ofKind('lef').length > 0 ? ofKind('lef') : undefined);
  for (const file of defs) {
    const { checkDef } = await import('../tools/render/check-def');
    const { diagnostics, inputs } = await checkDef(
      { files: [file], overrides: { ...request.overrides, lef } },
      context,
    );
    findings.diagnostics.addAll(diagnostics.all);
    findings.inputs.push(...inputs);
  }
  for (const file of findings.diagnostics.hasErrors ? [] : request.files) {
    const name = checkingTool(file);
    const outcome = name && (await (await loadTool(name)).run({ ...request, files: [file] }, context));
    findings.diagnostics.addAll(outcome?.diagnostics.all ?? []);
  }
  return findings;
}
