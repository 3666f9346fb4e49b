import { attempt } from '../../base/diagnostics/diagnostic';
import { wholeFile } from '../../base/source';
import type { Database } from '../../db/database';
import { readDef } from '../../formats/def/read';
import { readLef } from '../../formats/lef/read';
import type { Host } from './host';
import { openText } from './open';
import type { Project } from './project';
import type { Reading } from './tool';

/** A DEF on the project's LEF files, unless one of them has errors. */
export function openDef(
  path: string,
  project: Project,
  host: Host,
  { diagnostics, inputs }: Reading,
): { db: Database; hasLef: boolean } | undefined {
  const { lef: paths = [] } = project.settings;
  inputs.push(...paths);
  const files = paths.flatMap((lef) => openText(lef, 'lef', host, diagnostics) ?? []);
  const lef = files.length > 0 ? readLef(files, diagnostics) : undefined;
  // With a library at fault, all that the design takes from it would be reported as unknown.
  if (diagnostics.hasErrors) return undefined;
  const file = openText(path, 'def', host, diagnostics);
  const db = file && attempt(diagnostics, wholeFile(path), () => readDef(file, lef, diagnostics));
  return db && !diagnostics.hasErrors ? { db, hasLef: lef !== undefined } : undefined;
}
