import { Diagnostics } from '../../base/diagnostics/diagnostic';
import type { Progress } from '../../base/progress';
import type { SourceFile } from '../../base/source';
import type { Dataflow } from '../../frontend/dataflow/dataflow';
import { DATAFLOW_CELLS, dataflowOf } from '../../frontend/dataflow/from-words';
import { Fault } from '../../frontend/elaborate/environment';
import { elaborateRtl } from '../../frontend/rtl/elaborate';
import { lintRtl } from '../../frontend/rtl/lint';
import { arrayOf, forFpga, RAM_CELL, type RamShape } from '../../frontend/rtl/ram-blocks';
import { keepingWords } from '../../frontend/rtl/scripts';
import type { IncludeReader } from '../../frontend/verilog/preprocess';
import type { Host } from './host';
import type { Project, Request } from './project';
import { openRtl } from './rtl';

/** What only Yosys reads, besides instances. */
const BEYOND_ONE_MODULE = /\b(typedef|enum|struct|task|import)\b|\w::\w|\$readmem/;
const NO_CELLS = { find: () => undefined, names: () => [] };

/** What a graph is wanted for, if that is an FPGA. */
export interface FpgaWishes {
  ram?: RamShape;
}

/**
 * The graph of a module that has instances or types of its own, through Yosys. Nothing at all, if it has neither,
 * unless it `mayHoldRam`.
 */
export async function elaboratedDataflow(
  request: Request,
  { project, files, include }: { project: Project; files: SourceFile[]; include: IncludeReader },
  { top, fpga, mayHoldRam }: { top: string; fpga?: FpgaWishes; mayHoldRam?: boolean },
  host: Host,
  progress: Progress,
): Promise<{ graph?: Dataflow; diagnostics: Diagnostics } | undefined> {
  const diagnostics = new Diagnostics();
  const rtl = openRtl(
    { ...request, overrides: { ...request.overrides, top } },
    project,
    files,
    include,
    () => false,
    diagnostics,
  );
  if (!rtl || (rtl.units.length === 1 && !mayHoldRam && !BEYOND_ONE_MODULE.test(rtl.source.text))) return undefined;
  const { source } = rtl;
  const elaboration = await elaborateRtl(
    {
      ...rtl,
      library: NO_CELLS,
      ...(fpga ? forFpga(DATAFLOW_CELLS, fpga.ram) : { optimisation: keepingWords(DATAFLOW_CELLS) }),
    },
    host.yosys,
    progress,
    diagnostics,
  );
  for (const cell of elaboration?.optimised.cells ?? [])
    if (cell.type.startsWith(RAM_CELL)) cell.span = elaboration!.written.arrays.get(arrayOf(cell));
  const lint = new Diagnostics();
  if (elaboration) lintRtl(elaboration, source, NO_CELLS, lint);
  // An FPGA's registers do take initial values, and a latch is refused below.
  for (const one of lint.all.filter(({ code }) => code.startsWith('netlist/')))
    // Whole designs often leave an idle input of a part open.
    diagnostics.addAll([{ ...one, severity: fpga && one.code === 'netlist/undriven' ? 'warning' : 'error' }]);
  try {
    return {
      diagnostics,
      graph:
        elaboration && !diagnostics.hasErrors
          ? dataflowOf(elaboration.optimised, rtl.top.nameSpan, (span) => source.range(span))
          : undefined,
    };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    diagnostics.add(error.code, source.range(error.span), error.message);
    return { diagnostics };
  }
}
