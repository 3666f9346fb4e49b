import { basename } from 'node:path';
import type { Severity } from '../../../base/diagnostics/codes/entry';
import { wholeFile } from '../../../base/source';
import { didYouMean, listed } from '../../../base/wording';
import { reportUnknown, unknownNames } from '../engine/check';
import type { Workspace } from '../engine/workspace';
import type { Sources } from './sources';

/** A file that cannot be read may hold any name, and the path of the sample. */
function hasUnreadFile({ diagnostics }: Sources): boolean {
  return diagnostics.all.some(({ code }) => code === 'file/unreadable' || code === 'file/limit');
}

/** Whether the design needs a sample, and nothing names one. */
function lacksSample({ references, samplePath }: Sources): boolean {
  return !samplePath && references.calls.some(({ call }) => ['mk_instance', 'array'].includes(call.word.name));
}

export function checkSample(sources: Sources, severity: Severity): void {
  if (!lacksSample(sources) || hasUnreadFile(sources) || sources.isUnread('.example_file')) return;
  const { diagnostics, references, program, parametersPath } = sources;
  const names = new Set(unknownNames(references, program, []).map(({ word }) => word.name));
  const effect = names.size > 0 ? `, so ${listed([...names])} cannot be found` : '';
  diagnostics.add(
    'rsg/no-sample',
    wholeFile(program.design.file.path),
    `Nothing names a sample layout${effect}. Write .example_file:sample.cif in ${basename(parametersPath)}, or give --params or --sample.`,
    { severity },
  );
}

/** Reports the names that mean nothing, given the cells that the workspace has by now. */
export function checkNames(sources: Sources, workspace: Workspace, severity: Severity): void {
  const { diagnostics, references, program, sample, samplePath } = sources;
  if (hasUnreadFile(sources)) return;
  const reported = diagnostics.all.filter(({ code }) => code === 'rsg/unknown-name');
  const unknown = unknownNames(references, program, [...workspace.cells.keys()]).filter(
    ({ word: { name, range } }) =>
      !sources.isUnread(name) &&
      !reported.some(({ file, line, column }) => file === range.file && line === range.line && column === range.column),
  );
  if (sample || !(samplePath || lacksSample(sources))) reportUnknown(unknown, severity, diagnostics);
  // Without the sample any name may be a cell's, so only likely slips are pointed out.
  else
    reportUnknown(
      unknown.filter(({ word, details }) => details.fix && word.range.file === program.design.file.path),
      'warning',
      diagnostics,
    );

  const used = [...references.variables, ...references.aliases].map(({ word }) => word.name);
  for (const { word } of program.parameters.filter(({ isSetting, word }) => isSetting && !used.includes(word.name)))
    diagnostics.add(
      'rsg/unused-setting',
      word.range,
      `${word.name} is set, but the design does not use it.${didYouMean(word.name, used)}`,
    );
}
