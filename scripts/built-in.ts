import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { silent } from '../server/src/base/progress';
import { diskHost } from '../server/src/runtime/disk-host';
import { rowCellMasks } from '../server/src/tools/cell/row/masks';
import { macroOf } from '../server/src/tools/library/job/abstract';
import { buildLibrary } from '../server/src/tools/library/job/build';
import { libertyCell, libertyHead } from '../server/src/tools/library/job/liberty';
import { logicOf } from '../server/src/tools/library/job/logic';

const ROOT = join(__dirname, '..');
const SOURCES = ['cells/built-in.sp', 'cells/parts.sp'].map((path) => join(ROOT, path));
export const BUILT_IN = join(ROOT, 'cells/built-in.json');

export function sourceDigest(): string {
  const texts = SOURCES.map((path) => readFileSync(path, 'utf8').replaceAll('\r', ''));
  return createHash('sha256').update(texts.join()).digest('hex');
}

/** What `library` makes of the built-in cells, or of some, as the text that the product bundles. It has a line a cell. */
export async function builtInText(subckts?: string[]): Promise<string> {
  const request = { files: SOURCES.slice(0, 1), overrides: { library: { subckts } } };
  const { library, diagnostics } = await buildLibrary(request, { host: diskHost({ assets: ROOT }), progress: silent });
  if (!library || diagnostics.all.length > 0) throw new Error(diagnostics.all.map(({ message }) => message).join('\n'));
  const { style, technology, devices } = library.process;
  const cells = library.cells.map((cell) => {
    const { shapes, labels } = rowCellMasks(cell.spec, cell.layout);
    return JSON.stringify({
      logic: logicOf(cell),
      macro: macroOf(cell, technology),
      liberty: libertyCell(cell).join('\n'),
      shapes: shapes.flatMap(({ layer, x0, y0, x1, y1 }) => [layer, x0, y0, x1, y1]),
      labels,
    });
  });
  const head = {
    digest: sourceDigest(),
    technology: { ...technology, macros: undefined },
    layers: style.layers,
    liberty: libertyHead(library.cells[0].spec, devices.volts).join('\n'),
  };
  return `${JSON.stringify(head).slice(0, -1)},"cells":[\n${cells.join(',\n')}\n]}\n`;
}
