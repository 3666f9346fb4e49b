import { attempt, Diagnostics } from '../base/diagnostics/diagnostic';
import { SourceFile, wholeFile } from '../base/source';
import type { Database } from '../db/database';
import { readDef } from '../formats/def/read';
import { writeDef } from '../formats/def/write';
import { openText } from '../tools/job/open';
import type { Basis } from '../tools/job/tool';
import type { Analysis } from './analyse';
import type { LayoutResult } from './layout';

/** The layout to go on from: the editor's last, if only the design has changed since, or else the DEF that the settings name. */
export function oldLayout(db: Database, analysis: Analysis, basis?: Basis): Database | undefined {
  const { project, host, diagnostics, inputs } = analysis;
  if (basis?.key === keyOf(analysis)) {
    const own = new Diagnostics();
    const old = readOn(db, new SourceFile('the last layout', basis.def), own);
    if (old) return old;
  }
  const written = project.settings.layout?.eco;
  if (written === undefined) return undefined;
  const path = project.pathOf(['layout', 'eco'], written);
  inputs.push(path);
  const file = openText(path, 'def', host, diagnostics);
  return file && readOn(db, file, diagnostics);
}

export function basisOf({ db, timing }: LayoutResult, analysis: Analysis): Basis {
  return { key: keyOf(analysis), def: writeDef(db), isMet: (timing?.figures.setupSlackNs ?? 0) >= 0 };
}

/** All but the design that a layout rests on. */
function keyOf({ project: { settings }, host, design }: Analysis): string {
  const { lef = [], lib = [], timing } = settings;
  const versions = [...lef, ...lib, ...(timing?.sdc ?? [])].map((path) => host.version(path));
  return JSON.stringify([design?.netlist.name, settings, versions]);
}

/** Reads a DEF on the technology of a design, with the footprints that were estimated for that. */
export function readOn(db: Database, file: SourceFile, diagnostics: Diagnostics): Database | undefined {
  const macros = new Map([
    ...db.technology.macros,
    ...db.instances.all().map(({ macro }) => [macro.name, macro] as const),
  ]);
  const lef = { drawnVias: new Map(), wireRules: new Map(), ...db.technology, macros };
  const read = attempt(diagnostics, wholeFile(file.path), () => readDef(file, lef, diagnostics));
  return diagnostics.hasErrors ? undefined : read;
}
