import { dirname, join, relative, resolve } from 'node:path';
import { attempt, Diagnostics } from '../../base/diagnostics/diagnostic';
import { endOf, type SourceRange, wholeFile } from '../../base/source';
import { SETTINGS_NAME } from '../../tools/job/file-kind';
import type { Host } from '../../tools/job/host';
import { isWithin } from '../../tools/job/paths';
import { describedProject, type Project } from '../../tools/job/project';
import { MODULE } from '../workspace-modules';

export interface ProjectPlaces {
  /** Where its slicewright.json is, or is to go. */
  settingsPath: string;
  /** The source that holds its top, where it has a list of sources. Otherwise the file that was asked about. */
  design: string;
}

const opened = (file: string, host: Host): Promise<Project> =>
  describedProject({ files: [file], overrides: {} }, host, new Diagnostics());

const textOf = (path: string, host: Host): ReturnType<Host['text']> | undefined =>
  attempt(new Diagnostics(), wholeFile(path), () => host.text(path));

export async function projectPlaces(file: string, host: Host): Promise<ProjectPlaces> {
  const { files, settings, settingsPath, foreign } = await opened(file, host);
  const holdsTop = (path: string): boolean =>
    Array.from(textOf(path, host)?.text.matchAll(MODULE) ?? []).some(([, name]) => name === settings.top);
  const design = files.length > 1 ? files.find(holdsTop) : files[0];
  return { settingsPath: settingsPath ?? join(dirname(foreign?.path ?? file), SETTINGS_NAME), design: design ?? file };
}

/** The edits that keep a project's lists of sources and constraints true when a file or a folder is renamed. */
export async function editsForRenaming(
  from: string,
  to: string,
  host: Host,
): Promise<{ range: SourceRange; text: string }[]> {
  const seen = new Set<string>();
  const edits: { range: SourceRange; text: string }[] = [];
  // The file need not be a source, and the project may be in any folder above it.
  for (let folder = dirname(from); folder !== dirname(folder); folder = dirname(folder)) {
    const project = await opened(folder, host);
    const { sources = [], timing: { sdc = [] } = {} } = project.settings;
    const named = [
      ...sources.map((path, k) => ({ path, setting: ['sources', k] })),
      ...sdc.map((written, k) => ({
        path: project.pathOf(['timing', 'sdc', k], written),
        setting: ['timing', 'sdc', k],
      })),
    ];
    for (const { path, setting } of named.filter((one) => isWithin(one.path, from))) {
      const range = project.locate(setting);
      const text = respelt(range, path, join(to, relative(from, path)), host);
      if (text && !isWithin(range.file, from) && seen.size < seen.add(JSON.stringify(range)).size)
        edits.push({ range, text });
    }
  }
  return edits;
}

/** What is written at the range, with the new path in place of the old. A pattern of files is left as it is. */
function respelt(range: SourceRange, old: string, path: string, host: Host): string | undefined {
  const file = textOf(range.file, host);
  const written = file?.text.slice(file.offset(range), file.offset(endOf(range))) ?? '';
  const [, quote, prefix = '', name] = /^(["']?)(dir::)?(.+)\1$/.exec(written) ?? [];
  // Tiny Tapeout's names start in src/.
  const base = [dirname(range.file), join(dirname(range.file), 'src')].find(
    (one) => name && resolve(one, name) === old,
  );
  if (!base) return undefined;
  const spelt = prefix + (name === old ? path : relative(base, path)).replaceAll('\\', '/');
  return quote !== '"' && /^[\w./:-]+$/.test(spelt) ? quote + spelt + quote : JSON.stringify(spelt);
}
