import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Highs } from 'highs';
import type { Parser } from 'web-tree-sitter';
import { version } from '../../../package.json';
import { getOrMake } from '../base/collections';
import { Refusal } from '../base/diagnostics/diagnostic';
import { LIMITS } from '../base/limits';
import { SourceFile } from '../base/source';
import { decodeText, unpack } from '../formats/text';
import type { Grammar, Host } from '../tools/job/host';
import { isWithin } from '../tools/job/paths';
import { cacheFolder, stored } from './disk-cache';
import { canonical, reasonFor } from './files';
import { routeThreads } from './route-threads';

export interface DiskOptions {
  /** The folder that holds the `.wasm` files. */
  assets: string;
  /** The text of files that are open in the editor, by path. */
  overlays?: Record<string, string | undefined>;
  /** The only folders whose files may be read or even looked for. */
  confinement?: string[];
}

const parsers = new Map<Grammar, Promise<Parser>>();
const cache = new Map<string, { key: string; value: unknown }>();
let treeSitter: Promise<void> | undefined;
let solver: Promise<Highs> | undefined;

export function diskHost({ assets, overlays = {}, confinement }: DiskOptions): Host {
  const isAllowed = (path: string): boolean => !confinement || isConfined(path, confinement);
  // A pipe gives its bytes only once, and a job may look at a file before it reads it.
  const piped = new Map<string, Uint8Array>();
  const raw = (path: string): Uint8Array => {
    if (!isAllowed(path))
      throw new Refusal('file/untrusted', `${path} is outside the workspace, and is not read until you trust it.`);
    try {
      const status = statSync(path);
      if (status.size > LIMITS.fileBytes)
        throw new Refusal('file/limit', `${path} is larger than ${LIMITS.fileBytes / 1e6} MB.`);
      if (status.isCharacterDevice() || status.isBlockDevice()) throw new Error('it is a device');
      return status.isFile() ? readFileSync(path) : getOrMake(piped, path, () => readFileSync(path));
    } catch (error) {
      throw error instanceof Refusal
        ? error
        : new Refusal('file/unreadable', `${path} cannot be read: ${reasonFor(error)}.`);
    }
  };
  const status = (path: string): string => {
    if (!isAllowed(path)) return '';
    try {
      const { mtimeMs, size } = statSync(path);
      return `${mtimeMs} ${size}`;
    } catch {
      return '';
    }
  };
  return {
    exists: (path) => overlays[path] !== undefined || status(path) !== '',
    text: (path) => new SourceFile(path, overlays[path] ?? decodeText(raw(path), path)),
    bytes: (path) => unpack(raw(path), path),
    list: (path) => (isAllowed(path) ? namesIn(path) : []),
    environment: () => ({ PDK_ROOT: process.env.PDK_ROOT, home: homedir() }),
    version: (path) => overlays[path] ?? status(path),
    parser: (grammar) => getOrMake(parsers, grammar, () => loadParser(assets, grammar)),
    solver: () =>
      (solver ??= import('highs').then(({ default: load }) => load({ locateFile: (name) => join(assets, name) }))),
    yosys: async (job, progress) => (await import('./yosys')).runYosys(assets, job, progress),
    threads: (count) => routeThreads(assets, count),
    now: () => performance.now(),
    cached,
    stored(texts, make) {
      // Another build may read the same text otherwise, and the worker's bundle holds every reader.
      const [folder, build] = [cacheFolder(), confinement ? '' : status(join(assets, 'worker.js'))];
      return folder && build ? stored(folder, [version, build, ...texts], make) : make();
    },
  };
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function cached<T>(slot: string, key: string, make: () => T): T {
  if (cache.get(slot)?.key !== key) {
    // The old value may be as large as the new one.
    cache.delete(slot);
    cache.set(slot, { key, value: make() });
  }
  return cache.get(slot)!.value as T;
}

/** The path is judged as written first: merely following one to a network share would reach out to it. */
function isConfined(path: string, folders: string[]): boolean {
  return (
    folders.some((folder) => isWithin(path, folder)) &&
    (!existsSync(path) || folders.some((folder) => isWithin(canonical(path), canonical(folder))))
  );
}

async function loadParser(assets: string, grammar: Grammar): Promise<Parser> {
  const { Language, Parser } = await import('web-tree-sitter');
  await (treeSitter ??= Parser.init({ locateFile: (name: string) => join(assets, name) }));
  return new Parser().setLanguage(await Language.load(readFileSync(join(assets, `tree-sitter-${grammar}.wasm`))));
}
