/** From RTL to a netlist that is proved to be it. */
import { Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import { SourceFile, type Span } from '../base/source';
import { grouped, listed } from '../base/wording';
import { elaborate } from '../frontend/elaborate/elaborate';
import type { Netlist } from '../frontend/netlist';
import { elaborateRtl } from '../frontend/rtl/elaborate';
import { reportOddLanes } from '../frontend/rtl/lanes';
import { lintRtl } from '../frontend/rtl/lint';
import { FLAT, keepingWords } from '../frontend/rtl/scripts';
import { abcOf } from '../frontend/synthesis/abc';
import type { Architecture } from '../frontend/synthesis/architecture';
import { assemble, type Assembly, moduleOf } from '../frontend/synthesis/assemble';
import type { Design } from '../frontend/synthesis/design';
import { designOf, WORD_CELLS } from '../frontend/synthesis/from-words';
import { prove } from '../frontend/synthesis/prove';
import { synthesise } from '../frontend/synthesis/synthesise';
import { tracedBack } from '../frontend/synthesis/trace';
import { readVerilog } from '../frontend/verilog/read';
import type { RtlDesign } from '../tools/job/rtl';
import type { Analysis } from './analyse';
import { type Demands, demandsOf, gatesOf } from './synthesis-bench';
import { asksForTiming } from './timing-setup';

export interface SynthesisFigures {
  /** False under `--no-regularity`. */
  keepsWords: boolean;
  registers: number;
  latches: number;
  clockGates: number;
  /** By synthesis's own estimate, before any sizing. `null` where nothing is timed. */
  slackNs: number | null;
  /** Whether all of the netlist is proved equal to the RTL, and else the parts that were only simulated. */
  proved: boolean;
  simulated: string[];
}

export interface Synthesis extends Assembly {
  design: Design;
  architecture: Architecture;
  figures: SynthesisFigures;
}

export interface SynthesisWishes {
  /** The share of the period that the logic may take. */
  pace?: number;
  /** Whether the netlist goes to a flow that will build its clock tree. */
  isForOtherFlow?: boolean;
}

/** Returns nothing, and says why, if the RTL has errors. */
export async function synthesiseRtl(
  rtl: RtlDesign,
  analysis: Analysis,
  wishes: SynthesisWishes,
  progress: Progress,
): Promise<{ netlist: Netlist; synthesis: Synthesis } | undefined> {
  try {
    return await synthesised(rtl, analysis, wishes, progress);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    analysis.diagnostics.add(error.code, rtl.source.range(rtl.top.nameSpan), error.message);
    return undefined;
  }
}

async function synthesised(
  rtl: RtlDesign,
  analysis: Analysis,
  wishes: SynthesisWishes,
  progress: Progress,
): ReturnType<typeof synthesiseRtl> {
  const { host, catalogue, diagnostics, stopwatch, project } = analysis;
  const { source, top } = rtl;
  const { settings } = project;
  const keepsWords = settings.layout?.regularity ?? true;
  const at = (span: Span | undefined): ReturnType<typeof source.range> => source.range(span ?? top.nameSpan);
  const request = { ...rtl, library: catalogue, optimisation: keepsWords ? keepingWords(WORD_CELLS) : FLAT };
  const elaboration = await elaborateRtl(request, host.yosys, progress, diagnostics);
  if (elaboration) lintRtl(elaboration, source, catalogue, diagnostics);
  if (elaboration) reportOddLanes(elaboration.written, source, diagnostics);
  stopwatch.lap('read');
  if (!elaboration || diagnostics.hasErrors) return undefined;

  const isTimed = asksForTiming(settings);
  const attemptFor = async ({
    goal,
    dontUse,
  }: Demands): Promise<{ netlist: Netlist; finish(): Promise<Synthesis> } | undefined> => {
    const { matches, structures } = gatesOf(analysis, dontUse);
    const design = designOf(elaboration.optimised, matches.cells, catalogue, (code, span, message) =>
      diagnostics.add(code, at(span), message),
    );
    if (diagnostics.hasErrors) return undefined;
    const abc = abcOf(host.yosys, matches, progress);
    // Without a clock tree and hold repair, a gated clock would race with the data.
    const gatesClocks = settings.synthesis?.clockGates ?? (isTimed || wishes.isForOtherFlow === true);
    const options = {
      keepsWords,
      gatesClocks,
      usesLatches: settings.synthesis?.latches ?? false,
      goal,
      pace: wishes.pace ?? 1,
    };
    const built = await synthesise(design, options, { matches, structures, abc, progress });
    const assembly = assemble(design, built, source.text);
    const netlist = tracedBack(
      await readBack(assembly.verilog, analysis, progress),
      design,
      assembly,
      source.sources,
      top.nameSpan,
      elaboration.written.instances,
    );
    stopwatch.lap('synthesise');
    const finish = async (): Promise<Synthesis> => {
      const verdict = await prove(design, built.architecture, netlist, assembly.cells, matches.cells, abc);
      stopwatch.lap('prove');
      if (verdict.differing.length > 0)
        throw new Refusal('rtl/not-equivalent', `The netlist differs from the RTL at ${listed(verdict.differing)}.`);
      for (const { title, span } of verdict.simulated)
        diagnostics.add(
          'rtl/simulated',
          at(span),
          `This ${title} is not proved equal to its gates. The two agree in ${grouped(verdict.cases)} random cases.`,
        );
      const simulated = [
        ...new Set(verdict.simulated.map(({ title, span }) => `the ${title} at ${at(span).file}:${at(span).line}`)),
      ];
      const count = (isMeant: (cell: (typeof built.cells)[number]) => boolean): number =>
        built.cells.filter(isMeant).length;
      const isLatch = (type: string): boolean =>
        matches.cells.storage.some((cell) => cell.name === type && cell.isLatch);
      const slack = Array.from(assembly.cells.values()).reduce((least, cell) => Math.min(least, cell.slack), Infinity);
      const figures = {
        keepsWords,
        registers: count(({ role }) => role === 'register'),
        latches: count(({ role, type }) => role !== 'kept' && isLatch(type)),
        clockGates: count(({ role }) => role === 'gate'),
        slackNs: slack === Infinity || goal?.seeksLeastPeriod ? null : Math.round(1000 * slack) / 1000,
        proved: simulated.length === 0,
        simulated,
      };
      return { ...assembly, design, architecture: built.architecture, figures };
    };
    return { netlist, finish };
  };

  const demands = isTimed
    ? demandsOf(await readBack(moduleOf(elaboration.optimised, []), analysis, progress), analysis)
    : undefined;
  let result = await attemptFor(demands ?? { dontUse: [] });
  // Constraints that name cells, as a generated clock does, can be read only against a netlist.
  const later = result && isTimed && !demands ? demandsOf(result.netlist, analysis) : undefined;
  if (later) result = await attemptFor(later);
  return result && { netlist: result.netlist, synthesis: await result.finish() };
}

/** Through the reader that any netlist goes through, so what is proved and laid out is the text that is written. */
async function readBack(verilog: string, { host, catalogue }: Analysis, progress: Progress): Promise<Netlist> {
  const [file, diagnostics] = [new SourceFile('synthesised.v', verilog), new Diagnostics()];
  const read = await readVerilog(
    [file],
    { defines: {}, include: () => '', parser: () => host.parser('systemverilog') },
    diagnostics,
  );
  const netlist = elaborate(read, catalogue, { file: file.path }, diagnostics, progress)?.netlist;
  const error = diagnostics.all.find(({ severity }) => severity === 'error');
  if (!netlist || error)
    throw new Refusal(error?.code ?? 'internal/failure', error?.message ?? 'The synthesised netlist cannot be read.');
  return netlist;
}
