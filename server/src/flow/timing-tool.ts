import { attempt, Diagnostics } from '../base/diagnostics/diagnostic';
import type { Progress } from '../base/progress';
import { wholeFile } from '../base/source';
import type { Database } from '../db/database';
import { isPlaced } from '../db/shapes';
import { readDef } from '../formats/def/read';
import { readLef } from '../formats/lef/read';
import { EARLY, LATE } from '../formats/liberty/timing';
import { readSpef } from '../formats/spef/read';
import { writeNetlist } from '../frontend/verilog/write-netlist';
import { reportedSlack } from '../physical/timing/checks';
import { LayoutParasitics, type Parasitics, wireLoads } from '../physical/timing/parasitics';
import { nameOf } from '../physical/timing/path-report';
import type { Timer } from '../physical/timing/timer';
import type { Host } from '../tools/job/host';
import { blocksOnBuiltIn, builtInLef } from '../tools/job/libraries';
import { kindAt, openText } from '../tools/job/open';
import { openProject, type Project, type Request } from '../tools/job/project';
import type { Reading, Tool } from '../tools/job/tool';
import { analyse } from './analyse';
import { buildDatabase } from './build-database';
import { rounded, signOff, timingSummary, timingWriters, worstEnds, worstPaths } from './timing-report';
import { asksForTiming, setUpTiming } from './timing-setup';

interface Opened extends Reading {
  project: Project;
  db?: Database;
}

/** Times a DEF or a netlist as it is, and changes nothing. */
export const tool: Tool = {
  async run(request, { host, progress }) {
    const isDef = kindAt(request.files[0], host) === 'def';
    const { project, db, ...reading } = await (isDef
      ? openLayout(request, host)
      : openNetlist(request, host, progress));
    const { diagnostics, inputs } = reading;
    if (db && !asksForTiming(project.settings))
      diagnostics.add(
        'timing/unsupported',
        wholeFile(request.files[0]),
        'There is nothing to time against: give --sdc, or --clock and --period.',
      );
    progress.report('Timing', 0);
    const setup = db && !diagnostics.hasErrors ? setUpTiming(db, project, host, reading) : undefined;
    if (!db || !setup) return reading;

    const { spef, paths = 1 } = project.settings.timing ?? {};
    const hasPlaces = db.instances.all().some(isPlaced);
    let parasitics: Parasitics = hasPlaces ? new LayoutParasitics(db) : wireLoads(db, setup.corners[0].library);
    if (spef) {
      const path = project.pathOf(['timing', 'spef'], spef);
      inputs.push(path);
      const file = openText(path, 'spef', host, diagnostics);
      const networks = file && readSpef(file, db, diagnostics);
      if (!networks || diagnostics.hasErrors) return reading;
      parasitics = { of: (net) => networks.get(net) };
    }
    if (hasPlaces || spef) for (const clock of setup.constraints.clocks) clock.propagated ||= clock.sources.length > 0;
    const { figures, timers } = signOff(db, setup, parasitics, diagnostics);
    return {
      ...reading,
      report: { top: db.name, timing: figures, endPoints: endPointsOf(timers) },
      product: {
        summary: [
          ...worstPaths(timers, EARLY, paths),
          ...worstPaths(timers, LATE, paths),
          `${db.name}: ${timingSummary(figures)}`,
        ],
        scenes: () => [],
        writers: { ...timingWriters(timers), '.v': () => writeNetlist(db) },
      },
    };
  },
};

function endPointsOf(timers: Timer[]): { name: string; setupSlackNs?: number; holdSlackNs?: number }[] {
  const found = new Map<string, object>();
  for (const [key, bound] of [
    ['setupSlackNs', LATE],
    ['holdSlackNs', EARLY],
  ] as const)
    for (const { timer, end } of worstEnds(timers, bound)) {
      const name = nameOf(timer, end.sink);
      found.set(name, { ...found.get(name), [key]: rounded(reportedSlack(end)) });
    }
  return Array.from(found, ([name, slacks]) => ({ name, ...slacks }));
}

async function openNetlist(request: Request, host: Host, progress: Progress): Promise<Opened> {
  const { design, project, diagnostics, inputs } = await analyse(request, host, progress);
  const where = wholeFile(request.files[0]);
  if (design?.behavioural.length)
    diagnostics.add(
      'timing/unsupported',
      where,
      `${design.behavioural[0]} must be synthesised to gates before it is timed.`,
    );
  const db = design && !diagnostics.hasErrors ? attempt(diagnostics, where, () => buildDatabase(design)) : undefined;
  return { project, diagnostics, inputs, db };
}

async function openLayout(request: Request, host: Host): Promise<Opened> {
  const [path] = request.files;
  const diagnostics = new Diagnostics();
  const project = await openProject(request, host, diagnostics);
  const { lef: paths = [] } = project.settings;
  const opened = {
    project,
    diagnostics,
    inputs: [path, ...paths, ...(project.settingsPath ? [project.settingsPath] : [])],
  };
  if (request.files.length > 1)
    diagnostics.add('timing/unsupported', wholeFile(request.files[1]), 'A DEF is timed alone, without other files.');
  const files = paths.flatMap((lef) => openText(lef, 'lef', host, diagnostics) ?? []);
  // A DEF without a technology's LEF is taken to be of the built-in cells.
  if (paths.length === 0 || blocksOnBuiltIn(files, new Diagnostics())) files.unshift(builtInLef());
  const lef = readLef(files, diagnostics);
  const file = diagnostics.hasErrors ? undefined : openText(path, 'def', host, diagnostics);
  return { ...opened, db: file && attempt(diagnostics, wholeFile(path), () => readDef(file, lef, diagnostics)) };
}
