/** Designs to edit: from a netlist or a DEF into a database, and out again. */

import { attempt, type Diagnostic, Diagnostics } from '../base/diagnostics/diagnostic';
import { silent } from '../base/progress';
import type { Database } from '../db/database';
import { analyse } from '../flow/analyse';
import { buildDatabase } from '../flow/build-database';
import { type LayoutFigures, layoutFigures } from '../flow/figures';
import { layOut as layOutAnalysed } from '../flow/layout';
import { layoutWriters } from '../flow/writers';
import type { Settings } from '../formats/settings/settings';
import { topRange } from '../frontend/netlist';
import { writeOutputs } from '../runtime/outputs';
import { openDef } from '../tools/job/open-def';
import { portable } from '../tools/job/paths';
import { openProject } from '../tools/job/project';
import type { Reading } from '../tools/job/tool';
import { defScene } from '../tools/render/def-scene';
import { host, type JobOptions, requestOf } from './jobs';

export interface Opened {
  /** Absent if the input has errors. */
  db?: Database;
  diagnostics: Diagnostic[];
}

/** The files that each database was read from, which it is never written over. */
const inputsOf = new WeakMap<Database, string[]>();

function opened(db: Database | undefined, { diagnostics, inputs }: Reading): Opened {
  if (db) inputsOf.set(db, inputs);
  return { db, diagnostics: diagnostics.sorted() };
}

/** An unplaced design, with its slices as groups. */
export async function readNetlist(
  files: string | string[],
  settings: Settings = {},
  { progress = silent }: JobOptions = {},
): Promise<Opened> {
  const analysis = await analyse(requestOf(files, settings), host, progress);
  const { design, diagnostics } = analysis;
  const isSound = design && !diagnostics.hasErrors;
  return opened(
    isSound ? attempt(diagnostics, topRange(design.netlist), () => buildDatabase(design)) : undefined,
    analysis,
  );
}

/** A design that is placed, routed and checked. Its faults are among the diagnostics. */
export async function layOut(
  files: string | string[],
  settings: Settings = {},
  { progress = silent }: JobOptions = {},
): Promise<Opened & { figures?: LayoutFigures }> {
  const analysis = await analyse(requestOf(files, settings), host, progress);
  const result = layOutAnalysed(analysis, progress);
  return { ...opened(result?.db, analysis), figures: result && layoutFigures(result) };
}

/** The design of a DEF file, on the LEF files of the settings. */
export async function readLayout(file: string, settings: Settings = {}): Promise<Opened> {
  const request = requestOf(file, settings);
  const reading = { diagnostics: new Diagnostics(), inputs: [...request.files] };
  const project = await openProject(request, host, reading.diagnostics);
  return opened(openDef(request.files[0], project, host, reading)?.db, reading);
}

/** Writes a design in the format of each path's ending. Of the settings, `gds` and `layout.gdsLayers` count. */
export function writeLayout(
  db: Database,
  paths: string | string[],
  settings: Settings = {},
): { written: string[]; diagnostics: Diagnostic[] } {
  const diagnostics = new Diagnostics();
  const product = {
    summary: [],
    scenes: () => [defScene(db, true)],
    writers: layoutWriters(db, { settings }, host, diagnostics),
  };
  const inputs = [...(inputsOf.get(db) ?? []), ...(settings.gds ?? [])];
  const written = writeOutputs([paths].flat().map(portable), { product, inputs, diagnostics });
  return { written, diagnostics: diagnostics.sorted() };
}
