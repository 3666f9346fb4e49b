import type { Diagnostics } from '../base/diagnostics/diagnostic';
import { SourceFile, wholeFile } from '../base/source';
import { didYouMean, listed } from '../base/wording';
import type { Database } from '../db/database';
import { logicCells } from '../db/queries';
import type { TimingLibrary } from '../formats/liberty/timing';
import { Constraints, idOf } from '../formats/sdc/constraints';
import { type MatchListener, readSdc } from '../formats/sdc/read';
import { fitsGlob, quoted } from '../formats/sdc/tcl/lists';
import type { Settings } from '../formats/settings/settings';
import { clockPins } from '../physical/timing/clock-figures';
import { Timer } from '../physical/timing/timer';
import { type Corner, loadCorners } from '../tools/job/corners';
import type { Host } from '../tools/job/host';
import { openText } from '../tools/job/open';
import type { Project } from '../tools/job/project';
import type { Reading } from '../tools/job/tool';

export interface TimingSetup {
  corners: Corner[];
  constraints: Constraints;
  /** The first clock's period is to be the least that can be met. */
  seeksLeastPeriod: boolean;
  mayRewrite: boolean;
}

/** Where the search for the least period starts, in ns, if nothing says otherwise. */
const FIRST_PERIOD = 10;

export function asksForTiming({ timing }: Settings): boolean {
  return Boolean(timing?.sdc?.length) || timing?.clock !== undefined || timing?.period !== undefined;
}

/** Reads the corners' libraries and the constraints. Returns nothing if the design cannot be timed with them. */
export function setUpTiming(
  db: Database,
  project: Project,
  host: Host,
  reading: Reading,
  onMatch?: MatchListener,
): TimingSetup | undefined {
  const { diagnostics } = reading;
  const { sdc = [], clock, period, env = {}, dontUse = [] } = project.settings.timing ?? {};
  const corners = loadCorners(project, host, reading);
  for (const corner of corners) reportUntimedCells(db, corner, corners.length > 1, diagnostics);
  const files = sdc.flatMap((written, k) => {
    const path = project.pathOf(['timing', 'sdc', k], written);
    reading.inputs.push(path);
    return openText(path, 'sdc', host, diagnostics) ?? [];
  });
  if (diagnostics.hasErrors) return undefined;

  const [{ library }] = corners;
  const constraints = new Constraints();
  const given = typeof period === 'number' ? period : FIRST_PERIOD;
  const refuse = (key: string, message: string): undefined =>
    void diagnostics.add('timing/unsupported', project.locate(['timing', key]), message);
  const usual = project.foreign?.constraints;
  const ports = clock ? [clock] : files.length > 0 || usual ? [] : clockPorts(db, library);
  const inputs = db.ports.all().flatMap(({ name, direction }) => (direction === 'output' ? [] : name));
  if (clock && !inputs.includes(clock))
    return refuse('clock', `${clock} is not an input of ${db.name}.${didYouMean(clock, inputs)}`);
  if (ports.length > 1)
    return refuse(
      'period',
      `The registers are clocked by ${listed(ports)}. Name one with --clock, or give all in an SDC file.`,
    );
  const isDefined = files.some(({ text }) => /^[^#\n]*\bcreate_clock\b/m.test(text));
  if (files.length === 0 || (clock && !isDefined))
    files.unshift(
      new SourceFile(
        project.locate(['timing']).file,
        usual ?? plainConstraints(ports.at(0), given / library.timeUnit, files.length === 0),
      ),
    );
  const known = {
    ...(clock && { CLOCK_PORT: clock }),
    ...(period && { CLOCK_PERIOD: String(given / library.timeUnit) }),
  };
  for (const file of files)
    readSdc(file, db, library, diagnostics, { env: { ...known, ...env }, constraints, onMatch });
  if (diagnostics.hasErrors) return undefined;

  if (period !== undefined && constraints.clocks.length === 0)
    return refuse('period', 'The constraints define no clock to give this period to.');
  if (typeof period === 'number') constraints.setPeriod(period);
  for (const name of library.names())
    if (dontUse.some((pattern) => fitsGlob(name, pattern))) constraints.dontUse.add(name);
  return {
    corners,
    constraints,
    mayRewrite: project.settings.timing?.rewrite ?? true,
    seeksLeastPeriod: period === 'min' || (period === undefined && !isDefined && constraints.clocks.length > 0),
  };
}

/** One clock, with the whole period for paths from and to the ports. What drives the inputs must see to their hold. */
function plainConstraints(port: string | undefined, period: number, withPorts: boolean): string {
  const name = quoted(port ?? 'virtual');
  const clock = `create_clock -name ${name} -period ${period}${port ? ` [get_ports ${name}]` : ''}`;
  const ports = `set_input_delay -max 0 -clock ${name} [all_inputs -no_clocks]; set_output_delay -max 0 -clock ${name} [all_outputs]`;
  return withPorts ? `${clock}; ${ports}` : clock;
}

/** The inputs that reach the clock pins of registers through buffers and inverters, or failing that, through any gates. */
function clockPorts(db: Database, library: TimingLibrary): string[] {
  const timer = new Timer(db, library, new Constraints(), { of: () => undefined });
  timer.close();
  const reached = (mostInputs: number): string[] => {
    const nodes = new Set(clockPins(timer).flatMap(({ node }) => node ?? []));
    for (const { drivers } of nodes)
      for (const { links } of drivers)
        for (const { from, set } of links.length <= mostInputs ? links : [])
          if (from.node && set.kind === 'logic') nodes.add(from.node);
    return [...nodes].flatMap(({ drivers }) =>
      drivers.flatMap(({ gate, terminal }) => (gate ? [] : db.ports.get(idOf(terminal)).name)),
    );
  };
  return reached(1).length > 0 ? reached(1) : reached(Infinity);
}

function reportUntimedCells(
  db: Database,
  { name, library }: Corner,
  hasOthers: boolean,
  diagnostics: Diagnostics,
): void {
  const seen = new Set<string>();
  for (const instance of logicCells(db)) {
    const { name: type } = instance.type ?? instance.macro;
    const pins = db.pinsOf(instance.id);
    if (seen.size === seen.add(type).size || pins.every(({ direction }) => direction !== 'output')) continue;
    const cell = library.find(type);
    const isTie = cell?.inputs.length === 0;
    if (isTie || cell?.arcSets.length) continue;
    const message = `${type} has no delays${hasOthers ? ` at the ${name} corner` : ''}; give a Liberty file with its timing tables.`;
    diagnostics.add('timing/unsupported', db.rangeOf(instance) ?? db.rangeOf(db) ?? wholeFile(db.name), message);
  }
}
