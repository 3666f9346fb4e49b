import { attempt, Diagnostics } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import type { SourceFile } from '../base/source';
import type { Catalogue } from '../frontend/library/catalogue';
import { cellRange, type Netlist } from '../frontend/netlist';
import { WAIVER } from '../frontend/verilog/waiver';
import type { Extraction } from '../regularity/extract';
import { DEFAULT_EXTRACT } from '../regularity/options';
import { reportDeviations } from '../regularity/report-deviations';
import { withFileLists } from '../tools/job/file-lists';
import type { Host } from '../tools/job/host';
import { loadLibraries } from '../tools/job/libraries';
import { openText } from '../tools/job/open';
import { openProject, type Project, type Request } from '../tools/job/project';
import { Stopwatch } from '../tools/job/stopwatch';
import { checkNetlist } from './check-netlist';
import { findSlices } from './find-slices';
import { readDesign } from './read-design';
import type { Synthesis, SynthesisWishes } from './synthesis';

export interface AnalysedDesign extends Extraction {
  netlist: Netlist;
  catalogue: Catalogue;
  /** The modules that stand as black boxes, since the library does not tell what its cells compute. */
  behavioural: string[];
  /** Where the netlist was made from RTL. */
  synthesis?: Synthesis;
}

export interface Analysis {
  project: Project;
  /** For the files that only a layout reads. */
  host: Host;
  /** Every file that the result depends on. */
  inputs: string[];
  diagnostics: Diagnostics;
  stopwatch: Stopwatch;
  catalogue: Catalogue;
  /** The Verilog files that were read, included ones too. */
  texts: SourceFile[];
  /** Whether they are more than gates and wires. */
  isRtl?: boolean;
  design?: AnalysedDesign;
}

/**
 * Reads a design with its libraries, finds its slices, and checks it: the first half of every netlist job. The design
 * may be shared with other jobs and must not be changed; the rest is the caller's own.
 */
export async function analyse(
  request: Request,
  host: Host,
  progress: Progress,
  wishes?: SynthesisWishes,
): Promise<Analysis> {
  const stopwatch = new Stopwatch(host);
  const diagnostics = new Diagnostics();
  progress.report('Reading', 0);
  const lists: string[] = [];
  const project = withFileLists(await openProject(request, host, diagnostics), host, diagnostics, lists);
  const work = (reader: Host): Promise<Analysis> =>
    analyseProject(request, { project, diagnostics, stopwatch, inputs: lists }, reader, wishes ?? {}, progress);
  if (!host.shared || wishes || diagnostics.hasErrors) return work(host);
  const shared = await host.shared(sharingKey(request, project, diagnostics), work);
  // Of a layout's own options, this alone bears on synthesis.
  if (shared.design?.synthesis?.figures.keepsWords === !(project.settings.layout?.regularity ?? true))
    return work(host);
  const own = { ...shared, project, host, inputs: [...shared.inputs], diagnostics: new Diagnostics() };
  own.diagnostics.addAll(shared.diagnostics.all);
  own.stopwatch = new Stopwatch(host);
  Object.assign(own.stopwatch.seconds, shared.stopwatch.seconds);
  return own;
}

/** All that an analysis depends on besides its files. Layouts that differ only in their own options share one. */
function sharingKey(
  request: Request,
  { files, settings, settingsPath, kit, foreign }: Project,
  told: Diagnostics,
): string {
  const isListed = files !== request.files;
  return JSON.stringify([
    files,
    isListed,
    request.overrides.top,
    settingsPath,
    kit,
    foreign,
    // They go into the analysis, and the files of another flow's project are not among those that it reads.
    told.all,
    { ...settings, layout: undefined },
  ]);
}

async function analyseProject(
  request: Request,
  {
    project,
    diagnostics,
    stopwatch,
    inputs: lists,
  }: Pick<Analysis, 'project' | 'diagnostics' | 'stopwatch' | 'inputs'>,
  host: Host,
  wishes: SynthesisWishes,
  progress: Progress,
): Promise<Analysis> {
  const { settings, files } = project;
  const inputs = [
    ...lists,
    ...files,
    ...(settings.lef ?? []),
    ...(settings.lib ?? []),
    ...(settings.gds ?? []),
    ...(project.settingsPath ? [project.settingsPath] : []),
  ];
  const catalogue = loadLibraries(project, host, diagnostics);
  const sources = (lists.length > 0 && diagnostics.hasErrors ? [] : files).flatMap(
    (path) => openText(path, 'verilog', host, diagnostics) ?? [],
  );
  const analysis: Analysis = { project, host, inputs, diagnostics, stopwatch, catalogue, texts: [...sources] };
  // With a library or a file missing, every cell from it would be reported as unknown.
  if (diagnostics.hasErrors) return analysis;

  const read = await readDesign(request, analysis, wishes, progress);
  if (!read) return analysis;
  const { netlist, behavioural, whole, synthesis } = read;

  progress.report('Finding slices', 0);
  const options = { ...DEFAULT_EXTRACT, ...settings.extract };
  const extraction = attempt(diagnostics, project.locate(['extract', 'seeds']), () =>
    findSlices(netlist, options, progress, diagnostics),
  );
  stopwatch.lap('extract');
  if (!extraction) return analysis;
  const waived = new Set(analysis.texts.filter(({ text }) => WAIVER.test(text)).map(({ path }) => path));
  // The RTL's own slices have been compared. Where its gates differ, that is synthesis's doing.
  if (synthesis) extraction.deviations = [];
  if (waived.size > 0)
    extraction.deviations = extraction.deviations.filter(({ cell }) => !waived.has(cellRange(netlist, cell).file));
  // A statement that could not be read leaves loose ends, which are not faults of their own.
  if (whole && !synthesis && !behavioural.includes(netlist.name)) {
    reportDeviations(netlist, extraction.regularity, extraction.deviations, diagnostics);
    progress.report('Checking', 0);
    checkNetlist(netlist, extraction.regularity, extraction.deviations, diagnostics);
  }
  stopwatch.lap('check');
  return { ...analysis, design: { netlist, catalogue, behavioural, synthesis, ...extraction } };
}
