import { dirname, resolve } from 'node:path';
import { attempt, type Diagnostics } from '../../base/diagnostics/diagnostic';
import { type SourceRange, wholeFile } from '../../base/source';
import { readFileList } from '../../formats/file-list';
import type { Host } from './host';
import { pathFrom, portable } from './paths';
import type { Project } from './project';

/** The project with the sources, folders and macros of its file lists. A file that they do not list stays a design of its own. */
export function withFileLists(project: Project, host: Host, diagnostics: Diagnostics, inputs: string[]): Project {
  const { settings } = project;
  const lists = (settings.fileLists ?? []).map((written, k) => project.pathOf(['fileLists', k], written));
  if (lists.length === 0) return project;
  const [sources, includeDirs, defines] = [
    [] as string[],
    [...(settings.includeDirs ?? [])],
    new Map<string, string>(),
  ];
  const read = (path: string, within: string[], where: SourceRange): void => {
    if (within.includes(resolve(path))) return diagnostics.add('file/unreadable', where, `${path} lists itself.`);
    inputs.push(path);
    const file = attempt(diagnostics, where, () => host.text(path));
    for (const { kind, value, range } of file ? readFileList(file, settings.timing?.env ?? {}, diagnostics) : []) {
      // Tools differ in what a path is relative to, so both are tried.
      const found = [pathFrom(dirname(path), value), portable(value)].find(
        (one) => host.exists(one) || host.list(one).length > 0,
      );
      if (kind === 'define')
        defines.set(value.split('=')[0], value.includes('=') ? value.slice(value.indexOf('=') + 1) : '1');
      else if (found === undefined)
        diagnostics.add('file/unreadable', range, `${value} is neither beside this list nor in the current folder.`);
      else if (kind === 'list') read(found, [...within, resolve(path)], range);
      else (kind === 'source' ? sources : includeDirs).push(found);
    }
  };
  for (const list of lists) read(list, [], wholeFile(list));
  const isAmong =
    (paths: string[]) =>
    (file: string): boolean =>
      paths.some((path) => resolve(path) === resolve(file));
  if (!project.files.some(isAmong([...lists, ...sources]))) return project;
  const own = project.files.filter((file) => !isAmong(lists)(file));
  const files = [...sources.map((source) => own.find(isAmong([source])) ?? source), ...own];
  if (files.length === 0 && !diagnostics.hasErrors)
    diagnostics.add('netlist/no-module', wholeFile(lists[0]), 'The list names no file.');
  return {
    ...project,
    files: files.length > 0 ? [...new Set(files)] : lists,
    settings: { ...settings, includeDirs, defines: { ...Object.fromEntries(defines), ...settings.defines } },
  };
}
