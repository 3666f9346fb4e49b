/** Opens a project's Verilog as RTL: its text, its top and the top's parameters. */
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceFile, wholeFile } from '../../base/source';
import { didYouMean, listed } from '../../base/wording';
import { type ElaborationRequest, isParameterValue } from '../../frontend/rtl/elaborate';
import { hierarchyOf, parametersOf, topsOf, type Unit } from '../../frontend/rtl/outline';
import { RtlSource } from '../../frontend/rtl/source';
import type { IncludeReader } from '../../frontend/verilog/preprocess';
import type { Project, Request } from './project';

export interface RtlDesign extends Pick<ElaborationRequest, 'source' | 'top' | 'parameters' | 'include'> {
  /** The top and the modules below it. */
  units: Unit[];
}

/** Returns nothing, and says why, if there is no top. */
export function openRtl(
  { overrides, files: asked }: Request,
  project: Project,
  files: SourceFile[],
  include: IncludeReader,
  isCell: (name: string) => boolean,
  diagnostics: Diagnostics,
): RtlDesign | undefined {
  const { settings } = project;
  const source = new RtlSource(files, settings.defines ?? {}, include, diagnostics);
  const modules = source.units.filter(({ kind }) => kind === 'module');
  const named = (name: string | undefined): Unit | undefined => modules.find((unit) => unit.name === name);
  // One slicewright.json may serve several designs, and its top is that of only one.
  const wanted = overrides.top ?? (project.files !== asked || named(settings.top) ? settings.top : undefined);
  const tops = wanted === undefined ? topsOf(source.units, isCell) : [named(wanted) ?? []].flat();
  const top = tops.at(0);
  if (!top) {
    const message =
      wanted === undefined
        ? 'The file holds no Verilog module.'
        : `No module is named ${wanted}.${didYouMean(
            wanted,
            modules.map(({ name }) => name),
          )}`;
    diagnostics.add('netlist/no-module', wholeFile(project.files[0]), message);
    return undefined;
  }
  const here = source.range(top.nameSpan);
  if (tops.length > 1)
    diagnostics.add(
      'netlist/several-tops',
      here,
      `${listed(tops.map(({ name }) => name))} could each be the top; ${top.name} is taken. Choose with --top, or "top" in slicewright.json.`,
    );
  const units = hierarchyOf(top, source.units, isCell);
  for (const unit of modules) {
    const [first, range] = [named(unit.name)!, source.range(unit.nameSpan)];
    if (!unit.isClosed)
      diagnostics.add('verilog/syntax', range, `Module ${unit.name} has no endmodule; the file may be cut off.`);
    // A file that is both listed and included defines its modules twice, in the same place.
    if (units.includes(first) && JSON.stringify(source.range(first.nameSpan)) !== JSON.stringify(range))
      diagnostics.add('netlist/duplicate', range, `Module ${unit.name} is defined twice.`, {
        related: [{ range: source.range(first.nameSpan), message: 'The first definition' }],
      });
  }

  const names = parametersOf(source.text, top);
  const parameters = new Map<string, string>();
  for (const [name, given] of Object.entries(settings.parameters ?? {})) {
    const value = String(given).trim();
    if (names.includes(name) && isParameterValue(value)) parameters.set(name, value);
    else if (names.includes(name))
      diagnostics.add(
        'rtl/parameter',
        project.locate(['parameters', name]),
        `The value of ${name}, '${value}', is neither a Verilog number nor a string in double quotes.`,
      );
    // Only a name that is given for this run must be known.
    else if (Object.hasOwn(overrides.parameters ?? {}, name))
      diagnostics.add('rtl/parameter', here, `${top.name} has no parameter ${name}.${didYouMean(name, names)}`);
  }
  return { source, top, units, parameters, include };
}
