import { attempt, type Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import { wholeFile } from '../base/source';
import { listed } from '../base/wording';
import type { Database } from '../db/database';
import { macrosInUse } from '../db/queries';
import { writeCif } from '../formats/cif/write';
import { writeDef } from '../formats/def/write';
import { missingCallees, readGdsLibrary } from '../formats/gds/library';
import { writeGds } from '../formats/gds/write';
import { writeLef } from '../formats/lef/write';
import { withPinsAndBoundary } from '../formats/masks/pins-and-boundary';
import { masksWithBuiltInCells } from '../frontend/library/built-in-masks';
import type { Host } from '../tools/job/host';
import type { Project } from '../tools/job/project';
import type { Product } from '../tools/job/tool';

type MaskSources = Pick<Project, 'settings' | 'kit'>;

/** The formats of a layout, by ending. */
export function layoutWriters(
  db: Database,
  project: MaskSources,
  host: Host,
  diagnostics: Diagnostics,
): Product['writers'] {
  return {
    '.def': () => writeDef(db),
    '.gds': () => gdsOf(db, project, host, diagnostics),
    '.cif': () => writeCif(masksWithBuiltInCells(db).masks),
    '.lef': () => writeLef(db.technology, macrosInUse(db)),
  };
}

/** GDSII with the libraries' own masks merged in, and a warning wherever the result is less than real. */
export function gdsOf(db: Database, { settings, kit }: MaskSources, host: Host, diagnostics: Diagnostics): Uint8Array {
  const { gds = [], layout: { gdsLayers = {} } = {} } = settings;
  const libraries = gds.flatMap(
    (path) => attempt(diagnostics, wholeFile(path), () => readGdsLibrary(host.bytes(path))) ?? [],
  );
  if (libraries.length < gds.length)
    throw new Refusal('file/unwritable', 'No GDSII is written while a library of masks cannot be read.');
  const { masks, real } = masksWithBuiltInCells(db, gdsLayers);
  const top = masks.cells[masks.cells.length - 1];
  const abstract = masks.cells
    .filter(
      (cell) => cell !== top && !real.has(cell.name) && !libraries.some(({ structures }) => structures.has(cell.name)),
    )
    .map(({ name }) => name);
  const unmapped = [...new Set(top.shapes.map(({ layer }) => db.technology.layers[layer].name))].filter(
    (name) => real.size === 0 && !Object.hasOwn(gdsLayers, name),
  );
  const warn = (message: string): void =>
    diagnostics.add('layout/masks', db.rangeOf(db) ?? wholeFile(db.name), message);
  if (kit && abstract.length > 0)
    throw new Refusal(
      'file/unwritable',
      `No GDSII library holds ${listed(abstract)}, so the masks would be incomplete.`,
    );
  const lost = missingCallees(
    libraries,
    masks.cells.slice(0, -1).map(({ name }) => name),
  );
  const gap = `The masks are incomplete: the GDSII libraries call ${listed(lost)}, which none of them holds.`;
  if (kit && lost.length > 0) throw new Refusal('file/unwritable', gap);
  if (lost.length > 0) warn(gap);
  if (kit && unmapped.length > 0)
    throw new Refusal('kit/invalid', `The kit ${kit.name} gives no GDSII numbers for ${listed(unmapped)}.`);
  if (libraries.length + real.size > 0 && abstract.length > 0)
    warn(`No GDSII library holds ${listed(abstract)}; their pins and obstructions stand for them.`);
  if (libraries.length > 0 && unmapped.length > 0)
    warn(`layout.gdsLayers gives no numbers for ${listed(unmapped)}, so the wires may not be on the library's layers.`);
  const doubtful = macrosInUse(db)
    .filter(({ foreign }) => foreign?.inDoubt)
    .map(({ name }) => name);
  if (libraries.length > 0 && doubtful.length > 0)
    warn(
      `The masks of ${listed(doubtful)} are put with their origin at the macro's corner, as LEF defines a FOREIGN with no point. Magic means them to follow ORIGIN: for its LEF, remove the FOREIGN.`,
    );
  return writeGds(kit ? withPinsAndBoundary(masks, db, kit) : masks, libraries);
}
