import { attempt } from '../../../base/diagnostics/diagnostic';
import type { CellSettings } from '../../../formats/settings/cell';
import type { Circuit } from '../../../formats/spice/circuit';
import type { Project, Request } from '../../job/project';
import type { Stopwatch } from '../../job/stopwatch';
import type { Context, Outcome, Reading } from '../../job/tool';
import { makeCell } from '../../library/engine/cell';
import { type RowProcess, rowSpecOf } from '../../library/job/process';
import { libraryProduct, rowCellReport } from '../../library/job/product';

/** What steers only the placement of a cell at a free pitch, and what steers only a cell of a kit's row. */
const FREE_SETTINGS = [
  'wellEdge',
  'fold',
  'metals',
  'integerBudget',
  'nodeLimit',
  'bristles',
  'dynamic',
  'critical',
  'chains',
] as const;
const ROW_SETTINGS = ['delay', 'load'] as const;

/** A setting that is given for this run and means nothing with its rules is an error, so that none is silently lost. */
export function refuseIdleSettings(
  isInRow: boolean,
  project: Project,
  request: Request,
  { diagnostics }: Reading,
): void {
  const idle: readonly (keyof CellSettings)[] = isInRow ? FREE_SETTINGS : ROW_SETTINGS;
  for (const key of idle)
    if (request.overrides.cell?.[key] !== undefined)
      diagnostics.add(
        'settings/invalid',
        project.locate(['cell', key]),
        `cell.${key} ${isInRow ? 'does not count' : 'counts only'} with the rules sky130.`,
      );
}

/** One cell for a kit's row, with all the views that a library has. */
export function layOutInRow(
  circuit: Circuit,
  process: RowProcess,
  {
    project,
    request,
    reading,
    stopwatch,
  }: { project: Project; request: Request; reading: Reading; stopwatch: Stopwatch },
  { progress }: Context,
): Outcome {
  const { diagnostics } = reading;
  const { style, devices } = process;
  const spec = rowSpecOf(circuit, style, undefined, project, request, diagnostics);
  const cell =
    spec &&
    attempt(diagnostics, circuit.range, () =>
      makeCell(spec, devices, project.settings.cell ?? {}, diagnostics, progress),
    );
  if (!cell || diagnostics.hasErrors) return reading;
  stopwatch.lap('layout');
  return {
    ...reading,
    report: { rules: style.name, pitch: style.site.height / 1000, ...rowCellReport(cell), seconds: stopwatch.seconds },
    product: libraryProduct(circuit.name, [cell], process),
  };
}
