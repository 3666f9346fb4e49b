import { accessSync, constants, type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';

const MOST_FOLDERS = 5000;

/** The path with its links followed, if it exists. */
export function canonical(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** A rename replaces a file whatever its permissions, and root may write any, so the mode's bits are looked at too. */
export function isReadOnly(path: string): boolean {
  try {
    if ((statSync(path).mode & 0o222) === 0) return true;
    accessSync(path, constants.W_OK);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EACCES';
  }
}

/** Hidden folders and installed packages are passed over. */
export function* filesBelow(roots: string[]): Generator<string> {
  const folders = [...roots];
  for (let k = 0; k < Math.min(folders.length, MOST_FOLDERS); k++) {
    for (const entry of entriesOf(folders[k])) {
      const path = join(folders[k], entry.name);
      if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)) folders.push(path);
      if (entry.isFile()) yield path;
    }
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // A folder that cannot be listed is no reason to find nothing in the others.
    return [];
  }
}

const REASONS: Record<string, string | undefined> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied, or another program holds it',
  EBUSY: 'another program holds it',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would be larger than the system allows',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links lead in a circle',
};

/** Why the system would not read or write a file, as the end of a sentence. */
export function reasonFor(error: unknown): string {
  const { code = '', path = '', message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' && /[\b\f\n\r\t]/.test(path))
    return 'its name has a control character. In JSON, write a backslash twice, or use /';
  return REASONS[code] ?? message;
}
