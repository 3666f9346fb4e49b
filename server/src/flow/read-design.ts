/** A project's Verilog as one flat netlist: read as it is if it is gates and wires, and else synthesised. */
import { type Diagnostic, Diagnostics } from '../base/diagnostics/diagnostic';
import type { Code } from '../base/diagnostics/table';
import type { Progress } from '../base/progress';
import type { SourceFile } from '../base/source';
import { elaborate } from '../frontend/elaborate/elaborate';
import { survey } from '../frontend/elaborate/survey';
import type { Netlist } from '../frontend/netlist';
import { RTL_WORDS } from '../frontend/rtl/outline';
import { SYNTHESIS_DEFINES } from '../frontend/rtl/source';
import type { IncludeReader } from '../frontend/verilog/preprocess';
import { readVerilog } from '../frontend/verilog/read';
import { includeReader } from '../tools/job/includes';
import type { Request } from '../tools/job/project';
import type { Analysis } from './analyse';
import type { Synthesis, SynthesisWishes } from './synthesis';
import { asksForTiming } from './timing-setup';

export interface ReadDesign {
  netlist: Netlist;
  /** The modules that stand as black boxes, since the library does not tell what its cells compute. */
  behavioural: string[];
  /** Whether every statement made it into the netlist. */
  whole: boolean;
  synthesis?: Synthesis;
}

/** These keep a design from being laid out, but the file may be meant for `map`, for a simulator, or as part of another. */
const OBSTACLES = new Set<Code>(['rtl/missing-module', 'rtl/unsupported', 'rtl/library']);

export function softened(diagnostic: Diagnostic): Diagnostic {
  return OBSTACLES.has(diagnostic.code) ? { ...diagnostic, severity: 'warning' } : diagnostic;
}

export async function readDesign(
  request: Request,
  analysis: Analysis,
  wishes: SynthesisWishes,
  progress: Progress,
): Promise<ReadDesign | undefined> {
  const { project, host, catalogue, diagnostics, inputs, texts } = analysis;
  const { settings } = project;
  const files = [...texts];
  const find = includeReader(host, settings.includeDirs ?? [], inputs);
  const include: IncludeReader = (name, from) => {
    const found = find(name, from);
    if (typeof found !== 'string' && !texts.some(({ path }) => path === found.path)) texts.push(found);
    return found;
  };
  const asNetlist = (told: Diagnostics): Promise<ReadDesign | undefined> =>
    readNetlist(request, analysis, files, include, told, progress);
  const knowsFunctions = catalogue.logicCells().length > 0;
  if (!knowsFunctions && !wishes.isForOtherFlow) return asNetlist(diagnostics);

  // The full grammar takes a second to load, so text that plainly needs synthesis does not go through it.
  const isAsked = wishes.isForOtherFlow === true || request.overrides.parameters !== undefined;
  const opening = new Diagnostics();
  const open = async (): Promise<ReturnType<typeof import('../tools/job/rtl').openRtl>> =>
    (await import('../tools/job/rtl')).openRtl(
      request,
      project,
      files,
      include,
      (name) => catalogue.find(name) !== undefined,
      opening,
    );
  let rtl = isAsked || files.some(({ text }) => RTL_WORDS.test(text)) ? await open() : undefined;
  if (!isAsked && !rtl?.units.some(({ isRtl }) => isRtl) && !rtl?.source.hasOuterTypes) {
    const told = new Diagnostics();
    const read = await asNetlist(told);
    // A gate that is written as an operator has no cell of its own in a real library, and could be neither timed nor made.
    const needsCells =
      (project.kit !== undefined || (asksForTiming(settings) && settings.lib?.length)) &&
      read?.netlist.types.some(({ range, inferred }) => !range && !inferred);
    if (!read?.behavioural.length && (!needsCells || told.hasErrors)) {
      diagnostics.addAll(told.all);
      return read;
    }
    rtl ??= await open();
  }
  // A test bench has no ports, and nothing would be left of it.
  if (rtl && !rtl.top.hasPorts && !isAsked) return asNetlist(diagnostics);
  analysis.isRtl = true;
  const own = { ...analysis, diagnostics: opening };
  const made =
    rtl && !opening.hasErrors
      ? await (await import('./synthesis')).synthesiseRtl(rtl, own, wishes, progress)
      : undefined;
  const stumble = opening.all.find(({ code }) => code === 'verilog/syntax');
  const told = [
    ...opening.all.filter((one) => one !== stumble),
    ...(stumble ? await explained(stumble, analysis, files, include) : []),
  ];
  // What cannot be synthesised can still stand as a black box, and the gates around it be checked.
  const isObstructed = !made && !isAsked && told.every((one) => softened(one).severity !== 'error');
  const second = new Diagnostics();
  const boxed = isObstructed ? await asNetlist(second) : undefined;
  if (boxed?.behavioural.length && !second.hasErrors) {
    diagnostics.addAll([
      ...told.map(softened),
      ...second.all.filter(({ code }) => code !== 'verilog/behavioural' && code !== 'netlist/unknown-cell'),
    ]);
    return boxed;
  }
  diagnostics.addAll(told);
  return made && { ...made, behavioural: [], whole: true };
}

/** Yosys stops at its first syntax error, and knows only the line. Our own grammar finds them all, or shows that there is none. */
async function explained(
  stumble: Diagnostic,
  { project, host }: Analysis,
  files: SourceFile[],
  include: IncludeReader,
): Promise<Diagnostic[]> {
  const told = new Diagnostics();
  const defines = { ...SYNTHESIS_DEFINES, ...project.settings.defines };
  await readVerilog(files, { defines, include, parser: () => host.parser('systemverilog') }, told);
  const errors = told.all.filter(({ code }) => code === 'verilog/syntax');
  return errors.length > 0
    ? errors
    : [{ ...stumble, code: 'rtl/unsupported', message: `Yosys does not read this. ${stumble.message}` }];
}

async function readNetlist(
  request: Request,
  analysis: Analysis,
  files: SourceFile[],
  include: IncludeReader,
  diagnostics: Diagnostics,
  progress: Progress,
): Promise<ReadDesign | undefined> {
  const { project, host, catalogue, stopwatch } = analysis;
  const { settings } = project;
  const verilog = await readVerilog(
    files,
    { defines: settings.defines ?? {}, include, parser: () => host.parser('systemverilog'), progress },
    diagnostics,
  );
  progress.report('Reading', 0.5);
  // One slicewright.json may serve several designs, and its top is that of only one.
  const wanted =
    request.overrides.top ??
    (project.files !== request.files || verilog.modules.has(settings.top ?? '') ? settings.top : undefined);
  const elaborated = elaborate(verilog, catalogue, { wanted, file: project.files[0] }, diagnostics, progress);
  stopwatch.lap('read');
  if (!elaborated) return undefined;
  const { netlist, behavioural, whole } = elaborated;
  analysis.isRtl ||= behavioural.length > 0;
  for (const module of behavioural) {
    const related = [
      { range: verilog.sources.range(survey(module).behaviour ?? module), message: 'This is not gates and wires' },
    ];
    const why =
      netlist.ports.length > 0
        ? 'can be synthesised only with a Liberty file of the cells. Give one with --lib'
        : 'is not synthesised, since the design has no ports';
    const message = `${module.name} is behavioural, and ${why}.`;
    diagnostics.add('verilog/behavioural', verilog.sources.range(module), message, { related });
  }
  return { netlist, behavioural: behavioural.map(({ name }) => name), whole };
}
