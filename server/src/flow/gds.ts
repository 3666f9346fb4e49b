import { attempt, Refusal } from '../base/diagnostics/diagnostic';
import { wholeFile } from '../base/source';
import { listed } from '../base/wording';
import type { Database } from '../db/database';
import { readGdsLibrary } from '../formats/gds/library';
import { writeGds } from '../formats/gds/write';
import { masksOf } from '../formats/masks/from-database';
import type { Host } from '../tools/job/host';
import type { Analysis } from './analyse';

/** GDSII with the libraries' own masks merged in, and a warning wherever the result is less than real. */
export function gdsOf(db: Database, { project, diagnostics }: Analysis, host: Host): Uint8Array {
  const { gds = [], layout: { gdsLayers = {} } = {} } = project.settings;
  const libraries = gds.flatMap(
    (path) => attempt(diagnostics, wholeFile(path), () => readGdsLibrary(host.bytes(path))) ?? [],
  );
  if (libraries.length < gds.length)
    throw new Refusal('file/unwritable', 'No GDSII is written while a library of masks cannot be read.');
  const masks = masksOf(db, gdsLayers);
  const top = masks.cells[masks.cells.length - 1];
  const abstract = masks.cells
    .filter((cell) => cell !== top && !libraries.some(({ structures }) => structures.has(cell.name)))
    .map(({ name }) => name);
  const unmapped = [...new Set(top.shapes.map(({ layer }) => masks.layers[layer].name))].filter(
    (name) => !Object.hasOwn(gdsLayers, name),
  );
  const warn = (message: string): void => diagnostics.add('layout/masks', db.rangeOf(db)!, message);
  if (libraries.length > 0 && abstract.length > 0)
    warn(`No GDSII library holds ${listed(abstract)}; their pins and obstructions stand for them.`);
  if (libraries.length > 0 && unmapped.length > 0)
    warn(`layout.gdsLayers gives no numbers for ${listed(unmapped)}, so the wires may not be on the library's layers.`);
  return writeGds(masks, libraries);
}
