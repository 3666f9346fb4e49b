import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

/** The entries that were used longest ago make way. */
const MOST_ENTRIES = 32;
const DIGEST_BYTES = 20;
const ENTRY = /^[0-9a-f]{40}(\.|$)/;

/** SLICEWRIGHT_CACHE names the folder, or is `off`. */
export function cacheFolder(
  { SLICEWRIGHT_CACHE: own, XDG_CACHE_HOME, LOCALAPPDATA } = process.env,
): string | undefined {
  if (own === 'off') return undefined;
  return own || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'slicewright', 'libraries');
}

/**
 * What `make` gave for the same texts in any earlier run. Runs may share the folder: an entry comes into being whole,
 * by a rename, and one that is damaged or cannot be read or written counts as absent.
 */
export function stored<T>(folder: string, texts: string[], make: () => T): T {
  const hash = createHash('sha1');
  for (const text of [process.versions.v8, ...texts]) hash.update(`${text.length} `).update(text);
  const path = join(folder, hash.digest('hex'));
  try {
    const entry = readFileSync(path);
    const body = entry.subarray(DIGEST_BYTES);
    if (digestOf(body).equals(entry.subarray(0, DIGEST_BYTES))) {
      const value = deserialize(body) as T;
      quietly(() => utimesSync(path, new Date(), new Date()));
      return value;
    }
  } catch {
    // It is made again.
  }
  const value = make();
  const draft = `${path}.${randomUUID()}`;
  quietly(() => {
    const body = serialize(value);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(draft, Buffer.concat([digestOf(body), body]));
    renameSync(draft, path);
    trim(folder);
  });
  quietly(() => rmSync(draft, { force: true }));
  return value;
}

function digestOf(bytes: Uint8Array): Buffer {
  return createHash('sha1').update(bytes).digest();
}

function trim(folder: string): void {
  const entries = readdirSync(folder)
    .filter((name) => ENTRY.test(name))
    .map((name) => ({ path: join(folder, name), used: statSync(join(folder, name)).mtimeMs }))
    .sort((a, b) => b.used - a.used);
  for (const { path } of entries.slice(MOST_ENTRIES)) rmSync(path, { force: true });
}

function quietly(action: () => void): void {
  try {
    action();
  } catch {
    // A cache that cannot be kept costs only time.
  }
}
