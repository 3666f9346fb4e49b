import { toMicrons } from '../base/arithmetic';
import { sum, tally } from '../base/collections';
import { type Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import { wholeFile } from '../base/source';
import { listed } from '../base/wording';
import type { CellLibrary } from '../db/cell-type';
import type { Database } from '../db/database';
import type { Instance } from '../db/objects';
import { logicCells } from '../db/queries';
import { EARLY, LATE } from '../formats/liberty/timing';
import { NetlistNames } from '../formats/netlist-names';
import { writeSpef } from '../formats/spef/write';
import { writeNetlist } from '../frontend/verilog/write-netlist';
import { Closer } from '../physical/optimise/closer';
import { type Purpose, purposeOf, PURPOSES } from '../physical/optimise/editor';
import { unproved } from '../physical/optimise/equivalence';
import { LayoutParasitics } from '../physical/timing/parasitics';
import type { Product } from '../tools/job/tool';
import { ROUNDING } from './timing-faults';
import { signOff, type TimingResult, timingSummary, timingWriters, worstPaths } from './timing-report';
import type { TimingSetup } from './timing-setup';

/** What closing timing did to the netlist. */
export interface NetlistChanges {
  cellsAdded: Record<Purpose, number>;
  cellsResized: number;
  cellsRemoved: number;
  /** Of the netlist as built, in square microns. */
  cellArea: number;
  /** Whether it is proved to equal the one given. */
  equivalent: boolean;
}

export interface ClosedTiming extends TimingResult {
  changes: NetlistChanges;
}

/** One layout's timing, from the netlist as given to the verdict. */
export class TimingClosure {
  readonly closer: Closer;
  private readonly cells: Instance[];

  constructor(
    private readonly db: Database,
    private readonly setup: TimingSetup,
    catalogue: CellLibrary,
  ) {
    const { corners, constraints, seeksLeastPeriod } = setup;
    this.cells = logicCells(db);
    this.closer = new Closer(db, {
      libraries: corners.map(({ library }) => library),
      catalogue,
      constraints,
      seeksLeastPeriod,
      mayRewrite: setup.mayRewrite,
    });
  }

  /** After the last change: proves the netlist, and times it afresh without any margin. */
  finish(diagnostics: Diagnostics): ClosedTiming {
    const { db, cells } = this;
    const doubts = unproved(this.closer.given, db);
    const message = `The netlist as built may differ from the one given at ${listed(doubts)}. Do not use this layout.`;
    if (doubts.length > 0) diagnostics.add('timing/not-equivalent', db.rangeOf(db) ?? wholeFile(db.name), message);
    const added = new Map<Purpose | undefined, number>();
    for (const cell of logicCells(db)) tally(added, purposeOf(cell));
    const changes = {
      cellsAdded: Object.fromEntries(PURPOSES.map((purpose) => [purpose, added.get(purpose) ?? 0])) as Record<
        Purpose,
        number
      >,
      cellsResized: cells.filter(({ id, macro }) => db.instances.has(id) && db.instances.get(id).macro !== macro)
        .length,
      cellsRemoved: cells.filter(({ id }) => !db.instances.has(id)).length,
      cellArea: toMicrons(
        sum(logicCells(db), ({ macro }) => macro.width * macro.height),
        db.technology.unitsPerMicron ** 2,
        2,
      ),
      equivalent: doubts.length === 0,
    };
    // The closer's least period has a margin, and stands.
    const setup = { ...this.setup, seeksLeastPeriod: this.setup.seeksLeastPeriod && !this.closer.hasSettledPeriod };
    return { ...signOff(db, setup, new LayoutParasitics(db), diagnostics), changes };
  }
}

/** For the terminal: the worst paths where timing is missed, and the figures. */
export function closureSummary({ timers, figures, changes }: ClosedTiming): string[] {
  const missed = ([EARLY, LATE] as const).filter((bound) =>
    timers.some((timer) => timer.worstSlack(bound) < -ROUNDING),
  );
  return [...missed.flatMap((bound) => worstPaths(timers, bound, 1)), changesSummary(changes), timingSummary(figures)];
}

/** The formats that tell of timing. Without constraints, only the netlist and its wires can be written. */
export function closureWriters(db: Database, timing: ClosedTiming | undefined): Product['writers'] {
  const refuse = (): never => {
    throw new Refusal('file/unwritable', 'This needs constraints: give --sdc, or --clock and --period.');
  };
  const spef = (parasitics = new LayoutParasitics(db)): string =>
    writeSpef(db, new NetlistNames(db), (net) => parasitics.of(net));
  return {
    '.v': () => writeNetlist(db),
    '.spef': spef,
    '.sdf': refuse,
    '.sdc': refuse,
    ...(timing && timingWriters(timing.timers)),
  };
}

function changesSummary({ cellsAdded, cellsResized, cellsRemoved, equivalent }: NetlistChanges): string {
  const added = PURPOSES.flatMap((purpose) => (cellsAdded[purpose] > 0 ? `${cellsAdded[purpose]} ${purpose}` : []));
  return `cells added: ${listed(added, added.length) || 'none'}; ${cellsResized} resized, ${cellsRemoved} removed; ${equivalent ? 'proved' : 'NOT proved'} equivalent`;
}
