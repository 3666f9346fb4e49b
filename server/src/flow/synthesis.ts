/** From RTL to a netlist that is proved to be it. */
import { Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import { SourceFile, type SourceRange, type Span } from '../base/source';
import { grouped, listed } from '../base/wording';
import { elaborate } from '../frontend/elaborate/elaborate';
import type { Netlist } from '../frontend/netlist';
import { elaborateRtl, type Elaboration } from '../frontend/rtl/elaborate';
import { reportOddLanes } from '../frontend/rtl/lanes';
import { lintRtl } from '../frontend/rtl/lint';
import { FLAT, keepingWords } from '../frontend/rtl/scripts';
import { abcOf } from '../frontend/synthesis/abc';
import type { Architecture } from '../frontend/synthesis/architecture';
import { assemble, type Assembly, moduleOf } from '../frontend/synthesis/assemble';
import type { Design } from '../frontend/synthesis/design';
import { designOf, WORD_CELLS } from '../frontend/synthesis/from-words';
import { prove } from '../frontend/synthesis/prove';
import { type Candidate, synthesise, type SynthesisOptions, type Workbench } from '../frontend/synthesis/synthesise';
import { tracedBack } from '../frontend/synthesis/trace';
import { readVerilog } from '../frontend/verilog/read';
import type { RtlDesign } from '../tools/job/rtl';
import type { Analysis } from './analyse';
import { type Demands, demandsOf, gatesOf } from './synthesis-bench';
import { figuresOf, type SynthesisFigures } from './synthesis-figures';
import { asksForTiming } from './timing-setup';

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

/** One synthesis of the design, not yet proved. */
interface Draft {
  design: Design;
  built: Candidate;
  assembly: Assembly;
  netlist: Netlist;
  bench: Workbench;
  options: SynthesisOptions;
}

/** Returns nothing, and says why, if the RTL has errors. */
export async function synthesiseRtl(
  rtl: RtlDesign,
  analysis: Analysis,
  wishes: SynthesisWishes,
  progress: Progress,
): Promise<{ netlist: Netlist; synthesis: Synthesis } | undefined> {
  const run = new SynthesisRun(rtl, analysis, wishes, progress);
  try {
    const elaboration = await run.elaborate();
    const draft = elaboration && (await run.draftForConstraints(elaboration));
    return draft && { netlist: draft.netlist, synthesis: await run.proved(draft) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    analysis.diagnostics.add(error.code, run.rangeOf(undefined), error.message);
    return undefined;
  }
}

class SynthesisRun {
  private readonly keepsWords: boolean;
  private readonly isTimed: boolean;

  constructor(
    private readonly rtl: RtlDesign,
    private readonly analysis: Analysis,
    private readonly wishes: SynthesisWishes,
    private readonly progress: Progress,
  ) {
    this.keepsWords = analysis.project.settings.layout?.regularity ?? true;
    this.isTimed = asksForTiming(analysis.project.settings);
  }

  rangeOf(span: Span | undefined): SourceRange {
    return this.rtl.source.range(span ?? this.rtl.top.nameSpan);
  }

  async elaborate(): Promise<Elaboration | undefined> {
    const { host, catalogue, diagnostics, stopwatch } = this.analysis;
    const { source } = this.rtl;
    const optimisation = this.keepsWords ? keepingWords(WORD_CELLS) : FLAT;
    const elaboration = await elaborateRtl(
      { ...this.rtl, library: catalogue, optimisation },
      host.yosys,
      this.progress,
      diagnostics,
    );
    if (elaboration) {
      lintRtl(elaboration, source, catalogue, diagnostics);
      reportOddLanes(elaboration.written, source, diagnostics);
    }
    stopwatch.lap('read');
    return diagnostics.hasErrors ? undefined : elaboration;
  }

  /** Most constraints name only ports. Those that name cells, as a generated clock does, need a first netlist to be read against. */
  async draftForConstraints(elaboration: Elaboration): Promise<Draft | undefined> {
    const { analysis, isTimed } = this;
    const demands = isTimed
      ? demandsOf(await readBack(moduleOf(elaboration.optimised, []), analysis, this.progress), analysis)
      : undefined;
    const first = await this.draft(elaboration, demands ?? { dontUse: [] });
    const later = first && isTimed && !demands ? demandsOf(first.netlist, analysis) : undefined;
    return later ? this.draft(elaboration, later) : first;
  }

  async proved({ design, built, assembly, netlist, bench, options }: Draft): Promise<Synthesis> {
    const { diagnostics, stopwatch } = this.analysis;
    const { architecture } = built;
    const { cells } = bench.matches;
    const verdict = await prove(design, architecture, netlist, assembly.cells, cells, bench.abc);
    stopwatch.lap('prove');
    if (verdict.differing.length > 0)
      throw new Refusal('rtl/not-equivalent', `The netlist differs from the RTL at ${listed(verdict.differing)}.`);
    const simulated = verdict.simulated.map(({ title, span }) => {
      const range = this.rangeOf(span);
      diagnostics.add(
        'rtl/simulated',
        range,
        `This ${title} is not proved equal to its gates. The two agree in ${grouped(verdict.cases)} random cases.`,
      );
      return `the ${title} at ${range.file}:${range.line}`;
    });
    return {
      ...assembly,
      design,
      architecture,
      figures: figuresOf(built, assembly, cells, options, [...new Set(simulated)]),
    };
  }

  private async draft({ optimised, written }: Elaboration, { goal, dontUse }: Demands): Promise<Draft | undefined> {
    const { analysis, progress, wishes } = this;
    const { host, catalogue, diagnostics, stopwatch, project } = analysis;
    const { source, top } = this.rtl;
    const { matches, structures } = gatesOf(analysis, dontUse);
    const design = designOf(optimised, matches.cells, catalogue, (code, span, message) =>
      diagnostics.add(code, this.rangeOf(span), message),
    );
    if (diagnostics.hasErrors) return undefined;
    // Without a clock tree and hold repair, a gated clock would race with the data.
    const { latches = false, clockGates = this.isTimed || wishes.isForOtherFlow === true } =
      project.settings.synthesis ?? {};
    const options = {
      keepsWords: this.keepsWords,
      gatesClocks: clockGates,
      usesLatches: latches,
      goal,
      pace: wishes.pace ?? 1,
    };
    const bench = { matches, structures, abc: abcOf(host.yosys, matches, progress), progress };
    const built = await synthesise(design, options, bench);
    if (latches && !built.cells.some(({ role }) => role === 'master'))
      diagnostics.add(
        'rtl/warning',
        this.rangeOf(undefined),
        'Nothing is held in latches. That takes constraints, a library with a clock gate and a latch, and four words or more that are written from one bus.',
      );
    const assembly = assemble(design, built, source.text);
    const read = await readBack(assembly.verilog, analysis, progress);
    stopwatch.lap('synthesise');
    return {
      design,
      built,
      assembly,
      bench,
      options,
      netlist: tracedBack(read, design, assembly, source.sources, top.nameSpan, written.instances),
    };
  }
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
