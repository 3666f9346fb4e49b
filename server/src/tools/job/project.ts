import { dirname, join, resolve } from 'node:path';
import type { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../../base/source';
import { overlay, type Overrides } from '../../base/target';
import type { KitFile } from '../../formats/kit/schema';
import type { Settings, SettingsFile } from '../../formats/settings/settings';
import { SETTINGS_NAME } from './file-kind';
import type { Host } from './host';
import { openText } from './open';
import { pathFrom, portable } from './paths';

/** What the user asked for: files, and options that take the place of those in slicewright.json. */
export interface Request {
  files: string[];
  overrides: Settings;
}

export interface Project {
  files: string[];
  /** Paths in here are ready to open. */
  settings: Settings;
  /** Those of slicewright.json alone, which a panel's lists offer whatever has been chosen since. */
  stored?: Settings;
  settingsPath?: string;
  kit?: KitFile;
  /** The SPICE files of the kit's cells and of the macros. */
  subcircuits?: string[];
  /** Where a setting is written; for one given on the command line, the design's first file. */
  locate(path: (string | number)[]): SourceRange;
  /** Makes a path in a tool's own section ready to open: one in slicewright.json is relative to that file. */
  pathOf(setting: (string | number)[], written: string): string;
}

export async function loadSettings(
  path: string,
  host: Host,
  diagnostics: Diagnostics,
): Promise<SettingsFile | undefined> {
  const file = openText(path, 'settings', host, diagnostics);
  // The schema library is loaded only when there are settings to check, which keeps a plain run quick to start.
  return file && (await import('../../formats/settings/settings')).readSettings(file, diagnostics);
}

export function nearestSettings(file: string, exists: (path: string) => boolean): string | undefined {
  for (let folder = dirname(resolve(file)); ; folder = dirname(folder)) {
    if (exists(join(folder, SETTINGS_NAME))) return join(folder, SETTINGS_NAME);
    if (dirname(folder) === folder) return undefined;
  }
}

/** Finds the nearest slicewright.json above the first file, and lays the request's options over it. */
export async function openProject(request: Request, host: Host, diagnostics: Diagnostics): Promise<Project> {
  const project = await projectOf(request, host, diagnostics);
  const { pdk, macros } = project.settings;
  if (pdk === undefined && !macros?.length) return project;
  return (await import('./libraries-of-kit')).withKitAndMacros(project, host, diagnostics);
}

async function projectOf({ files, overrides: given }: Request, host: Host, diagnostics: Diagnostics): Promise<Project> {
  const overrides = withPaths(given, portable);
  const settingsPath = nearestSettings(files[0], (path) => host.exists(path));
  const stored = settingsPath && (await loadSettings(settingsPath, host, diagnostics));
  if (!stored)
    return { files, settings: overrides, locate: () => wholeFile(files[0]), pathOf: (_, written) => portable(written) };

  const folder = dirname(settingsPath);
  const own = withPaths(stored.settings, (path) => pathFrom(folder, path));
  const listed = own.sources ?? [];
  const isListed = files.every((file) => listed.includes(resolve(file)));
  const spelt = new Map(files.map((file) => [resolve(file), file]));
  const settings = overlay(own as Overrides, overrides as Overrides) as Settings;
  const isOverridden = (path: (string | number)[]): boolean =>
    path.reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], overrides) !==
    undefined;
  return {
    files: isListed ? [...new Set(listed)].map((file) => spelt.get(file) ?? file) : files,
    settings,
    stored: own,
    settingsPath,
    locate: (path) => (isOverridden(path) ? wholeFile(files[0]) : stored.locate(path)),
    pathOf: (setting, written) => (isOverridden(setting) ? portable(written) : pathFrom(folder, written)),
  };
}

function withPaths(settings: Settings, change: (path: string) => string): Settings {
  const result = { ...settings };
  for (const key of ['sources', 'includeDirs', 'lef', 'lib', 'gds'] as const) {
    if (settings[key]) result[key] = settings[key].map(change);
  }
  return result;
}
