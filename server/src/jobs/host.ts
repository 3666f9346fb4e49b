import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Parser } from 'web-tree-sitter';
import { decodeText, unpack } from '../formats/text';
import { Refusal } from '../model/diagnostic';
import { LIMITS } from '../model/limits';
import { SourceFile } from '../model/source';

/** What a job may ask of the machine. Reading throws a `Refusal` that says what is wrong with the file. */
export interface Host {
  exists(path: string): boolean;
  text(path: string): SourceFile;
  bytes(path: string): Uint8Array;
  /** Changes whenever the file does. */
  version(path: string): string;
  parser(): Promise<Parser>;
}

const REASONS: Record<string, string | undefined> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function reasonFor(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? (error as Error).message;
}

export interface DiskOptions {
  /** The folder that holds the `.wasm` files. */
  assets: string;
  /** The text of files that are open in the editor, by path. */
  overlays?: Record<string, string | undefined>;
}

let parser: Promise<Parser> | undefined;

export function diskHost({ assets, overlays = {} }: DiskOptions): Host {
  const raw = (path: string): Uint8Array => {
    try {
      const status = statSync(path);
      if (status.size > LIMITS.fileBytes)
        throw new Refusal('file/limit', `${path} is larger than ${LIMITS.fileBytes} bytes.`);
      if (status.isCharacterDevice() || status.isBlockDevice()) throw new Error('it is a device');
      return readFileSync(path);
    } catch (error) {
      throw error instanceof Refusal
        ? error
        : new Refusal('file/unreadable', `${path} cannot be read: ${reasonFor(error)}.`);
    }
  };
  const status = (path: string): string => {
    try {
      const { mtimeMs, size } = statSync(path);
      return `${mtimeMs} ${size}`;
    } catch {
      return '';
    }
  };
  return {
    exists: (path) => overlays[path] !== undefined || status(path) !== '',
    text: (path) => new SourceFile(path, overlays[path] ?? decodeText(raw(path))),
    bytes: (path) => unpack(raw(path)),
    version: (path) => overlays[path] ?? status(path),
    parser: () => (parser ??= loadParser(assets)),
  };
}

async function loadParser(assets: string): Promise<Parser> {
  const { Language, Parser } = await import('web-tree-sitter');
  await Parser.init({ locateFile: (name: string) => join(assets, name) });
  return new Parser().setLanguage(await Language.load(readFileSync(join(assets, 'tree-sitter-systemverilog.wasm'))));
}
