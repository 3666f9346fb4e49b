import { homedir } from 'node:os';
import { isAbsolute, relative, resolve, sep } from 'node:path';

/** Files and scripts are shared between machines, so either separator is taken, and `~` is the home folder. */
export function portable(path: string): string {
  return path.replaceAll('\\', sep).replace(/^~(?=[/\\])/, homedir);
}

/** Where a path that is written in a file of this folder leads. */
export function pathFrom(folder: string, path: string): string {
  return resolve(folder, portable(path));
}

export function isWithin(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}
