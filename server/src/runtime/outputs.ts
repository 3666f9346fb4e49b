import {
  chmodSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { threadId } from 'node:worker_threads';
import { attempt, type Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import { wholeFile } from '../base/source';
import { endingOf } from '../base/target';
import type { Outcome, Product } from '../tools/job/tool';
import { writeSvg } from '../view/svg/write';
import { canonical, isReadOnly, reasonFor } from './files';

/** Whole, or piece by piece. */
type Content = string | Uint8Array | Generator<string>;

export interface Output {
  path: string;
  content: Content;
}

/** Writes a result in the format of each path's ending, or the `picked` one, and returns the paths that were written. */
export function writeOutputs(paths: string[], outcome: Outcome, picked?: string): string[] {
  return store(outputsOf(paths, outcome, picked), outcome.diagnostics);
}

export function endingsOf({ writers }: Product): string[] {
  return [...new Set([...Object.keys(writers), '.svg'])];
}

/** A name says which type of file it is; what was picked says what the file holds, as the `.sample` of `.sample.cif` does. */
function formatFor(path: string, endings: string[], picked?: string): string | undefined {
  const named = endingOf(path, endings);
  if (picked === undefined) return named;
  if (!named) return endings.find((ending) => ending === picked);
  const [contents, type] = [picked.slice(0, picked.lastIndexOf('.')), named.slice(named.lastIndexOf('.'))];
  return endings.includes(contents + type) ? contents + type : named;
}

/** The slow half of writing, which touches no file. */
export function outputsOf(paths: string[], { product, inputs, diagnostics }: Outcome, picked?: string): Output[] {
  if (!product) return [];
  const writers: Record<string, () => Content> = { ...product.writers };
  writers['.svg'] ??= () => writeSvg(product.scenes());
  const endings = endingsOf(product);
  const outputAt = (path: string): Output => {
    const ending = formatFor(path, endings, picked);
    if (!ending)
      throw (
        product.refusal ??
        new Refusal('file/unwritable', `This is written as ${endings.join(', ')}; the ending picks the format.`)
      );
    spareInput(path, inputs);
    try {
      return { path, content: writers[ending]() };
    } catch (error) {
      if (!isTooLong(error)) throw error;
      throw new Refusal('file/limit', `${path} would be over 500 MB of text, which is more than can be written.`);
    }
  };
  return [...new Set(paths)].flatMap((path) => attempt(diagnostics, wholeFile(path), () => outputAt(path)) ?? []);
}

/** All of a block's views or none, since a flow above would take old ones beside new ones for a set. */
export function viewsOf(folder: string, { product, inputs, diagnostics }: Outcome): Output[] {
  const all = (): Output[] =>
    Object.entries(product?.views?.(folder) ?? {}).map(([name, content]) => {
      spareInput(join(folder, name), inputs);
      return { path: join(folder, name), content };
    });
  return attempt(diagnostics, wholeFile(folder), all) ?? [];
}

function spareInput(path: string, inputs: string[]): void {
  if (inputs.some((input) => canonical(input) === canonical(path)))
    throw new Refusal('file/unwritable', `${path} is an input, and is left as it is.`);
}

function isTooLong(error: unknown): boolean {
  return error instanceof RangeError && error.message === 'Invalid string length';
}

/** Returns the paths that were written. */
export function store(outputs: Output[], diagnostics: Diagnostics): string[] {
  return outputs.flatMap((output) => {
    try {
      writeWhole(output);
      return output.path;
    } catch (error) {
      const message = `${output.path} cannot be written: ${reasonFor(error)}.`;
      diagnostics.add('file/unwritable', wholeFile(output.path), message);
      return [];
    }
  });
}

/** The file appears under its name only once it is complete and on the disk. It keeps an earlier file's permissions. */
function writeWhole({ path, content }: Output): void {
  const target = canonical(path);
  mkdirSync(dirname(target), { recursive: true });
  const earlier = statSync(target, { throwIfNoEntry: false });
  if (earlier && !earlier.isFile())
    throw new Error(earlier.isDirectory() ? 'it is a folder' : 'it is not a plain file');
  if (isReadOnly(target)) throw new Error('it is read-only');
  const partial = join(dirname(target), `.slicewright-${process.pid}-${threadId}.part`);
  try {
    writeThrough(partial, content);
    if (earlier) chmodSync(partial, earlier.mode);
    renameSync(partial, target);
  } finally {
    rmSync(partial, { force: true });
  }
}

function writeThrough(path: string, content: Content): void {
  const file = openSync(path, 'w');
  try {
    for (const piece of typeof content === 'string' || content instanceof Uint8Array ? [content] : content)
      writeFileSync(file, piece);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}
