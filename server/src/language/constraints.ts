import { basename, dirname, join, resolve } from 'node:path';
import { attempt, Diagnostics } from '../base/diagnostics/diagnostic';
import { type SourceFile, type SourceRange, wholeFile } from '../base/source';
import type { Overrides } from '../base/target';
import type { Database } from '../db/database';
import { analyse } from '../flow/analyse';
import { buildDatabase } from '../flow/build-database';
import { setUpTiming } from '../flow/timing-setup';
import type { ObjectKind } from '../formats/sdc/objects';
import { checkSdcAlone } from '../formats/sdc/read';
import type { Catalogue } from '../frontend/library/catalogue';
import { kindOf } from '../tools/job/file-kind';
import { projectsAbove } from '../tools/job/foreign/find';
import type { Host } from '../tools/job/host';
import { openText } from '../tools/job/open';
import { describedProject, nearestSettings, openProject, type Project, type Request } from '../tools/job/project';
import type { Context, Reading } from '../tools/job/tool';

export interface Match {
  command: SourceRange;
  /** Without it, the objects are what the command found or made. */
  pattern?: string;
  found: { kind: ObjectKind; name: string }[];
}

/** A file of constraints as it was run against its design. */
export interface ReadConstraints {
  file: SourceFile;
  matches: Match[];
  design?: { source: string; db: Database; catalogue: Catalogue; isRtl?: boolean; overrides?: Overrides };
  /** Why there is none. */
  hindrance?: string;
}

/** A loop could make far more. */
const MOST_MATCHES = 20_000;

/** Runs an SDC file for its faults. `design` is the Verilog that was named along with it, if any was. */
export async function inspectConstraints(
  path: string,
  design: Request,
  { host, progress }: Context,
): Promise<Reading & { constraints?: ReadConstraints }> {
  const diagnostics = new Diagnostics();
  const reading = { diagnostics, inputs: [path] };
  const file = openText(path, 'sdc', host, diagnostics);
  if (!file) return reading;
  const alone = (hindrance: string): Reading & { constraints: ReadConstraints } => {
    checkSdcAlone(file, diagnostics);
    return { ...reading, constraints: { file, matches: [], hindrance } };
  };
  const files = design.files.length > 0 ? design.files : await designOf(path, host);
  if (files.length === 0)
    return alone('No design is found for it: list both in slicewright.json, or give them one name.');
  const analysis = await analyse({ ...design, files, isInspection: true }, host, progress);
  const analysed = analysis.design;
  const db = analysed && attempt(analysis.diagnostics, wholeFile(path), () => buildDatabase(analysed));
  const causeIn = ({ all }: Diagnostics): string => all.find(({ severity }) => severity === 'error')?.message ?? '';
  if (!db || analysis.diagnostics.hasErrors)
    return alone(`${basename(files[0])} has errors. ${causeIn(analysis.diagnostics)}`);

  const overrides = lists(analysis.project, path) ? undefined : { timing: { sdc: [resolve(path)] } };
  const timing = { ...design.overrides.timing, ...overrides?.timing };
  const own = new Diagnostics();
  const project = await openProject(
    { files, isInspection: true, overrides: { ...design.overrides, timing } },
    host,
    own,
  );
  // One corner has all the names.
  const settings = { ...project.settings, timing: { ...project.settings.timing, corners: {} } };
  const isHere = (range: SourceRange): boolean => resolve(range.file) === resolve(path);
  const matches: Match[] = [];
  const setup = setUpTiming(
    db,
    { ...project, settings },
    host,
    { ...reading, diagnostics: own },
    (command, found, pattern) => {
      if (matches.length < MOST_MATCHES) matches.push({ command, found, pattern });
    },
  );
  const faults = own.all.filter(isHere);
  if (!setup && faults.length + matches.length === 0) return alone(causeIn(own));
  diagnostics.addAll(faults);
  const source = db.rangeOf(db)?.file ?? files[0];
  return {
    ...reading,
    constraints: {
      file,
      matches,
      design: { source, db, catalogue: analysed.catalogue, isRtl: analysis.isRtl, overrides },
    },
  };
}

function lists({ settings, pathOf }: Project, path: string): boolean {
  return (settings.timing?.sdc ?? []).some(
    (written, k) => resolve(pathOf(['timing', 'sdc', k], written)) === resolve(path),
  );
}

/** The project that lists the file; or the Verilog of the same name; or the project that it lies in; or the only Verilog beside it. */
async function designOf(path: string, host: Host): Promise<string[]> {
  const settingsPath = nearestSettings(path, (one) => host.exists(one));
  const projects: Project[] = [];
  for (const place of [...projectsAbove(path, host), ...(settingsPath ? [dirname(settingsPath)] : [])]) {
    const project = await describedProject({ files: [place], overrides: {} }, host, new Diagnostics());
    if (project.settings.sources?.length) projects.push(project);
  }
  const folder = dirname(path);
  const stemOf = (name: string): string => basename(name).replace(/\.\w+$/, '');
  const beside = host.list(folder).filter((name) => kindOf(name) === 'verilog' && !/\.s?vh$/i.test(name));
  const namesake = beside.find((name) => stemOf(name) === stemOf(path));
  const project = projects.find((one) => lists(one, path)) ?? (namesake ? undefined : projects.at(0));
  const single = namesake ?? (beside.length === 1 ? beside[0] : undefined);
  return project ? project.files : single ? [join(folder, single)] : [];
}
