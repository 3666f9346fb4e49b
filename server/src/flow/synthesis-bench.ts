/** What synthesis takes from a project: the cells that it may use, and what the constraints ask. */
import { minBy } from '../base/collections';
import { Diagnostics } from '../base/diagnostics/diagnostic';
import type { CellType } from '../db/cell-type';
import { ordinaryAmong } from '../db/ordinary-cells';
import type { PortDelay } from '../formats/sdc/constraints';
import { fitsGlob } from '../formats/sdc/tcl/lists';
import type { Netlist } from '../frontend/netlist';
import type { Goal } from '../frontend/synthesis/budget';
import { cellsOf } from '../frontend/synthesis/cells';
import { Matches } from '../frontend/synthesis/matches';
import { Structures } from '../frontend/synthesis/restructure';
import { withoutSlices } from '../regularity/extract';
import { loadCorners } from '../tools/job/corners';
import type { Analysis } from './analyse';
import { buildDatabase } from './build-database';
import { setUpTiming } from './timing-setup';

export interface Demands {
  goal?: Goal;
  dontUse: string[];
}

/** Reads the constraints against a netlist. Their faults are told when they are read for the layout. */
export function demandsOf(netlist: Netlist, { catalogue, project, host, inputs }: Analysis): Demands | undefined {
  const db = buildDatabase({ netlist, catalogue, behavioural: [], ...withoutSlices(netlist) });
  const setup = setUpTiming(db, project, host, { diagnostics: new Diagnostics(), inputs });
  if (!setup) return undefined;
  const { constraints, seeksLeastPeriod } = setup;
  const clock = minBy(constraints.clocks, ({ period }) => period);
  const latest = (delays: PortDelay[]): number =>
    Math.max(...delays.flatMap(({ delay }) => delay.slice(0, 2).filter((one) => !Number.isNaN(one))));
  const outside = [...constraints.ports].flatMap(([port, { inputDelays, outputDelays }]) => {
    const time = latest([...inputDelays, ...outputDelays]);
    return time > -Infinity ? [[db.ports.get(port).name, time] as const] : [];
  });
  const goal = clock && {
    period: clock.period,
    uncertainty: clock.uncertainty.setup ?? 0,
    outside: new Map(outside),
    seeksLeastPeriod,
  };
  return { goal, dontUse: [...constraints.dontUse] };
}

/** The library's gates at its slowest corner, and the structures found with them. Both are kept between jobs. */
export function gatesOf(
  { catalogue, project, host, diagnostics, inputs }: Analysis,
  barred: string[],
): { matches: Matches; structures: Structures } {
  const { lef = [], lib = [], timing } = project.settings;
  const patterns = [...new Set([...(timing?.dontUse ?? []), ...barred])].sort();
  const corners = Object.values(timing?.corners ?? {}).flat();
  const key = JSON.stringify([patterns, [...lef, ...lib, ...corners].map((path) => [path, host.version(path)])]);
  return host.cached('synthesis', key, () => {
    const process = lef.length > 0 ? catalogue.process() : undefined;
    const fits = process && ordinaryAmong([...process.technology.macros.values()], process);
    const isOrdinary = ({ macro }: CellType): boolean => !fits || (macro !== undefined && fits(macro));
    const isAllowed = (type: CellType): boolean =>
      isOrdinary(type) && !patterns.some((pattern) => fitsGlob(type.name, pattern));
    const all = loadCorners(project, host, { diagnostics, inputs }).map(({ library }) =>
      cellsOf(catalogue, library, isAllowed),
    );
    const matches = new Matches(minBy(all, ({ inverter }) => -inverter.drive)!);
    return { matches, structures: new Structures(matches) };
  });
}
