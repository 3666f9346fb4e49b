import type { Diagnostic, Fix } from '../../base/diagnostics/diagnostic';
import type { SourceRange } from '../../base/source';
import type { Workspace } from '../workspace';

export type Fixable = Diagnostic & { fix: Fix };

/** The diagnostics on these lines that have a fix. */
export async function fixesIn(
  { inspector, diagnostics }: Workspace,
  { file, line, endLine }: SourceRange,
  signal: AbortSignal,
): Promise<Fixable[]> {
  await inspector.settled(file, signal);
  return diagnostics
    .of(file)
    .filter((one): one is Fixable => one.fix !== undefined && one.endLine >= line && one.line <= endLine);
}
