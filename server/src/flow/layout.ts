import { sum } from '../base/collections';
import { attempt, type Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import type { Threads } from '../base/threads';
import { listed, plural } from '../base/wording';
import type { Database } from '../db/database';
import { logicCells } from '../db/queries';
import { furtherSupplyOf } from '../db/supplies';
import { sitsInRows } from '../db/technology';
import { topRange } from '../frontend/netlist';
import { stackIn } from '../frontend/verilog/stack';
import { faultRange } from '../physical/check/fault';
import { reportUncheckedRules } from '../physical/check/unchecked-rules';
import type { Basis } from '../tools/job/tool';
import type { AnalysedDesign, Analysis } from './analyse';
import { buildDatabase } from './build-database';
import { type CongestionFigures, congestionFigures, congestionMessage } from './congestion-report';
import { type EcoFigures, runEco } from './eco';
import { type FlowListener, type FlowResult, runFlow } from './flow';
import { applyFloorplan } from './given-floorplan';
import { oldLayout } from './old-layout';
import { applyPortWishes, flowOptions } from './options';
import { estimatePower, type PowerFigures } from './power-figures';
import { type ClosedTiming, TimingClosure } from './timing-closure';
import { asksForTiming, setUpTiming } from './timing-setup';

/** A smaller design is routed before further threads would be warm. */
const LEAST_NETS_FOR_THREADS = 4000;

export interface LayoutResult extends FlowResult {
  db: Database;
  /** The cell types whose footprints are estimates. */
  estimated: string[];
  /** A quick placement, shown while the real one is made. */
  isDraft?: boolean;
  /** Where the design has constraints. */
  timing?: ClosedTiming;
  power?: PowerFigures;
  /** Where it went on from an old layout. */
  eco?: EcoFigures;
  /** Where the design cannot be routed. */
  congested?: CongestionFigures;
}

/**
 * Places, routes and checks an analysed design. `onPlaced` sees each placement before it is routed, and must take what
 * it wants of the database at once. With a `basis`, it goes on from that layout.
 */
export function layOut(
  analysis: Analysis,
  progress: Progress,
  onPlaced?: (result: LayoutResult) => void,
  basis?: Basis,
): LayoutResult | undefined {
  const { design, diagnostics, project, stopwatch } = analysis;
  if (!design || diagnostics.hasErrors) return undefined;
  const { netlist } = design;
  const top = topRange(netlist);
  return attempt(diagnostics, top, () => {
    refuseIfEmpty(design, project.kit !== undefined);
    const db = buildDatabase(design);
    applyFloorplan(db, analysis);
    if (db.process.kit) reportFloatingInputs(db, diagnostics);
    const options = flowOptions(db, project.settings, netlist);
    applyPortWishes(db, project, netlist, diagnostics);
    const setup = asksForTiming(project.settings) ? setUpTiming(db, project, analysis.host, analysis) : undefined;
    if (setup) refuseIfInDomains(db);
    const closure = setup && new TimingClosure(db, setup, design.catalogue);
    const old = diagnostics.hasErrors ? undefined : oldLayout(db, analysis, basis);
    if (diagnostics.hasErrors) return undefined;
    if (old) stopwatch.lap('read');
    const estimated = reportEstimates(design, diagnostics);
    const texts = project.settings.layout?.stack === false ? [] : analysis.texts.map(({ text }) => text);
    const stack = stackIn(texts, netlist.name);
    const all = { ...options, stack, closer: closure?.closer, threads: threadsFor(db, analysis) };
    const listener: FlowListener = {
      progress,
      lap: (step) => stopwatch.lap(step),
      onPlaced:
        onPlaced &&
        ((metrics, isDraft) =>
          onPlaced({ ...metrics, db, estimated, isDraft, routed: false, attempts: 1, faults: [] })),
    };
    const result: FlowResult & { eco?: EcoFigures } = old
      ? runEco(db, old, design.catalogue, { ...all, wasMet: basis?.isMet }, listener)
      : runFlow(db, all, listener);
    if (result.eco?.abandoned !== undefined) {
      const reason = `The old layout could not be kept, since ${result.eco.abandoned}. The design was placed and routed anew.`;
      diagnostics.add('layout/eco', top, reason, basis ? { severity: 'information' } : {});
    }
    const message =
      result.attempts > 1
        ? `The wires did not fit, so the cells were spread and routed again, ${plural(result.attempts, 'attempt')} in all.`
        : 'The cells were spread where the wires would not have fitted.';
    if (result.attempts > 1 || result.inflation.size > 0) diagnostics.add('layout/spread', top, message);
    const congested = result.isHopeless
      ? congestionFigures(result.congestion!, db.technology.unitsPerMicron)
      : undefined;
    if (congested) diagnostics.add('layout/congested', top, congestionMessage(congested));
    for (const fault of result.faults) diagnostics.add(fault.code, faultRange(db, fault) ?? top, fault.message);
    if (result.routed) reportUncheckedRules(db, top, diagnostics);
    const timing = closure?.finish(diagnostics);
    if (timing) stopwatch.lap('timing');
    const power =
      timing && !congested && result.faults.length === 0 ? estimatePower(timing.timers[0], diagnostics) : undefined;
    return { ...result, db, estimated, timing, power, congested };
  });
}

function threadsFor(db: Database, { host, project }: Analysis): Threads | undefined {
  const count = project.settings.layout?.threads;
  return count !== undefined || db.nets.size >= LEAST_NETS_FOR_THREADS ? host.threads?.(count) : undefined;
}

function refuseIfEmpty({ netlist, behavioural }: AnalysedDesign, hasKit: boolean): void {
  if (behavioural.length > 0)
    throw new Refusal(
      'layout/nothing-to-place',
      `Nothing is laid out until ${listed(behavioural)} is synthesised to gates.`,
    );
  // With a kit, constants and feed-throughs become cells.
  if (netlist.cellCount === 0 && !(hasKit && netlist.ports.length > 0))
    throw new Refusal('layout/nothing-to-place', `${netlist.name} has no cells to place.`);
}

/** Closing timing moves logic and adds cells with no regard to their supply. */
function refuseIfInDomains(db: Database): void {
  const cell = logicCells(db).find(({ id, macro }) => sitsInRows(macro) && furtherSupplyOf(db, id) !== undefined);
  const message = `Timing is closed for the cells of one power supply, and ${cell?.name} is on another. Lay out each domain as a macro, or leave out the constraints.`;
  if (cell) throw new Refusal('timing/unsupported', message);
}

/** On a chip, such a gate is at no level, and draws current. */
function reportFloatingInputs(db: Database, diagnostics: Diagnostics): void {
  const isDriven = (net: number): boolean =>
    db.nets.get(net).supply !== undefined ||
    db.pinsOn(net).some(({ direction }) => direction !== 'input') ||
    db.portsOn(net).some(({ direction }) => direction !== 'output');
  const driven = new Set(db.nets.all().flatMap(({ id }) => (isDriven(id) ? id : [])));
  for (const pin of db.pins) {
    if (pin.direction !== 'input' || driven.has(pin.net)) continue;
    const message = `Nothing drives ${pin.name} of ${db.instances.get(pin.instance).name}. Connect it, or tie it to a constant.`;
    diagnostics.add('layout/floating', db.rangeOf(pin) ?? db.rangeOf(db)!, message);
  }
}

/** Returns the names of the cell types that have no real footprint. */
function reportEstimates({ netlist, catalogue }: AnalysedDesign, diagnostics: Diagnostics): string[] {
  const isEstimate = netlist.types.map((type) => catalogue.footprint(type).estimated);
  const names = netlist.types.filter((_, type) => isEstimate[type]).map(({ name }) => name);
  const cells = plural(
    sum(netlist.cellTypes, (type) => Number(isEstimate[type])),
    'cell',
  );
  const message = `This layout is an estimate: ${cells} of type ${listed(names)} have no real footprint.`;
  if (names.length > 0) diagnostics.add('layout/estimate', topRange(netlist), message);
  return names;
}
