import { readLef } from '../formats/lef/read';
import { readLiberty } from '../formats/liberty/read';
import { Diagnostics } from '../model/diagnostic';
import type { Progress } from '../model/progress';
import { type SourceFile, wholeFile } from '../model/source';
import { analyse } from './analyse';
import { kindOf } from './file-kind';
import type { Host } from './host';
import { attempt, loadSettings, type Request } from './project';
import { type CheckReport, checkReport } from './report';

/** Checks files of any kind. The Verilog among them is one design, and so are the LEF files one library. */
export async function check(request: Request, host: Host, progress: Progress): Promise<CheckReport> {
  const diagnostics = new Diagnostics();
  const ofKind = (kind: string): string[] => request.files.filter((path) => (kindOf(path) ?? 'verilog') === kind);
  const texts = (kind: string): SourceFile[] =>
    ofKind(kind).flatMap((path) => attempt(diagnostics, wholeFile(path), () => host.text(path)) ?? []);
  readLef(texts('lef'), diagnostics);
  for (const file of texts('liberty')) readLiberty(file, diagnostics);
  for (const path of ofKind('settings')) await loadSettings(path, host, diagnostics);
  const files = ofKind('verilog');
  const report =
    files.length > 0
      ? checkReport(await analyse({ ...request, files }, host, progress))
      : { diagnostics: [], seconds: {} };
  diagnostics.addAll(report.diagnostics);
  return { ...report, diagnostics: diagnostics.sorted() };
}
