import { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type Progress, silent } from '../../base/progress';
import { wholeFile } from '../../base/source';
import { didYouMean, listed } from '../../base/wording';
import type { Dataflow } from '../../frontend/dataflow/dataflow';
import { survey } from '../../frontend/elaborate/survey';
import { readNumber } from '../../frontend/verilog/number';
import { readVerilog, type VerilogDesign } from '../../frontend/verilog/read';
import type { Declaration, Expression, Module } from '../../frontend/verilog/syntax';
import { readDataflow } from '../../frontend/word-level/module';
import type { FpgaWishes } from './elaborated-dataflow';
import { withFileLists } from './file-lists';
import type { Host } from './host';
import { includeReader } from './includes';
import { openText } from './open';
import { openOwnProject, type Project, type Request } from './project';
import type { Reading } from './tool';

interface Opened extends Reading {
  project: Project;
}

interface OpenedVerilog extends Opened {
  verilog: VerilogDesign;
  fpga?: FpgaWishes;
  elaborated(top: string, mayHoldRam?: boolean): Promise<{ graph?: Dataflow; diagnostics: Diagnostics } | undefined>;
}

export interface LoadedDataflow extends Opened {
  /** Absent if there are errors. */
  graph?: Dataflow;
}

export interface InspectedDataflows extends Opened {
  graphs: Dataflow[];
  /** Those that `loadDataflow` may read in another way for an FPGA, since they have instances or arrays. */
  provisional: Set<Dataflow>;
}

/** The graph of the word-level module that a request names, for a run: whatever stands in the way is an error. */
export async function loadDataflow(
  request: Request,
  host: Host,
  progress: Progress = silent,
  fpgaOf?: (project: Project) => FpgaWishes,
): Promise<LoadedDataflow> {
  const { verilog, elaborated, fpga, ...opened } = await open(request, host, progress, fpgaOf);
  const { project, diagnostics } = opened;
  // Our grammar has no types outside a module, so what it cannot parse may yet be Yosys's to read.
  const isUnparsed = diagnostics.all.some(({ code }) => code === 'verilog/syntax');
  const choice = isUnparsed ? new Diagnostics() : diagnostics;
  const module = choice.hasErrors ? undefined : chooseModule(verilog, request, project, choice);
  const other = module && isUnparsed ? await elaborated(module.name) : undefined;
  if (other?.graph) return { ...opened, ...other };
  if (!module || isUnparsed) return opened;
  const names = module.items.flatMap((item) => (item.kind === 'parameter' && !item.local ? [item.name] : []));
  // One slicewright.json may serve several modules, so only a name given for this run must be known.
  for (const name of Object.keys(request.overrides.parameters ?? {}).filter((one) => !names.includes(one))) {
    const message = `${module.name} has no parameter ${name}.${didYouMean(name, names)}`;
    diagnostics.add('dataflow/parameter', verilog.sources.range(module), message);
  }
  const graph = await graphOf(module, { verilog, elaborated, fpga, project }, diagnostics);
  return diagnostics.hasErrors ? opened : { ...opened, graph };
}

/**
 * Our own reader goes first, since it takes milliseconds and reads statements that Yosys does not, such as `return`. It
 * knows one module alone, and no types, so what has those goes through Yosys. So does an array that may become a RAM.
 */
async function graphOf(
  module: Module,
  { verilog, elaborated, fpga, project }: Omit<OpenedVerilog, keyof Reading>,
  diagnostics: Diagnostics,
): Promise<Dataflow | undefined> {
  const own = new Diagnostics();
  const graph = readDataflow(module, verilog.sources, parameterValues(module, project, own), own);
  const mayHoldRam = fpga?.ram !== undefined && hasArrays(module);
  let other = own.hasErrors || mayHoldRam ? await elaborated(module.name, mayHoldRam) : undefined;
  if (!own.hasErrors && !other?.graph?.memories?.length) other = undefined;
  diagnostics.addAll((other?.diagnostics ?? own).all);
  return other ? other.graph : graph;
}

let latest: { key: string; versions: string[]; result: InspectedDataflows } | undefined;

/**
 * The word-level modules of a request's first file, for the editor and `check`. Ordinary RTL passes through here, so
 * what keeps a module from being one is only a hint. Several tools ask in turn, and the last answer is kept for them.
 */
export async function inspectDataflows(
  request: Request,
  host: Host,
  progress: Progress = silent,
): Promise<InspectedDataflows> {
  const key = JSON.stringify(request);
  const versionsOf = ({ inputs }: Reading): string[] => inputs.map((path) => host.version(path));
  const known = latest;
  if (known?.key === key && versionsOf(known.result).every((version, i) => version === known.versions[i])) {
    // A slicewright.json may have appeared since.
    const { settingsPath } = await openOwnProject(request, host, new Diagnostics());
    if (settingsPath === known.result.project.settingsPath) return known.result;
  }
  // The faults of reading are the netlist analysis's to report.
  const opened = await open(request, host, progress);
  const { verilog, project, inputs } = opened;
  const obstacles = new Diagnostics();
  const graphs: Dataflow[] = [];
  const provisional = new Set<Dataflow>();
  for (const module of candidates(verilog, request.files[0])) {
    const isWanted = !module.damaged && module.ports.length > 0 && computes(module, verilog);
    const graph = isWanted ? await graphOf(module, opened, obstacles) : undefined;
    if (graph?.ports.some(({ direction }) => direction === 'output')) graphs.push(graph);
    if (graph && (hasArrays(module) || survey(module).uses.size > 0)) provisional.add(graph);
  }
  const diagnostics = new Diagnostics();
  for (const obstacle of obstacles.all)
    diagnostics.add(obstacle.code, obstacle, obstacle.message, { severity: 'hint' });
  const result = { diagnostics, inputs, project, graphs, provisional };
  latest = { key, versions: versionsOf(result), result };
  return result;
}

async function open(
  request: Request,
  host: Host,
  progress: Progress,
  fpgaOf?: (project: Project) => FpgaWishes,
): Promise<OpenedVerilog> {
  const diagnostics = new Diagnostics();
  const lists: string[] = [];
  const project = withFileLists(await openOwnProject(request, host, diagnostics), host, diagnostics, lists);
  const { settings, settingsPath } = project;
  const fpga = fpgaOf?.(project);
  const inputs = [...lists, ...project.files, ...(settingsPath ? [settingsPath] : [])];
  const files = project.files.flatMap((path) => openText(path, 'verilog', host, diagnostics) ?? []);
  const include = includeReader(host, settings.includeDirs ?? [], inputs);
  const parser = (): ReturnType<Host['parser']> => host.parser('systemverilog');
  const verilog = await readVerilog(files, { defines: settings.defines ?? {}, include, parser }, diagnostics);
  const elaborated: OpenedVerilog['elaborated'] = async (top, mayHoldRam) =>
    (await import('./elaborated-dataflow')).elaboratedDataflow(
      request,
      { project, files, include },
      { top, fpga, mayHoldRam },
      host,
      progress,
    );
  return { diagnostics, inputs, project, verilog, fpga, elaborated };
}

/** Whether it declares an array, in a generate block or not. */
function hasArrays(part: unknown): boolean {
  if (typeof part !== 'object' || part === null) return false;
  return Boolean((part as Declaration).dimensions?.length) || Object.values(part).some(hasArrays);
}

/** Whether it, or a module below it, is more than gates. */
function computes(top: Module, { modules }: VerilogDesign): boolean {
  const below = new Set([top]);
  for (const module of below) {
    const { behaviour, uses } = survey(module);
    if (behaviour) return true;
    for (const name of uses.keys()) if (modules.has(name)) below.add(modules.get(name)!);
  }
  return false;
}

function candidates({ modules, sources }: VerilogDesign, file: string): Module[] {
  return [...modules.values()].filter((module) => sources.range(module).file === file);
}

/** The module that was asked for, or else the file's first with ports that computes and is no part of another. */
function chooseModule(
  verilog: VerilogDesign,
  { files: [file, ...others], overrides }: Request,
  { settings }: Project,
  diagnostics: Diagnostics,
): Module | undefined {
  const { modules, sources } = verilog;
  // Among several files, or those of a list, the top may be in any.
  const first = others.length > 0 ? [] : candidates(verilog, file);
  const own = first.length > 0 ? first : [...modules.values()];
  const wanted = overrides.top ?? own.find(({ name }) => name === settings.top)?.name;
  if (wanted !== undefined) {
    const message = `No module is named ${wanted}.${didYouMean(wanted, modules.keys())}`;
    if (!modules.has(wanted)) diagnostics.add('netlist/no-module', wholeFile(file), message);
    return modules.get(wanted);
  }
  const used = new Set(
    [...modules.values()].flatMap((module) => (module.ports.length > 0 ? [...survey(module).uses.keys()] : [])),
  );
  const best = [
    (module: Module): boolean => own.includes(module),
    (module: Module): boolean => module.ports.length > 0,
    (module: Module): boolean => computes(module, verilog),
    (module: Module): boolean => !used.has(module.name),
  ].reduce((all, keep) => (all.some(keep) ? all.filter(keep) : all), [...modules.values()]);
  if (best.length === 0) diagnostics.add('netlist/no-module', wholeFile(file), 'The file holds no Verilog module.');
  if (best.length > 1) {
    const message = `${listed(best.map(({ name }) => name))} could each be meant; ${best[0].name} is taken. Choose with --top.`;
    diagnostics.add('netlist/several-tops', sources.range(best[0]), message);
  }
  return best.at(0);
}

function parameterValues(module: Module, project: Project, diagnostics: Diagnostics): Map<string, Expression> {
  const values = new Map<string, Expression>();
  const { start, end } = module;
  for (const [name, given] of Object.entries(project.settings.parameters ?? {})) {
    const text = String(given).trim();
    const operand = readNumber(text.replace(/^-(?=.)/, '') || '?', start, end);
    if (operand.kind !== 'number')
      diagnostics.add(
        'dataflow/parameter',
        project.locate(['parameters', name]),
        `The value of ${name}, '${text}', is not a Verilog number.`,
      );
    else values.set(name, text.startsWith('-') ? { kind: 'unary', operator: '-', operand, start, end } : operand);
  }
  return values;
}
