import { basename, dirname, join, resolve } from 'node:path';
import { attempt, Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import type { Host } from '../host';

/** Finds the projects of other flows. It loads no reader, so a design that has none pays nothing. */

export type Flow = 'Tiny Tapeout' | 'LibreLane';

export const PROJECT_NAMES = ['info.yaml', 'config.json', 'config.yaml', 'config.yml'];

/** These names are common, so the text must bear them out. Half-typed text still does. */
export function flowOf(path: string, text: string): Flow | undefined {
  if (basename(path) === 'info.yaml')
    return /\b(top_module|wokwi_id)["']?\s*:/.test(text) && /\bproject["']?\s*:/.test(text)
      ? 'Tiny Tapeout'
      : undefined;
  const isConfiguration = /\.(json|ya?ml)$/i.test(path) && /\bDESIGN_NAME["']?\s*:/.test(text);
  return isConfiguration && /\bVERILOG_FILES["']?\s*:/.test(text) ? 'LibreLane' : undefined;
}

export function flowAt(path: string, host: Pick<Host, 'exists' | 'text'>): Flow | undefined {
  if (!/\.(json|ya?ml)$/i.test(path) || !host.exists(path)) return undefined;
  return attempt(new Diagnostics(), wholeFile(path), () => flowOf(path, host.text(path).text));
}

export function projectIn(folder: string, host: Pick<Host, 'exists' | 'text'>): string | undefined {
  return PROJECT_NAMES.map((name) => join(folder, name)).find((path) => flowAt(path, host));
}

/** The projects in the file's folder and in those above it, the nearest first. */
export function* projectsAbove(file: string, host: Pick<Host, 'exists' | 'text'>): Generator<string> {
  for (let folder = dirname(resolve(file)); ; folder = dirname(folder)) {
    const found = projectIn(folder, host);
    if (found) yield found;
    if (dirname(folder) === folder) return;
  }
}
