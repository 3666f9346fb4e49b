import { toMicrons } from '../../../base/arithmetic';
import type { Diagnostics } from '../../../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../../../base/source';
import { listed } from '../../../base/wording';
import type { Project } from '../../job/project';
import type { Compaction } from '../engine/compact';
import { describe } from '../engine/pass';
import type { GateSize } from '../engine/transistors';

/** What the result breaks, lacks or has changed, each on the cell that it concerns. */
export function reportFlaws(
  { library, faults, bare, resized }: Compaction,
  project: Project,
  diagnostics: Diagnostics,
): void {
  const sourceOf = (cell: string): SourceRange =>
    library.cells.find(({ name }) => name === cell)?.source ?? wholeFile(project.files[0]);
  for (const fault of faults)
    diagnostics.add('compact/fault', sourceOf(fault.cells[0]), `The result breaks ${describe(fault)}.`);
  for (const fault of bare)
    diagnostics.add(
      'compact/uncovered',
      sourceOf(fault.cells[0]),
      `The sample lacks ${describe(fault)}, and so does the result.`,
    );
  if (project.settings.compact?.keepTransistors !== undefined) return;
  const sizes = (all: GateSize[]): string =>
    listed(all.map((size) => size.map((length) => toMicrons(length, library.unitsPerMicron)).join('/')));
  for (const { cell, before, after } of resized)
    diagnostics.add(
      'compact/resized',
      sourceOf(cell),
      `The transistors of ${cell} go from ${sizes(before)} to ${sizes(after)} µm in width/length. Give --keep-transistors if their ratios matter, and else --no-keep-transistors (compact.keepTransistors in slicewright.json).`,
    );
}
