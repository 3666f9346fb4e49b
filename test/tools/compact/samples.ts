import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { Diagnostics } from '../../../server/src/base/diagnostics/diagnostic';
import { between, centre, rect } from '../../../server/src/base/geometry';
import { compose, IDENTITY, inverse, mapRect, type Orientation } from '../../../server/src/base/isometry';
import { silent } from '../../../server/src/base/progress';
import { SourceFile } from '../../../server/src/base/source';
import { readCif } from '../../../server/src/formats/cif/read';
import { writeCif } from '../../../server/src/formats/cif/write';
import { cellBounds, emptyCell, type MaskCall, type Masks, under } from '../../../server/src/formats/masks/masks';
import type { CompactReport } from '../../../server/src/tools/compact/job/report';
import { tool } from '../../../server/src/tools/compact/job/tool';
import { declaredInterfaces } from '../../../server/src/tools/rsg/engine/sample';
import { hostWith, NOWHERE } from '../../support/host';

/** The lambda of `scmos`, in nanometres. */
export const LAMBDA = 100;

export function parse(cif: string) {
  const diagnostics = new Diagnostics();
  const masks = readCif(new SourceFile('test.cif', cif), diagnostics);
  assert.deepEqual(diagnostics.all, []);
  return masks!;
}

/**
 * A sample in CIF. A cell's parts are boxes (`CM1 x0 y0 x1 y1`), labels (`CM1 x y text`) and calls of earlier cells
 * (`name turn x y`). An interface is `from to number turn x y`. All lengths are in lambdas.
 */
export function sampleOf(cells: Record<string, string[]>, interfaces: string[] = []) {
  const masks: Masks = { unitsPerMicron: 1000, layers: [], cells: [] };
  const layerOf = (name: string) => {
    if (!masks.layers.some((layer) => layer.name === name)) masks.layers.push({ name, numbers: [0, 0] });
    return masks.layers.findIndex((layer) => layer.name === name);
  };
  const placing = ([orientation, x, y]: string[]) => ({
    orientation: orientation as Orientation,
    x: +x * LAMBDA,
    y: +y * LAMBDA,
  });
  for (const [name, parts] of Object.entries(cells)) {
    const cell = emptyCell(name);
    for (const [first, ...rest] of parts.map((part) => part.split(' '))) {
      const [x0, y0, x1, y1] = rest.map((word) => Number(word) * LAMBDA);
      if (Object.hasOwn(cells, first)) cell.calls.push({ cell: first, ...placing(rest) });
      else if (rest.length === 3) cell.labels.push({ layer: layerOf(first), x: x0, y: y0, text: rest[2] });
      else cell.shapes.push({ layer: layerOf(first), ...rect(x0, y0, x1, y1) });
    }
    masks.cells.push(cell);
  }
  const boxes = cellBounds(masks);
  const top = emptyCell('sample');
  interfaces.forEach((text, k) => {
    const [from, to, index, ...rest] = text.split(' ');
    const at = { ...IDENTITY, x: 1000 * LAMBDA * k };
    const calls = [
      { cell: from, ...at },
      { cell: to, ...compose(at, placing(rest)) },
    ];
    const [a, b] = calls.map((call) => mapRect(call, boxes.get(call.cell)!));
    top.calls.push(...calls);
    top.labels.push({ layer: 0, text: index, ...centre(between(a, b)) });
  });
  return writeCif({ ...masks, cells: interfaces.length > 0 ? [...masks.cells, top] : masks.cells });
}

export async function compactText(cif: string, compact = {}, others = {}) {
  const request = { files: [resolve(NOWHERE, 'sample.cif')], overrides: { compact } };
  const { diagnostics, report, product } = await tool.run(request, {
    host: hostWith({ 'sample.cif': cif, ...others }),
    progress: silent,
  });
  const problems = diagnostics.all
    .filter(({ severity }) => severity !== 'hint')
    .map(({ code, message }) => `${code}: ${message}`);
  return { problems, report: report as CompactReport, product, cif: product?.writers['.cif']() as string };
}

/** Every length times a factor, cuts and transistors too. */
export function magnified(cif: string, x: number, y = x) {
  const masks = parse(cif);
  const point = (item) => ({ ...item, x: item.x * x, y: item.y * y });
  const cells = masks.cells.map(({ name, shapes, polygons = [], labels, calls }) => ({
    name,
    shapes: shapes.map((box) => ({ layer: box.layer, ...rect(box.x0 * x, box.y0 * y, box.x1 * x, box.y1 * y) })),
    polygons: polygons.map(({ layer, points }) => ({ layer, points: points.map(point) })),
    labels: labels.map(point),
    calls: calls.map(point),
  }));
  return writeCif({ ...masks, cells });
}

/** Lays instances out by a sample's interfaces. `build` gets the first, and a function that puts a cell beside an instance. */
export function assembled(
  cif: string,
  first: string,
  build: (root, put: (from, cell: string, index: number) => MaskCall) => void,
) {
  const masks = parse(cif);
  const declared = declaredInterfaces(masks, 'test.cif', new Diagnostics());
  const top = { ...emptyCell('array'), calls: [{ cell: first, ...IDENTITY }] };
  build(top.calls[0], (from, cell, index) => {
    const find = (a: string, b: string) =>
      declared.find((one) => one.index === index && one.reference.cell === a && one.other.cell === b)?.placement;
    top.calls.push({ cell, ...compose(from, find(from.cell, cell) ?? inverse(find(cell, from.cell)!)) });
    return top.calls.at(-1)!;
  });
  return writeCif(under({ ...masks, cells: [...masks.cells, top] }, 'array'));
}
