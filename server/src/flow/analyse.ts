import { basename } from 'node:path';
import { attempt, Diagnostics } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import type { SourceFile, SourceMap } from '../base/source';
import { elaborate } from '../frontend/elaborate/elaborate';
import { survey } from '../frontend/elaborate/survey';
import type { Catalogue } from '../frontend/library/catalogue';
import { cellRange, type Netlist } from '../frontend/netlist';
import type { IncludeReader } from '../frontend/verilog/preprocess';
import { readVerilog } from '../frontend/verilog/read';
import type { Module } from '../frontend/verilog/syntax';
import type { Extraction } from '../regularity/extract';
import { DEFAULT_EXTRACT } from '../regularity/options';
import { reportDeviations } from '../regularity/report-deviations';
import type { Host } from '../tools/job/host';
import { includeReader } from '../tools/job/includes';
import { openText } from '../tools/job/open';
import { openProject, type Project, type Request } from '../tools/job/project';
import { Stopwatch } from '../tools/job/stopwatch';
import { checkNetlist } from './check-netlist';
import { findSlices } from './find-slices';
import { loadLibraries } from './libraries';

export interface AnalysedDesign extends Extraction {
  netlist: Netlist;
  catalogue: Catalogue;
  /** The modules that stand as black boxes until they are synthesised. */
  behavioural: string[];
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
  design?: AnalysedDesign;
}

/** In a file whose slices are meant to differ, as where they hold the bits of a constant. */
const WAIVER = /\/\/ *slicewright: allow irregular\b/;

/**
 * Reads a design with its libraries, finds its slices, and checks it: the first half of every netlist job. The design
 * may be shared with other jobs and must not be changed; the rest is the caller's own.
 */
export async function analyse(request: Request, host: Host, progress: Progress): Promise<Analysis> {
  const stopwatch = new Stopwatch(host);
  const diagnostics = new Diagnostics();
  progress.report('Reading', 0);
  const project = await openProject(request, host, diagnostics);
  const work = (reader: Host): Promise<Analysis> =>
    analyseProject(request, { project, diagnostics, stopwatch }, reader, progress);
  if (!host.shared || diagnostics.hasErrors) return work(host);
  const shared = await host.shared(sharingKey(request, project), work);
  const own = { ...shared, project, host, inputs: [...shared.inputs], diagnostics: new Diagnostics() };
  own.diagnostics.addAll(shared.diagnostics.all);
  own.stopwatch = new Stopwatch(host);
  Object.assign(own.stopwatch.seconds, shared.stopwatch.seconds);
  return own;
}

/** All that an analysis depends on besides its files. Layouts that differ only in their own options share one. */
function sharingKey(request: Request, { files, settings, settingsPath, kit }: Project): string {
  const isListed = files !== request.files;
  return JSON.stringify([
    files,
    isListed,
    request.overrides.top,
    settingsPath,
    kit,
    { ...settings, layout: undefined },
  ]);
}

async function analyseProject(
  request: Request,
  { project, diagnostics, stopwatch }: Pick<Analysis, 'project' | 'diagnostics' | 'stopwatch'>,
  host: Host,
  progress: Progress,
): Promise<Analysis> {
  const { settings, files } = project;
  const inputs = [
    ...files,
    ...(settings.lef ?? []),
    ...(settings.lib ?? []),
    ...(settings.gds ?? []),
    ...(project.settingsPath ? [project.settingsPath] : []),
  ];
  const catalogue = loadLibraries(project, host, diagnostics);
  const sources = files.flatMap((path) => openText(path, 'verilog', host, diagnostics) ?? []);
  const analysis: Analysis = { project, host, inputs, diagnostics, stopwatch, catalogue, texts: [...sources] };
  // With a library or a file missing, every cell from it would be reported as unknown.
  if (diagnostics.hasErrors) return analysis;

  const find = includeReader(host, settings.includeDirs ?? [], inputs);
  const include: IncludeReader = (name, from) => {
    const found = find(name, from);
    if (typeof found !== 'string') analysis.texts.push(found);
    return found;
  };
  const verilog = await readVerilog(
    sources,
    { defines: settings.defines ?? {}, include, parser: () => host.parser('systemverilog'), progress },
    diagnostics,
  );
  progress.report('Reading', 0.5);
  // One slicewright.json may serve several designs, and its top is that of only one.
  const wanted =
    request.overrides.top ??
    (files !== request.files || verilog.modules.has(settings.top ?? '') ? settings.top : undefined);
  const elaborated = elaborate(verilog, catalogue, { wanted, file: files[0] }, diagnostics, progress);
  stopwatch.lap('read');
  if (!elaborated) return analysis;
  const { netlist, behavioural, whole } = elaborated;
  for (const module of behavioural) noteBehaviour(module, verilog.sources, project, netlist.name, diagnostics);

  progress.report('Finding slices', 0);
  const options = { ...DEFAULT_EXTRACT, ...settings.extract };
  const extraction = attempt(diagnostics, project.locate(['extract', 'seeds']), () =>
    findSlices(netlist, options, progress, diagnostics),
  );
  stopwatch.lap('extract');
  if (!extraction) return analysis;
  const waived = new Set(analysis.texts.filter(({ text }) => WAIVER.test(text)).map(({ path }) => path));
  if (waived.size > 0)
    extraction.deviations = extraction.deviations.filter(({ cell }) => !waived.has(cellRange(netlist, cell).file));
  // A statement that could not be read leaves loose ends, which are not faults of their own.
  if (whole && !behavioural.some(({ name }) => name === netlist.name)) {
    reportDeviations(netlist, extraction.regularity, extraction.deviations, diagnostics);
    progress.report('Checking', 0);
    checkNetlist(netlist, extraction.regularity, extraction.deviations, diagnostics);
  }
  stopwatch.lap('check');
  return {
    ...analysis,
    design: { netlist, catalogue, behavioural: behavioural.map(({ name }) => name), ...extraction },
  };
}

function noteBehaviour(
  module: Module,
  sources: SourceMap,
  { files, settings }: Project,
  top: string,
  diagnostics: Diagnostics,
): void {
  // The command is for pasting into a shell, so a name that would mean something there is left for the user to fill in.
  const safe = (text: string, standIn: string): string => (/^[\w./:@+-]+$/.test(text) ? text : standIn);
  const library = settings.lib?.at(0);
  const liberty = safe(library ?? '', 'CELLS.lib');
  const read = `read_verilog -sv ${files.map((file) => safe(file, 'FILE.v')).join(' ')}`;
  const output = safe(`${basename(top)}.gates.v`, 'gates.v');
  const command = `yosys -p '${read}; synth -top ${safe(top, 'TOP')}; dfflibmap -liberty ${liberty}; abc -liberty ${liberty}; opt_clean; write_verilog -noattr ${output}'`;
  const message = `${module.name} is behavioural, and must be synthesised before it is laid out: ${command}`;
  const related = [
    { range: sources.range(survey(module).behaviour ?? module), message: 'This is not gates and wires' },
  ];
  diagnostics.add('verilog/behavioural', sources.range(module), message, { related });
}
