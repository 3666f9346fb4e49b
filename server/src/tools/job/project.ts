import { dirname, join, resolve } from 'node:path';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../../base/source';
import { overlay, type Overrides } from '../../base/target';
import type { KitFile } from '../../formats/kit/schema';
import type { Settings, SettingsFile } from '../../formats/settings/settings';
import { kindOf, SETTINGS_NAME } from './file-kind';
import type { Draft, ForeignProject } from './foreign/draft';
import { flowAt, projectIn, projectsAbove } from './foreign/find';
import type { Host } from './host';
import { openText } from './open';
import { isWithin, pathFrom, portable } from './paths';

/** What the user asked for: files, and options that take the place of those in slicewright.json. */
export interface Request {
  files: string[];
  overrides: Settings;
  /** Only faults are looked for, so the built-in cells may stand in for a kit that another flow's project names. */
  isInspection?: boolean;
}

export interface Project {
  files: string[];
  /** Paths in here are ready to open. */
  settings: Settings;
  /** Those of the project's files alone, which a panel's lists offer whatever has been chosen since. */
  stored?: Settings;
  settingsPath?: string;
  /** The Tiny Tapeout or LibreLane project that lies below slicewright.json. */
  foreign?: ForeignProject;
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

/**
 * Lays the request's options over the nearest slicewright.json, and both over the Tiny Tapeout or LibreLane project that
 * the files belong to. A folder, or a project's own file, stands for the project's sources.
 */
export async function openProject(request: Request, host: Host, diagnostics: Diagnostics): Promise<Project> {
  const project = await describedProject(request, host, diagnostics);
  const told = new Diagnostics();
  const whole = await withKit(project, host, told);
  const mayLackKit =
    request.isInspection &&
    project.foreign &&
    project.locate(['pdk']).file !== project.settingsPath &&
    !request.overrides.pdk;
  diagnostics.addAll(
    told.all.map((one) => (mayLackKit && one.code === 'kit/missing' ? { ...one, severity: 'warning' } : one)),
  );
  const { subcircuits = [] } = project.foreign ?? {};
  return subcircuits.length > 0 ? { ...whole, subcircuits: [...(whole.subcircuits ?? []), ...subcircuits] } : whole;
}

/** The same without other flows' projects, for a tool that makes no block of cells and so should need no kit. */
export async function openOwnProject(request: Request, host: Host, diagnostics: Diagnostics): Promise<Project> {
  return withKit(await projectOf(request, request.files[0], host, diagnostics), host, diagnostics);
}

async function withKit(project: Project, host: Host, diagnostics: Diagnostics): Promise<Project> {
  const { pdk, libraries, macros } = project.settings;
  if (pdk === undefined && !libraries?.length && !macros?.length) return project;
  return (await import('./libraries-of-kit')).withKitAndMacros(project, host, diagnostics);
}

/** A project as its files describe it, before its kit is looked for. */
export async function describedProject(request: Request, host: Host, diagnostics: Diagnostics): Promise<Project> {
  const { files } = request;
  const [first] = files;
  const isFolder = files.length === 1 && host.list(first).length > 0;
  const named = isFolder ? projectIn(first, host) : files.length === 1 && flowAt(first, host) ? first : undefined;
  const own = await projectOf(request, isFolder ? join(first, SETTINGS_NAME) : first, host, diagnostics);
  if (isFolder && !named) return withSources(own, first, diagnostics);
  const exists = (path: string): boolean => host.exists(path);
  const isVerilog = files.every((file) => kindOf(file) === 'verilog');
  for (const path of named ? [named] : isVerilog ? projectsAbove(first, host) : []) {
    const found = new Diagnostics();
    const draft = (await import('./foreign/read')).readForeign(path, own, host, found);
    const listed = own.settings.sources ?? draft.settings.sources;
    // Whether a project that cannot be read lists the files is not known, and to go on without it would be to guess.
    const isUnknown = !listed && found.hasErrors;
    if (!named && !isUnknown && !files.every((file) => listed?.includes(resolve(file)))) continue;
    // A slicewright.json beside the sources holds for them, however the project is named.
    if (
      named &&
      listed &&
      nearestSettings(listed[0], exists) !== own.settingsPath &&
      isWithin(listed[0], dirname(resolve(named)))
    )
      return describedProject({ ...request, files: listed }, host, diagnostics);
    diagnostics.addAll(found.all);
    return above(draft, { ...own, files: listed ? asSpelt(listed, files) : named ? [path] : files });
  }
  return own;
}

function withSources(project: Project, folder: string, diagnostics: Diagnostics): Project {
  const { sources = [] } = project.settings;
  if (sources.length > 0) return { ...project, files: [...new Set(sources)] };
  const message = `${folder} holds no project: neither an info.yaml with a top_module, nor a config.json or config.yaml with DESIGN_NAME and VERILOG_FILES, nor a ${SETTINGS_NAME} with sources.`;
  if (!diagnostics.hasErrors) diagnostics.add('project/invalid', wholeFile(folder), message);
  return project;
}

/** The lists of libraries are joined; otherwise our own settings take the place of the other flow's. */
function above(draft: Draft, own: Project): Project {
  const below = draft.settings;
  const settings = overlay(below, own.settings) as Settings;
  const joined = (['lef', 'lib', 'gds'] as const).filter((key) => below[key] && own.settings[key]);
  for (const key of joined) settings[key] = [...own.settings[key]!, ...below[key]!];
  const isOwn = (path: (string | number)[]): boolean => valueAt(own.settings, path) !== undefined;
  const locate = (path: (string | number)[]): SourceRange => {
    const key = joined.find((one) => one === path[0]);
    if (isOwn(path)) return own.locate(path);
    return draft.locate(key ? [key, Number(path[1]) - own.settings[key]!.length] : path);
  };
  return {
    ...own,
    settings,
    stored: overlay(below, own.stored ?? {}) as Settings,
    foreign: draft.project,
    locate,
    pathOf: (setting, written) =>
      isOwn(setting) ? own.pathOf(setting, written) : pathFrom(dirname(draft.project.path), written),
  };
}

function valueAt(settings: Settings, path: (string | number)[]): unknown {
  return path.reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], settings);
}

/** Those that the request names keep its spelling. */
function asSpelt(listed: string[], files: string[]): string[] {
  const spelt = new Map(files.map((file) => [resolve(file), file]));
  return [...new Set(listed)].map((file) => spelt.get(file) ?? file);
}

async function projectOf(request: Request, near: string, host: Host, diagnostics: Diagnostics): Promise<Project> {
  const { files } = request;
  const overrides = withPaths(request.overrides, portable);
  const settingsPath = nearestSettings(near, (path) => host.exists(path));
  const stored = settingsPath && (await loadSettings(settingsPath, host, diagnostics));
  if (!stored)
    return { files, settings: overrides, locate: () => wholeFile(files[0]), pathOf: (_, written) => portable(written) };

  const folder = dirname(settingsPath);
  const own = withPaths(stored.settings, (path) => pathFrom(folder, path));
  const listed = own.sources ?? [];
  const isListed = files.every((file) => listed.includes(resolve(file)));
  const settings = overlay(own as Overrides, overrides as Overrides) as Settings;
  const isOverridden = (path: (string | number)[]): boolean => valueAt(overrides, path) !== undefined;
  return {
    files: isListed ? asSpelt(listed, files) : files,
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
