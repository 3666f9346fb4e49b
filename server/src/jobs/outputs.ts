import { mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { writeCif } from '../formats/cif/write';
import { writeDef } from '../formats/def/write';
import { writeLef } from '../formats/lef/write';
import { writeSvg } from '../formats/svg';
import { Refusal } from '../model/diagnostic';
import { wholeFile } from '../model/source';
import type { Analysis } from './analyse';
import { type Host, reasonFor } from './host';
import type { LayoutResult } from './layout';
import { gdsOf, masksOf } from './layout-masks';
import { layoutScene } from './layout-scene';
import { attempt } from './project';

type Writer = (result: LayoutResult, analysis: Analysis, host: Host) => string | Uint8Array;

const WRITERS: Record<string, Writer | undefined> = {
  '.def': ({ layout }) => writeDef(layout),
  '.gds': ({ layout }, analysis, host) => gdsOf(layout, analysis, host),
  '.cif': ({ layout }) => writeCif(masksOf(layout)),
  '.svg': (result, { design }) => writeSvg(layoutScene(design!, result)),
  '.lef': ({ layout }) => writeLef(layout.process.technology, [...new Set(layout.cells.map(({ macro }) => macro))]),
};

export const LAYOUT_ENDINGS = Object.keys(WRITERS);

/** Writes the layout in the format of each path's ending, and returns the paths that were written. */
export function writeOutputs(paths: string[], result: LayoutResult, analysis: Analysis, host: Host): string[] {
  const written = paths.filter((path) =>
    attempt(analysis.diagnostics, wholeFile(path), () => {
      const writer = WRITERS[extname(path).toLowerCase()];
      if (!writer)
        throw new Refusal(
          'file/unwritable',
          `A layout is written as ${LAYOUT_ENDINGS.join(', ')}; the ending picks the format.`,
        );
      if (analysis.inputs.some((input) => canonical(input) === canonical(path)))
        throw new Refusal('file/unwritable', `${path} is an input, and is left as it is.`);
      writeWhole(path, writer(result, analysis, host));
      return true;
    }),
  );
  analysis.stopwatch.lap('write');
  return written;
}

function canonical(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

/** The file appears under its name only once it is complete. */
function writeWhole(path: string, content: string | Uint8Array): void {
  const target = canonical(path);
  const partial = `${target}.${process.pid}.part`;
  let started = false;
  try {
    mkdirSync(dirname(target), { recursive: true });
    started = true;
    writeFileSync(partial, content);
    renameSync(partial, target);
  } catch (error) {
    if (started) rmSync(partial, { force: true });
    throw new Refusal('file/unwritable', `${path} cannot be written: ${reasonFor(error)}.`);
  }
}
