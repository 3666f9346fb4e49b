import { dirname, join, resolve } from 'node:path';
import { attempt, Diagnostics } from '../../../base/diagnostics/diagnostic';
import { wholeFile } from '../../../base/source';
import { kindOf } from '../../job/file-kind';
import type { Host } from '../../job/host';
import { pathFrom } from '../../job/paths';
import type { Project } from '../../job/project';
import { readParameters } from '../../rsg/syntax/parameters';

const MOST_FOLDERS = 100;
const MOST_LEVELS = 2;

/** The parameter files and designs near a sample that are generated from it, or from its compacted copy. */
export function findDesigns({ files: [sample], settings, settingsPath, pathOf }: Project, host: Host): string[] {
  const home = dirname(resolve(sample));
  const near = [
    ...new Set([
      ...filesBelow([home, dirname(settingsPath ?? resolve(sample))], host),
      ...filesIn(dirname(home), host),
    ]),
  ];
  const isSample = (path: string): boolean => [resolve(sample), compactedName(resolve(sample))].includes(resolve(path));
  const namesSample = (path: string): boolean => {
    const quiet = new Diagnostics();
    const named = attempt(quiet, wholeFile(path), () => readParameters(host.text(path), quiet).files.example_file);
    return named !== undefined && isSample(pathFrom(dirname(path), named.name));
  };
  const parameters = near.filter((path) => kindOf(path) === 'parameters' && namesSample(path));
  // A sample in the settings holds for every design under them.
  const usual = settings.generate?.sample;
  const isUsual = usual !== undefined && isSample(pathOf(['generate', 'sample'], usual));
  const designs = isUsual
    ? near.filter((path) => kindOf(path) === 'rsg' && !parameters.includes(path.replace(/rsg$/, 'par')))
    : [];
  return [...parameters, ...designs];
}

/** Where the editor suggests that the result goes. */
export function compactedName(sample: string): string {
  return sample.replace(/(\.\w+)(\.gz)?$/, '.compact$1');
}

function filesIn(folder: string, host: Host): string[] {
  return host.list(folder).map((name) => join(folder, name));
}

/** A name with a dot is taken for a file's, which spares a look into each. */
function filesBelow(roots: string[], host: Host): string[] {
  const levels = new Map(roots.map((root) => [root, 0]));
  const found: string[] = [];
  for (const [folder, level] of levels)
    for (const name of host.list(folder)) {
      const path = join(folder, name);
      if (name.includes('.')) found.push(path);
      else if (level < MOST_LEVELS && levels.size < MOST_FOLDERS && name !== 'node_modules' && !levels.has(path))
        levels.set(path, level + 1);
    }
  return found;
}
